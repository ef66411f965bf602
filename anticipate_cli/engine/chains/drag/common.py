"""What the forms of the drag have in common."""

from typing import NamedTuple

from anticipate_cli.constants import FILE_LANE_WIDTH
from anticipate_cli.engine.chains.arrays import Physics
from anticipate_cli.engine.chains.loads import Load, unloaded
from anticipate_cli.engine.simd.lanes import Lanes, broadcast
from anticipate_cli.jit import inlined


class Drag(NamedTuple):
    """At each link, the crowd slows its owner to v0 / (1 + g)."""

    g: Lanes
    slope: Lanes
    """The derivative of g by a move to the left, 1/m."""
    curvature: Lanes
    """The scale of its second derivative."""
    oncoming: Lanes
    """The part of g that is due to people who come the other way."""
    by_speed: Lanes
    """The most that g grows by with the owner's speed, since the gap is foreseen, s/m."""
    by_gap: Lanes
    """How fast g grows as the gap closes, 1/m."""
    courtesy: Load
    """The push out of the lanes of those whom the owner holds up. Only an earlier form has it."""


@inlined
def no_drag() -> Drag:
    zero = broadcast(0.0)
    return Drag(zero, zero, zero, zero, zero, zero, unloaded().start)


@inlined
def lane_width(in_file: float, oncoming: float, physics: Physics) -> float:
    """How far to the side someone counts, m: further if they come the other way, or cannot be passed."""
    width = physics.lane_width + (physics.passing_width - physics.lane_width) * oncoming
    return width + (FILE_LANE_WIDTH - width) * in_file
