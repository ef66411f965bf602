"""The SFPE hand calculation, mostly on runs that end after one step and so hold no simulated times."""

import pytest

from anticipate_cli.analysis.egress.hand_calculation import crowd_speed, hand_calculation
from tests.analysis.set_ups import behaviour_guide, design_guide, hall, nine_storeys, simulated, started


@pytest.mark.parametrize(
    ("building", "published", "declared"),
    [
        (design_guide, 129, True),
        (design_guide, 129, False),
        (behaviour_guide, 246, True),
        (behaviour_guide, 246, False),
        (nine_storeys, 1524, False),
    ],
)
def test_it_agrees_with_published_examples(building, published, declared, tmp_path):
    data = {key: value for key, value in building().items() if declared or key != "doors"}
    assert hand_calculation(started(data, tmp_path / "run.h5")).time == pytest.approx(published, rel=0.1)


def test_each_step_is_what_a_calculator_gives(tmp_path):
    group = {"positions": [[7, 3], [6, 3], [5, 3], [4, 3]], "delay": 3, "target": "east"}
    found = hand_calculation(simulated(hall(0), tmp_path / "run.h5", agents=[group], duration=4))
    steps = found.steps[0]
    assert (steps.opening.kind, steps.people, steps.queueing, steps.delay) == ("neck", 4, 4, 3)
    assert (steps.effective_width, steps.flow) == pytest.approx((0.5, 0.658))
    assert (steps.level_before, steps.level_after) == pytest.approx((1.1, 1.9), abs=0.11)
    assert found.time == pytest.approx(3 + 3 / 1.19 + 4 / 0.658, abs=0.05)


def test_a_latecomer_governs_without_the_queue_that_has_gone(tmp_path):
    data = hall(8, region=(0, 0, 6, 6))
    data["agents"].append({"positions": [[7, 3]], "delay": 20, "target": "east"})
    assert hand_calculation(started(data, tmp_path / "cut.h5")).left_out == {"not_started": 1}
    found = hand_calculation(simulated(data, tmp_path / "run.h5"))
    assert found.steps[0].queueing == 1
    assert found.time == pytest.approx(20 + 3 / 1.19 + 1 / 0.658, abs=0.05)


def test_the_load_is_shared_by_the_flows_of_the_doors(tmp_path):
    found = hand_calculation(started(hall(120, west=0.8, east=1.8), tmp_path / "run.h5"))
    loads = {round(one.opening.width, 1): one.people for one in found.steps if one.opening.kind == "neck"}
    assert loads == pytest.approx({0.8: 30, 1.8: 90}, abs=2)
    assert found.time == pytest.approx(120 / (2 * 1.316) + 2.5, rel=0.05)
    assert found.by_nearest_exit > 1.7 * found.time


@pytest.mark.parametrize(
    ("door", "flow"),
    [({"flow": 0.3}, 0.3 + 0.658), ({"open": []}, 0.658), ({"one_way": [-1, 0]}, 0.658)],
)
def test_it_keeps_to_what_a_door_allows(door, flow, tmp_path):
    doors = {"gate": {"line": [[8.1, 2.6], [8.1, 3.4]]} | door}
    found = hand_calculation(started(hall(100), tmp_path / "run.h5", doors=doors))
    assert found.time == pytest.approx(100 / flow + 2.5, rel=0.03)


def test_a_door_on_the_top_step_counts(tmp_path):
    doors = {"top": {"level": "first", "line": [[11.6, 4.4], [11.6, 5.6]], "flow": 0.5}}
    steps = hand_calculation(started(design_guide(), tmp_path / "run.h5", doors=doors)).steps[0]
    assert (steps.opening.name, steps.passing) == ("top", 180)


def test_stairs_are_slower_the_fuller_they_are():
    assert [crowd_speed(flow, 1) for flow in (0.1, 0.75, 1, 2)] == pytest.approx([0.92, 0.81, 0.54, 0.54])
