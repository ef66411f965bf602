"""The passages that the engine records, and the analyses that read them."""

from dataclasses import replace

import numpy as np
import pytest

import anticipate_cli
from anticipate_cli.analysis.flows.flow import passages
from tests.engine.buildings.sites import STREET, lift, result, stair, two_floors, two_rooms
from tests.engine.runs import box, crowd, door, walker

BOTH_WAYS = crowd(12, box(0, 0, 3.5, 5), door(7.5, 0, 8, 5)), crowd(4, box(5, 0, 7, 5), door(0, 0, 0.5, 5))


@pytest.mark.parametrize("line", [(4.1, 2, 4.1, 3), (4.1, 3, 4.1, 2)])
def test_the_records_agree_with_the_trajectories(line):
    run = result(two_rooms(*BOTH_WAYS))
    recorded, found = (passages(one, line=line, every_time=True) for one in (run, replace(run, network=None)))
    assert len(recorded.ids) == 16 and (recorded.ids == found.ids).all()
    assert (recorded.rightward == found.rightward).all()
    np.testing.assert_allclose(recorded.times, found.times, atol=1e-3)


@pytest.mark.parametrize("is_declared", [True, False])
def test_the_count_at_a_doorway_does_not_depend_on_the_frames_that_are_stored(is_declared, tmp_path):
    data = two_rooms(*BOTH_WAYS) | ({} if is_declared else {"doors": {}})
    fine, coarse = (
        passages(
            anticipate_cli.run(anticipate_cli.load(data | {"output": output}), tmp_path / name, quiet=True)
        )
        for name, output in (("fine.h5", {}), ("coarse.h5", {"interval": 4}))
    )
    assert len(fine.times) == 16
    np.testing.assert_array_equal(coarse.times, fine.times)


def test_each_end_of_a_flight_and_each_stop_of_a_lift_is_passed_once():
    people = walker(9, 1, STREET, level="top", lifts=False), walker(10, 3, STREET, level="top", stairs=False)
    run = result(two_floors(*people, stairs={"main": stair()}, lifts={"car": lift()}))
    for person, name in enumerate(("main", "car")):
        is_neck = np.array([portal.kind == "neck" for portal in run.network.portals])[run.passages["portal"]]
        own = run.passages[(run.passages["id"] == person) & ~is_neck]
        portals = [run.network.portals[number] for number in own["portal"]]
        assert [(portal.name, portal.level) for portal in portals] == [(name, 1), (name, 0)]
        assert own["forward"].tolist() == [True, False]
