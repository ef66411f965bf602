"""The cost terms, per second of plan. Each gives its value and its derivative, and knows no neighbours."""

from anticipate_cli.constants import ALIKE_SPEED, KINK_SPEED, PARTY_SPACING, WALL_TOUCH_COST
from anticipate_cli.engine.chains.arrays import Physics
from anticipate_cli.engine.simd.lane_math import clip, exp
from anticipate_cli.engine.simd.lanes import Lanes, broadcast, maximum, minimum, power, sqrt, where
from anticipate_cli.jit import inlined


@inlined
def effort(speed2: Lanes, physics: Physics) -> tuple[Lanes, Lanes]:
    """alpha v^beta, plus the cost of not standing still. Returns the cost and (dc/dv) / v."""
    alpha = physics.alpha
    cost, secant = alpha * speed2, broadcast(2 * alpha)
    if physics.beta != 2:
        softened = speed2 + 1e-4  # keeps the spring finite at rest
        cost = alpha * power(softened, physics.beta / 2)
        secant = physics.beta * cost / softened
    if physics.v_halt > 0 and physics.halting_kink:
        # The convex hull of the jump at rest: below v* every metre costs the same, so a weak push fails.
        x = minimum(sqrt(speed2 + KINK_SPEED**2) * (1 / physics.v_halt), 1.0)
        cost += alpha * physics.v_halt**2 * x * (2.0 - x)
        secant += 2 * alpha * (1.0 - x) / x
    elif physics.v_halt > 0:
        x = minimum(sqrt(speed2) * (1 / physics.v_halt), 1.0)
        cost += alpha * physics.v_halt**2 * x * x * (5.0 + x * (2.0 * x - 6.0))
        secant += 2 * alpha * (5.0 + x * (4.0 * x - 9.0))
    return cost, secant


@inlined
def contact(gap: Lanes, stiffness: float) -> tuple[Lanes, Lanes, Lanes]:
    """b overlap^2, for bodies and walls. Returns the cost, the push and its stiffness."""
    overlap = maximum(0.0 - gap, 0.0)
    return stiffness * overlap * overlap, 2 * stiffness * overlap, where(gap < 0.0, 2 * stiffness, 0.0)


@inlined
def wall(gap: Lanes, physics: Physics) -> tuple[Lanes, Lanes, Lanes]:
    """Contact, inside a soft margin. Returns the cost, the push and its stiffness."""
    cost, push, stiffness = contact(gap, physics.b_obstacles)
    if physics.wall_margin > 0:
        soft_cost, soft_push, soft_stiffness = contact(
            gap - physics.wall_margin, WALL_TOUCH_COST / physics.wall_margin**2
        )
        return cost + soft_cost, push + soft_push, stiffness + soft_stiffness
    return cost, push, stiffness


@inlined
def social(gap: Lanes, weight: Lanes, physics: Physics) -> tuple[Lanes, Lanes, Lanes]:
    """b weight exp(-gap / sigma). Returns the cost, the push and its stiffness."""
    per_sigma = 1 / physics.sigma
    cost = where(gap < physics.social_reach, physics.b_social * weight * exp(gap * -per_sigma), 0.0)
    return cost, cost * per_sigma, cost * per_sigma**2


@inlined
def encounter(gap: Lanes, speed2: Lanes, v0: float, physics: Physics) -> tuple[Lanes, Lanes, Lanes]:
    """encounter v0 u exp(-gap / range), for two people whose relative speed has the square `speed2`.

    u is that speed, so the cost of a passing does not depend on how long it takes. It fades for people who
    walk alike. Returns the cost, the push and its stiffness.
    """
    per_range = 1 / physics.encounter_range
    u = sqrt(speed2) * speed2 / (speed2 + ALIKE_SPEED**2)
    cost = physics.encounter * v0 * u * exp(maximum(gap, 0.0) * -per_range)
    return cost, cost * per_range, cost * per_range**2


@inlined
def wall_aversion(gap: Lanes, liked_gap: Lanes, physics: Physics) -> tuple[Lanes, Lanes]:
    """The turn away from a wall, wall_aversion (1 - gap / liked_gap)+, and its stiffness."""
    shortfall = clip(1.0 - gap / liked_gap, 0.0, 1.0)
    return physics.wall_aversion * shortfall, where(shortfall > 0.0, physics.wall_aversion / liked_gap, 0.0)


@inlined
def well_root(distance: Lanes, physics: Physics) -> tuple[Lanes, Lanes]:
    """The square root of chi = 1 - exp(-d^2 / 2 well_width^2) at a distance d, and its slope."""
    x = distance * distance * (0.5 / physics.well_width**2)
    chi = where(x < 0.02, x * (1.0 - 0.5 * x), 1.0 - exp(0.0 - x))
    root = sqrt(chi)
    return root, (1.0 - chi) * distance * (0.5 / physics.well_width**2) / (root + 1e-12)


@inlined
def elbow_room(right: Lanes, distance: Lanes, physics: Physics) -> Lanes:
    """The turn away from a companion within PARTY_SPACING, given their offset to the right."""
    return -4 * physics.cohesion * maximum(PARTY_SPACING - distance, 0.0) * right / distance


@inlined
def cohesion(right: Lanes, physics: Physics) -> tuple[Lanes, Lanes]:
    """The turn toward companions, given their offset to the right, and its stiffness.

    It starts at PARTY_SPACING, and stops growing a metre further out.
    """
    excess = clip(right - clip(right, -PARTY_SPACING, PARTY_SPACING), -1.0, 1.0)
    return 2 * physics.cohesion * excess, where(excess * excess > 0.0, 2 * physics.cohesion, 0.0)
