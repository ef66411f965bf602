"""The choice among the forms of the drag. The sweeps and the neighbour lists go through these functions."""

from typing import Any

from anticipate_cli.engine.chains.arrays import FOLLOWING_DRAG, LANE_DRAG, NO_DRAG, Chains, Person, Physics
from anticipate_cli.engine.chains.drag import earlier, following
from anticipate_cli.engine.chains.drag.common import Drag, no_drag
from anticipate_cli.engine.chains.drag.following import Follower
from anticipate_cli.engine.chains.drag.precedence import note_precedence
from anticipate_cli.engine.chains.loads import Block
from anticipate_cli.engine.chains.neighbours.candidates import SLACK, Approach
from anticipate_cli.engine.simd.lanes import Lanes, broadcast
from anticipate_cli.jit import inlined
from anticipate_cli.space.routing.routes import Routes


@inlined
def drag_on(block: Block, forward: tuple[Lanes, Lanes], chains: Chains, physics: Physics) -> Drag:
    """The drag of all neighbours at each link. `forward` is the unit vector along the plan."""
    if physics.drag_form == FOLLOWING_DRAG:
        return following.following_drag(block, forward, chains, physics)
    if physics.drag_form == NO_DRAG:
        return no_drag()
    return earlier.earlier_drag(block, forward, chains, physics)


@inlined
def drag_reach(me: Person, physics: Physics) -> float:
    """The gap beyond which the drag is left out, m."""
    if physics.drag_form == FOLLOWING_DRAG:
        return physics.following_gap * following.gap_scale(me)
    return earlier.earlier_drag_reach(me, physics)


@inlined
def is_in_the_way(
    me: Person, ahead: Lanes, left: Lanes, distance: Lanes, oncoming: float, drift: float, physics: Physics
) -> Any:
    """At which links someone lies in a direction from which they could drag, once plans have drifted."""
    if physics.drag_form == FOLLOWING_DRAG:
        return ahead > -SLACK
    return earlier.is_in_the_earlier_way(me, ahead, left, distance, oncoming, drift, physics)


@inlined
def adds_in_squares(physics: Physics) -> bool:
    """Whether a weak drag is nil beside a strong one, so that it can be left out."""
    return physics.drag_form in (FOLLOWING_DRAG, LANE_DRAG)


@inlined
def bound_drag(
    entry: Any,
    block: Block,
    me: Follower,
    meeting: Approach,
    chains: Chains,
    routes: Routes,
    physics: Physics,
) -> Lanes:
    """Fill in the rest of a list entry. Returns the square of the least drag from that neighbour."""
    if physics.drag_form == FOLLOWING_DRAG:
        note_precedence(entry, block, chains, routes, physics)
        return following.bound_following_drag(entry, block, me, meeting, chains, physics)
    if physics.drag_form == LANE_DRAG:
        return earlier.bound_lane_drag(entry, block, (me.forward_x, me.forward_y), meeting, chains, physics)
    return broadcast(0.0)
