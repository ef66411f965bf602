"""A stream while it is steady: the flow at a line, and the state of the crowd in an area meanwhile."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.analysis.flows.flow import Passages, passages
from anticipate_cli.analysis.inputs.floors import walkable_size
from anticipate_cli.analysis.inputs.lines import Line
from anticipate_cli.analysis.inputs.sampling import STANDING_SPEED, resampled, velocities
from anticipate_cli.analysis.inputs.tracks import (
    TIME_SLACK,
    Rectangle,
    Tracks,
    frames_within,
    inside,
    tracks_of,
    wrapped,
)
from anticipate_cli.analysis.inputs.walls import wall_segments
from anticipate_cli.analysis.statistics import mean
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

NEAR_WALL = 0.3
"""From a person's centre, m."""
SWING = 1.0
"""Someone swings outward when they move this many metres sideways, away from the middle of the line."""


class SteadyFlow(NamedTuple):
    """What needs an area or a floor is NaN without one."""

    start: float
    end: float
    """The steady window, s."""
    people: int
    """All who cross the line."""
    flow: float
    """People per second, both ways together."""
    time_gap_sd: float
    """Of the seconds between successive crossings."""
    swing_share: float
    density: float = math.nan
    """People per m2."""
    speed: float = math.nan
    standing_share: float = math.nan
    near_wall_share: float = math.nan


def steady_flow(
    run: Run,
    line: Line,
    areas: Sequence[Rectangle] = (),
    *,
    start: float | None = None,
    end: float | None = None,
) -> SteadyFlow:
    """Measure over the window that is left without the first and the last fifth of the crossings.

    Args:
        run: A run or a recording.
        line: Where people are counted, m.
        areas: Rectangles, taken together, in which the crowd is measured, m.
        start: Earlier crossings are ignored, s.
        end: Later crossings are ignored, s.

    Returns:
        The measures. With fewer than two crossings there is no window, and all but `people` are NaN.
    """
    # A level's steps across its edges are found by frame, so there the line is crossed at the run's own rate.
    at_own_rate, run = run, resampled(run)
    crossed = passages(at_own_rate if run.part_of else run, line=line, start=start, end=end)
    tracks = tracks_of(run)
    people = len(crossed.times)
    times = crossed.times[people // 5 : people - people // 5]
    if people < 2 or times[-1] == times[0]:
        return SteadyFlow(math.nan, math.nan, people, math.nan, math.nan, math.nan)
    window, gaps = (float(times[0]), float(times[-1])), np.diff(times)
    at_line = (*window, people, 1 / gaps.mean(), gaps.std(), _swing_share(run, tracks, crossed))
    return SteadyFlow(*at_line, *(_in_areas(run, tracks, areas, window) if areas else ()))


def _swing_share(run: Run, tracks: Tracks, crossed: Passages) -> float:
    first, second = np.reshape(crossed.line, (2, 2))
    aside = np.abs((tracks.xy - (first + second) / 2) @ (second - first)) / np.hypot(*(second - first))
    ids, crossing = np.unique(crossed.ids, return_index=True)
    swung = []
    for person, time in zip(np.searchsorted(run.agents["id"], ids), crossed.times[crossing], strict=True):
        rows = slice(*tracks.bounds[person : person + 2])
        before = aside[rows][tracks.frame[rows] <= time * run.fps]
        swung.append((before - np.minimum.accumulate(before) > SWING).any())
    return mean(swung)


def _in_areas(
    run: Run, tracks: Tracks, areas: Sequence[Rectangle], window: tuple[float, float]
) -> tuple[float, float, float, float]:
    """Density, speed, and the shares that stand and that are near a wall."""
    there = np.any([inside(area, wrapped(run, tracks.xy, left=area[0])) for area in areas], axis=0)
    if not there.any():
        raise InputError("nobody walks through the measurement area; check --area")
    rows = there & frames_within(run, tracks.frame, window)
    frames = (
        math.floor((window[1] + TIME_SLACK) * run.fps) - math.ceil((window[0] - TIME_SLACK) * run.fps) + 1
    )
    density = np.count_nonzero(rows) / frames / walkable_size(run, areas) if frames else math.nan
    speed = np.hypot(*velocities(tracks, run.fps)[rows].T)
    near_wall = math.nan
    if run.floor is not None:
        walls = shapely.multilinestrings(wall_segments(run))
        shapely.prepare(walls)
        near_wall = mean(shapely.dwithin(walls, shapely.points(wrapped(run, tracks.xy[rows])), NEAR_WALL))
    return density, mean(speed), mean(speed[np.isfinite(speed)] < STANDING_SPEED), near_wall
