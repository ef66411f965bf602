"""Released scenarios keep their meaning, whatever the presets have gained since."""

from pathlib import Path

import numpy as np
import pytest
import yaml
from pydantic import ValidationError

import anticipate_cli
from anticipate_cli.model import Model
from anticipate_cli.presets import EDITIONS
from anticipate_cli.scenario.build import build_with_notes
from tests.engine.runs import simulate

STORED = yaml.safe_load(Path(__file__).with_name("stored-by-0.2.yaml").read_text("utf-8"))
STORED_END = [[5.9365, 1.2901], [7.5688, 0.8219], [4.1268, 1.0103]]
"""Where release 0.2 had those people at the end."""
RETIRED = {key for edition in EDITIONS for key in edition.retired}

RELEASED = {
    "dt": 0.2,
    "T_ant": 3.2,
    "inverse_Pe": 0.018,
    "radius": 0.18,
    "speed": 1.49,
    "drag": 5.9,
    "drag_range": 0.233,
    "reaction_time": 0.18,
    "b_social": 0.3,
    "sigma": 0.1,
    "social_fade": 1.5,
    "heading_length": 0.5,
    "side": "right",
    "side_strength": 7.0,
    "wall_margin": 0.08,
    "inertia": 0.35,
    "replan": True,
    "crowd_cost": "delay",
    "half_speed_density": 2.0,
    "halo_width": 1.0,
    "least_sweeps": 16,
}
LATER_TERMS = (
    "crowding",
    "gap_spread",
    "opening_time",
    "courtesy",
    "wall_aversion",
    "speed_spread",
    "top_speed",
    "walk_on",
    "gathering_density",
    "following_gap",
    "encounter",
)


@pytest.mark.parametrize("given", [{"drag": 4.0}, {"drag": 0.0}, {"drag_range": 0.2}, RELEASED])
def test_a_key_of_the_cone_form_gives_the_released_preset(given):
    model = Model(preset="calibrated", **given)
    assert {key: getattr(model, key) for key in RELEASED} == RELEASED | given
    assert not any(getattr(model, key) for key in LATER_TERMS) and model.swerve == 1


def test_the_paper_preset_has_none_of_the_later_terms():
    assert not any(getattr(Model(), key) for key in (*LATER_TERMS, "drag"))


@pytest.mark.parametrize("given", [{}, {"drag": 4.0}, {"crowding": 5.0}])
def test_a_model_that_is_spelt_out_stays_the_same(given):
    spelt_out = Model(preset="calibrated", **given).model_dump()
    assert Model(**spelt_out).model_dump() == spelt_out
    assert (spelt_out["following_gap"] > 0) == (not given)


@pytest.mark.parametrize("key", sorted(EDITIONS[1].retired))
def test_a_key_that_the_present_form_has_no_use_for_gives_the_form_that_had(key):
    model = Model(preset="calibrated", **{key: 0.25}).model_dump()
    assert {name: model[name] for name in STORED["model"]} == STORED["model"] | {key: 0.25}
    assert model["following_gap"] == model["encounter"] == 0


@pytest.mark.parametrize("key", [key for key in STORED["model"] if key not in RETIRED])
def test_any_other_released_key_is_set_in_the_present_form(key):
    model = Model(**{"preset": "calibrated", key: STORED["model"][key]})
    assert model.following_gap > 0 and getattr(model, key) == STORED["model"][key]


def test_a_scenario_that_release_0_2_stored_still_gives_its_run_and_says_so():
    scene, notes = build_with_notes(anticipate_cli.load(STORED))
    assert simulate(scene).xy[-1] == pytest.approx(np.array(STORED_END), abs=1e-3)
    assert ["as an earlier release had it" in note for note in notes] == [True]


def test_a_standstill_gap_beyond_the_following_gap_is_refused():
    with pytest.raises(ValidationError, match="following_gap must be 10% over"):
        Model(preset="calibrated", standstill_gap=0.8)


def test_the_two_forms_of_the_drag_are_not_taken_together():
    with pytest.raises(ValidationError, match="two forms of one term"):
        Model(preset="calibrated", drag=4, crowding=6)
