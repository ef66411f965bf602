import numpy as np
import pytest
import shapely

from tests.engine.buildings.sites import (
    STREET,
    lift,
    result,
    scenario,
    scene_from,
    stair,
    two_floors,
    two_rooms,
)
from tests.engine.runs import box, crowd, door, simulate, walker
from tests.scenario.samples import refusal
from validation.egress.flows import DOORS, flow_of, place
from validation.egress.generated import generate
from validation.layouts import Layout, flight, line


@pytest.mark.parametrize("kind", [*DOORS, "stair up"])
def test_a_crowd_passes_at_the_design_flow_and_no_faster(kind):
    design = (1.316 if kind in DOORS else 1.01) * 0.9
    flow = flow_of(result(place(kind, 1.2, 25).scenario("door", 0)), kind)
    assert 0.95 * design < flow < design * (1 + 1e-6)


def test_those_who_wait_for_their_turn_at_an_exit_stay_there():
    run = result(place("exit along a wall", 0.8, 30).scenario("door", 0))
    last = run.waypoints[30:]
    assert shapely.distance(run.targets[0].shape, shapely.points(last["x"], last["y"])).max() < 0.25


def test_a_wide_u_stair_is_used_across_its_width():
    run = result(place("stairwell down", 2.0, 80).scenario("stair", 0))
    assert flow_of(run, "stairwell down") > 0.88 * 1.01 * 1.7  # 0.69 if everyone cuts the corner


@pytest.mark.parametrize("degrees", range(0, 90, 15))
def test_a_wheelchair_gets_through_a_capped_door_into_a_shallow_exit(degrees):
    layout = Layout(25)
    layout.walkable, layout.degrees = [box(0, 0, 4, 4), box(3, 1.5, 4.6, 2.5)], degrees
    layout["doors"]["door"], layout["design"] = {"line": line(4.15, 1.5, 4.15, 2.5)}, "sfpe"
    layout.targets["out"] = door(4.25, 1.5, 4.6, 2.5)
    layout.add_group("chairs", positions=[[3.2, 0.4]], profile="wheelchair", speed=0.9, target="exits")
    assert simulate(scene_from(layout.scenario("door", 0))).all_arrived


@pytest.mark.parametrize("gap", [0.1, 0.35, 0.6])
def test_two_doors_close_together_pass_the_lower_of_their_flows(gap):
    layout = place("declared door", 1.2, 20)
    layout.walkable[1:] = [box(8, 4.4, 9, 5.6), box(9, 0, 13, 10)]
    layout["doors"]["inner"] = {"line": line(8.1 + gap, 4.4, 8.1 + gap, 5.6), "flow": 0.8}
    layout.add_group("chair", positions=[[7.5, 2]], profile="wheelchair", speed=1, target="exits")
    run = result(layout.scenario("doors", 0))
    times = run.passages["time"][(run.passages["portal"] == 1) & ~run.passages["again"]]
    assert len(times) == 21 and 0.7 < 20 / np.ptp(times) < 0.81


def test_nobody_leaves_before_the_door_of_an_exit():
    """In this building a node of the route grid lies just before the jamb of the west door."""
    run = result(generate(100058) | {"duration": 30})
    door_number = [one.name for one in run.doors].index("west-door")
    passed = run.passages["id"][run.passages["portal"] == door_number]
    left = run.agents["id"][run.agents["target"] == [one.name for one in run.targets].index("west-exit")]
    assert len(left) > 5 and np.isin(left, passed).all()


def test_a_wide_body_turns_onto_a_stair_from_a_narrow_landing():
    levels = {
        "ground": {"walkable": box(0, -6, 8, -3)},
        "top": {"elevation": 2, "walkable": box(0, 0, 8, 1.2)},
    }
    stairs = {"main": flight("top", line(3, 0.13, 4.3, 0.13), "ground", line(3, -3, 4.3, -3))}
    chair = walker(0.6, 0.6, door(0, -6, 8, -5, level="ground"), level="top", radius=0.35, speed=0.8)
    run = result(scenario(chair, levels=levels, stairs=stairs, design="sfpe", duration=30))
    assert np.isfinite(run.agents["t_arrival"]).all()
    assert [portal.kind for portal in run.network.portals] == ["flight", "flight"]


def test_flows_of_ones_own_and_a_lower_cap_hold():
    stays = walker(1, 1, "stay")
    design = {"design": {"door_flow": 1.0, "boundary": 0.1}}
    flows = [scene_from(two_rooms(stays, flow=cap) | design).doors[0].flow for cap in (None, 0.5, 3)]
    assert flows == pytest.approx([0.8, 0.5, 0.8])
    flights = {"stairs": {"main": stair()}, "ramps": {"slope": stair(9, 11.5, 1.3)}}
    scene = scene_from(two_floors(stays | {"level": "top"}, design="SFPE", **flights))
    assert [one.flow for one in scene.building.flights] == pytest.approx([1.01 * 0.9, 1.316 * 1.0])
    assert "design: 'nfpa' is not a choice here" in refusal(scene_from, two_rooms(stays) | {"design": "nfpa"})


def two_ways(*groups, **keys):
    """The stair `main` and the exit `west` are the nearer ones, and the lift is nearer still."""
    far = flight("ground", line(4, 4.8, 4, 6), "top", line(7.5, 4.8, 7.5, 6), part_of="north")
    sections = {
        "stairs": {"main": stair(), "far": far},
        "lifts": {"car": lift(1)},
        "doors": {"head": {"level": "top", "line": line(7.5, 0, 7.5, 1.2)}},
        "targets": {
            "west": door(0, 0, 0.5, 1.5, level="ground"),
            "east": door(11.5, 4, 12, 6, level="ground"),
        },
    }
    return two_floors(*groups, **sections | keys)


def surfaces_used(run):
    return {run.level_names[level] for level in run.trajectory["level"]} - {"ground", "top"}


@pytest.mark.parametrize(
    ("without", "flight_used", "exit_used"),
    [
        ([], "main", "west"),
        ("main", "far", "west"),
        ("HEAD", "far", "west"),
        (["west", "north"], "main", "east"),
    ],
)
def test_nobody_uses_what_is_lost_and_those_whose_exit_is_lost_take_another(without, flight_used, exit_used):
    run = result(two_ways(crowd(3, box(8, 0, 10, 1.5), "west", level="top", lifts=False), without=without))
    assert surfaces_used(run) == {flight_used}
    assert {run.targets[number].name for number in run.agents["target"]} == {exit_used}
    assert run.lost.targets == (0,) * (exit_used == "east") and run.lost.doors == (0,) * (without == "HEAD")


def test_those_whom_a_loss_cuts_off_stay_inside_and_the_run_does_not_wait_for_them():
    groups = [crowd(2, box(8, 2, 11, 4), "exits", level="top", stairs=stairs) for stairs in (False, True)]
    whole, run = scene_from(two_ways(*groups)), result(two_ways(*groups, without="car"))
    np.testing.assert_array_equal(
        scene_from(two_ways(*groups, without="car")).people.position, whole.people.position
    )
    assert np.isfinite(run.agents["t_no_route"]).tolist() == [True, True, False, False]
    assert run.ending.time == pytest.approx(run.agents["t_arrival"][2:].max()) and "car" not in surfaces_used(
        run
    )


@pytest.mark.parametrize(
    ("without", "said"), [("wset", "or lift 'wset'. Did you mean 'west'?"), ("*st", "leaves no exit")]
)
def test_a_fault_under_without_names_its_cause(without, said):
    assert said in refusal(scene_from, two_ways(walker(1, 3, STREET, level="top"), without=without))
