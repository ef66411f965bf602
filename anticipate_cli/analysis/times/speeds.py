"""How fast each group moves, and how far those who stand drift."""

import math
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.inputs.intents import standing
from anticipate_cli.analysis.inputs.tracks import steps_within, time_span, tracks_of
from anticipate_cli.analysis.statistics import mean
from anticipate_cli.analysis.times.free_speeds import CARRYING
from anticipate_cli.analysis.times.travel import under_way
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

HALTED = 0.05
SHUFFLING = 0.5
"""The paper's v*, m/s: the halting cost should thin out the speeds between `HALTED` and this."""
BIN = 0.025
FASTEST_BIN = 15.0


class GroupSpeeds(NamedTuple):
    people: int
    speed: float
    median: float
    halted_share: float
    shuffling_share: float
    drift: float
    """Mean distance between where a standing person starts and ends, m; NaN for walkers."""
    distribution: np.ndarray
    """Probability density, in bins of `BIN` m/s from 0."""


def group_speeds(run: Run, *, start: float | None = None, end: float | None = None) -> dict[str, GroupSpeeds]:
    """Speeds of single steps, by group name. Walkers count from their start to their arrival.

    Rides on escalators and in lifts count only if that surface alone is measured.
    """
    tracks = tracks_of(run)
    stands = standing(run, tracks)
    steps = steps_within(run, tracks.steps(), time_span(run, start, end))
    walking = under_way(run, steps.person, steps.frame) & under_way(run, steps.person, steps.frame + 1)
    steps = steps.where(stands[steps.person] | walking)
    if run.building:
        carries = np.array([surface.kind in CARRYING for surface in run.building.surfaces])
        steps = steps.where(~carries[tracks.levels_of(steps)].any(axis=0))
    group, stood = run.agents["group"][steps.person], stands[steps.person]
    found = {}
    for index, name in enumerate(run.group_names):
        # Only a recording has both kinds of people in one group.
        kinds = [] if index in run.static_groups else np.unique(stood[group == index]).tolist()
        for kind in kinds:
            own = steps.where((group == index) & (stood == kind))
            speed = own.length * run.fps
            people, person = np.unique(own.person, return_inverse=True)
            moved = np.hypot(*(np.bincount(person, component) for component in own.move.T))
            found[f"{name}, standing" if kind and len(kinds) > 1 else name] = GroupSpeeds(
                people=len(people),
                speed=mean(speed),
                median=float(np.median(speed)),
                halted_share=mean(speed < HALTED),
                shuffling_share=mean((speed >= HALTED) & (speed < SHUFFLING)),
                drift=mean(moved) if kind else math.nan,
                distribution=np.bincount((speed.clip(max=FASTEST_BIN) / BIN).astype(int)) / len(speed) / BIN,
            )
    if not found:
        raise InputError("nobody in it takes a step")
    return found
