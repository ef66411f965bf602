"""Whether a run is physically clean, judged along every step and not only at the frames."""

import math
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.inputs.tracks import Steps, Tracks, tracks_of
from anticipate_cli.analysis.proximity.gaps import body_gap, wall_gap_and_crossings
from anticipate_cli.analysis.times.free_speeds import belt_velocity
from anticipate_cli.records import LEAST_FREE_SPEED
from anticipate_cli.results.run import Run

CLEAN_GAP = -0.05
TURNING_SPEED = 0.3
"""Turns count between steps faster than this, m/s."""
_OF_PLACES = ("body_gap", "wall_gap", "wall_crossings")


class Audit(NamedTuple):
    """Gaps are skin to skin in metres, negative for overlap. What a recording cannot tell is NaN."""

    agents: int
    arrived: int
    body_gap: float
    wall_gap: float
    wall_crossings: float
    """Steps in which a centre left the floor, or in a building went through a wall or jumped in height."""
    max_speed: float
    mean_turn_deg: float
    max_over_free_speed: float
    """The largest ratio of a step's speed to that person's free speed."""

    @property
    def clean(self) -> bool:
        """No wall is crossed and no overlap reaches 5 cm."""
        return self.wall_crossings == 0 and self.body_gap > CLEAN_GAP and self.wall_gap > CLEAN_GAP


def audit(run: Run) -> Audit:
    """The least gaps, wall crossings, top speed and mean turn of a run, or of one of its levels.

    They are measured along every step, independently of the engine. If frames were left out, the line between
    two frames is no step. Then the frames themselves are measured, and the engine's record covers the rest.
    """
    whole = run.whole
    tracks = tracks_of(whole)
    found = _along_steps(run, tracks, with_gaps=not run.is_thinned)
    if not run.is_thinned:
        return found
    at_frames = _along_steps(run, _standing_still(tracks), with_gaps=True)
    found = found._replace(**{name: getattr(at_frames, name) for name in _OF_PLACES})
    if not len(whole.extremes):
        overlap = whole.totals.worst_overlap if whole.totals and not run.part_of else 0.0
        return found._replace(body_gap=_least_gap(found.body_gap, overlap))
    extremes = whole.extremes[[run.part_of.surface]] if run.part_of else whole.extremes
    return found._replace(
        body_gap=_least_gap(found.body_gap, extremes["body_overlap"].max()),
        wall_gap=_least_gap(found.wall_gap, extremes["wall_overlap"].max()),
        wall_crossings=max(found.wall_crossings, int(extremes["wall_crossings"].sum())),
        max_speed=float(extremes["speed"].max()),
        max_over_free_speed=float(extremes["over_free_speed"].max()),
    )


def _least_gap(gap: float, overlap: float) -> float:
    return min(gap, -float(overlap)) if overlap > 0 else gap


def _standing_still(tracks: Tracks) -> Tracks:
    """Tracks in which each position is a step of no length, and no step leads on from it."""
    rows = np.repeat(np.arange(len(tracks.frame)), 2)
    level, z = (None if column is None else column[rows] for column in (tracks.level, tracks.z))
    frame = 3 * tracks.frame[rows] + np.arange(len(rows)) % 2
    return Tracks(tracks.person[rows], frame, tracks.xy[rows], 2 * tracks.bounds, level, z)


def _along_steps(run: Run, tracks: Tracks, *, with_gaps: bool) -> Audit:
    whole, steps = run.whole, tracks.steps()
    if run.part_of:
        steps = steps.where((tracks.levels_of(steps) == run.part_of.surface).any(axis=0))
    radius = whole.agents["radius"]
    sized = with_gaps and bool(np.isfinite(radius).all())
    wall_gap, crossings = wall_gap_and_crossings(whole, tracks, steps) if with_gaps else (math.nan, math.nan)
    free_speed = np.maximum(whole.agents["v0"], LEAST_FREE_SPEED)[steps.person]
    return Audit(
        agents=len(run.agents),
        arrived=int(np.isfinite(run.agents["t_arrival"]).sum()),
        body_gap=body_gap(whole, tracks, steps) if sized else math.nan,
        wall_gap=wall_gap if sized else math.nan,
        wall_crossings=crossings,
        max_speed=float(steps.length.max(initial=0) * run.fps),
        mean_turn_deg=_mean_turn(steps, run.fps),
        max_over_free_speed=float((_own_speeds(whole, tracks, steps) / free_speed).max(initial=0)),
    )


def _own_speeds(run: Run, tracks: Tracks, steps: Steps) -> np.ndarray:
    """Without what an escalator adds. A step over its edge is carried for an unknown part of the way."""
    speed = steps.length * run.fps
    if run.building:
        surfaces = tracks.levels_of(steps)
        for flight in (flight for flight in run.building.flights if flight.speed):
            on = np.flatnonzero((surfaces == flight.surface).any(axis=0))
            own = steps.where(on).move * run.fps - belt_velocity(run.building, flight)
            speed[on] = np.minimum(speed[on], np.hypot(*own.T))
    return speed


def _mean_turn(steps: Steps, fps: float) -> float:
    brisk = steps.where(steps.length * fps > TURNING_SPEED)
    successive = (np.diff(brisk.person) == 0) & (np.diff(brisk.frame) == 1)
    bearing = np.degrees(np.arctan2(brisk.move[:, 1], brisk.move[:, 0]))
    turns = np.abs((np.diff(bearing)[successive] + 180) % 360 - 180)
    return float(turns.mean()) if len(turns) else 0.0
