"""Head counts on either side of a pillar, against the count in a window before it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.analysis.inputs.intents import headings, main_axis, standing
from anticipate_cli.analysis.inputs.tracks import (
    Rectangle,
    frames_within,
    inside,
    time_span,
    tracks_of,
    wrapped,
)
from anticipate_cli.analysis.statistics import padded, pooled_ratio
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

WINDOW_LENGTH = 3.5
SETTLING_SHARE = 0.2
"""The part of a periodic run that is left out: people start on a side that they did not choose."""


class SideCounts(NamedTuple):
    """Indexed by the number of people in the window."""

    frames: np.ndarray
    above: np.ndarray
    """Summed over those frames: people who pass on the side with the larger coordinate."""
    area: Rectangle
    divide: float
    across: str
    """The coordinate that `divide` is a value of: x or y."""


class RouteSplit(NamedTuple):
    """One entry for each total that occurred."""

    total: np.ndarray
    runs: np.ndarray
    frames: np.ndarray
    share_B: np.ndarray
    error: np.ndarray


def side_counts(
    run: Run,
    *,
    area: Rectangle | None = None,
    divide: float | None = None,
    start: float | None = None,
    end: float | None = None,
) -> SideCounts:
    """Everyone in the window counts for the side of `divide` on which they leave it."""
    tracks = tracks_of(run)
    axis = main_axis(run, tracks)
    if area is None or divide is None:
        pillar, bounds = _pillar_and_bounds(run)
        upstream = -WINDOW_LENGTH if headings(run, tracks, axis)[:, axis].sum() >= 0 else WINDOW_LENGTH
        bounds[axis], bounds[axis + 2] = sorted([pillar[axis], pillar[axis] + upstream])
        area = area or (bounds[0], bounds[1], bounds[2], bounds[3])
        divide = pillar[1 - axis] if divide is None else divide
    if not area[1 - axis] < divide < area[3 - axis]:
        raise InputError(f"the divide at {'yx'[axis]} = {divide:g} misses the window; check --divide")

    rows = np.flatnonzero(
        inside(area, wrapped(run, tracks.xy, left=area[0])) & ~standing(run, tracks)[tracks.person]
    )
    if not len(rows):
        raise InputError("nobody walks through the window; check --area")
    leaves = np.r_[(np.diff(rows) != 1) | (np.diff(tracks.person[rows]) != 0), True]
    visit = np.cumsum(leaves) - leaves
    above = (tracks.xy[rows[leaves], 1 - axis] > divide)[visit]

    if start is None and run.period_x:
        start = SETTLING_SHARE * time_span(run, None, end)[1]
    timely = frames_within(run, tracks.frame[rows], time_span(run, start, end))
    _, frame, total = np.unique(tracks.frame[rows][timely], return_inverse=True, return_counts=True)
    return SideCounts(np.bincount(total), np.bincount(total[frame], above[timely]), area, divide, "yx"[axis])


def most_pass_above(counts: Sequence[SideCounts]) -> bool:
    """Whether the side with the larger coordinate is the busier one, over all of these runs."""
    return bool(sum(2 * run.above.sum() - run.frames @ np.arange(len(run.frames)) for run in counts) >= 0)


def route_split(counts: Sequence[SideCounts], *, A_is_above: bool) -> RouteSplit:
    """Pool runs, count by count."""
    frames = padded([run.frames for run in counts], fill=0.0)
    above = padded([run.above for run in counts], fill=0.0)
    people = frames * np.arange(frames.shape[1])
    share, error = pooled_ratio(people - above if A_is_above else above, people)
    total = np.flatnonzero(people.sum(axis=0))
    runs = np.count_nonzero(frames, axis=0)
    return RouteSplit(total, runs[total], frames.sum(axis=0)[total].astype(int), share[total], error[total])


def _pillar_and_bounds(run: Run) -> tuple[tuple[float, float], list[float]]:
    advice = "give the window as --area X0,Y0,X1,Y1 and the line between the routes as --divide"
    if run.floor is None:
        raise InputError(f"it has no floor plan in which to find the pillar; {advice}")
    holes = [ring for part in shapely.get_parts(run.floor) for ring in part.interiors]
    if len(holes) != 1:
        raise InputError(f"its floor has {len(holes)} free-standing obstacles, not one pillar; {advice}")
    centre = shapely.Polygon(holes[0]).centroid
    return (centre.x, centre.y), list(run.floor.bounds)
