"""Where a floor is cut into rooms, and where it is not."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import affinity, box

from anticipate_cli.network.rooms import Network
from anticipate_cli.scene import Door, Floor
from tests.engine.buildings.sites import lift, scene_from, stair, two_floors
from tests.engine.runs import door, walker

HALL = box(0, 0, 24, 12)


def cut(*obstacles, floor=HALL, doors=(), necks="all"):
    return Network.of(Floor(floor.difference(shapely.union_all(obstacles))), None, doors, necks=necks)


def wall(*gaps, thickness=0.2):
    """Across the hall at x = 10, with gaps between pairs of y."""
    return box(10, 0, 10 + thickness, 12).difference(shapely.union_all([box(9, a, 20, b) for a, b in gaps]))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0.5, 4), st.floats(0.05, 6), st.floats(0.5, 7), st.floats(0, 180))
def test_a_doorway_or_a_tunnel_is_cut_once_in_its_middle(width, thickness, start, degrees):
    floor = HALL.difference(wall((start, start + width), thickness=thickness))
    network = cut(floor=affinity.rotate(floor, degrees, origin=(0, 0)))
    (neck,) = network.portals
    middle = affinity.rotate(shapely.LineString(neck.line).centroid, -degrees, origin=(0, 0))
    assert sorted(neck.rooms) == [0, 1] and neck.width == pytest.approx(width, abs=0.05)
    assert middle.distance(shapely.Point(10 + thickness / 2, start + width / 2)) < 0.3
    assert sum(room.shape.area for room in network.rooms) == pytest.approx(floor.area, rel=1e-3)


@pytest.mark.parametrize("pier", [0.9, 3, 6])
def test_each_of_the_doors_in_one_wall_is_a_portal(pier):
    network = cut(wall((1, 1.8), (1.8 + pier, 2.6 + pier)))
    assert len(network.rooms) == 2 and [round(one.width, 1) for one in network.portals] == [0.8, 0.8]


@pytest.mark.parametrize(
    "obstacles",
    [
        [box(10, y, 10.4, y + 0.4) for y in range(2, 12, 2)],
        [box(x, y, x + 1.6, y + 0.8) for x in np.arange(1, 22, 2.6) for y in np.arange(1, 11, 1.8)],
        [box(10, 3, 10.2, 10)],
    ],
    ids=["a row of pillars", "desks", "a screen"],
)
def test_furniture_makes_no_rooms(obstacles):
    network = cut(*obstacles, floor=box(0, 0, 24, 12) if len(obstacles) > 1 else box(0, 0, 24, 20))
    assert len(network.rooms) == 1 and not network.portals


def test_a_bend_a_crossing_and_a_crack_are_no_clear_necks():
    corridors = shapely.union_all([box(0, 0, 20, 2), box(9, -9, 11, 11), box(18, 0, 20, 11)])
    assert len(cut(floor=corridors, necks="clear").rooms) == 1
    cracked = cut(wall((5, 5.1)))
    assert len(cracked.rooms) == 2 and not cracked.portals


def test_a_declared_door_takes_the_place_of_its_neck_and_forward_is_to_its_right():
    network = cut(wall((5, 6)), doors=(Door("gate", ((10.1, 5), (10.1, 6))),))
    (gate,) = network.portals
    behind, forward = (network.rooms[room].shape.centroid.x for room in gate.rooms)
    assert (gate.kind, gate.name) == ("door", "gate") and behind < 10 < forward


def test_a_door_that_one_can_walk_round_has_the_same_room_on_both_sides():
    network = cut(box(10, 1, 10.2, 2), doors=(Door("gate", ((10.1, 0), (10.1, 1))),))
    assert [portal.rooms for portal in network.portals] == [(0, 0)]


def test_flights_and_lifts_join_the_rooms_of_their_levels():
    someone = walker(1, 3, door(11, 5, 12, 6, level="top"), level="ground")
    network = scene_from(two_floors(someone, stairs={"main": stair()}, lifts={"car": lift()})).network
    joined = [(one.name, *(network.rooms[room].level for room in one.rooms)) for one in network.portals]
    assert joined == [("main", 0, 2), ("main", 1, 2), ("car", 1, 3), ("car", 0, 3)]
    assert all(math.isclose(one.width, math.dist(*one.line)) for one in network.portals)
