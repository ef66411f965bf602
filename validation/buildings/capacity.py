"""What a crowded flight passes: stairs, streams that meet or merge, escalators and IMO 11."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from anticipate_cli.analysis.flows.flow import passages
from anticipate_cli.analysis.inputs.tracks import Rectangle, inside, tracks_of
from anticipate_cli.plotting.trajectories import plot_trajectories
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from validation.buildings.measures import clearing_time, entries, steady_flow, steps_on
from validation.checks import all_arrive
from validation.layouts import flight, line
from validation.runs import each, flat, simulate
from validation.verification.soundness import sound

WIDTHS, RUN = (1.1, 1.5, 2.0), 5.04
SFPE_RATE, BOUNDARY_LAYERS, PEAK_RATE = 1.01, 0.3, 1.25
"""Per second and metre of effective width; what that width leaves out, m; per second and metre of stair."""
SFPE_ERROR = 0.15
MOST_STAIR_DENSITY, MOST_GOING_BACK, TWO_WAY_TIME = 4.5, 0.5, 125
"""Per m2 in plan; m; s, which is a little more than the two crowds would take one after the other."""
MERGING_SHARES = (0.4, 0.6)
JAM = 10
"""A stream counts as jammed from its first passage until so many of it are left."""
BELT_SPEEDS, PEOPLE_PER_METRE, PRACTICAL_SHARES = (0.5, 0.65, 0.75), 2 / 0.4, (0.4, 0.8)
JAMS = {"the room's exit": (-2, 2.5, 0, 5.5), "the stair's foot": (10, 3, 12, 5)}
JAMMED_SHARE, STEADY_ERROR = 0.5, 0.1


def stair_flow(study: Study) -> Iterator[Claim]:
    case, fixed = "stair-flow", study.size({}, {"agents.0.count": 30})
    cases = [{"stairs.flight": _flight(width)} for width in WIDTHS]
    rows = simulate(study, "flight", seeds=study.size(3, 1), fixed=fixed, cases=cases, name=case)
    flows = each(_flow_off_flight, rows)
    for width, own in zip(WIDTHS, flows, strict=True):
        least, most = SFPE_RATE * (width - BOUNDARY_LAYERS), PEAK_RATE * width
        target, holds = f"{least:.2f} to {most:.2f} /s", bool(least <= own.mean() <= most)
        yield Claim(case, f"flow down a stair {width} m wide", target, f"{mean_text(own)} /s", holds)
    rise = np.diff(flows.mean(axis=1)).min()
    yield Claim(case, "least rise from one width to the next", "> 0", f"{rise:.2f} /s", bool(rise > 0))
    yield from sound(case, flat(rows))


def stair_in_a_drill(study: Study) -> Iterator[Claim]:
    case, fixed = "stair-drill", {"agents.0.motivation": "low"} | study.size({}, {"agents.0.count": 30})
    cases = [{"stairs.flight": _flight(width)} for width in WIDTHS]
    rows = simulate(study, "flight", seeds=study.size(3, 1), fixed=fixed, cases=cases, name=case)
    for width, own in zip(WIDTHS, each(_flow_off_flight, rows), strict=True):
        design = SFPE_RATE * (width - BOUNDARY_LAYERS)
        target, holds = f"{design:.2f} /s within {SFPE_ERROR:.0%}", abs(own.mean() / design - 1) <= SFPE_ERROR
        yield Claim(case, f"flow down a stair {width} m wide", target, f"{mean_text(own)} /s", bool(holds))
    yield from sound(case, flat(rows))


def two_way_stair(study: Study) -> Iterator[Claim]:
    case, fixed = "two-way-stair", study.size({}, {"agents.0.count": 10, "agents.1.count": 10})
    (runs,) = simulate(study, case, seeds=study.size(6, 1), fixed=fixed)
    study.save(plot_trajectories(runs[0]), case)
    for quantity, measure, most, unit in (
        ("highest density on the flight", _peak_density_on_flight, MOST_STAIR_DENSITY, "/m²"),
        ("furthest that anyone goes back in height", _furthest_back, MOST_GOING_BACK, "m"),
        ("time to clear", clearing_time, TWO_WAY_TIME, "s"),
    ):
        values = np.array([measure(run) for run in runs])
        text = f"{mean_text(values)} {unit}, at most {values.max():.2f}"
        yield Claim(case, quantity, f"≤ {most:g} {unit} in every run", text, bool(values.max() <= most))
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def merging(study: Study) -> Iterator[Claim]:
    case, (least, most) = "merging", MERGING_SHARES
    fixed = study.size({}, {"agents.0.count": 25, "agents.1.count": 25})
    (runs,) = simulate(study, case, seeds=study.size(4, 1), fixed=fixed)
    study.save(plot_trajectories(runs[0]), case)
    shares = np.array([_share_from_floor(run) for run in runs])
    holds = bool(least <= shares.mean() <= most)
    yield Claim(case, "share that comes from the floor", f"{least} to {most}", mean_text(shares), holds)
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def escalator(study: Study) -> Iterator[Claim]:
    case, (least, most) = "escalator", PRACTICAL_SHARES
    fixed = {"stairs": None, "levels.upper.elevation": -RUN * math.tan(math.radians(30))}
    fixed |= study.size({}, {"agents.0.count": 30})
    cases = [{"escalators": {"flight": _flight(1.0) | {"speed": speed}}} for speed in BELT_SPEEDS]
    rows = simulate(study, "flight", seeds=study.size(3, 1), fixed=fixed, cases=cases, name=case)
    for speed, flows in zip(BELT_SPEEDS, each(_flow_off_flight, rows), strict=True):
        share = flows.mean() / (PEOPLE_PER_METRE * speed)
        target, text = (
            f"{least:.0%} to {most:.0%} of two to a step",
            f"{mean_text(60 * flows, 0)} /min, {share:.0%}",
        )
        yield Claim(case, f"flow up at {speed} m/s", target, text, bool(least <= share <= most))
    yield from sound(case, flat(rows))


def jams(study: Study) -> Iterator[Claim]:
    case = "imo-11"
    (runs,) = simulate(study, case, seeds=study.size(3, 1), fixed=study.size({}, {"agents.0.count": 50}))
    study.save(plot_trajectories(runs[0]), case)
    for place, area in JAMS.items():
        shares = np.array([_share_of_free_speed(run, area) for run in runs])
        quantity, holds = f"share of free speed before {place}", bool(shares.max() < JAMMED_SHARE)
        yield Claim(case, quantity, f"< {JAMMED_SHARE}", mean_text(shares), holds)
    times = [passages(run.on_level("lower"), line=(6, 3, 6, 5)).times for run in runs]
    flows = np.array([[steady_flow(own, third) for third in pairwise((0.3, 0.5, 0.7, 0.9))] for own in times])
    means = flows.mean(axis=0)
    text, holds = (
        f"{', '.join(f'{flow:.2f}' for flow in means)} /s",
        abs(means / means.mean() - 1).max() <= STEADY_ERROR,
    )
    quantity = "flow in the corridor, in three spans from 30% to 90% of the people"
    yield Claim(case, quantity, f"within {STEADY_ERROR:.0%} of their mean", text, bool(holds))
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def _flight(width: float) -> dict:
    return flight("upper", line(0, 0, 0, width), "lower", line(RUN, 0, RUN, width))


def _flow_off_flight(run: Run) -> float:
    return steady_flow(entries(run, "lower")[0])


def _peak_density_on_flight(run: Run) -> float:
    flight = run.level_names.index("flight")
    on_it = run.trajectory["frame"][run.trajectory["level"] == flight]
    return np.bincount(on_it).max(initial=0) / run.building.surfaces[flight].area.area


def _furthest_back(run: Run) -> float:
    """The most height, m, that anyone loses again on their way to the other level."""
    tracks = tracks_of(run)
    gains = [abs(z - z[0]) for z in np.split(tracks.z, tracks.bounds[1:-1])]
    return max((np.maximum.accumulate(gain) - gain).max() for gain in gains)


def _share_from_floor(run: Run) -> float:
    """Among those who step onto the flight below the floor while both streams are jammed."""
    from_floor = run.agents["group"][entries(run, "well-to-floor")[1]] == run.group_names.index("floor")
    streams = np.flatnonzero(from_floor), np.flatnonzero(~from_floor)
    if min(map(len, streams)) <= JAM:
        return math.nan
    return float(from_floor[max(own[0] for own in streams) : min(own[-JAM] for own in streams)].mean())


def _share_of_free_speed(run: Run, area: Rectangle) -> float:
    steps = steps_on(run, "lower")
    steps = steps.where(inside(area, steps.start))
    return float(np.mean(steps.length * run.fps / run.agents["v0"][steps.person]))
