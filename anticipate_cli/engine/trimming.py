"""Between rounds of sweeps: cut plans that pass through something, and end those that reach an exit."""

import math

import numpy as np

from anticipate_cli.engine.goal import distance_to_go, way_to_goal
from anticipate_cli.engine.solvers import BAD_SWEEPS, FIRST_BAD, end_plan_at
from anticipate_cli.engine.tables import EXIT, Person, Physics, X, Y
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.routes import Routes


@kernel
def cut_plans(plans: np.ndarray, strain: np.ndarray, patience: int) -> int:
    """Cut at the last good atom. Noise alone makes brief overlaps, so one has to last. Returns the cuts."""
    cuts = 0
    for row in range(len(plans)):
        if strain[row, BAD_SWEEPS] >= patience:
            end_plan_at(plans, row, strain[row, FIRST_BAD])
            strain[row, BAD_SWEEPS] = 0
            cuts += 1
    return cuts


@inlined
def _fit_to_exit(me: Person, row: int, plans: np.ndarray, routes: Routes, physics: Physics) -> None:
    was = me.links
    # Grow a plan that has slipped out of the exit, a stride at a time.
    while me.links < physics.links:
        x, y = plans[row, X, me.links], plans[row, Y, me.links]
        distance, toward_x, toward_y, _ = way_to_goal(me, routes, x, y)
        if distance <= me.depth:
            break
        stride = math.hypot(x - plans[row, X, me.links - 1], y - plans[row, Y, me.links - 1])
        me.links += 1
        plans[row, X, me.links], plans[row, Y, me.links] = x + stride * toward_x, y + stride * toward_y
    while (
        me.links > 1
        and distance_to_go(me, routes, plans[row, X, me.links - 1], plans[row, Y, me.links - 1]) <= 0
    ):
        me.links -= 1
    if me.links != was:
        end_plan_at(plans, row, me.links)


@kernel
def end_plans_at_exits(plans: np.ndarray, people: np.ndarray, routes: Routes, physics: Physics) -> None:
    """A plan ends with its first atom in an exit: from then on its owner is in nobody's way."""
    for row in range(len(people)):
        me = people[row]
        if me.goal != EXIT or me.pinned:
            me.links = physics.links
        elif me.links < physics.links or me.to_go < 3 * me.v0 * me.urgency * physics.dt * physics.links + 1:
            _fit_to_exit(me, row, plans, routes, physics)
