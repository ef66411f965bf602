"""What the goal does to a plan: the well around it, and the pull on the last atom."""

import math

import numpy as np

from anticipate_cli.constants import EXIT_NOISE_FADE, POINT_REACH
from anticipate_cli.engine.chains import terms
from anticipate_cli.engine.chains.arrays import DIRECTION, EXIT, POINT, Chains, Person, Physics, X, Y
from anticipate_cli.engine.chains.loads import Block, LinkLoad, Links, Load, added, along, toward_goal_from
from anticipate_cli.engine.simd.lane_math import clip
from anticipate_cli.engine.simd.lanes import WIDTH, Lanes, broadcast, load, maximum, store, where
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grids.grid import wrapped
from anticipate_cli.space.grids.walls import bilinear
from anticipate_cli.space.routing.pages import descend
from anticipate_cli.space.routing.routes import Routes
from anticipate_cli.space.routing.ways import OFF_THE_WAY, STAGES, field_at, has_choice

DISTANCE, TOWARD_X, TOWARD_Y = range(3)
"""The rows of a survey: for each atom, the way to the bottom of the well."""
_WELL_WIDTHS = 6
"""Further from its bottom than this, the well is flat."""
_STRAIGHT_WITHIN = 1.0
"""m. Within this distance of a point in plain sight, the exact direction replaces the grid's."""
_FAR = 8.0
"""m. No well reaches this far."""
_TURNING_RADIUS = 0.6
"""Metres: the tightest bend of a route, outside a well, that long sweeps are to follow steadily."""
PER_STAGE, _ASTRAY = 1e4, 1e6
"""Metres by which a place ranks behind those in the next room of a way, and by which one off the way does."""
_GAUSS = ((0.1127016654, 5 / 18), (0.5, 8 / 18), (0.8872983346, 5 / 18))
"""The places and weights of three-point Gauss quadrature on [0, 1]."""


@inlined
def _straight_to_goal(me: Person, routes: Routes, x: float, y: float) -> tuple[float, float, float]:
    to_x, to_y = wrapped(me.goal.x - x, routes.grid.period), me.goal.y - y
    straight = math.sqrt(to_x * to_x + to_y * to_y) + 1e-12
    return straight, to_x / straight, to_y / straight


@inlined
def way_to_goal(me: Person, routes: Routes, x: float, y: float) -> tuple[float, float, float, bool]:
    """Walking distance to the bottom of the well, the unit vector there, and whether both are exact."""
    if me.goal.kind == DIRECTION and me.goal.route < 0:
        return 1e6, float(me.goal.x), float(me.goal.y), True
    straight, toward_x, toward_y = _straight_to_goal(me, routes, x, y)
    if me.goal.route >= 0:
        distance, down_x, down_y = descend(routes.distance, me.goal.route, routes.grid, x, y)
        distance += me.goal.depth
        if me.goal.kind != POINT or straight > _STRAIGHT_WITHIN or distance > straight + routes.grid.cell:
            return 1e6 if me.goal.kind == DIRECTION else distance, down_x, down_y, False
    return straight, toward_x, toward_y, True


@inlined
def guidance(me: Person, routes: Routes, x: float, y: float) -> tuple[int, int, float, float, float]:
    """The field that someone with a route follows at a point, its stage, its value, and the way down it."""
    field, stage, x, y = field_at(routes.ways, routes.cost, routes.grid, me.id, me.goal.route, x, y)
    value, down_x, down_y = descend(routes.cost, field, routes.grid, x, y)
    return field, stage, value, down_x, down_y


@inlined
def best_direction(me: Person, routes: Routes, x: float, y: float) -> tuple[float, float]:
    """The unit vector down the final cost, which knows of crowds and zones."""
    if has_choice(routes.ways, me.goal.route):
        field, _, _, toward_x, toward_y = guidance(me, routes, x, y)
        if field != me.goal.route:
            return toward_x, toward_y
    distance, toward_x, toward_y, exact = way_to_goal(me, routes, x, y)
    if me.goal.route >= 0 and not exact and distance > me.goal.depth + 2 * routes.grid.cell:
        _, toward_x, toward_y = descend(routes.cost, me.goal.route, routes.grid, x, y)
    return toward_x, toward_y


@inlined
def distance_to_go(me: Person, routes: Routes, x: float, y: float) -> float:
    """Zero or less where the goal counts as reached."""
    return way_to_goal(me, routes, x, y)[0] - (POINT_REACH if me.goal.kind == POINT else me.goal.depth)


@inlined
def field_and_cost(me: Person, routes: Routes, x: float, y: float) -> tuple[int, float]:
    """The field that someone follows at a point, and its value in metres of free walking."""
    if me.goal.route < 0:
        return -1, _straight_to_goal(me, routes, x, y)[0]
    field, _, value, _, _ = guidance(me, routes, x, y)
    return field, value


@inlined
def cost_to_go(me: Person, routes: Routes, x: float, y: float) -> float:
    """A number that falls along the way that someone takes. Within one room, it is the final cost."""
    if me.goal.route < 0:
        return _straight_to_goal(me, routes, x, y)[0]
    field, stage, value, _, _ = guidance(me, routes, x, y)
    if field == me.goal.route:
        return value
    return value + (_ASTRAY if stage == OFF_THE_WAY else PER_STAGE * (STAGES - stage))


@inlined
def way_left(me: Person, routes: Routes, x: float, y: float, distance: float) -> float:
    """The metres that are left of someone's way, from a point whose shortest way is `distance` long."""
    field, stage, x, y = field_at(routes.ways, routes.cost, routes.grid, me.id, me.goal.route, x, y)
    if field == me.goal.route:
        return distance
    way = routes.ways.by_id[me.id]
    if stage == OFF_THE_WAY:
        return distance + (PER_STAGE if way.count and way.route == me.goal.route else 0.0)
    return (
        descend(routes.distance, field, routes.grid, x, y)[0] * way.stages[stage].metres
        + way.stages[stage].rest
    )


def along_ways(people: np.ndarray, routes: Routes, places: np.ndarray) -> np.ndarray:
    """For rows of PERSON with routes and (n, 2) places: rows of `way_left` and the unit vector of the way."""
    found = np.empty((len(people), 3))
    _along_ways(people, routes, np.ascontiguousarray(places, float), found)
    return found


@kernel
def _along_ways(people: np.ndarray, routes: Routes, places: np.ndarray, found: np.ndarray) -> None:
    for row in range(len(people)):
        me, x, y = people[row], places[row, X], places[row, Y]
        found[row, 0] = way_left(
            me, routes, x, y, descend(routes.distance, me.goal.route, routes.grid, x, y)[0]
        )
        found[row, 1], found[row, 2] = guidance(me, routes, x, y)[3:]


@inlined
def survey_well(
    row: int, chains: Chains, routes: Routes, physics: Physics, end_distance: float, survey: np.ndarray
) -> bool:
    """Fill the survey, if either end of the plan is near a well."""
    me, plans = chains.people[row], chains.plans
    reach = _WELL_WIDTHS * physics.well_width + 0.5
    if me.goal.kind in (EXIT, DIRECTION) or min(end_distance, me.to_go) > reach:
        return False
    for n in range(me.links + 2):
        distance, x, y = _straight_to_goal(me, routes, plans[row, X, n], plans[row, Y, n])
        survey[DISTANCE, n], survey[TOWARD_X, n], survey[TOWARD_Y, n] = distance, x, y
    before, exact = math.inf, False
    for n in range(me.links + 1):
        # The straight way to a point will do where the well is flat along both of an atom's links. It also
        # will within a body's radius, which is free of walls, once the plan has had the point in sight.
        straight = survey[DISTANCE, n]
        is_flat, before = min(before, straight, survey[DISTANCE, n + 1]) > reach, straight
        if me.goal.kind != POINT or not (is_flat or (exact and straight < me.radius)):
            distance, x, y, exact = way_to_goal(me, routes, *toward_goal_from(me, plans, row, n))
            survey[DISTANCE, n], survey[TOWARD_X, n], survey[TOWARD_Y, n] = min(distance, 1e3), x, y
    store(survey, (DISTANCE, me.links + 1), broadcast(0.0))
    return True


@inlined
def enter_well(
    loads: LinkLoad, block: Block, me: Person, survey: np.ndarray, physics: Physics
) -> tuple[LinkLoad, Lanes]:
    """Add kappa chi per second: the cost of not being at the goal. Also returns the root of chi at each link.

    Chi is the square of the mean of its root along the link. With chi taken at the atoms, the last link
    before the goal locks at some length, and the speed with it; this form matches the final cost exactly.
    """
    mine, first, speed = block.links, block.number * WIDTH, me.v0 * me.urgency
    kappa = physics.alpha * ((physics.beta - 1) * speed**physics.beta - physics.v_halt**2)
    kappas = where(mine.number < me.links, kappa, 0.0)
    before, after = load(survey, (DISTANCE, first)), load(survey, (DISTANCE, first + 1))
    root = by_before = by_after = broadcast(0.0)
    for share, weight in _GAUSS:
        value, slope = terms.well_root(maximum(before + share * (after - before), 0.0), physics)
        root += weight * value
        by_before += weight * (1 - share) * slope
        by_after += weight * share * slope
    stiffness = kappas * (by_before + by_after) * (0.7 / physics.well_width)
    start = _toward_goal(survey, first, 2.0 * kappas * root * by_before, stiffness)
    end = _toward_goal(survey, first + 1, 2.0 * kappas * root * by_after, stiffness)
    one = broadcast(1.0)
    cost = loads.cost + kappas * root * root
    return LinkLoad(cost, added(loads.start, start, one), added(loads.end, end, one)), root


@inlined
def noise_before_exit(mine: Links, me: Person, end_distance: float, physics: Physics) -> Lanes:
    """The share of the noise that each atom feels. It fades toward an exit, as it does in a well."""
    to_go = (me.links - 1 - mine.number) * (me.v0 * physics.dt) + end_distance
    return clip(to_go * (1 / EXIT_NOISE_FADE), 0.0, 1.0)


@inlined
def _toward_goal(survey: np.ndarray, first: int, force: Lanes, stiffness: Lanes) -> Load:
    x, y = load(survey, (TOWARD_X, first)), load(survey, (TOWARD_Y, first))
    return Load(force * x, force * y, stiffness, broadcast(0.0), stiffness)


@inlined
def _through_exit(me: Person, toward_x: float, toward_y: float) -> tuple[float, float]:
    """An end that has slipped past the middle of a small exit is pulled on, or the plan would go slack."""
    onward = toward_x * me.goal.x + toward_y * me.goal.y
    x, y = toward_x + (1 - onward) * me.goal.x, toward_y + (1 - onward) * me.goal.y
    size = math.sqrt(x * x + y * y)
    return x / size, y / size


@inlined
def end_pull(me: Person, routes: Routes, physics: Physics, x: float, y: float) -> tuple[Load, float]:
    """Minus the gradient of the final cost, and the end's distance from the bottom of the well.

    Its size is the index 2 sqrt(alpha Phi), not the grid's slope, so that the free speed is exact.
    """
    # Far from the goal its distance hardly matters, so those who follow a portal's field skip that look-up.
    planned = me.v0 * me.urgency * physics.dt * me.links
    distance, toward_x, toward_y, exact = me.to_go - planned, 0.0, 0.0, False
    if distance < _FAR + planned or not has_choice(routes.ways, me.goal.route):
        distance, toward_x, toward_y, exact = way_to_goal(me, routes, x, y)
    index = 1.0
    if me.goal.route >= 0:
        if len(routes.pull):
            index = bilinear(routes.pull[min(me.goal.route, len(routes.pull) - 1)], routes.grid, x, y)[0]
        if not exact and distance > me.goal.depth + 2 * routes.grid.cell:
            toward_x, toward_y = guidance(me, routes, x, y)[3:]
    if me.goal.kind == EXIT and (me.goal.x != 0 or me.goal.y != 0):
        toward_x, toward_y = _through_exit(me, toward_x, toward_y)
    in_well = me.goal.kind != EXIT and distance < _WELL_WIDTHS * physics.well_width
    if in_well:
        index *= math.sqrt(-math.expm1(-0.5 * (max(distance, 0.0) / physics.well_width) ** 2))
    pull = 2 * physics.alpha * me.v0 * me.urgency * index
    if physics.beta != 2:
        speed = me.v0 * me.urgency * index ** (2 / physics.beta)
        pull = physics.beta * physics.alpha * speed ** (physics.beta - 1)
    # The pull turns as the end moves around the goal: the nearer, the faster.
    reach = max(distance, 1e-3) if in_well else max(distance, 0.0) + POINT_REACH / 2
    stiffness = broadcast(pull / reach if in_well or me.goal.kind == EXIT else 0.0)
    drawn = Load(broadcast(pull * toward_x), broadcast(pull * toward_y), stiffness, broadcast(0.0), stiffness)
    if physics.h > 1 and me.goal.kind not in (EXIT, DIRECTION):
        # Long sweeps need that further out too, and at corners, or the end swings sideways and the plan goes
        # slack.
        turning = along(
            broadcast(-toward_y), broadcast(toward_x), broadcast(0.0), broadcast(pull / _TURNING_RADIUS)
        )
        drawn = added(drawn, turning, broadcast(1.0))
    return drawn, distance
