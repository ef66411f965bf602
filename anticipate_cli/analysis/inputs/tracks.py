"""Trajectories rearranged person by person, and cut into steps."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from anticipate_cli import periodic
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

Rectangle = tuple[float, float, float, float]
"""x0, y0, x1, y1, with x0 < x1 and y0 < y1."""

TIME_SLACK = 1e-6
"""Times that differ by less are the same instant."""


class Steps(NamedTuple):
    """Moves from one frame to the next, person by person and in order of time."""

    person: np.ndarray
    """Row of `Run.agents`."""
    frame: np.ndarray
    """The frame in which the step starts."""
    start: np.ndarray
    end: np.ndarray
    row: np.ndarray
    """The row of the tracks at which it starts."""

    def where(self, keep: np.ndarray | slice) -> "Steps":
        return Steps(*(column[keep] for column in self))

    @property
    def move(self) -> np.ndarray:
        return self.end - self.start

    @property
    def length(self) -> np.ndarray:
        return np.hypot(*self.move.T)


@dataclass(frozen=True)
class Tracks:
    """Every position, person by person and in order of time."""

    person: np.ndarray
    """Row of `Run.agents`."""
    frame: np.ndarray
    xy: np.ndarray
    bounds: np.ndarray
    """Person p owns the rows from bounds[p] up to bounds[p + 1]."""
    level: np.ndarray | None = None
    """In a building, the surface of each row."""
    z: np.ndarray | None = None

    def levels_at(self, rows: np.ndarray) -> np.ndarray:
        """The surfaces of these rows; 0 on one level."""
        return np.zeros(len(rows), int) if self.level is None else self.level[rows]

    def levels_of(self, steps: Steps) -> np.ndarray:
        """(2, steps): the surfaces on which they begin and end."""
        return np.array([self.levels_at(steps.row), self.levels_at(steps.row + 1)])

    def stays(self) -> np.ndarray:
        """The first row of each unbroken stretch of a track, and then the number of rows."""
        breaks = (np.diff(self.person, prepend=-1) != 0) | (np.diff(self.frame, prepend=0) != 1)
        return np.r_[np.flatnonzero(breaks), len(self.person)]

    def steps(self) -> Steps:
        """A gap in a track is no step: a tracker lost someone, or they were on another level."""
        rows = np.flatnonzero((np.diff(self.person) == 0) & (np.diff(self.frame) == 1))
        return Steps(self.person[rows], self.frame[rows], self.xy[rows], self.xy[rows + 1], rows)

    def last_positions(self) -> np.ndarray:
        """Where each person was last seen; NaN for someone never seen."""
        seen = np.diff(self.bounds) > 0
        last = np.full((len(seen), 2), np.nan)
        last[seen] = self.xy[self.bounds[1:][seen] - 1]
        return last

    def displacement(self) -> np.ndarray:
        """From each person's first position to their last; 0 for someone never seen."""
        first, after_last = self.bounds[:-1], self.bounds[1:]
        seen = after_last > first
        moved = np.zeros((len(first), 2))
        moved[seen] = self.xy[after_last[seen] - 1] - self.xy[first[seen]]
        return moved


def tracks_of(run: Run) -> Tracks:
    """The trajectory of a run, sorted by person."""
    rows = run.trajectory[np.argsort(run.trajectory["id"], kind="stable")]
    person = np.searchsorted(run.agents["id"], rows["id"])
    bounds = np.searchsorted(person, np.arange(len(run.agents) + 1))
    heights = (rows["level"], rows["z"]) if run.building else ()
    return Tracks(person, rows["frame"], np.c_[rows["x"], rows["y"]], bounds, *heights)


def time_span(run: Run, start: float | None = None, end: float | None = None) -> tuple[float, float]:
    """The part of `start` to `end` that the frames cover, s. A level has those of its building."""
    run = run.whole
    if not len(run.trajectory):
        raise InputError("nobody appears in it")
    first, last = (float(frame / run.fps) for frame in run.trajectory["frame"][[0, -1]])
    return _part_of_span(first, last, start, end)


def recorded_span(run: Run, start: float | None = None, end: float | None = None) -> tuple[float, float]:
    """The same for what the engine records at every step: from the first entry to the last person seen."""
    if not len(times := run.whole.waypoints["time"]):
        return time_span(run, start, end)
    return _part_of_span(float(times[0]), float(times[-1]), start, end)


def _part_of_span(first: float, last: float, start: float | None, end: float | None) -> tuple[float, float]:
    since = first if start is None else max(start, first)
    until = last if end is None else min(end, last)
    if until <= since and (start, end) != (None, None):
        raise InputError(f"it covers {first:g} to {last:g} s, which leaves nothing between --start and --end")
    return since, until


def frames_within(run: Run, frame: np.ndarray, span: tuple[float, float]) -> np.ndarray:
    """Whether each frame lies in this span of seconds, ends included."""
    time = frame / run.fps
    return (time >= span[0] - TIME_SLACK) & (time <= span[1] + TIME_SLACK)


def steps_within(run: Run, steps: Steps, span: tuple[float, float]) -> Steps:
    """The steps that begin and end in this span of seconds."""
    return steps.where(frames_within(run, steps.frame, span) & frames_within(run, steps.frame + 1, span))


def wrapped(run: Run, xy: np.ndarray, left: float | None = None) -> np.ndarray:
    """Positions moved by whole laps into the lap that starts at `left`, by default the floor's own."""
    if left is None:
        left = run.floor.bounds[0] if run.floor is not None else 0.0
    return np.c_[periodic.wrapped_from(xy[:, 0], left, run.period_x), xy[:, 1]]


def inside(area: Rectangle, xy: np.ndarray) -> np.ndarray:
    """Whether each point is in the area. The upper edges are left out, so that adjoining areas share none."""
    return (xy[:, 0] >= area[0]) & (xy[:, 0] < area[2]) & (xy[:, 1] >= area[1]) & (xy[:, 1] < area[3])
