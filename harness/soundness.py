"""Whether a run is physically sound: nobody passes through anything, and nobody sprints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import shapely

from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.analysis.proximity.audit import CLEAN_GAP, audit
from anticipate_cli.results.run import Run

MOST_OVER_FREE_SPEED = 1.3
LEAST_FREE_SPEED = 0.5
"""A lower free speed counts as this, m/s, since even the slowest can step aside."""


@dataclass(frozen=True)
class Soundness:
    """The figures of one run, or the worst of several. Gaps are skin to skin, m."""

    HEADING: ClassVar[str] = "crossings, body and wall gap, turn, over free speed"

    wall_crossings: float
    body_gap: float
    wall_gap: float
    mean_turn_deg: float
    max_over_free_speed: float

    @property
    def keeps_clear(self) -> bool:
        return self.wall_crossings == 0 and self.body_gap > CLEAN_GAP and self.wall_gap > CLEAN_GAP

    @property
    def keeps_pace(self) -> bool:
        return self.max_over_free_speed <= MOST_OVER_FREE_SPEED

    @staticmethod
    def worst(runs: Sequence["Soundness"]) -> "Soundness":
        return Soundness(
            sum(run.wall_crossings for run in runs),
            min((run.body_gap for run in runs), default=math.nan),
            min((run.wall_gap for run in runs), default=math.nan),
            max((run.mean_turn_deg for run in runs), default=math.nan),
            max((run.max_over_free_speed for run in runs), default=math.nan),
        )

    def __str__(self) -> str:
        gaps = f"{self.body_gap:.3f} m, {self.wall_gap:.3f} m"
        return f"{self.wall_crossings:.0f}, {gaps}, {self.mean_turn_deg:.1f}°, {self.max_over_free_speed:.2f}"


def soundness(run: Run) -> Soundness:
    found = audit(run)
    return Soundness(
        found.wall_crossings, found.body_gap, found.wall_gap, found.mean_turn_deg, max_over_free_speed(run)
    )


def max_over_free_speed(run: Run) -> float:
    """The largest ratio of a step's speed to its walker's free speed.

    People with `impatience` are meant to hurry and are left out, as are steps on a fast zone or a belt.
    """
    tracks = tracks_of(run)
    steps = tracks.steps()
    belts = [flight.surface for flight in run.building.flights if flight.speed] if run.building else []
    steps = steps.where(~np.isin(tracks.levels_of(steps), belts).any(axis=0))
    impatient = [
        index for index, group in enumerate(run.scenario.get("agents", ())) if group.get("impatience")
    ]
    steps = steps.where(~np.isin(run.agents["group"][steps.person], impatient))
    for zone in run.zones:
        if zone.speed_factor > 1:
            start_on, end_on = (shapely.intersects_xy(zone.shape, *xy.T) for xy in (steps.start, steps.end))
            steps = steps.where(~(start_on | end_on))
    free_speed = np.maximum(run.agents["v0"][steps.person], LEAST_FREE_SPEED)
    return float((steps.length * run.fps / free_speed).max(initial=0))
