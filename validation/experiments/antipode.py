"""People on a circle walk to the opposite point: the experiments of Xiao et al., and a smaller circle."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli.analysis.measurements import measurements
from anticipate_cli.analysis.statistics import mean
from anticipate_cli.analysis.times.travel import trips
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import measured, panels
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from validation.checks import all_arrive, clean
from validation.figures import captioned, over_seeds, paths
from validation.runs import Settings, each, flat, people_of, simulate

SOURCE = measurements("antipode")
FREE_SPEEDS = {"mean": 1.9, "sd": 0.35}
QUANTITIES = {
    "travel_time": "travel time (s)",
    "detour_ratio": "detour ratio",
    "right_share": "share on the right",
}
TIME_ERROR, DETOUR_ERROR = 0.15, 0.05
SMALL_CIRCLE_TIME = 6.0
CIRCLES = [
    {"agents.0.count": int(row["people"]), "agents.0.ring.radius": row["radius"]} for row in SOURCE.table
]


def simulate_circles(study: Study, name: str, cases: Sequence[Settings], seeds: int) -> list[list[Run]]:
    fixed = people_of("antipodal", speed=FREE_SPEEDS) | {"duration": 40}
    return simulate(study, "antipodal", seeds=seeds, fixed=fixed, cases=cases, name=name)


def detour_miss(run: Run) -> float:
    (real,) = SOURCE.table[SOURCE.table["people"] == len(run.agents)]
    return mean(trips(run).detour_ratio) - real["detour_ratio"]


def experiment(study: Study) -> Iterator[Claim]:
    case = "antipode"
    rows = simulate_circles(study, case, CIRCLES, study.size(16, 2))
    means = each(_trip_means, rows)
    study.save(_chart(means), case)
    study.save(paths({f"{len(row[0].agents)} people": row[0] for row in rows}), f"{case}-paths")

    for real, own in zip(SOURCE.table, means, strict=True):
        (time, detour, right), people = own.T, f"{real['people']:g} people"
        holds = abs(time.mean() / real["travel_time"] - 1) <= TIME_ERROR
        target = f"{real['travel_time']:.2f} s within {TIME_ERROR:.0%}"
        yield Claim(case, f"travel time, {people}", target, f"{mean_text(time)} s", bool(holds))
        holds = abs(detour.mean() - real["detour_ratio"]) <= DETOUR_ERROR
        target = f"{real['detour_ratio']:.3f} within {DETOUR_ERROR}"
        yield Claim(case, f"detour ratio, {people}", target, mean_text(detour, 3), bool(holds))
        target = f"most (measured {real['right_share']:.2f})"
        yield Claim(case, f"share on the right, {people}", target, mean_text(right), bool(right.mean() > 0.5))
    yield all_arrive(case, flat(rows))
    yield clean(case, flat(rows))


def small_circle(study: Study) -> Iterator[Claim]:
    """Ten people on a circle 5 m across. The clock runs over the whole trip."""
    case = "antipodal"
    (runs,) = simulate(study, case, seeds=study.size(16, 2), fixed=people_of(case, speed=1.3))
    study.save(paths({f"seed {run.seed}": run for run in runs[:3]}), case)

    times = [mean(trips(run, trim=0).travel_time) for run in runs]
    holds = bool(np.mean(times) < SMALL_CIRCLE_TIME)
    yield Claim(case, "mean travel time", f"under {SMALL_CIRCLE_TIME:g} s", f"{mean_text(times)} s", holds)
    yield all_arrive(case, runs)
    yield clean(case, runs)


def _trip_means(run: Run) -> list[float]:
    found = trips(run)
    return [mean(getattr(found, name)) for name in QUANTITIES]


@style.styled
def _chart(means: np.ndarray) -> Figure:
    figure, axes = panels(*(("people", label) for label in QUANTITIES.values()))
    people = SOURCE.table["people"]
    for index, (ax, name) in enumerate(zip(axes, QUANTITIES, strict=True)):
        spread = SOURCE.table["travel_time_sd"] if name == "travel_time" else None
        measured(ax, people - 0.5, SOURCE.table[name], f"{SOURCE.label} (time ± sd over people)", spread)
        over_seeds(ax, people + 0.5, means[:, :, index], linestyle="none")
        ax.set(xticks=people, xmargin=0.3)
    axes[0].set_ylim(bottom=0)
    axes[1].set_ylim(bottom=1)
    axes[2].set_ylim(0, 1.05)
    return captioned(figure, SOURCE)
