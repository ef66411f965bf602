"""What other people's bodies do to a block of links. Loads are per second of plan."""

from anticipate_cli.engine.chains import terms
from anticipate_cli.engine.chains.arrays import BODY_START, BODY_STOP, Chains, Physics
from anticipate_cli.engine.chains.loads import Block, LinkLoad, along, applied, links_of, links_present
from anticipate_cli.engine.simd.lane_math import closest_approach, exp, length
from anticipate_cli.engine.simd.lanes import WIDTH, Lanes, broadcast, minimum, where
from anticipate_cli.jit import inlined

FAR = 2.0
"""Metres: the gap that stands for nobody being near."""


@inlined
def meet_bodies(loads: LinkLoad, block: Block, chains: Chains, physics: Physics) -> tuple[LinkLoad, Lanes]:
    """Contact and the social term, at the closest approach at equal times. Also returns the least gaps."""
    (row, number, mine), (plans, people, neighbours) = block, chains
    me = people[row]
    least_gap = broadcast(FAR)
    fade = exp(mine.number * (-physics.social_fade * physics.dt))
    for k in range(neighbours.spans[row, number, BODY_START], neighbours.spans[row, number, BODY_STOP]):
        near = neighbours.lists[row, number, k]
        other, theirs = people[near.row], links_of(plans, near.row, number * WIDTH)
        if other.gone:
            continue
        x0, x1 = mine.x0 - near.shift_x - theirs.x0, mine.x1 - near.shift_x - theirs.x1
        y0, y1 = mine.y0 - near.shift_y - theirs.y0, mine.y1 - near.shift_y - theirs.y1
        u, x, y = closest_approach(x0, y0, x1, y1)
        distance = length(x, y)
        gap = where(
            mine.number < min(me.links, links_present(other)), distance - (me.radius + other.radius), FAR
        )
        least_gap = minimum(least_gap, gap)
        cost, push, stiffness = terms.contact(gap, physics.b_contact)
        social_cost, social_push, social_stiffness = terms.social(gap, near.cone * fade, physics)
        per_distance = 1.0 / distance
        # The other body gives way in the same sweep, so contact closes twice as fast.
        repulsion = along(
            x * per_distance, y * per_distance, push + social_push, 2.0 * stiffness + social_stiffness
        )
        loads = applied(loads, cost + social_cost, u, repulsion)
    return loads, least_gap
