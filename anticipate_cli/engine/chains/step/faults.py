"""What can be wrong with a step, and by how much."""

import math
from typing import Any

import numpy as np

from anticipate_cli.constants import MOST_OVERLAP
from anticipate_cli.engine.chains.arrays import (
    BELT_X,
    BELT_Y,
    SLOWNESS,
    Chains,
    Physics,
    World,
    X,
    Y,
)
from anticipate_cli.engine.chains.barriers import door_fault
from anticipate_cli.engine.chains.loads import in_building, is_idle
from anticipate_cli.jit import inlined
from anticipate_cli.space.grids.walls import Walls, bilinear, clearance_at

MARGIN = 1e-3
"""Metres by which a step is corrected beyond what it needs."""
_WALL_SAMPLING = 0.04


@inlined
def _allowed_overlap(radius: float) -> float:
    return min(MOST_OVERLAP, radius / 4)


@inlined
def wall_fault(row: int, plans: np.ndarray, radius: float, walls: Walls) -> tuple[float, float, float]:
    """How far the end of a step has to move to keep all of it clear, and which way. Zero if it is clear."""
    x, y = plans[row, X, 0], plans[row, Y, 0]
    dx, dy = plans[row, X, 1] - x, plans[row, Y, 1] - y
    stride, now = math.sqrt(dx * dx + dy * dy), clearance_at(walls, x, y)
    least = min(radius - _allowed_overlap(radius), now)
    if now - stride > radius:
        return 0.0, 0.0, 0.0
    samples = int(stride / min(_WALL_SAMPLING, radius / 2)) + 1
    for sample in range(1, samples + 1):
        share = sample / samples
        clearance, normal_x, normal_y = bilinear(walls.clearance, walls.grid, x + share * dx, y + share * dy)
        if clearance < least:
            return min((least - clearance) / share + MARGIN, stride), normal_x, normal_y
    return 0.0, 0.0, 0.0


@inlined
def _approach(row: int, near: Any, plans: np.ndarray) -> tuple[float, float, float, float, float]:
    """The offset now, the share of the step until two come closest, and the offset then."""
    x = plans[row, X, 0] - near.shift_x - plans[near.row, X, 0]
    y = plans[row, Y, 0] - near.shift_y - plans[near.row, Y, 0]
    dx = plans[row, X, 1] - near.shift_x - plans[near.row, X, 1] - x
    dy = plans[row, Y, 1] - near.shift_y - plans[near.row, Y, 1] - y
    u = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-18), 0.0), 1.0)
    return x, y, u, x + u * dx, y + u * dy


@inlined
def body_fault(
    row: int, near: Any, plans: np.ndarray, people: np.ndarray
) -> tuple[float, float, float, float]:
    """How far the ends of two steps have to part, which way, and how deep the bodies would overlap."""
    me, other = people[row], people[near.row]
    now_x, now_y, u, x, y = _approach(row, near, plans)
    touch = me.radius + other.radius
    if other.gone or x**2 + y**2 >= np.float64(touch) ** 2:
        return 0.0, 0.0, 0.0, 0.0
    now, least = math.sqrt(now_x * now_x + now_y * now_y), math.sqrt(x**2 + y**2) + 1e-12
    allowed = min(touch - _allowed_overlap(min(me.radius, other.radius)), now)
    push = min((allowed - least) / max(u, 0.1) + MARGIN, 0.1) if least < allowed - 1e-7 else 0.0
    return push, x / least, y / least, touch - least


@inlined
def longest_step(row: int, chains: Chains, world: World, physics: Physics) -> float:
    me, terrain = chains.people[row], world.terrain
    if physics.top_speed == 0:
        return math.inf
    slowness = bilinear(terrain.slowness, terrain.grid, chains.plans[row, X, 0], chains.plans[row, Y, 0])[0]
    belt = 0.0
    if in_building(chains.plans):
        slowness *= chains.plans[row, SLOWNESS, 0]
        belt = math.hypot(chains.plans[row, BELT_X, 0], chains.plans[row, BELT_Y, 0])
    return (
        physics.top_speed * me.v0 * max(me.urgency, 1.0) * physics.dt / min(slowness, 1.0) + belt * physics.dt
    )


@inlined
def check_step(row: int, chains: Chains, world: World, physics: Physics) -> tuple[bool, float]:
    """Whether a step runs into a body, a door or a wall, and its deepest overlap with a body."""
    (plans, people, neighbours), most_push, deepest = chains, 0.0, 0.0
    for k in range(neighbours.counts[row, 0]):
        push, _, _, overlap = body_fault(row, neighbours.lists[row, 0, k], plans, people)
        most_push, deepest = max(most_push, push), max(deepest, overlap)
    if not is_idle(people[row]):
        most_push = max(most_push, door_fault(row, plans, people[row], world, physics)[0])
        most_push = max(most_push, wall_fault(row, plans, people[row].radius, world.walls)[0])
    return most_push > 0, deepest
