"""Leaving weak drags out of the sweeps. The lane form adds in squares, so beside a strong drag a weak one is
nil."""

import math
from typing import Any

from anticipate_cli.engine.chains.arrays import BODY_START, BODY_STOP, DRAG_STOP, Chains, Physics, X, Y
from anticipate_cli.engine.chains.candidates import Approach, Candidates
from anticipate_cli.engine.chains.loads import Block, block_of, direction_of, flight_slowness, links_present
from anticipate_cli.engine.chains.terms import crowding_range, lane_drag, lane_width
from anticipate_cli.engine.simd.lane_math import exp
from anticipate_cli.engine.simd.lanes import (
    Lanes,
    absolute,
    any_of,
    greatest,
    maximum,
    minimum,
    where,
)
from anticipate_cli.jit import inlined

_SLACK = 0.1
"""Metres. Drags are bounded as if plans could move so far, and turn by twice as many radians."""
_NEGLIGIBLE = 0.01
"""Someone is left out if even their bound changes the speed by less than this share."""


@inlined
def _most_drag(ahead: Lanes, left: Lanes, ranges: Lanes, width: float, physics: Physics) -> Lanes:
    aside = maximum(absolute(left) - _SLACK * (1.0 + 2.0 * ahead), 0.0) * (1 / width)
    return where(ahead > -_SLACK, physics.crowding * exp(0.0 - maximum(ranges, 0.0) - aside * aside), 0.0)


@inlined
def bound_drag(
    entry: Any,
    block: Block,
    forward: tuple[Lanes, Lanes],
    meeting: Approach,
    chains: Chains,
    physics: Physics,
) -> Lanes:
    """Fill in a list entry's `most_drag`. Returns the square of the least drag from that neighbour."""
    me, them, (x, y, gap, _, touch) = chains.people[block.row], chains.people[entry.row], meeting
    mine, theirs = block.links, block_of(chains.plans, entry.row, block.number)
    ahead, left = x * forward[X] + y * forward[Y], y * forward[X] - x * forward[Y]
    closing = (mine.x1 - mine.x0 - theirs.links.x1 + theirs.links.x0) * forward[X]
    closing += (mine.y1 - mine.y0 - theirs.links.y1 + theirs.links.y0) * forward[Y]
    per_range, width = 1 / crowding_range(me.v0, physics), lane_width(me, entry.oncoming, physics)
    foreseen = gap - _SLACK - maximum(closing, 0.0) * (physics.reaction_time / physics.dt)
    entry.most_drag = greatest(_most_drag(ahead, left, foreseen * per_range, width, physics))
    if entry.courtesy > 0:
        way_x, way_y = direction_of(theirs, chains.plans)
        ranges = (gap - _SLACK) * (1 / crowding_range(them.v0, physics))
        owed = _most_drag(
            0.0 - x * way_x - y * way_y, x * way_y - y * way_x, ranges, physics.lane_width, physics
        )
        if any_of(entry.courtesy * owed > _NEGLIGIBLE):
            entry.most_drag = math.inf
    opening = minimum(closing, 0.0) * ((physics.reaction_time + physics.opening_time) / physics.dt)
    ahead = where(mine.number < links_present(them), ahead, 0.0)
    on_flight = per_range * flight_slowness(block, chains.plans)
    least, _, _ = lane_drag(ahead, left, touch - _SLACK + opening, on_flight, width, physics)
    return least * least


@inlined
def write_list(
    block: Block, candidates: Candidates, count: int, drag2: Lanes, chains: Chains, physics: Physics
) -> None:
    """List the first `count` of `candidates.order`.

    First come those who only drag, then those who also may touch, then those who only may touch. `drag2` is
    the sum of what `bound_drag` returned for them.
    """
    (entries, _, order), found = candidates, chains.neighbours
    spans, found.counts[block.row, block.number] = found.spans[block.row, block.number], count
    spans[BODY_START], spans[DRAG_STOP], spans[BODY_STOP] = 0, count, count
    if physics.crowding > 0:
        counts = block.links.number < chains.people[block.row].links
        g = math.sqrt(-greatest(where(counts, 0.0 - drag2, -math.inf)))
        change = _NEGLIGIBLE * (1 + g)
        least, placed = math.sqrt(change * (2 * g + change)), 0
        for kind in range(3):
            for k in range(placed, count):
                this, displaced = order[k], order[placed]
                drags, may_touch = entries[this].most_drag > least, entries[this].may_touch != 0
                # Arithmetic in place of a branch, which the CPU could not predict.
                fits = (drags == (kind < 2)) & (may_touch == (kind > 0))
                order[k], order[placed] = (
                    this + fits * (displaced - this),
                    displaced + fits * (this - displaced),
                )
                placed += fits
            spans[kind] = placed
    for k in range(min(count, found.lists.shape[2])):
        found.lists[block.row, block.number, k] = entries[order[k]]
