"""Who is about to reach which closed door. Their routes tell, since those who wait hardly plan to move."""

import math
from typing import Any

import numpy as np

from anticipate_cli.engine.chains.arrays import DIRECTION, EXIT, Person, X, Y
from anticipate_cli.engine.chains.barriers import NO_DOOR
from anticipate_cli.engine.chains.goal import best_direction, distance_to_go
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grids.grid import wrapped
from anticipate_cli.space.routing.doors import CLOSED, across_door
from anticipate_cli.space.routing.routes import Routes

APPROACH = np.dtype([("row", "i8"), ("door", "i8"), ("walk", "f8"), ("across", "f8")])
"""The number of a door, the walk to its line, and how far along its normal someone stands."""
_REACH, _STRIDE = 2.0, 0.1
"""Metres: how far a route is followed, and in what steps."""


def approaches(crowd: Crowd, lines: np.ndarray, routes: Routes) -> np.ndarray:
    """A row of APPROACH for each walker whose route soon crosses one of these lines from a closed side."""
    found = np.zeros(len(crowd), APPROACH)
    found["row"], found["door"] = np.arange(len(crowd)), NO_DOOR
    _follow_routes(crowd.ensemble.plans, crowd.people, lines, routes, found, np.empty(len(lines), np.int64))
    return found[found["door"] != NO_DOOR]


@inlined
def _lines_near(x: float, y: float, patch: int, lines: np.ndarray, period: float, near: np.ndarray) -> int:
    count = 0
    for number in range(len(lines)):
        door = lines[number]
        apart = max(abs(wrapped(x - door.x, period)), abs(y - door.y))
        if door.patch == patch and apart < _REACH + door.half_length and (door.closed[0] or door.closed[1]):
            near[count], count = number, count + 1
    return count


@inlined
def _note_door_at_exit(
    me: Person, own: Any, start: tuple[float, float], end: tuple[float, float], lines: np.ndarray,
    near: np.ndarray, period: float,
) -> None:  # fmt: skip
    """A wide body reaches a shallow exit with its centre still before the door, yet needs a permit."""
    for number in near:
        door = lines[number]
        before, _ = across_door(door, start[0], start[1], period)
        after, is_within = across_door(door, end[0], end[1], period)
        is_closed = door.closed[1 if before > 0 else 0] == CLOSED
        if is_within and is_closed and before * after > 0 and abs(after) < min(me.radius, abs(before)):
            own.door, own.walk, own.across = (
                door.number,
                math.hypot(end[0] - start[0], end[1] - start[1]),
                before,
            )


@kernel
def _follow_routes(
    plans: np.ndarray,
    people: np.ndarray,
    lines: np.ndarray,
    routes: Routes,
    found: np.ndarray,
    near: np.ndarray,
) -> None:
    period = routes.grid.period
    for row in range(len(people)):
        me, own, walk = people[row], found[row], 0.0
        x, y = float(plans[row, X, 0]), float(plans[row, Y, 0])
        count = _lines_near(x, y, me.patch, lines, period, near) if me.walking else 0
        while count and walk < _REACH and own.door == NO_DOOR:
            if me.goal.kind != DIRECTION and distance_to_go(me, routes, x, y) <= -_STRIDE:
                break
            toward_x, toward_y = best_direction(me, routes, x, y)
            next_x, next_y = x + _STRIDE * toward_x, y + _STRIDE * toward_y
            for k in range(count):
                door = lines[near[k]]
                before, _ = across_door(door, x, y, period)
                after, is_within = across_door(door, next_x, next_y, period)
                if (
                    is_within
                    and (before > 0) != (after > 0)
                    and door.closed[1 if before > 0 else 0] == CLOSED
                ):
                    own.door, own.walk = door.number, walk + _STRIDE * before / (before - after)
                    own.across = across_door(door, plans[row, X, 0], plans[row, Y, 0], period)[0]
            x, y, walk = next_x, next_y, walk + _STRIDE
        if count and own.door == NO_DOOR and me.goal.kind == EXIT and distance_to_go(me, routes, x, y) <= 0:
            start = plans[row, X, 0], plans[row, Y, 0]
            _note_door_at_exit(me, own, start, (x, y), lines, near[:count], period)
