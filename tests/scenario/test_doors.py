import math

import numpy as np
import pytest
import shapely

from anticipate_cli.scene import Door
from tests.scenario.samples import box, built, refusal, scene_of

TWO_ROOMS = {"walkable": box(0, 0, 12, 6), "obstacles": [box(6, 0, 6.2, 2), box(6, 3, 6.2, 6)]}
LINE = [[6.1, 2], [6.1, 3]]
WEST, EAST = box(0, 0, 1, 6), box(11, 0, 12, 6)
WALKER = {"positions": [[3, 3]], "target": EAST}


def with_door(*groups, geometry=TWO_ROOMS, targets=None, **door):
    top = {"geometry": geometry, "doors": {"gate": {"line": LINE} | door}, "targets": targets}
    return built(*(groups or [WALKER]), model={"preset": "calibrated"}, **top)


def test_a_door_has_its_keys():
    scene, notes = with_door(flow=0.4, one_way=[3, 1], open=[[0, 10], [10, 20], [30, 40]], every=50)
    assert scene.doors == (Door("gate", ((6.1, 2), (6.1, 3)), 0.4, (1, 0), ((0, 20), (30, 40)), 50),)
    assert notes == []


@pytest.mark.parametrize(
    ("written", "fitted"),
    [
        ([[6.1, 2.04], [6.1, 2.92]], LINE),
        ([[6.1, -3], [6.1, 5]], LINE),
        ([[6, 0], [6, 6]], [[6, 2], [6, 3]]),
        ([[5.97, 2], [5.97, 3]], [[6, 2], [6, 3]]),
    ],
)
def test_a_line_is_fitted_to_the_jambs(written, fitted):
    assert np.allclose(with_door(line=written)[0].doors[0].line, fitted, atol=2e-4)


@pytest.mark.parametrize(
    ("door", "said"),
    [
        ({"line": [[6.1, 2], [6.1, 2.7]]}, "line: does not span an opening: its end at (6.1, 2.7) is 0.30 m"),
        ({"line": [[6.1, 4], [6.1, 5]]}, "inside a wall"),
        ({"line": [[12, 2], [12, 3]]}, "runs along a wall"),
        ({"line": [6.1, 2, 6.1, 3]}, "line: write each point in brackets"),
        ({"line": [[6.1, 2], [6.1, 2]]}, "line: its two ends"),
        ({"one_way": [0, 1]}, "one_way: must point across"),
        ({"one_way": [0, 0]}, "one_way: must point across"),
        ({"first": [0, 1]}, "first: must point across"),
        ({"first": [1, 0], "one_way": [1, 0]}, "first: cannot go with `one_way`"),
        ({"open": [0, 30]}, "open: write spans"),
        ({"open": [[30, 30]]}, "open.0: must end after it begins"),
        ({"open": [[0, 30], [20, 40]]}, "open.1: begins at 20 s"),
        ({"open": [[50, 70]], "every": 60}, "open.0: ends at 70 s"),
        ({"every": 60}, "every: needs `open`"),
        ({"flow": 0}, "flow: must be at least"),
        ({"level": "ground"}, "level: there is no level 'ground'"),
    ],
)
def test_a_faulty_door_is_refused(door, said):
    message = refusal(with_door, **door)
    assert message.startswith("doors.gate.") and said in message


def test_a_one_way_door_that_seals_a_route_is_named():
    assert "door 'gate' at (6.1, 2.5) leads only the other way" in refusal(with_door, one_way=[-1, 0])
    just_beyond = WALKER | {"target": box(6.1, 2, 6.3, 3)}
    assert "leads only the other way" in refusal(with_door, just_beyond, one_way=[-1, 0])
    assert with_door(just_beyond, one_way=[1, 0])[1] == []


@pytest.mark.parametrize(
    ("keys", "at_fault"),
    [
        ({"journey": [EAST, WEST]}, "journey.1"),
        ({"journey": [WEST, EAST], "repeat": 2}, "journey.0"),
        ({"journey": [{"split": [{"share": 0.1, "target": EAST}, {"share": 0.9}]}, WEST]}, "journey.1"),
    ],
)
def test_there_is_no_way_back_through_a_one_way_door(keys, at_fault):
    group = {"positions": [[3, 3]]} | keys
    assert f"agents.0.{at_fault}: group 'group-0' has no route from (11.5, 3)" in refusal(
        with_door, group, one_way=[1, 0]
    )
    assert with_door(group, flow=1)[1] == []


def test_an_area_on_both_sides_of_a_one_way_door_is_reached_before_it():
    assert with_door({"positions": [[3, 3]], "journey": [box(4, 2, 8, 3), WEST]}, one_way=[1, 0])[1] == []


def test_a_ring_is_walked_only_the_way_of_its_door():
    ring, group = TWO_ROOMS | {"periodic": "x"}, WALKER | {"target": {"direction": [1, 0]}}
    assert with_door(group, geometry=ring, one_way=[1, 0])[1] == []
    assert "leads only the other way" in refusal(with_door, group, geometry=ring, one_way=[-1, 0])
    assert with_door(geometry=ring, one_way=[-1, 0])[1] == []


@pytest.mark.parametrize(
    ("spans", "said"),
    [
        ([], "From 0 s on, 1 person of group 'group-0' has no route: door 'gate' stays shut"),
        ([[70, 80]], "door 'gate' opens only at 70 s"),
        ([[0, 20]], "From 20 s on"),
    ],
)
def test_a_door_that_stays_shut_gets_a_note(spans, said):
    (note,) = with_door(open=spans)[1]
    assert said in note
    assert with_door(WALKER | {"target": [EAST, WEST]}, open=spans)[1] == []


def test_nobody_starts_across_a_door():
    crowd = {"count": 30, "region": box(4.5, 1, 7.5, 4), "target": EAST}
    source = {"count": 3, "rate": 1, "region": box(5, 2, 7, 3), "target": EAST}
    scene, line = with_door(crowd, source, flow=1)[0], shapely.LineString(LINE)
    assert shapely.distance(line, shapely.points(scene.people.position[:30])).min() > 0.17
    assert line.distance(scene.groups[1].source) > 0.17
    astride = WALKER | {"positions": [[6.15, 2.5]]}
    assert "stands across the line of door 'gate'" in refusal(with_door, astride, flow=1)
    assert with_door(astride)[1] == []


def test_a_region_behind_a_one_way_door_is_left_out():
    scene, (note,) = with_door({"count": 20, "region": box(0, 0, 9, 6), "target": WEST}, one_way=[1, 0])
    assert "closed-off area" in note and scene.people.position[:, 0].max() < 6.1


def test_a_door_within_an_exit_gets_a_note():
    (note,) = with_door(WALKER | {"target": box(5.5, 2, 7, 3) | {"exit": True}}, flow=1)[1]
    assert "Door 'gate' lies within the exit" in note


def test_servers_and_their_queue():
    till = {"point": [2, 2], "servers": 2, "queue": [[3, 2], [5, 2], [5, 5]]}
    scene, notes = with_door(WALKER | {"target": "till"}, targets={"till": till})
    assert (scene.targets[0].servers, scene.targets[0].queue.length, notes) == (2, 5, [])
    assert scene.doors[0].flow == math.inf
    (note,) = with_door(targets={"till": till | {"queue": till["queue"][::-1]}})[1]
    assert "The first point of `queue` is its head" in note


@pytest.mark.parametrize(
    ("target", "said"),
    [
        ({"direction": [1, 0], "servers": 1}, "servers: a direction is never reached"),
        ({"each_in": EAST, "servers": 1}, "servers: `each_in` gives each person a point"),
        ({"point": [2, 2], "servers": 0}, "servers: must be at least 1"),
        ({"point": [2, 2], "queue": [[3, 2], [5, 2]]}, "queue: needs `servers`"),
        ({"point": [2, 2], "servers": 1, "queue": [[3, 1], [8, 1]]}, "queue: leaves the floor at (6, 1)"),
    ],
)
def test_faulty_servers_are_refused(target, said):
    assert said in refusal(scene_of, WALKER | {"target": target}, geometry=TWO_ROOMS)
