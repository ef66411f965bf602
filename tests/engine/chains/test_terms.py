"""Each cost term on its own: its value against the formula, its slope against finite differences."""

import numpy as np
import pytest

from anticipate_cli.constants import PARTY_SPACING
from anticipate_cli.model import ALPHA, Model
from tests.engine.chains.kernels import term, turns


def halting(v, v_halt=0.5):
    x = np.minimum(v / v_halt, 1)
    return ALPHA * (v**2 + v_halt**2 * (5 * x**2 - 6 * x**3 + 2 * x**4))


def cone(offset, ahead=0.5, touch=0.4):
    distance = np.hypot(ahead, offset)
    return 10 * np.exp(-(distance - touch) / 0.15) * (ahead / distance) ** 4


def lane(offset, ahead=0.5, touch=0.4):
    distance = np.hypot(ahead, offset)
    return 6 * np.exp(-(distance - touch) / (0.2 * 1.5) - (offset / 0.3) ** 2) * (ahead / distance) ** 2


def overlap2(gap):
    return np.minimum(gap, 0) ** 2


CASES = {
    "springs": ("effort", {}, (0.1, 3), lambda v: ALPHA * v**2),
    "beta 1.5": ("effort", {"beta": 1.5}, (0.3, 3), lambda v: ALPHA * v**1.5),
    "beta 3": ("effort", {"beta": 3}, (0.3, 3), lambda v: ALPHA * v**3),
    "halting": ("effort", {"v_halt": 0.5}, (0.01, 1), halting),
    "halting kink": (
        "effort",
        {"v_halt": 0.5, "halting": "kink"},
        (0.1, 1),
        lambda v: ALPHA * np.where(v < 0.5, v, v**2 + 0.25),
    ),
    "contact": ("contact", {"b_contact": 200}, (-0.2, 0.2), lambda gap: 200 * overlap2(gap)),
    "wall": ("wall", {"b_obstacles": 150}, (-0.2, 0.2), lambda gap: 150 * overlap2(gap)),
    "wall margin": (
        "wall",
        {"b_obstacles": 1, "wall_margin": 0.1},
        (-0.1, 0.2),
        lambda gap: overlap2(gap) + 0.1 * overlap2(gap / 0.1 - 1),
    ),
    "social": ("social", {"b_social": 2, "sigma": 0.3}, (-0.1, 1.4), lambda gap: 2 * np.exp(-gap / 0.3)),
    "encounter": (
        "encounter",
        {"encounter": 0.4, "encounter_range": 0.2, "speed": 1.5},
        (0.01, 1),
        lambda gap: 0.4 * 1.5 * 8 / (4 + 0.25) * np.exp(-gap / 0.2),
    ),
    "cone": ("cone_drag", {"drag": 10, "drag_range": 0.15}, (-0.8, 0.8), cone),
    "lane": ("lane_drag", {"crowding": 6, "time_gap": 0.2, "speed": 1.5, "lane_width": 0.3}, (-1, 1), lane),
    "well": ("well_root", {"well_width": 0.1}, (0.005, 0.6), lambda d: np.sqrt(-np.expm1(-(d**2) / 0.02))),
}


@pytest.mark.parametrize(("name", "keys", "span", "formula"), CASES.values(), ids=CASES)
def test_a_term_follows_its_formula_and_reports_its_own_slope(name, keys, span, formula):
    model, x, step = Model(**keys), np.linspace(*span, 64), np.ptp(span) / 400
    value, slope = term(name, model, x)
    np.testing.assert_allclose(value, formula(x), rtol=2e-3, atol=1e-4 * value.max())
    difference = (term(name, model, x + step).value - term(name, model, x - step).value) / (2 * step)
    np.testing.assert_allclose(slope, difference, atol=5e-3 * abs(slope).max())


DRAGS = pytest.mark.parametrize(("name", "key"), [("cone_drag", "drag"), ("lane_drag", "crowding")])


@DRAGS
def test_people_behind_or_abreast_cause_no_drag(name, key):
    for ahead in (-0.5, 0):
        assert not np.any(term(name, Model(**{key: 10}), np.linspace(-1, 1, 9), ahead=ahead))


@DRAGS
def test_the_drag_stops_growing_at_touch(name, key):
    assert term(name, Model(**{key: 10}), np.zeros(1), ahead=0.2).value == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize("name", ["effort", "cone_drag", "lane_drag", "well_root"])
@pytest.mark.parametrize("key", ["drag", "crowding"])
def test_nothing_is_infinite_at_zero(name, key):
    assert np.isfinite(term(name, Model(beta=1.2, v_halt=0.5, **{key: 10}), np.zeros(1), ahead=0)).all()


def test_companions_turn_toward_their_spacing_from_either_side():
    right = PARTY_SPACING + np.array([-0.25, 0, 0.5, 1, 3])
    for side in (1, -1):
        toward, away, _ = turns(Model(cohesion=2), side * right)
        assert toward + away == pytest.approx(side * np.array([-2, 0, 2, 4, 4]), abs=1e-5)


def test_the_turn_from_a_wall_falls_from_touch_to_the_liked_gap():
    turn = turns(Model(wall_aversion=4), np.array([-0.1, 0, 0.1, 0.4, 1]), liked_gap=0.4)[2]
    assert turn == pytest.approx([4, 4, 3, 0, 0], abs=1e-5)
