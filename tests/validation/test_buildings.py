"""The cheaper cases for doors and buildings at small sizes. tests/engine/buildings has the behaviour."""

import pytest

import anticipate_cli
from anticipate_cli.scenario.build import build_scene
from validation.buildings import generated
from validation.catalog import CASES
from validation.doors import rooms
from validation.egress import generated as egress


def test_a_stair_keeps_the_set_speed_and_a_wrong_one_misses_the_claim(small_study):
    assert all(claim.holds for claim in CASES["rimea-2-3"](small_study()))
    assert (
        next(iter(CASES["rimea-2-3"](small_study({"stairs.stair.from.edge": [[-2, 0], [-2, 2]]})))).holds
        is False
    )


@pytest.mark.parametrize("name", ["assisted", "refuges-and-helpers"])
def test_helpers_and_refuges_keep_their_claims(small_study, name):
    assert all(claim.holds is not False for claim in CASES[name](small_study()))


def test_a_flow_that_is_not_the_design_flow_misses_the_claim(small_study):
    assert next(iter(CASES["design-flows"](small_study({"design": {"door_flow": 1.4}})))).holds is False


@pytest.mark.parametrize(
    ("generate", "seed"),
    [
        (rooms.generate, 0),
        *((generated.generate, seed) for seed in range(len(generated.KINDS))),
        (egress.generate, 268),
    ],  # its stairs lie askew, with slivers
)
def test_a_generated_place_is_accepted_and_depends_only_on_its_seed(generate, seed):
    assert generate(seed) == generate(seed) != generate(seed + len(generated.KINDS))
    assert len(build_scene(anticipate_cli.load(generate(seed))).people) > 5
