"""Density and speed in a corridor: one point of the fundamental diagram."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.analysis.inputs.floors import walkable_size
from anticipate_cli.analysis.inputs.intents import headings, main_axis
from anticipate_cli.analysis.inputs.tracks import (
    Rectangle,
    Steps,
    inside,
    steps_within,
    time_span,
    tracks_of,
    wrapped,
)
from anticipate_cli.analysis.statistics import STEADY_SHARES, mean, ratio
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

SETTLING_TIME = 50.0
WINDOW = 2.0
AREA_LENGTH = 4.0
COUNTERFLOW_SHARE = 0.1
"""Flow is two-way once this share of the walkers goes against the rest."""


class DiagramPoint(NamedTuple):
    density: float
    """People per m2."""
    speed: float
    """Mean speed along each walker's own direction, m/s."""
    slowest: float
    """The least of the walkers' own means; negative if someone is carried backwards."""
    two_way: bool
    span: tuple[float, float]
    """The times measured, s."""
    area: Rectangle | None
    """None for a whole periodic floor."""
    windows: np.ndarray
    """Rows of start time, density and speed, for each whole window of 2 s."""


def diagram_point(
    run: Run, *, area: Rectangle | None = None, start: float | None = None, end: float | None = None
) -> DiagramPoint:
    """Measure a periodic corridor whole and after 50 s, or an open one over `area` while flow is steady."""
    tracks = tracks_of(run)
    steps = tracks.steps()
    axis = main_axis(run, tracks)
    if area is None and not run.period_x:
        area = _middle_of_corridor(run, axis)
    if area is not None:
        steps = steps.where(inside(area, wrapped(run, steps.start, left=area[0])))
        axis = 0 if run.period_x else int(np.abs(steps.move).sum(axis=0).argmax())
    if not len(steps.frame):
        raise InputError("nobody walks through the measurement area; check --area")
    span = _measured_span(run, steps, start, end)
    steps = steps_within(run, steps, span)
    own = headings(run, tracks, axis)[steps.person]
    walks = own.any(axis=1)
    if not walks.any():
        raise InputError(f"nobody walks there between {span[0]:g} and {span[1]:g} s")
    speed = np.einsum("ij,ij->i", steps.move, own) * run.fps
    _, first, walker = np.unique(steps.person[walks], return_index=True, return_inverse=True)
    forward = np.mean(own[walks][first, axis] > 0)

    size = walkable_size(run, [area] if area else [])
    first_frame, last_frame = math.ceil(span[0] * run.fps - 1e-6), math.floor(span[1] * run.fps + 1e-6)
    frames = max(round(WINDOW * run.fps), 1)
    window, whole = (steps.frame - first_frame) // frames, (last_frame - first_frame) // frames
    heads, walkers, speeds = (np.bincount(window, w, whole)[:whole] for w in (None, walks, speed))
    return DiagramPoint(
        density=len(speed) / (last_frame - first_frame) / size,
        speed=mean(speed[walks]),
        slowest=float((np.bincount(walker, speed[walks]) / np.bincount(walker)).min()),
        two_way=bool(min(forward, 1 - forward) >= COUNTERFLOW_SHARE),
        span=span,
        area=area,
        windows=np.c_[
            (first_frame + frames * np.arange(whole)) / run.fps, heads / frames / size, ratio(speeds, walkers)
        ],
    )


def _middle_of_corridor(run: Run, axis: int) -> Rectangle:
    if run.floor is None or not run.walled:
        raise InputError("it has no walls to measure between; give the area as --area X0,Y0,X1,Y1 in metres")
    bounds = list(run.floor.bounds)
    middle = (bounds[axis] + bounds[axis + 2]) / 2
    bounds[axis], bounds[axis + 2] = middle - AREA_LENGTH / 2, middle + AREA_LENGTH / 2
    return shapely.box(*bounds).intersection(run.floor).bounds


def _measured_span(run: Run, steps: Steps, start: float | None, end: float | None) -> tuple[float, float]:
    first, last = time_span(run, None, end)
    if start is not None:
        return time_span(run, start, end)
    if run.period_x:
        return (SETTLING_TIME if last > SETTLING_TIME else (first + last) / 2), last
    _, entering = np.unique(steps.person, return_index=True)
    since, until = np.quantile(steps.frame[entering], STEADY_SHARES, method="nearest") / run.fps
    if until - since < WINDOW:  # A handful of people has no steady part.
        since, until = steps.frame.min() / run.fps, (steps.frame.max() + 1) / run.fps
    return time_span(run, float(since), float(until) if end is None else end)
