"""Scratch arrays for making one list of neighbours.

A list is made in passes: find the candidates, measure them, sift them, put them in order. In one loop, each
would wait for the verdict on the one before. In passes, the CPU works on several at once.
"""

from typing import NamedTuple

import numpy as np

from anticipate_cli.engine.chains.arrays import NEIGHBOUR
from anticipate_cli.engine.simd.lanes import WIDTH, Lanes, load, store, where
from anticipate_cli.jit import inlined

SLACK = 0.1
"""Metres. Drags are bounded as if plans could move this far, and turn by at least as many radians."""
NEGLIGIBLE = 0.01
"""Someone is left out of the drag if even their bound changes the speed by less than this share."""
_X, _Y, _GAP, _IS_NEAR = range(4)


class Approach(NamedTuple):
    """Where someone else is nearest, seen from each link of a block."""

    x: Lanes
    y: Lanes
    gap: Lanes
    is_near: Lanes
    """Booleans: whether some term reaches that far."""
    touch: float
    """The sum of the two radii."""


class Candidates(NamedTuple):
    """Those of one thread. With a leading axis, those of all threads."""

    entries: np.ndarray
    """Of NEIGHBOUR."""
    approaches: np.ndarray
    """(entries, 4, WIDTH)."""
    order: np.ndarray
    """Indices into the entries."""


def candidates_for(threads: int, length: int) -> Candidates:
    shape = threads, length
    approaches = np.zeros((*shape, _IS_NEAR + 1, WIDTH), np.float32)
    return Candidates(np.zeros(shape, NEIGHBOUR), approaches, np.zeros(shape, np.int32))


@inlined
def keep_approach(candidates: Candidates, k: int, approach: Approach) -> None:
    store(candidates.approaches, (k, _X, 0), approach.x)
    store(candidates.approaches, (k, _Y, 0), approach.y)
    store(candidates.approaches, (k, _GAP, 0), approach.gap)
    store(candidates.approaches, (k, _IS_NEAR, 0), where(approach.is_near, 1.0, 0.0))


@inlined
def approach_of(candidates: Candidates, k: int, touch: float) -> Approach:
    kept = candidates.approaches
    x, y, gap = load(kept, (k, _X, 0)), load(kept, (k, _Y, 0)), load(kept, (k, _GAP, 0))
    return Approach(x, y, gap, load(kept, (k, _IS_NEAR, 0)) > 0.0, touch)
