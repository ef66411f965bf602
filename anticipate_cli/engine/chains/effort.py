"""The cost of walking, which makes each link a spring. Crowds and zones stiffen it, and bend the plan."""

from anticipate_cli.engine.chains import terms
from anticipate_cli.engine.chains.arrays import (
    BELT_X,
    BELT_Y,
    FOLLOWING_DRAG,
    NO_DRAG,
    Chains,
    Physics,
    World,
)
from anticipate_cli.engine.chains.drag.forms import drag_on
from anticipate_cli.engine.chains.ground import cross_zones
from anticipate_cli.engine.chains.loads import (
    Block,
    LinkLoad,
    Load,
    added,
    along,
    applied,
    direction_of,
    flight_slowness,
    in_building,
    links_on_sheet,
)
from anticipate_cli.engine.chains.steering import preferred_turn
from anticipate_cli.engine.simd.lanes import (
    WIDTH,
    Lanes,
    broadcast,
    load,
    maximum,
    minimum,
    sqrt,
    total,
    where,
)
from anticipate_cli.jit import inlined


@inlined
def walking_effort(
    loads: LinkLoad, block: Block, chains: Chains, world: World, physics: Physics
) -> tuple[LinkLoad, Lanes, Lanes]:
    """Add alpha v^beta (1 + g) / f, with the crowd's drag g and the speed factor f of a zone or a flight.

    On an escalator, v is the velocity against its steps. The first link also pays for its change of velocity.
    Returns the loads, the stiffness of the springs, and how their tension grows as each end moves forward.
    """
    me, mine, per_dt = chains.people[block.row], block.links, 1 / physics.dt
    vx, vy = (mine.x1 - mine.x0) * per_dt, (mine.y1 - mine.y0) * per_dt
    change_x, change_y = vx - me.step_x * per_dt, vy - me.step_y * per_dt
    weight = counts = where(mine.number < me.links, 1.0, 0.0)
    if in_building(chains.plans):
        vx -= load(chains.plans, (block.row, BELT_X, block.number * WIDTH))
        vy -= load(chains.plans, (block.row, BELT_Y, block.number * WIDTH))
        weight = weight * flight_slowness(block, chains.plans)
    speed2 = vx * vx + vy * vy
    cost, secant = terms.effort(speed2, physics)
    stiffening = tightening = broadcast(0.0)
    steers = world.terrain.present or physics.wall_aversion > 0 or me.mate != block.row
    if physics.drag_form != NO_DRAG or steers:
        # Only the sideways part of each gradient acts. The rest would change the tension along the plan, and
        # people would hurry in a crowd. `rightward` is the force, and `stiffness` how fast it changes.
        forward_x, forward_y = forward = direction_of(block, chains.plans, me, physics)
        drag = drag_on(block, forward, chains, physics)
        weight, speed = weight * (1.0 + drag.g), sqrt(speed2)
        settled_speed, settled_cost = speed, cost
        if physics.drag_form == FOLLOWING_DRAG:
            # Near a stop, g can change a thousandfold in one sweep. The speed has then yet to answer it.
            settled_speed = me.v0 / maximum(weight, 1.0)
            reached = minimum(speed, settled_speed)
            settled_cost = physics.alpha * reached * reached
            if block.number == 0:
                me.drag = total(where(mine.number < 0.5, drag.g, 0.0))
        # Without these, long sweeps overshoot, and plans ring until they pass through each other.
        stiffening = settled_speed * drag.by_speed / (1.0 + drag.g)
        tightening = settled_speed * drag.by_gap / (1.0 + drag.g)
        swerve = physics.swerve * settled_cost
        rightward, stiffness = swerve * drag.slope, swerve * drag.curvature
        if world.terrain.present:
            slowness, rise, bend = cross_zones(
                links_on_sheet(block, chains.plans), forward_x, forward_y, world.terrain
            )
            per_metre = 2 * physics.alpha * me.v0 * me.urgency * speed
            weight = weight * slowness
            rightward, stiffness = rightward + per_metre * rise, stiffness + per_metre * bend
        # A preference turns a plan in proportion to its tension. A fixed push would whirl a slack one.
        turn, turn_stiffness = preferred_turn(block, forward, drag, chains, world, physics)
        tension = physics.alpha * me.v0 * minimum(weight * speed, me.v0)
        rightward, stiffness = rightward + tension * turn, stiffness + tension * turn_stiffness
        sideways = along(forward_y, 0.0 - forward_x, counts * rightward, counts * stiffness)
        loads = applied(loads, broadcast(0.0), broadcast(0.5), added(sideways, drag.courtesy, counts))

    mass = where(mine.number < 0.5, physics.inertia * per_dt, 0.0)
    cost += mass * physics.alpha * (change_x * change_x + change_y * change_y)
    mass *= 2 * physics.alpha
    zero = broadcast(0.0)
    pull = Load(secant * vx + mass * change_x, secant * vy + mass * change_y, zero, zero, zero)
    start, end = added(loads.start, pull, weight * per_dt), added(loads.end, pull, weight * -per_dt)
    spring = weight * (secant * (max(physics.beta - 1, 1.0) + stiffening) + mass) * per_dt
    return LinkLoad(loads.cost + weight * cost, start, end), spring, 0.5 * weight * secant * tightening
