"""What must hold on any floor plan. `follow` checks each frame for NaN and for people lost."""

import numpy as np
from hypothesis import HealthCheck, Phase, given, reject, settings
from hypothesis import strategies as st

from anticipate_cli.errors import InputError
from tests.engine.floor_plans import scenarios
from tests.engine.runs import both_presets, scene_of, simulate

# Shrinking would take many minutes of simulation.
quickly = settings(max_examples=40, phases=[Phase.generate], suppress_health_check=[HealthCheck.too_slow])


def outcome_of(preset, scenario, **more):
    groups, keys = scenario
    try:
        scene = scene_of(preset, *groups, **keys, **more)
    except InputError:
        reject()
    return simulate(scene)


def assert_sound(outcome):
    assert outcome.audit().clean, outcome.audit()
    gone = np.isfinite(outcome.ledger.t_enter) & ~outcome.present[-1]
    assert all(target >= 0 and outcome.scene.targets[target].exit for target in outcome.ledger.target[gone])


@both_presets
@quickly
@given(scenario=scenarios() | scenarios(periodic=True), dt=st.sampled_from([0.1, 0.2, 0.4]))
def test_nobody_is_lost_or_passes_through_anything(preset, scenario, dt):
    assert_sound(outcome_of(preset, scenario, model={"dt": dt, "T_ant": 2.4}, duration=8))


@quickly
@given(scenario=scenarios())
def test_whoever_has_a_route_arrives(scenario):
    outcome = outcome_of("calibrated", scenario, duration=120)
    assert_sound(outcome)
    assert outcome.all_arrived
