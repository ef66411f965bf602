"""The pair distribution g over the time to collision, after Karamouzas, Skinner and Guy (2014).

People who anticipate are seldom on a collision course that is about to end, so g falls to 0 at short times.
"""

from typing import NamedTuple

import numpy as np

from anticipate_cli import periodic
from anticipate_cli.analysis.inputs.sampling import RATE, resampled, velocities
from anticipate_cli.analysis.inputs.tracks import (
    Rectangle,
    frames_within,
    inside,
    time_span,
    tracks_of,
    wrapped,
)
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

INTERVAL = 0.4
"""Seconds between the moments at which everyone is taken. It is also the width of a bin."""
VELOCITY_SPAN = 0.8
"""Seconds over which a velocity is taken."""
COLLISION_DISTANCE = 0.2
"""Two people collide when their centres come this close, m."""
EDGES = np.round(INTERVAL * np.arange(13), 1)
"""The edges of the bins of the time to collision, s."""
SAMPLE = 4_000_000
"""The number of pairs that are drawn from different moments, and the most that are taken from shared ones."""
_PAIRS_AT_ONCE = 250_000


class CollisionTimes(NamedTuple):
    """Counts of pairs in each bin between `EDGES`. g is their ratio."""

    pairs: np.ndarray
    """Among the pairs that are present together."""
    expected: np.ndarray
    """Among as many pairs that are drawn from different moments, and so cannot have avoided each other."""


def collision_times(
    run: Run, *, area: Rectangle | None = None, start: float | None = None, end: float | None = None
) -> CollisionTimes:
    """Count pairs of people by the time after which they would collide, if both kept their velocity.

    Args:
        run: A run on one level, or a recording.
        area: Only people within this rectangle count, m.
        start: Earlier moments are ignored, s.
        end: Later moments are ignored, s.

    Returns:
        The counts. Pairs are drawn with a fixed seed, so the same run always gives the same counts.
    """
    run = resampled(run)
    tracks = tracks_of(run)
    velocity = velocities(tracks, run.fps, VELOCITY_SPAN)
    taken = (tracks.frame % round(INTERVAL * RATE) == 0) & np.isfinite(velocity[:, 0])
    taken &= frames_within(run, tracks.frame, time_span(run, start, end))
    if area is not None:
        taken &= inside(area, wrapped(run, tracks.xy, left=area[0]))
    rows = np.flatnonzero(taken)[np.argsort(tracks.frame[taken], kind="stable")]
    frame, person, xy, velocity = tracks.frame[rows], tracks.person[rows], tracks.xy[rows], velocity[rows]

    def count(one: np.ndarray, other: np.ndarray) -> np.ndarray:
        found = np.zeros(len(EDGES) - 1)
        for first in range(0, len(one), _PAIRS_AT_ONCE):
            a, b = one[first : first + _PAIRS_AT_ONCE], other[first : first + _PAIRS_AT_ONCE]
            times = time_to_collision(periodic.apart(xy[a], xy[b], run.period_x), velocity[a] - velocity[b])
            found += np.histogram(times, EDGES)[0]
        return found

    random = np.random.default_rng(0)
    together = _simultaneous_pairs(frame, random)
    if not len(together[0]) or frame[0] == frame[-1]:
        where = " in the measurement area" * (area is not None)
        raise InputError(f"it needs two people who are seen together{where} for at least 1.2 s")
    one, other = random.integers(len(rows), size=(2, min(SAMPLE, 4 * len(rows) ** 2)), dtype=np.int32)
    unrelated = (frame[one] != frame[other]) & (person[one] != person[other])
    by_chance = count(one[unrelated], other[unrelated]) / max(np.count_nonzero(unrelated), 1)
    return CollisionTimes(count(*together), by_chance * len(together[0]))


def time_to_collision(offset: np.ndarray, velocity: np.ndarray) -> np.ndarray:
    """The seconds until two people come within `COLLISION_DISTANCE` of each other.

    Args:
        offset: (pairs, 2), the position of one less that of the other, m.
        velocity: (pairs, 2), the velocity of one less that of the other, m/s.

    Returns:
        The times. They are infinite for pairs that never come so close, or that already are.
    """
    closing = -(offset * velocity).sum(axis=1)
    excess = (offset * offset).sum(axis=1) - COLLISION_DISTANCE**2
    discriminant = closing**2 - (velocity * velocity).sum(axis=1) * excess
    collide = (closing > 0) & (excess > 0) & (discriminant >= 0)
    times = np.full(len(offset), np.inf)
    times[collide] = excess[collide] / (closing[collide] + np.sqrt(discriminant[collide]))
    return times


def _simultaneous_pairs(frame: np.ndarray, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of rows that share a frame, or `SAMPLE` random ones among them. The frames are sorted."""
    partners = np.searchsorted(frame, frame, side="right") - np.arange(len(frame)) - 1
    ends, total = np.cumsum(partners), int(partners.sum())
    numbers = np.arange(total) if total <= SAMPLE else np.sort(random.integers(total, size=SAMPLE))
    one = np.searchsorted(ends, numbers, side="right")
    return one, one + ends[one] - numbers
