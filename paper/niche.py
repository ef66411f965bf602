"""Figure 9: two people meet in a corridor too narrow to pass, and one waits in a niche."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.figure import Figure

from anticipate_cli import read
from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.analysis.proximity.audit import audit
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import TIME, panels
from anticipate_cli.plotting.maps import add_legend, draw_map, map_panels, run_bounds
from anticipate_cli.plotting.people import Cast
from anticipate_cli.plotting.timeline import frame_at, time_span, tracks_between
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from paper.common import Finding, controlled, held_steps, reported, simulate

CASE = "niche"
SEEDS, OTHER_SEEDS = 20, 10
WAIT = 1.0
"""A visit to the niche counts as waiting from so many seconds on."""
EQUALS = {"geometry.walkable.1.rectangle": [4.4, 0.5, 5.6, 1.1], "agents.0.speed": 1.3, "agents.1.speed": 1.3}


class Visit(NamedTuple):
    """Of whoever is in the niche as the two pass."""

    seconds: float
    """0 if nobody is, or they never pass."""
    moved: float = np.nan
    """The least that they move in `WAIT` there, m."""
    passing: float = np.nan
    """The time at which the two are abreast, s."""


def claims(study: Study) -> Iterator[Claim]:
    paths = simulate(study, CASE, CASE, SEEDS)
    runs = [read(path) for path in paths]
    study.save(_map(runs[0]), "fig09-niche")
    study.save(_against_time(runs[0]), "fig09-niche-against-time")
    variants = [{"model.T_ant": 2}, EQUALS, {"model.restart": 0}]
    others = [read(path) for path in simulate(study, f"{CASE}-variants", CASE, OTHER_SEEDS, cases=variants)]
    count = len(others) // len(variants)
    short, equals, without_restart = (others[first : first + count] for first in range(0, len(others), count))

    quantity = f"one is in the niche for {WAIT:g} s or more as the other passes, and both arrive"
    yield controlled(CASE, quantity, "8 of 10 seeds", _waits, runs, ("T_ant = 2 s", short))
    moved = mean_text([visit(run).moved for run in runs])
    yield reported(CASE, f"how far they move in their stillest {WAIT:g} s there (m)", moved)
    yield reported(CASE, "the wait with equal speeds and the niche halfway", _waits(equals)[0])
    yield reported(CASE, "the wait with no restart after a cut", _waits(without_restart)[0])
    missed = max(_wall_gap_at_frames(run) - audit(run).wall_gap for run in runs)
    yield reported(
        CASE, "how much nearer to a wall steps come between atoms than at them (m)", f"{missed:.3f}"
    )
    yield held_steps(CASE, paths)


def _waits(runs: Sequence[Run]) -> Finding:
    seconds = np.array([visit(run).seconds for run in runs if np.isfinite(run.agents["t_arrival"]).all()])
    waited = np.count_nonzero(seconds >= WAIT)
    stays = f"; {mean_text(seconds, 1)} s" if len(seconds) else ""
    return f"{waited} of {len(runs)}{stays}; both arrive in {len(seconds)}", waited >= 0.8 * len(runs)


def visit(run: Run) -> Visit:
    xy, (low, high) = _paths(run), _corridor_walls(run)
    order = np.sign(xy[0, :, 0] - xy[1, :, 0])
    passed = np.flatnonzero(order != order[0])
    in_niche = (xy[..., 1] < low) | (xy[..., 1] > high)
    if not len(passed) or not in_niche[:, passed[0]].any():
        return Visit(0.0)
    person, lag = in_niche[:, passed[0]].argmax(), round(WAIT * run.fps)
    outside = np.flatnonzero(np.r_[True, ~in_niche[person], True]) - 1
    stay = xy[person, outside[outside < passed[0]].max() + 1 : outside[outside > passed[0]].min()]
    moved = np.hypot(*(stay[lag:] - stay[:-lag]).T).min() if len(stay) > lag else np.nan
    return Visit(len(stay) / run.fps, float(moved), passed[0] / run.fps)


def _paths(run: Run) -> np.ndarray:
    """(person, frame, 2), for as long as both are there."""
    tracks = tracks_of(run)
    return np.array([tracks.xy[tracks.person == person][: np.diff(tracks.bounds).min()] for person in (0, 1)])


def _wall_gap_at_frames(run: Run) -> float:
    distances = shapely.distance(shapely.points(_paths(run)), run.floor.boundary)
    return float((distances - run.agents["radius"][:, None]).min())


def _corridor_walls(run: Run) -> tuple[float, float]:
    """The y of the lower and the upper wall, at the x where the first person starts."""
    x, (_, bottom, _, top) = run.trajectory["x"][0], run.floor.bounds
    _, low, _, high = run.floor.intersection(shapely.LineString([(x, bottom), (x, top)])).bounds
    return low, high


@style.styled
def _map(run: Run) -> Figure:
    cast, bounds, (start, end) = Cast.of(run), run_bounds(run), time_span(run)
    figure, (ax,) = map_panels(bounds)
    draw_map(ax, run, bounds)
    tracks, moment = tracks_between(run, start, end), float(np.fmin(visit(run).passing - WAIT / 2, end))
    cast.draw_lines(ax, [track.id for track in tracks], [track.xy for track in tracks])
    cast.draw_bodies(ax, *frame_at(run, start), alpha=0.25)
    cast.draw_bodies(ax, *frame_at(run, moment))
    ax.set_title(f"{CASE}, t = {start:g} s (pale) and {moment:g} s, with the whole paths")
    add_legend(figure, cast.legend)
    return figure


@style.styled
def _against_time(run: Run) -> Figure:
    figure, (along, across) = panels((TIME, "x (m)"), (TIME, "y (m)"))
    for path, name in zip(_paths(run), run.group_names, strict=True):
        time = np.arange(len(path)) / run.fps
        along.plot(time, path[:, 0], label=name)
        across.plot(time, path[:, 1])
    wall = _corridor_walls(run)[1]
    left, _, right, top = run.floor.intersection(shapely.box(-1e3, wall + 1e-3, 1e3, 1e3)).bounds
    along.axhspan(left, right, color=style.WALL, alpha=0.35, linewidth=0, label="niche")
    across.axhspan(wall, top, color=style.WALL, alpha=0.35, linewidth=0)
    along.legend()
    return figure
