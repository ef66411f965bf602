"""Correct the steps that would be too fast, or press too deep into a body, a wall or a closed door."""

import math
from typing import Any

import numpy as np

from anticipate_cli.constants import MOST_OVERLAP
from anticipate_cli.engine.chains.arrays import (
    BELT_X,
    BELT_Y,
    SLOWNESS,
    Chains,
    Neighbours,
    Physics,
    World,
    X,
    Y,
)
from anticipate_cli.engine.chains.barriers import door_fault
from anticipate_cli.engine.chains.loads import in_building, is_idle
from anticipate_cli.engine.chains.prefetch import fetch_next_steps
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.walls import Walls, bilinear, clearance_at

_NUDGES = 12
"""Passes that push steps aside, before those still at fault are dropped."""
_NUDGED_STEP = 1.05
"""A step that is pushed aside may exceed the top speed by this factor."""
_MARGIN = 1e-3
_WALL_SAMPLING = 0.04
_HELD, _UNSETTLED = range(2)
"""The rows of the marks: whose step a body or a wall has held back, and whose has to be checked again."""


@inlined
def _allowed_overlap(radius: float) -> float:
    return min(MOST_OVERLAP, radius / 4)


@inlined
def _wall_fault(row: int, plans: np.ndarray, radius: float, walls: Walls) -> tuple[float, float, float]:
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
            return min((least - clearance) / share + _MARGIN, stride), normal_x, normal_y
    return 0.0, 0.0, 0.0


@inlined
def _approach(row: int, near: Any, plans: np.ndarray) -> tuple[float, float, float, float, float]:
    """The distance now, the least along the step, the share of the step until then, and the normal."""
    x = plans[row, X, 0] - near.shift_x - plans[near.row, X, 0]
    y = plans[row, Y, 0] - near.shift_y - plans[near.row, Y, 0]
    dx = plans[row, X, 1] - near.shift_x - plans[near.row, X, 1] - x
    dy = plans[row, Y, 1] - near.shift_y - plans[near.row, Y, 1] - y
    u = min(max(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-18), 0.0), 1.0)
    least = math.sqrt((x + u * dx) ** 2 + (y + u * dy) ** 2) + 1e-12
    return math.sqrt(x * x + y * y), least, u, (x + u * dx) / least, (y + u * dy) / least


@inlined
def _correct(row: int, plans: np.ndarray, push: float, x: float, y: float, nudging: bool) -> None:
    if nudging:
        plans[row, X, 1] += push * x
        plans[row, Y, 1] += push * y
    else:
        plans[row, X, 1], plans[row, Y, 1] = plans[row, X, 0], plans[row, Y, 0]


@inlined
def _longest_step(row: int, chains: Chains, world: World, physics: Physics) -> float:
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
def _shorten(row: int, plans: np.ndarray, longest: float) -> bool:
    """Cut a step to a length. Returns whether it was longer."""
    dx, dy = plans[row, X, 1] - plans[row, X, 0], plans[row, Y, 1] - plans[row, Y, 0]
    stride = math.sqrt(dx * dx + dy * dy)
    if stride <= longest + _MARGIN:
        return False
    plans[row, X, 1] = plans[row, X, 0] + dx * longest / stride
    plans[row, Y, 1] = plans[row, Y, 0] + dy * longest / stride
    return True


@inlined
def _unsettle(row: int, neighbours: Neighbours, unsettled: np.ndarray) -> None:
    """Someone's step has changed, so it has to be checked again, and so do those around it."""
    unsettled[row] = True
    for k in range(neighbours.counts[row, 0]):
        unsettled[neighbours.lists[row, 0, k].row] = True


@inlined
def _part_bodies(row: int, chains: Chains, nudging: bool, marks: np.ndarray) -> tuple[bool, float]:
    """Correct a step and those that it runs into. Returns whether it was at fault, and its overlap."""
    (plans, people, neighbours), is_at_fault, deepest = chains, False, 0.0
    me = people[row]
    for k in range(neighbours.counts[row, 0]):
        near = neighbours.lists[row, 0, k]
        other = people[near.row]
        if other.gone:
            continue
        now, least, u, x, y = _approach(row, near, plans)
        deepest = max(deepest, me.radius + other.radius - least)
        allowed = min(me.radius + other.radius - _allowed_overlap(min(me.radius, other.radius)), now)
        if least < allowed - 1e-7:
            push = min((allowed - least) / max(u, 0.1) + _MARGIN, 0.1)
            _correct(row, plans, push if is_idle(other) else push / 2, x, y, nudging)
            marks[_HELD, row] = is_at_fault = True
            if not is_idle(other):
                _correct(near.row, plans, -push / 2, x, y, nudging)
                marks[_HELD, near.row] = True
                _unsettle(near.row, neighbours, marks[_UNSETTLED])
    return is_at_fault, deepest


@inlined
def _keep_clear(
    row: int, chains: Chains, world: World, physics: Physics, nudging: bool, held: np.ndarray
) -> bool:
    """Correct a step for the top speed, doors and walls. Returns whether it was at fault."""
    plans, me = chains.plans, chains.people[row]
    is_at_fault = held[row] and _shorten(
        row, plans, _NUDGED_STEP * _longest_step(row, chains, world, physics)
    )
    push, x, y = door_fault(row, plans, me, world, physics)
    if push > 0:
        _correct(row, plans, push, x, y, nudging)
        is_at_fault = True
    push, x, y = _wall_fault(row, plans, me.radius, world.walls)
    if push > 0:
        _correct(row, plans, push, x, y, nudging)
        held[row] = is_at_fault = True
    return is_at_fault


def guard_steps(chains: Chains, world: World, physics: Physics) -> tuple[int, float]:
    """Correct atom 1 where needed.

    Returns how many steps bodies or walls held back, and the deepest overlap of two bodies that remains, m.
    """
    marks = np.zeros((2, len(chains.people)), bool)
    deepest = _guard_steps(chains, world, physics, marks)
    return int(marks[_HELD].sum()), deepest


@kernel
def _guard_steps(chains: Chains, world: World, physics: Physics, marks: np.ndarray) -> float:
    """It ends, because standing still is never at fault. The first pass and the last check everyone."""
    (plans, people, neighbours), unsettled = chains, marks[_UNSETTLED]
    for row in range(len(people)):
        _shorten(row, plans, _longest_step(row, chains, world, physics))
    attempt, checks_all = 0, True
    while True:
        nudging, any_fault, deepest = attempt < _NUDGES, False, 0.0
        for row in range(len(people)):
            if not (checks_all or unsettled[row]):
                continue
            fetch_next_steps(row, chains)
            unsettled[row] = False
            is_at_fault, overlap = _part_bodies(row, chains, nudging, marks)
            deepest = max(deepest, overlap)
            if not is_idle(people[row]):
                is_at_fault |= _keep_clear(row, chains, world, physics, nudging, marks[_HELD])
            if is_at_fault:
                _unsettle(row, neighbours, unsettled)
                any_fault = True
        if checks_all and not any_fault:
            return deepest
        attempt, checks_all = attempt + any_fault, not any_fault
