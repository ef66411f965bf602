"""Doors as the chains meet them: lines that are closed from one side or both, except to holders of a permit.

A plan ends before a closed door as it ends before an exit, so people walk up to it at full speed. Unlike at
an exit, the others see them standing there for the rest of the horizon.
"""

import math
from typing import Any

import numpy as np

from anticipate_cli.constants import PERMIT_SPEED
from anticipate_cli.engine.chains import terms
from anticipate_cli.engine.chains.arrays import DIRECTION, Person, Physics, World, X, Y
from anticipate_cli.engine.chains.goal import best_direction, cost_to_go
from anticipate_cli.engine.chains.loads import (
    Block,
    LinkLoad,
    along,
    applied,
    end_plan_at,
    on_sheet,
    toward_goal_from,
)
from anticipate_cli.engine.simd.lanes import broadcast, where
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grids.grid import wrapped
from anticipate_cli.space.routing.doors import CLOSED, CLOSED_TO_STRAYS, across_door
from anticipate_cli.space.routing.routes import Routes

NO_DOOR = -1
_GIVE = 0.03
"""Metres by which a body may press into a closed door."""
_PROBE = 0.3
"""Metres on either side of a door at which a route's costs are compared."""


@inlined
def _leads_through(me: Person, door: Any, routes: Routes, x: float, y: float, across: float) -> bool:
    """Whether someone's route follows a door's normal through it, abreast of a point `across` from it."""
    if me.goal.route < 0 and me.goal.kind == DIRECTION:
        return me.goal.x * door.normal_x + me.goal.y * door.normal_y > 0
    if me.goal.route < 0:
        return across_door(door, me.goal.x, me.goal.y, routes.grid.period)[0] > 0
    x, y = x - across * door.normal_x, y - across * door.normal_y
    dx, dy = _PROBE * door.normal_x, _PROBE * door.normal_y
    return cost_to_go(me, routes, x + dx, y + dy) < cost_to_go(me, routes, x - dx, y - dy)


@inlined
def _is_closed(me: Person, door: Any, routes: Routes, x: float, y: float, across: float) -> bool:
    if door.takes_any_permit and me.permit != NO_DOOR and me.permit != door.number:
        return False
    state = door.closed[1 if across > 0 else 0]
    return state == CLOSED or (
        state == CLOSED_TO_STRAYS and not _leads_through(me, door, routes, x, y, across)
    )


@inlined
def _closed_door_on(me: Person, world: World, start: tuple[float, float], end: tuple[float, float]) -> int:
    """The door that a body would run into between two points, or NO_DOOR."""
    period = world.walls.grid.period
    for number in range(len(world.doors)):
        door = world.doors[number]
        before, _ = across_door(door, start[X], start[Y], period)
        after, is_within = across_door(door, end[X], end[Y], period)
        gap = after if before > 0 else -after
        is_met = is_within and gap < me.radius and gap < abs(before) - 1e-3 and abs(before) < 2.0
        if is_met and door.number != me.permit and _is_closed(me, door, world.routes, *start, before):
            return number
    return NO_DOOR


@inlined
def _is_near_closed_door(me: Person, x: float, y: float, world: World, physics: Physics) -> bool:
    reach = 2 * me.v0 * me.urgency * physics.dt * me.traits.horizon + 1
    for number in range(len(world.doors)):
        door = world.doors[number]
        apart = max(abs(wrapped(x - door.x, world.walls.grid.period)), abs(y - door.y))
        if (door.closed[0] or door.closed[1]) and apart < reach + door.half_length:
            return True
    return False


@kernel
def release_plans(plans: np.ndarray, people: np.ndarray, world: World, physics: Physics) -> None:
    """Let the plans grow again that no longer end just before a closed door."""
    for row in range(len(people)):
        me = people[row]
        if me.door != NO_DOOR:
            last = me.links if me.links > 1 else 0
            x, y = on_sheet(plans, row, last)
            toward_x, toward_y = best_direction(me, world.routes, *toward_goal_from(me, plans, row, last))
            reach = 1.5 * me.v0 * me.urgency * physics.dt
            me.door = _closed_door_on(me, world, (x, y), (x + reach * toward_x, y + reach * toward_y))


@kernel
def end_plans_at_doors(plans: np.ndarray, people: np.ndarray, world: World, physics: Physics) -> None:
    """End each plan with its last atom before a closed door."""
    for row in range(len(people)):
        me = people[row]
        if me.pinned or not (
            _is_near_closed_door(me, *on_sheet(plans, row, 0), world, physics)
            or _is_near_closed_door(me, *on_sheet(plans, row, me.links), world, physics)
        ):
            continue
        for n in range(me.links):
            x, y = on_sheet(plans, row, n)
            dx, dy = plans[row, X, n + 1] - plans[row, X, n], plans[row, Y, n + 1] - plans[row, Y, n]
            door = _closed_door_on(me, world, (x, y), (x + dx, y + dy))
            if door != NO_DOOR:
                if door != me.door or n + 1 < me.links:
                    me.door, me.links = door, max(n, 1)
                    end_plan_at(plans, row, n)
                break


@inlined
def meet_door(
    loads: LinkLoad, block: Block, me: Person, plans: np.ndarray, world: World, physics: Physics
) -> LinkLoad:
    """The wall term of the door at which a plan ends."""
    door, mine, last = world.doors[me.door], block.links, me.links - 1
    x, y = plans[block.row, X, last], plans[block.row, Y, last]
    # The door's line may be a copy in the patch of the last atom, which is not always that of this one.
    home, there = world.layout.patches[me.patch], world.layout.patches[door.patch]
    across, _ = across_door(door, x + (there.x - home.x), y + (there.y - home.y), world.walls.grid.period)
    side = math.copysign(1.0, across)
    normal_x, normal_y = side * door.normal_x, side * door.normal_y
    gap = abs(across) - me.radius + (mine.x1 - x) * normal_x + (mine.y1 - y) * normal_y
    is_last = (mine.number > last - 0.5) & (mine.number < last + 0.5)
    cost, push, stiffness = terms.contact(where(is_last, gap, 1.0), physics.b_obstacles)
    return applied(
        loads, cost, broadcast(1.0), along(broadcast(normal_x), broadcast(normal_y), push, stiffness)
    )


@inlined
def door_fault(
    row: int, plans: np.ndarray, me: Person, world: World, physics: Physics
) -> tuple[float, float, float]:
    """How far the end of a step has to move to respect all doors, and which way. Zero if it does.

    For the holder of a permit the door recedes at PERMIT_SPEED, and reaches its line at their time.
    """
    period = world.walls.grid.period
    for number in range(len(world.doors)):
        door = world.doors[number]
        before, was_within = across_door(door, plans[row, X, 0], plans[row, Y, 0], period)
        after, is_within = across_door(door, plans[row, X, 1], plans[row, Y, 1], period)
        is_at_door = (was_within or is_within) and (abs(after) < me.radius or before * after < 0)
        if not (
            is_at_door and _is_closed(me, door, world.routes, plans[row, X, 0], plans[row, Y, 0], before)
        ):
            continue
        side, least = 1.0 if before > 0 else -1.0, me.radius - _GIVE
        if door.number == me.permit:
            if me.permit_wait <= 0:
                continue
            # In the step that passes the line, a higher speed would take someone close to it across too soon.
            least_speed = PERMIT_SPEED if me.permit_wait > physics.dt else 0.0
            least = min(least, max(least_speed, abs(before) / me.permit_wait) * (me.permit_wait - physics.dt))
        if side * after < min(least, abs(before)) - 1e-6:
            return min(least, abs(before)) - side * after + 1e-4, side * door.normal_x, side * door.normal_y
    return 0.0, 0.0, 0.0
