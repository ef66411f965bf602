import numpy as np
import pytest
import shapely

import anticipate_cli
from tests.engine.buildings.sites import STREET, lift, result, scenario, stair, two_floors
from tests.engine.runs import box, crowd, walker


def in_shape(run, name):
    """The ids of those whose centres are in a target at the end."""
    target = next(one for one in run.targets if one.name == name)
    last = run.trajectory[run.trajectory["frame"] == run.trajectory["frame"].max()]
    return last["id"][shapely.contains_xy(target.shape, last["x"], last["y"])].tolist()


def arrived_at(run, name):
    return np.flatnonzero(run.agents["target"] == [one.name for one in run.targets].index(name)).tolist()


def corridor(count, target, **targets):
    chairs = crowd(count, box(0, 0, 6, 4), target, profile="wheelchair", speed={"min": 0.7, "max": 1.1})
    targets = {"near": box(10.6, 0, 12, 0.9, refuge=2)} | targets
    return scenario(chairs, geometry={"walkable": box(0, 0, 12, 8)}, targets=targets)


@pytest.mark.parametrize("seed", range(2))
def test_those_who_do_not_fit_have_not_arrived(seed):
    run = result(corridor(6, "near") | {"seed": seed})
    assert len(arrived_at(run, "near")) == 2 and arrived_at(run, "near") == in_shape(run, "near")
    assert ((run.agents["turned_away"] == 0) == np.isnan(run.agents["t_arrival"])).all()
    assert run.ending.time < 45 and np.isnan(run.agents["t_stuck"]).all()


def test_those_who_find_one_refuge_full_go_to_another():
    run = result(corridor(5, ["near", "far"], far=box(9, 6.6, 12, 8, refuge=3)))
    assert [len(arrived_at(run, name)) for name in ("near", "far")] == [2, 3]
    assert all(arrived_at(run, name) == in_shape(run, name) for name in ("near", "far"))


@pytest.mark.parametrize(
    ("target", "users", "lifts", "sheltered"),
    [
        (["street", "lobby"], "wheelchair", {}, 2),
        (["street", "lobby"], None, {}, 2),
        (["street", "lobby"], "wheelchair", {"car": lift()}, 2),
        ("exits", None, {}, 2),
        ("exits", "wheelchair", {"car": lift()}, 0),
    ],
)
def test_walkers_leave_and_a_refuge_is_for_those_who_need_it(target, users, lifts, sheltered):
    staff = crowd(8, box(8, 2, 12, 6), target, level="top", profile={"adult": 0.75, "wheelchair": 0.25})
    targets = {"street": STREET, "lobby": box(9, 0, 12, 1.4, level="top", refuge=4) | {"for": users}}
    profiles = {"adult": {"lifts": False}, "wheelchair": {"speed": 1.0}}
    run = result(two_floors(staff, stairs={"main": stair()}, lifts=lifts, targets=targets, profiles=profiles))
    assert arrived_at(run, "lobby") == np.flatnonzero(run.agents["radius"] == 0.35)[:sheltered].tolist()
    assert len(arrived_at(run, "street")) == 8 - sheltered


def test_a_place_that_is_given_up_goes_to_someone_who_waits():
    people = walker(9, 0.5, "near"), walker(6, 0.5, "near")
    targets = {"near": box(11, 0, 12, 1, refuge=1)}
    data = scenario(*people, geometry={"walkable": box(0, 0, 12, 4)}, targets=targets, stop_on_arrival=False)
    simulation = anticipate_cli.Simulation(anticipate_cli.load(data), threads=1)
    for _ in range(80):
        simulation.step()
    assert (simulation.positions[:, 0] > 11).tolist() == [True, False]
    simulation.set_target([0], box(0, 2, 2, 4, refuge=1))
    for _ in range(150):
        simulation.step()
    assert simulation.positions[0, 0] < 2 and simulation.positions[1, 0] > 11
