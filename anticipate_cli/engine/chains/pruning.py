"""Leaving weak drags out of the sweeps. Drags add in squares, so beside a strong one a weak one is nil."""

import math
from typing import Any

from anticipate_cli.engine.chains.arrays import BODY_START, BODY_STOP, DRAG_STOP, Chains, Physics
from anticipate_cli.engine.chains.candidates import NEGLIGIBLE, SLACK, Approach, Candidates
from anticipate_cli.engine.chains.crowding import Follower, Leader, drag_from, leader_of
from anticipate_cli.engine.chains.loads import Block, links_of, links_present
from anticipate_cli.engine.simd.lanes import WIDTH, Lanes, absolute, greatest, maximum, where
from anticipate_cli.jit import inlined


@inlined
def bound_drag(
    entry: Any, block: Block, me: Follower, meeting: Approach, chains: Chains, physics: Physics
) -> Lanes:
    """Fill in a list entry's `most_drag`. Returns the square of the least drag from that neighbour."""
    theirs = links_of(chains.plans, entry.row, block.number * WIDTH)
    ahead, left, room, least_room, per_width = leader_of(
        me, meeting.x, meeting.y, theirs, meeting.touch, entry, physics
    )
    slack = SLACK * me.room_per_metre
    nearest = where(ahead > -SLACK, maximum(ahead, SLACK), 0.0)
    aside = maximum(absolute(left) - SLACK * (1.0 + ahead), 0.0)
    most = drag_from(Leader(nearest, aside, room - slack, least_room, per_width), me.room_per_metre)[0]
    entry.most_drag = greatest(most)
    ahead = where(block.links.number < links_present(chains.people[entry.row]), ahead, 0.0)
    least = drag_from(Leader(ahead, left, room + 1.5 * slack, least_room, per_width), me.room_per_metre)[0]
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
    if physics.crowding > 0 or physics.following_gap > 0:
        counts = block.links.number < chains.people[block.row].links
        g = math.sqrt(-greatest(where(counts, 0.0 - drag2, -math.inf)))
        change = NEGLIGIBLE * (1 + g)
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
