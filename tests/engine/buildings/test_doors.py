from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from tests.engine.buildings.sites import result, scenario, scene_from, two_rooms
from tests.engine.chains.kernels import step_with_permit
from tests.engine.runs import box, crowd, door, point, walker
from validation.buildings.measures import clearing_time
from validation.doors.rules import door_passages, wrong_passages
from validation.layouts import line

EAST, WEST = door(7.5, 0, 8, 5), door(0, 0, 0.5, 5)


@pytest.mark.parametrize(("cap", "width"), [(1.33, 1.0), (0.7, 0.6)])
def test_a_crowd_passes_a_capped_door_at_its_cap_and_never_sooner(cap, width):
    run = result(two_rooms(crowd(16, box(1, 0, 4, 5), EAST), width=width, flow=cap))
    gaps = np.diff(door_passages(run, 0).times) * cap
    assert len(gaps) == 15 and gaps.min() > 0.999 and gaps.mean() < 1.03


def test_a_cap_holds_for_both_ways_together():
    run = result(two_rooms(crowd(5, box(1, 0, 4, 5), EAST), crowd(5, box(4.2, 0, 7, 5), WEST), flow=1))
    assert clearing_time(run) < 25 and wrong_passages(run) == (0, 10)


@pytest.mark.parametrize("rules", [{}, {"flow": 1.2}, {"open": [[6, 90]]}])
@pytest.mark.parametrize("way", [1, -1])
def test_those_who_pass_in_the_first_direction_go_before_the_others(way, rules):
    crowds = crowd(12, box(1.5, 0, 3.5, 5), EAST), crowd(12, box(4.7, 0, 6.7, 5), WEST)
    run = result(two_rooms(*crowds, width=1.4, first=[3 * way, 1], **rules))
    groups = run.agents["group"][door_passages(run, 0).people]
    assert run.doors[0].first == (way, 0) and wrong_passages(run) == (0, 24)
    assert (groups[:12] == (way < 0)).sum() >= 11


@pytest.mark.parametrize("way", [1, -1])
def test_a_first_direction_does_not_slow_a_crowd_that_has_the_door_to_itself(way):
    leaving = crowd(30, box(0, 0, 3.5, 5), EAST)
    plain, with_first = (
        clearing_time(result(two_rooms(leaving, **keys))) for keys in ({}, {"first": [way, 0]})
    )
    assert with_first == pytest.approx(plain, rel=0.1)


def test_people_wait_at_a_shut_door_without_pushing_and_are_not_stuck():
    run = result(two_rooms(crowd(12, box(1, 0, 4, 5), EAST), open=[]) | {"duration": 36})
    last = run.trajectory[run.trajectory["frame"] == run.trajectory["frame"][-1]]
    assert len(last) == 12 and 3.5 < last["x"].max() < 4
    assert np.isnan(run.agents["t_stuck"]).all()
    overlap = 2 * run.agents["radius"][0] - pdist(np.c_[last["x"], last["y"]]).min()
    assert overlap < 0.05
    if overlap > 0.01:
        pytest.xfail(f"A known miss: two of those who wait press {overlap:.3f} m into each other.")


@pytest.mark.parametrize(("opens", "waits"), [(4, True), (60, False)])
def test_people_wait_for_a_door_only_if_that_beats_going_round(opens, waits):
    data = two_rooms(walker(2, 2.5, EAST), open=[[opens, 90]])
    data["geometry"]["walkable"] += [box(2, 5, 3, 10), box(2, 9, 6, 10), box(5, 5, 6, 10)]
    run = result(data)
    assert clearing_time(run) < 20 and wrong_passages(run) == (0, int(waits))


def test_someone_in_the_doorway_as_it_shuts_gets_through_and_the_next_does_not():
    pair = {"positions": [[3, 2.5], [1, 2.5]], "target": EAST, "speed": 0.3}
    reaches = door_passages(result(two_rooms(pair) | {"duration": 6}), 0).times[0]
    run = result(two_rooms(pair, open=[[0, round(reaches - 0.3, 1)]]) | {"duration": 14})
    (passed,) = door_passages(run, 0).times
    assert passed > run.door_switches["time"][-1] and wrong_passages(run) == (0, 1)


def test_a_one_way_door_keeps_out_those_who_only_brush_past_it():
    """The other person's line would push them through it, into a room with no way back."""
    floor = [box(0, 0, 12, 0.7), box(3, 0.7, 9, 3)]
    doors = {"door": {"line": line(3, 0.7, 9, 0.7), "one_way": [0, 1]}}
    pair = walker(2, 0.4, point(11, 0.35)), walker(10, 0.3, point(1, 0.35))
    run = result(scenario(*pair, geometry={"walkable": floor}, doors=doors))
    assert clearing_time(run) < 40 and wrong_passages(run) == (0, 0)


def test_a_crowd_from_one_side_uses_the_far_gates_too():
    gates = {f"gate-{y}": {"line": line(4.5, y, 4.5, y + 0.6), "flow": 0.42} for y in range(3)}
    floor = [box(0, -5, 4, 3), *(box(4, y, 5, y + 0.6) for y in range(3)), box(5, 0, 7, 3)]
    run = result(
        scenario(crowd(48, box(0, -5, 4, 0), door(6.5, 0, 7, 3)), geometry={"walkable": floor}, doors=gates)
    )
    assert min(len(door_passages(run, gate).times) for gate in range(3)) >= 12


def test_the_check_of_passages_finds_each_kind_of_breach():
    run = result(two_rooms(crowd(3, box(1, 1, 3, 4), EAST), flow=1))
    (own,), shut = run.doors, run.door_switches.copy()
    shut["open"] = False
    assert wrong_passages(run) == (0, 3)
    assert wrong_passages(replace(run, doors=(replace(own, flow=0.5),))) == (2, 3)
    assert wrong_passages(replace(run, doors=(replace(own, one_way=(-1, 0)),))) == (3, 3)
    assert wrong_passages(replace(run, door_switches=shut)) == (3, 3)


@pytest.mark.parametrize("before", [0.01, 0.05, 0.15])
def test_someone_in_the_doorway_passes_the_line_no_sooner_than_their_permit_says(before):
    scene = scene_from(two_rooms(walker(2, 2.5, door(7.5, 0, 8, 5)), flow=0.5))
    wait = scene.model.dt / 2
    end = step_with_permit(scene, (4.1 - before, 2.5), (4.3, 2.5), wait)[0]
    assert scene.model.dt * before / (end - 4.1 + before) == pytest.approx(wait, abs=2e-3)
