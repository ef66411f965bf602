"""What a simulation reports, and a result file keeps. Positions are in metres, unwrapped when periodic."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np


class Frame(NamedTuple):
    """Everyone present, by rising id. Someone who leaves is last seen in the frame of their arrival."""

    ids: np.ndarray
    xy: np.ndarray
    level: np.ndarray | None = None
    """In a building, the surface that each is on."""
    z: np.ndarray | None = None


class Plans(NamedTuple):
    """The chains of everyone present."""

    time: float
    ids: np.ndarray
    xy: np.ndarray
    """(people, N + 1, 2); atom 0 is where they stand."""
    level: np.ndarray | None = None
    """In a building, (people, N + 1): the surface that each atom is on."""


class Census(NamedTuple):
    """Head counts in one frame, each taken on its own: requested = queued + present + left."""

    requested: int
    queued: int
    present: int
    left: int


TO_FOLLOW = -2
"""In place of a target: someone has been told to follow a group."""


class Ledger(NamedTuple):
    """Times of everyone in the scene, indexed by id. NaN until it happens."""

    t_enter: np.ndarray
    t_start: np.ndarray
    """When they were free to walk: entry plus delay."""
    t_arrival: np.ndarray
    target: np.ndarray
    """Index of the target at which they arrived, or -1."""
    t_stuck: np.ndarray
    """For someone who is stuck now, when they last made headway; NaN for everyone else."""
    t_no_route: np.ndarray
    """For someone who now has no route to any target that is open or will open, since when; else NaN."""
    sealed_target: np.ndarray
    """For those, the index of a target that they cannot reach; else -1."""
    t_removed: np.ndarray
    """When they were taken out without arriving: by a program, or where the track that drove them ended."""
    sent_to: np.ndarray
    """Index of the target that a program has given them in place of their journey, or TO_FOLLOW; else -1."""
    turned_away: np.ndarray
    """For someone who waits before a refuge because it is full, its index; else -1."""

    @classmethod
    def empty(cls, people: int) -> "Ledger":
        return cls._make(np.full(people, np.nan if name.startswith("t_") else -1) for name in cls._fields)


VISIT = np.dtype(
    [
        ("target", "i4"),
        ("lift", "i4"),
        ("id", "i4"),
        ("t_join", "f8"),
        ("t_called", "f8"),
        ("t_served", "f8"),
        ("t_done", "f8"),
    ]
)
"""One visit to a target that has servers: when someone joined its queue, was called to a free server, got
there, and freed it again. Times are NaN until they happen. For a ride in a lift, `target` is -1 and `lift` an
index into the building's lifts; the times are those of calling it, being let in, setting off and being let
out."""

PASSAGE = np.dtype([("portal", "i4"), ("id", "i4"), ("time", "f8"), ("forward", "?"), ("again", "?")])
"""Someone's centre crosses the line of a portal. Forward is to the right of that line. `again` says that they
have crossed it before, and have not been `DITHER` away from it since."""
DITHER = 0.5
"""Someone who crosses a door and back, within this many metres of it, has not passed it."""

WAYPOINT = np.dtype([("id", "i4"), ("time", "f8"), ("level", "i4"), ("x", "f8"), ("y", "f8")])
"""Where someone is as they appear, as they leave, or after the step that takes them onto another surface."""

EXTREMES = np.dtype(
    [
        ("body_overlap", "f8"),
        ("wall_overlap", "f8"),
        ("wall_crossings", "i8"),
        ("speed", "f8"),
        ("over_free_speed", "f8"),
    ]
)
"""Of all steps on one surface: the deepest overlaps (m, 0 if none), the number that took a centre off the
floor, the highest speed (m/s), and the highest ratio of someone's own speed to their free speed."""
LEAST_FREE_SPEED = 0.5
"""A lower free speed counts as this in that ratio, m/s: even the slowest can step aside."""

DOOR_SWITCH = np.dtype([("door", "i4"), ("time", "f8"), ("open", "?")])
"""A door's state from a time on. Each door has one for t = 0."""


class Ending(NamedTuple):
    """The last step so far, which need not be that of a stored frame."""

    time: float
    present: int
    queued: int
    """How many wait to enter."""
    most_queued: int
    """The most who have waited to enter at one time."""


class Totals(NamedTuple):
    """What the engine has had to do so far."""

    cuts: int
    """Plans truncated where they passed through a wall or a body."""
    held_steps: int
    """Steps corrected because they would have pressed too deep into a wall or a body."""
    replans: int
    worst_overlap: float
    """Deepest overlap of two bodies along any step, m; 0 if none."""


@dataclass(frozen=True)
class Fluctuations:
    """The chains' motion in artificial time at t = 0."""

    ids: np.ndarray
    mean: np.ndarray
    """(people, N + 1, 2), over the probe that follows the first equilibration."""
    msd: np.ndarray
    """(people, N + 1): mean squared distance from `mean`, both components together."""
    tau: np.ndarray
    """(samples,), evenly spaced from 0, where the chain is collapsed on the agent."""
    samples: np.ndarray
    """(samples, N + 1, 2): the chain of `ids[0]`. It is stationary from 5 tau_0 on."""

    def moved_by(self, offsets: np.ndarray) -> "Fluctuations":
        """`offsets` has a row of x and y for each person."""
        return replace(self, mean=self.mean + offsets[:, None], samples=self.samples + offsets[0])


@dataclass(frozen=True)
class Fields:
    """The mean field on a grid. Node [j, i] lies at origin + (i, j) * cell; NaN is out of reach."""

    time: float
    origin: tuple[float, float]
    cell: float
    density: np.ndarray
    """(ny, nx), people per m2 expected at the horizon."""
    targets: tuple[str, ...]
    final_cost: np.ndarray
    """(targets, ny, nx), for the first few targets."""
    level: int = 0
    """In a building, each level has fields of its own."""
