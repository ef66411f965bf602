"""RiMEA 2, 3 and 13: the speed on a stair, alone and in a crowd."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import DENSITY, panels
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from validation.buildings.measures import steps_on
from validation.checks import all_arrive
from validation.figures import captioned
from validation.runs import each, flat, simulate
from validation.verification.soundness import sound

WAYS = {"up": 1, "down": -1}
RISE, RUN, SLOPE_LENGTH = 6, 8, 10
SET_SPEEDS = (0.5, 1.0)
TIME_ERROR = 0.05
BANDS = {
    "up": {0.6: (0.48, 1.02), 1.0: (0.46, 0.86), 1.5: (0.46, 0.74)},
    "down": {0.6: (0.66, 1.12), 1.0: (0.55, 0.89), 1.5: (0.48, 0.73)},
}
"""By people per m2: measured speeds in plan, m/s, as read off RiMEA's chart by a public test suite."""
STAIR_AREA, DENSITY_BIN = 10.0, 0.15


def lone_walker(study: Study) -> Iterator[Claim]:
    case, kinds = "rimea-2-3", [(way, speed) for way in WAYS for speed in SET_SPEEDS]
    cases = [
        {"levels.end.elevation": WAYS[way] * RISE, f"agents.0.stairs_{way}": speed} for way, speed in kinds
    ]
    rows = simulate(study, case, seeds=study.size(5, 1), cases=cases)
    for (way, speed), times in zip(kinds, each(_time_on_stair, rows), strict=True):
        target = f"{SLOPE_LENGTH / speed:g} s within {TIME_ERROR:.0%}"
        holds = bool((abs(times * speed / SLOPE_LENGTH - 1) <= TIME_ERROR).all())
        yield Claim(case, f"time for 10 m {way} at {speed} m/s", target, f"{mean_text(times)} s", holds)
    yield from sound(case, flat(rows))


def crowded_stair(study: Study) -> Iterator[Claim]:
    case, cases = "rimea-13", [{"levels.end.elevation": 3 * sign} for sign in WAYS.values()]
    rows = simulate(
        study, case, seeds=study.size(4, 1), fixed=study.size({}, {"agents.0.count": 40}), cases=cases
    )
    points = {way: _diagram(runs) for way, runs in zip(WAYS, rows, strict=True)}
    study.save(_chart(points), case)
    for density in BANDS["up"]:
        speeds = {}
        for way, (densities, own) in points.items():
            near, (least, most) = own[abs(densities - density) <= DENSITY_BIN], BANDS[way][density]
            speeds[way] = speed = near.mean() if len(near) else math.nan
            quantity, holds = f"speed {way} at {density} per m²", bool(least <= speed <= most)
            yield Claim(case, quantity, f"{least} to {most} m/s", f"{speed:.2f} m/s", holds)
        ratio = speeds["down"] / speeds["up"]
        yield Claim(case, f"down over up at {density} per m²", "> 1", f"{ratio:.2f}", bool(ratio > 1))
    yield all_arrive(case, flat(rows))
    yield from sound(case, flat(rows))


def _time_on_stair(run: Run) -> float:
    tracks = tracks_of(run)
    enters, leaves = np.interp([0, RUN], tracks.xy[:, 0], tracks.frame / run.fps, right=math.nan)
    return leaves - enters


def _diagram(runs: Sequence[Run]) -> np.ndarray:
    """The density on the stair and the mean speed along it, in every frame with someone on it."""
    points = []
    for run in runs:
        steps = steps_on(run, "stair")
        counts, sums = np.bincount(steps.frame), np.bincount(steps.frame, steps.move[:, 0] * run.fps)
        points.append([counts[counts > 0] / STAIR_AREA, sums[counts > 0] / counts[counts > 0]])
    return np.hstack(points)


@style.styled
def _chart(points: dict[str, np.ndarray]) -> Figure:
    figure, (ax,) = panels((DENSITY, "speed in plan (m/s)"))
    for index, (way, (densities, speeds)) in enumerate(points.items()):
        colour, (least, most) = style.colour(index), np.transpose(list(BANDS[way].values()))
        ax.fill_between(list(BANDS[way]), least, most, color=colour, alpha=0.15, label=f"{way}, RiMEA's band")
        ax.plot(densities, speeds, ".", color=colour, markersize=2, label=way)
    ax.set(xlim=(0, None), ylim=(0, None))
    return captioned(figure)
