import numpy as np
import pytest

from anticipate_cli.engine.intent.lifts import Lifts
from anticipate_cli.errors import InputError
from harness.driver import Study
from tests.engine.buildings.sites import lift, result, scenario, scene_from, stair, two_floors
from tests.engine.runs import box, crowd, door, simulate, walker
from validation.buildings.lifts import resumed
from validation.buildings.measures import clearing_time, entries
from validation.layouts import line

OUT = door(8, 0, 8.5, 6, level="ground")


def waiting(count, **keys):
    return crowd(count, box(8, 1, 11, 5), OUT, **{"level": "top"} | keys)


def loads(run):
    """How many set off together, ride by ride."""
    return np.unique(run.visits[["t_served", "lift"]], return_counts=True)[1].tolist()


@pytest.mark.parametrize("model", [{"preset": "calibrated", "mean_field": False}, {"preset": "paper"}])
def test_a_lone_ride_takes_the_time_of_its_kinematics(model):
    run = result(two_floors(waiting(1), lifts={"car": lift(speed=0.8, acceleration=0.5)}, model=model))
    (ride,) = run.visits
    assert ride["t_done"] - ride["t_served"] - 1 == pytest.approx(2 / 0.8 + 0.8 / 0.5, abs=1 / run.fps)
    assert abs(np.diff(run.trajectory["z"])).max() * run.fps == pytest.approx(0.8)


def test_a_car_loads_to_its_capacity_and_comes_back_for_the_rest():
    run = result(two_floors(waiting(8), lifts={"car": lift(capacity=6)}))
    in_car = run.trajectory["level"] == run.level_names.index("car")
    assert loads(run) == [6, 2] and np.bincount(run.trajectory["frame"][in_car]).max() == 6
    assert clearing_time(run) < 60


def test_those_who_take_no_lifts_walk_past_one_that_others_take():
    people = [
        walker(11, y, OUT, level="top", speed=0.3, **keys) for y, keys in ((3, {}), (4, {"profile": "afoot"}))
    ]
    ways = {"stairs": {"main": stair(foot=1, head=4.5)}, "lifts": {"car": lift()}}
    run = result(two_floors(*people, profiles={"afoot": {"lifts": False}}, duration=120, **ways))
    assert run.visits["id"].tolist() == [0] and np.isfinite(run.agents["t_arrival"]).all()


def test_it_is_refused_if_only_a_lift_serves_those_who_take_none():
    with pytest.raises(InputError, match="take no lifts, and nothing else leads round lift 'car'"):
        scene_from(two_floors(waiting(2, lifts=False), lifts={"car": lift()}))


def test_a_party_is_refused_if_one_member_takes_no_stairs_and_another_no_lifts():
    party = waiting(2, party_size=2, profile={"wheelchair": 0.5, "afoot": 0.5})
    ways = {"stairs": {"main": stair()}, "lifts": {"car": lift()}}
    with pytest.raises(InputError, match="no route"):
        scene_from(two_floors(party, profiles={"afoot": {"lifts": False}}, **ways))


def test_a_wheelchair_takes_the_lift_while_another_takes_the_stairs():
    people = (
        walker(9, 1, door(0, 0, 1, 6, level="ground"), level="top"),
        waiting(1, profile="wheelchair", speed=1),
    )
    run = result(two_floors(*people, lifts={"car": lift()}, stairs={"main": stair()}))
    assert clearing_time(run) < 30 and (entries(run, "main")[1].tolist(), run.visits["id"].tolist()) == (
        [0],
        [1],
    )


def test_a_car_serves_the_stops_on_its_way():
    callers = walker(10, 2, OUT, level="top"), walker(10, 4, OUT, level="middle")
    data = two_floors(*callers, lifts={"car": lift(levels=["top", "middle", "ground"])})
    data["levels"]["middle"] = data["levels"]["top"] | {"elevation": 1}
    first, second = result(data).visits["t_done"]
    assert first == second


def test_a_car_goes_on_to_a_higher_call_that_is_made_while_it_climbs():
    callers = walker(11, 3, OUT, level="top", delay=1.5), walker(11, 3, OUT, level="middle")
    data = two_floors(*callers, lifts={"car": lift(levels=["ground", "middle", "top"], speed=1)})
    data["levels"] |= {
        name: data["levels"]["top"] | {"elevation": z} for name, z in (("middle", 6), ("top", 9))
    }
    from_middle, from_top = result(data).visits
    assert from_top["t_called"] < from_middle["t_called"] and from_top["t_done"] == from_middle["t_done"]


def test_people_take_whichever_car_of_a_bank_opens():
    """The nearer car has far to come, and the other is called by someone else."""
    cars = {"near": lift(1.5, levels=["ground", "top"], speed=0.1), "far": lift(4.5, speed=0.1)}
    people = walker(11, 1.5, OUT, level="top"), walker(11, 4.5, OUT, level="top")
    assert result(two_floors(*people, lifts=cars)).visits["lift"].tolist() == [1, 1]


def test_nobody_calls_a_lift_from_behind_a_door():
    data = two_floors(crowd(3, box(8, 2, 10, 4), OUT, level="top"), lifts={"car": lift()})
    data["levels"]["top"]["obstacles"] = [box(10, 0, 10.2, 2.5), box(10, 3.5, 10.2, 6)]
    data["doors"] = {"lobby": {"level": "top", "line": line(10.1, 2.5, 10.1, 3.5), "open": [[10, 90]]}}
    run = result(data)
    assert run.visits["t_join"].min() > 10 and clearing_time(run) < 45


def test_those_who_wait_for_a_lift_are_stuck_only_if_it_is(monkeypatch):
    slow = two_floors(waiting(2), lifts={"car": lift(speed=0.05, capacity=1)}, duration=42)
    assert np.isnan(simulate(scene_from(slow)).ledger.t_stuck).all()
    monkeypatch.setattr(Lifts, "_load", lambda *_: None)
    assert np.isfinite(simulate(scene_from(slow)).ledger.t_stuck).all()


def test_resuming_and_a_second_thread_give_the_same_bits_with_a_lift_under_way(tmp_path):
    assert [claim.holds for claim in resumed(Study(tmp_path, quick=True))] == [True, True]


def test_a_lift_beside_a_free_stair_is_called_only_by_as_many_as_it_helps():
    data = scenario(
        crowd(6, box(0, 0, 9, 5), door(5, 0, 7, 0.5, level="ground"), level="storey"),
        levels={
            "ground": {"walkable": box(0, 0, 12, 5)},
            "storey": {"elevation": 3, "repeat": {"count": 6, "height": 3}, "walkable": box(0, 0, 12, 5)},
        },
        stairwells={
            "well": {
                "levels": ["ground", "storey"],
                "edge": [[0, 5], [0, 2.4]],
                "run": [-2.6, 0],
                "width": 1.2,
            }
        },
        lifts={"car": lift(levels=["ground", "storey"], speed=2.5)},
        duration=200,
    )
    run = result(data)
    on_foot = result(data | {"agents": [data["agents"][0] | {"lifts": False}]})
    assert 0 < np.isfinite(run.visits["t_served"]).sum() <= 8
    assert clearing_time(run) < 1.25 * clearing_time(on_foot)
