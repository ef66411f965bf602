"""Pairs in a sparse crowd: how closely strangers pass each other, and how companions walk together."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from anticipate_cli.analysis.inputs.intents import main_axis
from anticipate_cli.analysis.inputs.sampling import resampled
from anticipate_cli.analysis.inputs.tracks import (
    Rectangle,
    Tracks,
    frames_within,
    inside,
    time_span,
    tracks_of,
)
from anticipate_cli.analysis.statistics import mean
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

WALKING_SPEED = 0.5
"""Both must average this along the main axis, m/s."""
PASSING_REACH = 2.0
"""People who stay further apart than this, m, do not have to avoid each other."""
PASSING_CENTILE = 10
COMPANY_REACH = 1.5
COMPANY_TIME = 4.0
"""Two who stay within `COMPANY_REACH` metres for all of at least these seconds are in company."""
ABREAST_ANGLE = 60.0
"""Degrees between the line that joins two companions and the way they walk."""
FRAMES_AT_ONCE = 50


class Encounters(NamedTuple):
    """Distances are between centres, m. They are NaN where there is no such pair."""

    passing_pairs: int
    passing_distance: float
    """The 10th centile of the least distances."""
    company_pairs: int
    company_distance: float
    """The median over all their moments."""
    abreast_share: float


def encounters(
    run: Run, *, area: Rectangle | None = None, start: float | None = None, end: float | None = None
) -> Encounters:
    """Follow each pair for as long as both are in `area` (m), between `start` and `end` (s)."""
    if run.period_x:
        raise InputError("its floor is periodic, where the same pairs meet again and again")
    run = resampled(run)
    tracks = tracks_of(run)
    axis = main_axis(run, tracks)
    seen = frames_within(run, tracks.frame, time_span(run, start, end))
    if area is not None:
        seen &= inside(area, tracks.xy)
    if not seen.any():
        raise InputError("nobody walks through the measurement area; check --area")
    closest, together, abreast = [], [], []
    for time, one, other in _close_pairs(tracks, seen, run.fps):
        moves = np.array([one[-1] - one[0], other[-1] - other[0]])
        if not time or np.abs(moves[:, axis]).min() < WALKING_SPEED * time:
            continue
        between = other - one
        distance = np.hypot(*between.T)
        if moves[0, axis] * moves[1, axis] < 0:
            if between[0, axis] * between[-1, axis] < 0:
                closest.append(distance.min())
        elif time >= COMPANY_TIME and distance.max() < COMPANY_REACH:
            heading = moves.sum(axis=0) / np.hypot(*moves.sum(axis=0))
            together.append(distance)
            abreast.append(np.abs(between @ heading) < math.cos(math.radians(ABREAST_ANGLE)) * distance)
    return Encounters(
        passing_pairs=len(closest),
        passing_distance=float(np.percentile(closest, PASSING_CENTILE)) if closest else math.nan,
        company_pairs=len(together),
        company_distance=float(np.median(np.concatenate(together))) if together else math.nan,
        abreast_share=mean(np.concatenate(abreast)) if abreast else math.nan,
    )


def _close_pairs(
    tracks: Tracks, seen: np.ndarray, fps: float
) -> Iterator[tuple[float, np.ndarray, np.ndarray]]:
    """For each pair that comes within `PASSING_REACH`: the seconds that both are seen, and their paths."""
    person, frame, xy = tracks.person[seen], tracks.frame[seen], tracks.xy[seen]
    by_frame = np.argsort(frame, kind="stable")
    people, pairs = len(tracks.bounds) - 1, []
    for rows in np.split(by_frame, np.flatnonzero(np.diff(frame[by_frame] // FRAMES_AT_ONCE)) + 1):
        # The frame is a third coordinate, spaced beyond the reach, so that only simultaneous positions pair.
        tree = KDTree(np.c_[xy[rows], frame[rows] * 2 * PASSING_REACH])
        near = np.sort(person[rows][tree.query_pairs(PASSING_REACH, output_type="ndarray")], axis=1)
        pairs.append(np.unique(near @ [people, 1]))
    bounds = np.searchsorted(person, np.arange(people + 1))
    for pair in np.unique(np.concatenate(pairs)).tolist():
        one, other = (slice(*bounds[p : p + 2]) for p in divmod(pair, people))
        both, here, there = np.intersect1d(frame[one], frame[other], assume_unique=True, return_indices=True)
        yield (both[-1] - both[0]) / fps, xy[one][here], xy[other][there]
