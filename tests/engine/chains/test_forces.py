"""The force on each atom of a plan, against finite differences of the plan's cost."""

import numpy as np
import pytest
from scipy import integrate, ndimage

from anticipate_cli.constants import PARTY_SPACING
from anticipate_cli.model import ALPHA
from anticipate_cli.space.atlas import Atlas
from tests.engine.chains.kernels import Posed
from tests.engine.runs import EAST, WEST, box, point, scene_of, walker

# Twelve links fill one block of lanes and part of the next.
LINKS, DT, V0 = 12, 0.2, 1.3
PLAIN = {"dt": DT, "T_ant": LINKS * DT, "speed": V0, "radius": 0.2, "b_social": 0}
STEP = 1e-3
"""Large against float32, and small against the ranges of the terms."""


def line(start, end, wobble=0.0, seed=0):
    chain = np.linspace(start, end, LINKS + 1)
    chain[1:] += np.random.default_rng(seed).uniform(-wobble, wobble, (LINKS, 2))
    return chain


def posed(chains, targets=(EAST, WEST), model=None, last_step=(0, 0), **keys):
    groups = [walker(*chain[0], target) for chain, target in zip(chains, targets, strict=False)]
    return Posed(scene_of("paper", *groups, model=PLAIN | (model or {}), **keys), chains, last_step)


def downhill(cost, chain):
    """Minus the gradient, for atoms 1..N."""
    nudges = STEP * np.eye(chain.size)[2:].reshape(-1, *chain.shape)
    return np.reshape([cost(chain - nudge) - cost(chain + nudge) for nudge in nudges], (-1, 2)) / (2 * STEP)


def eastward(beta=2):
    return lambda end: -beta * ALPHA * V0 ** (beta - 1) * end[0]


def assert_gradient(pose, chain, final_cost):
    force = pose.cost_and_force(chain)[1]
    expected = downhill(lambda moved: pose.cost_and_force(moved)[0] + final_cost(moved[-1]), chain)
    np.testing.assert_allclose(force, expected, atol=5e-3 * abs(force).max())


def assert_term(pose, without, chain):
    """What a term adds to the force is the gradient of what it adds to the cost. Returns that cost."""

    def added(moved):
        (cost, force), (base_cost, base_force) = pose.cost_and_force(moved), without.cost_and_force(moved)
        return cost - base_cost, force - base_force

    cost, force = added(chain)
    assert abs(force).max() > 0.05
    expected = downhill(lambda moved: added(moved)[0], chain)
    np.testing.assert_allclose(force, expected, atol=0.01 * abs(force).max())
    return cost


def gaps(chain, other):
    """The least along each link, by brute force."""
    apart = chain - other
    return np.linalg.norm(np.linspace(apart[:-1], apart[1:], 2001), axis=2).min(axis=0) - 0.4


@pytest.mark.parametrize("beta", [1.5, 2, 3])
def test_springs_and_the_pull_along_a_direction(beta):
    chain = line((0, 0), (3, 1), 0.05)
    pose = posed([chain], model={"beta": beta})
    assert_gradient(pose, chain, eastward(beta))
    speed = np.linalg.norm(np.diff(chain, axis=0), axis=1) / DT
    assert pose.cost_and_force(chain)[0] == pytest.approx(DT * ALPHA * (speed**beta).sum(), rel=1e-3)


def test_the_halting_cost():
    chain = line((0, 0), (0.8, 0), 0.04)
    assert_term(posed([chain], model={"v_halt": 0.5}), posed([chain]), chain)


def test_inertia():
    chain, last_step = line((0, 0), (3, 0), 0.05), (0.05, 0.2)
    cost = assert_term(posed([chain], model={"inertia": 0.3}, last_step=last_step), posed([chain]), chain)
    assert cost == pytest.approx(0.3 * ALPHA * (((chain[1] - last_step) / DT) ** 2).sum(), rel=1e-3)


@pytest.mark.parametrize("end", [(2.05, 0.04), (1.85, 0.1), (1.5, 0.3), (1.2, -0.2)])
def test_the_well_and_the_pull_toward_a_point(end):
    def final_cost(xy):
        root = integrate.quad(lambda d: np.sqrt(-np.expm1(-(d**2) / 0.02)), 0, np.hypot(xy[0] - 2, xy[1]))[0]
        return 2 * ALPHA * V0 * root

    # Within a metre of the point its distance is exact. Further off it is read from a grid.
    chain = line((1.1, 0.2), end, 0.02)
    assert_gradient(posed([chain], [point(2, 0)]), chain, final_cost)


def test_the_pull_follows_the_way_round_a_corner():
    chain, corner = line((1, 1), (4, 1)), np.array([8, 2])
    pose = posed([chain], [point(9, 9)], walkable=[box(0, 0, 10, 2), box(8, 0, 10, 10)])
    pull = pose.cost_and_force(chain)[1][-1] + 2 * ALPHA * (chain[-1] - chain[-2]) / DT
    to_corner = corner - chain[-1]
    tangent = np.arctan2(*to_corner[::-1]) - np.arcsin(0.2 / np.hypot(*to_corner))
    assert np.hypot(*pull) == pytest.approx(2 * ALPHA * V0, rel=1e-3)
    assert np.arctan2(*pull[::-1]) == pytest.approx(tangent, abs=0.05)


def test_contact_acts_between_the_atoms_too():
    chain, other = line((0, 0), (3, 0), 0.01), line((3.75, 0.36), (0.75, 0.36))
    assert np.linalg.norm(chain - other, axis=1).min() > 0.4
    cost = assert_term(posed([chain, other]), posed([chain]), chain)
    assert cost == pytest.approx(DT * 300 * (np.minimum(gaps(chain, other), 0) ** 2).sum(), rel=2e-3)


@pytest.mark.parametrize("fade", [0, 1])
def test_the_social_term(fade):
    chain, other = line((0, 0), (3, 0), 0.03), line((2, 1.5), (2.2, -0.2), 0.03, seed=1)
    pose = posed([chain, other], model={"b_social": 2, "sigma": 0.3, "social_fade": fade})
    cost = assert_term(pose, posed([chain, other]), chain)
    cone, weights = 2 / 2.5, np.exp(-fade * DT * np.arange(LINKS))
    assert cost == pytest.approx(DT * 2 * cone * weights @ np.exp(-gaps(chain, other) / 0.3), rel=0.01)


def test_the_social_term_ignores_those_behind():
    chain, follower = line((0, 0), (3, 0)), line((-0.5, 0.1), (2.5, 0.1))
    followed = posed([chain, follower], (EAST, EAST), {"b_social": 1})
    np.testing.assert_allclose(followed.cost_and_force(chain)[1], posed([chain]).cost_and_force(chain)[1])


@pytest.mark.parametrize("margin", [0, 0.1])
def test_walls(margin):
    chain, hall = line((1, 0.4), (3, 0.15), 0.02), box(0, 0, 10, 4)
    pose = posed([chain], model={"wall_margin": margin}, walkable=hall)
    cost = assert_term(pose, posed([chain], model={"b_obstacles": 1e-9}, walkable=hall), chain)
    gap = chain[1:, 1] - 0.2
    brushing = 0.1 * np.minimum(gap / margin - 1, 0) ** 2 if margin else 0
    assert cost == pytest.approx(DT * (300 * np.minimum(gap, 0) ** 2 + brushing).sum(), rel=2e-3)


def test_a_thin_wall_between_two_atoms_is_met():
    chain, floor = line((1, 2), (10.6, 2)), {"walkable": box(0, 0, 12, 4), "obstacles": box(5.4, 1, 5.41, 3)}
    assert abs(chain[:, 0] - 5.4).min() > 0.3
    open_cost = posed([chain], walkable=floor["walkable"]).cost_and_force(chain)[0]
    assert posed([chain], **floor).cost_and_force(chain)[0] > open_cost + DT * 300 * 0.1**2


@pytest.mark.parametrize(("offset", "sign"), [(1.5, 1), (-1.5, -1), (0.5, -1), (PARTY_SPACING, 0)])
def test_a_companion_turns_a_plan_toward_their_spacing_and_does_not_slow_it(offset, sign):
    chains = [line((0, 0), (3, 0)), line((0, offset), (3, offset))]
    party = {"positions": [chain[0].tolist() for chain in chains], "target": EAST, "party_size": 2}
    together = Posed(scene_of("paper", party, model=PLAIN), chains)
    added = together.cost_and_force(chains[0])[1] - posed(chains[:1]).cost_and_force(chains[0])[1]
    assert (np.sign(added.round(4)) == (0, sign)).all()


@pytest.mark.parametrize("reaction_time", [0, 0.12])
def test_of_the_drag_s_gradient_only_the_sideways_part_acts(reaction_time):
    chain, other = line((0, 0), (3, 0)), line((3.3, 0.45), (2.3, 0.45))
    pose = posed([chain, other], model={"drag": 10, "reaction_time": reaction_time})

    def slope(shift):
        return (pose.cost_and_force(chain + shift)[0] - pose.cost_and_force(chain - shift)[0]) / (2 * STEP)

    along, sideways = (pose.cost_and_force(chain)[1] - posed([chain]).cost_and_force(chain)[1]).sum(axis=0)
    assert sideways == pytest.approx(-slope(np.array([0, STEP])), rel=0.01)
    assert sideways < -0.1 and abs(slope(np.array([STEP, 0]))) > 0.01
    assert along == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(("side", "sign"), [("right", -1), ("left", 1), ("none", 0)])
def test_someone_dead_ahead_is_passed_on_the_preferred_side(side, sign):
    chain, other = line((0, 0), (2, 0)), line((4.5, 0), (2.5, 0))
    force = posed([chain, other], model={"drag": 10, "side": side}).cost_and_force(chain)[1]
    assert np.sign(force[:, 1].sum().round(3)) == sign


def test_a_zone_s_edge_bends_a_plan_by_the_slope_of_the_log_of_its_index():
    chain = line((1, 1.93), (4, 1.93))
    zones = {"mud": box(0, 2, 10, 4, avoid=2)}
    scene = scene_of("paper", walker(*chain[0], EAST), model=PLAIN, walkable=box(0, 0, 10, 4), zones=zones)
    atlas = Atlas(scene).build_fields()
    grid, middles = atlas.terrain.grid, (chain[1:] + chain[:-1]) / 2 + atlas.site.offsets[0]

    def log_index(shift):
        nodes = (middles + np.array([0, shift]) - (grid.x0, grid.y0)) / grid.cell
        return ndimage.map_coordinates(atlas.terrain.log_index, nodes.T[::-1], order=1)

    per_link = -2 * ALPHA * V0 * (3 / LINKS) * (log_index(STEP) - log_index(-STEP)) / (2 * STEP)
    force = Posed(scene, [chain]).cost_and_force(chain)[1]
    np.testing.assert_allclose(force[:-1, 1], (per_link[1:] + per_link[:-1]) / 2, rtol=0.01)
    assert per_link.max() < -0.1 and abs(force[:-1, 0]).max() < 1e-3


def test_an_encounter_pushes_only_across_the_relative_path():
    chain, other = line((-1.5, 0), (1.5, 0)), line((0.6, -1.2), (0.6, 1.8))
    poses = [posed([chain, other], model=keys) for keys in ({"encounter": 0.4}, {})]
    (cost, force), (base_cost, base_force) = (pose.cost_and_force(chain) for pose in poses)
    along, across = ((force - base_force) @ np.array([[1, -1], [1, 1]]).T).T
    assert abs(along).max() < 1e-4 and across.max() < 1e-4 and across.min() < -0.05

    def added(shift):
        moved = chain + shift
        return poses[0].cost_and_force(moved)[0] - poses[1].cost_and_force(moved)[0]

    assert cost > base_cost
    assert across.sum() == pytest.approx((added(-STEP) - added(STEP)) / (2 * STEP), rel=0.02)


def test_people_who_walk_alike_have_no_encounter():
    chain, other = line((0, 0), (3, 0)), line((0, 0.45), (3, 0.45))
    with_it, without = (posed([chain, other], (EAST, EAST), keys) for keys in ({"encounter": 1}, {}))
    np.testing.assert_allclose(with_it.cost_and_force(chain)[1], without.cost_and_force(chain)[1], atol=1e-5)
