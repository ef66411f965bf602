import numpy as np
import pytest

import anticipate_cli
from anticipate_cli.engine.simulation import Simulation
from tests.engine.buildings.sites import STREET, lift, result, scenario, scene_from, stair, two_floors
from tests.engine.runs import box, crowd, door, follow, simulate, started, walker
from validation.egress.assisted import Ward, place, sum_of_trips


def hall(helpers=2, count=2, **sections):
    """Two who need help, 8 and 11 m from the exit at which the helpers start."""
    helped_by = {"group": "staff", "count": count, "preparation": 4}
    residents = {"positions": [[8.5, 2], [11.5, 2]], "profile": "wheelchair", "speed": 1.0, "target": "exits"}
    staff = crowd(helpers, box(0.5, 0, 2, 4), "exits", name="staff", speed=1.3)
    floor = {"geometry": {"walkable": box(0, 0, 13, 4)}, "targets": {"out": door(0, 1.4, 0.5, 2.6)}}
    return scenario(residents | {"helped_by": helped_by}, staff, **floor | sections)


def test_people_wait_until_they_are_prepared_and_their_helpers_stay_with_them():
    run = simulate(scene_from(hall()))
    starts, arrivals = run.ledger.t_start, run.ledger.t_arrival
    assert starts[0] < arrivals[0] < starts[1] < arrivals[1] < arrivals[2:].min()
    for person in (0, 1):
        apart = np.linalg.norm(run.xy[:, 2:] - run.xy[:, [person]], axis=2).max(axis=1)
        assert starts[person] - run.time[apart < 1.2][0] == pytest.approx(4, abs=0.7)
        assert np.ptp(run.xy[run.time < starts[person], person], axis=0).max() < 0.05
        assert apart[(starts[person] <= run.time) & (run.time <= arrivals[person])].max() < 2.5


@pytest.mark.parametrize("ward", [Ward(3, 1, 2, 10, 1.5, False), Ward(3, 2, 1, 5, 2.0, True)], ids=str)
def test_the_time_is_the_sum_of_the_trips(ward):
    run = result(place(ward).scenario("ward", 0))
    assert run.agents["t_arrival"].max() == pytest.approx(sum_of_trips(ward), rel=0.15)


def test_a_helper_who_is_left_over_goes_ahead_and_waits_for_a_second():
    ledger = simulate(scene_from(hall(helpers=3))).ledger
    assert ledger.t_arrival[0] + 4 < ledger.t_start[1] and np.isfinite(ledger.t_arrival).all()


@pytest.mark.parametrize(("lifts", "used"), [({}, "main"), ({"car": lift()}, "car")])
def test_a_wheelchair_is_carried_over_stairs_only_if_there_is_no_other_way(lifts, used):
    chair = walker(9, 1, STREET, level="top", profile="wheelchair", speed=1, helped_by={"group": "staff"})
    staff = walker(10, 4, STREET, level="top", name="staff")
    run = result(two_floors(chair, staff, stairs={"main": stair()}, lifts=lifts))
    for person in (0, 1):
        assert {run.level_names[one] for one in run.stays["level"][run.stays["id"] == person]} == {
            "top",
            used,
            "ground",
        }
    assert np.isfinite(run.agents["t_arrival"]).all()


def study():
    """The first is taken to a refuge, and the second finds it full and is taken out."""
    data = hall(design="sfpe")
    data["targets"]["lobby"] = box(4, 0, 5.4, 0.9, refuge=1) | {"for": "wheelchair"}
    data["agents"][0]["target"] = ["exits", "lobby"]
    data["agents"].append(crowd(6, box(2, 0, 4, 4), "exits"))
    return data


def test_a_restored_run_goes_on_bit_for_bit():
    scene, states = scene_from(study()), []
    unbroken = started(scene)
    while not unbroken.finished:
        states.append(unbroken.state())
        unbroken.step()
    assert unbroken.ledger().target.tolist() == [1] + [0] * 9
    for state in states[20::70]:
        restored = Simulation(scene, 2)
        restored.restore(state)
        follow(restored)
        np.testing.assert_equal(restored.state(), unbroken.state())


def test_a_program_may_replace_a_helper_and_send_someone_elsewhere():
    simulation = anticipate_cli.Simulation(anticipate_cli.load(hall()), threads=1)
    for _ in range(30):
        simulation.step()
    simulation.remove([2])
    simulation.set_target([1], door(12.5, 0, 13, 1))
    for _ in range(100):
        simulation.step()
    assert simulation.positions[:2, 0] == pytest.approx([8.5, 11.5], abs=0.05)
    simulation.add(walker(1, 1, "exits", name="staff"))
    while not simulation.finished:
        simulation.step()
    assert simulation.time < 80
    with pytest.raises(anticipate_cli.InputError, match="helped_by"):
        simulation.add(walker(5, 1, "exits", helped_by={"group": "staff"}))
