"""Route fields: walking distances that know the body's size, and who shares them."""

import numpy as np
import pytest

from anticipate_cli.model import POINT_REACH
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import look_up
from tests.engine.runs import EAST, both_presets, box, crowd, door, point, run, scene_of, walker

ROOM = box(0, 0, 10, 8)
# A gap of 0.5 m at y = 1, and one of 1.5 m at the top.
TWO_GAPS = {"walkable": ROOM, "obstacles": [box(5, 0, 5.2, 0.75), box(5, 1.25, 5.2, 6.5)]}


def atlas_of(*groups, **keys):
    return Atlas(scene_of("paper", *groups, **keys)).build_fields()


def way(atlas, xy, route=0, field="distance"):
    """The field's value, and the unit vector down it."""
    here = np.array([xy]) + atlas.site.offsets[0]
    value, *down = look_up(getattr(atlas.routes, field), np.array([route]), atlas.routes.grid, here)[0]
    return value, np.array(down)


@pytest.mark.parametrize("start", [(1, 1), (7, 7.5), (2.33, 4.01), (9.5, 0.5)])
def test_in_plain_sight_the_route_is_straight(start):
    distance, down = way(atlas_of(walker(1, 1, point(7, 4)), walkable=ROOM), start)
    to = np.subtract((7, 4), start)
    assert distance == pytest.approx(np.hypot(*to) - POINT_REACH, abs=0.05)
    np.testing.assert_allclose(down, to / np.hypot(*to), atol=0.03)


def test_a_route_keeps_a_body_s_radius_from_a_corner():
    def distance(radius):
        group = walker(4, 1, point(6, 1), radius=radius)
        return way(atlas_of(group, walkable=ROOM, obstacles=box(4.995, 0, 5.005, 5)), (4, 1))[0]

    for radius in (0.15, 0.6):
        to_tip = np.hypot(1, 4)
        arc = np.pi - np.arctan2(1, 4) - np.arccos(radius / to_tip)
        exact = 2 * (np.sqrt(to_tip**2 - radius**2) + radius * arc) - POINT_REACH
        assert distance(radius) == pytest.approx(exact, rel=0.04)


def test_a_gap_narrower_than_the_body_is_no_route():
    groups = (walker(2, y, "goal", radius=radius) for y, radius in ((1, 0.15), (2, 0.24), (3, 0.26)))
    atlas = atlas_of(*groups, targets={"goal": point(8, 1)}, **TWO_GAPS)
    assert atlas.size.tolist() == [0, 0, 1]
    slim, broad = (way(atlas, (2, 1), atlas.route_of[0, size])[0] for size in (0, 1))
    assert slim == pytest.approx(6 - POINT_REACH, abs=0.1) and broad > 2 * np.hypot(3, 5.5)


@both_presets
def test_the_slim_take_the_gap_and_the_broad_go_round(preset):
    pair = walker(3, 1, door(9, 0, 10, 2), radius=0.18), walker(1, 1, door(9, 0, 10, 2), radius=0.3)
    outcome = run(preset, *pair, **TWO_GAPS)
    assert outcome.all_arrived and outcome.audit().clean
    assert outcome.path(0)[:, 1].max() < 2 and outcome.path(1)[:, 1].max() > 6.5


def test_people_of_many_sizes_share_one_route_where_the_same_gaps_are_open_to_all():
    group = crowd(50, box(0, 0, 5, 8), door(9, 0, 10, 8), radius={"min": 0.15, "max": 0.25})
    assert len(atlas_of(group, walkable=ROOM, obstacles=box(6, 2, 7, 6)).destinations) == 1


def test_a_row_of_static_people_is_walked_round():
    row = {"positions": [[5, 0.25 + 0.5 * n] for n in range(12)], "static": True, "radius": 0.2}
    assert way(atlas_of(walker(2, 1, point(8, 1)), row, walkable=ROOM), (2, 1))[0] > 2 * np.hypot(3, 5)


def test_a_sealed_room_is_out_of_reach():
    atlas = atlas_of(walker(1, 1, point(4.9, 4)), walkable=ROOM, obstacles=box(5.02, 0, 5.021, 8))
    assert way(atlas, (5.6, 4))[0] >= UNREACHED > way(atlas, (4, 4))[0]


def test_a_point_pressed_against_a_wall_is_led_back_to_the_route():
    distance, down = way(atlas_of(walker(1, 1, door(9, 0, 10, 8)), walkable=ROOM), (3, 0.03))
    assert distance == pytest.approx(6, abs=0.25) and down[0] > 0.5 and down[1] > 0


def test_on_a_ridge_the_route_takes_a_side():
    atlas = atlas_of(walker(1, 4, point(9, 4)), walkable=ROOM, obstacles=box(4, 2, 6, 6))
    assert abs(way(atlas, (3, 4))[1][1]) > 0.7


def test_zones_enter_the_cost_but_not_the_distance():
    zones = {"stairs": box(2, 0, 4, 8, speed_factor=0.5), "mud": box(5, 0, 6, 8, avoid=3)}
    atlas = atlas_of(walker(1, 4, door(9, 0, 10, 8)), walkable=ROOM, zones=zones)
    assert way(atlas, (1, 4))[0] == pytest.approx(8, abs=0.05)
    assert way(atlas, (1, 4), field="cost")[0] == pytest.approx(8 + 2 + 3, abs=0.1)


def test_a_periodic_route_is_the_same_in_every_lap():
    atlas = atlas_of(walker(5, 4, point(1, 4)), walkable=ROOM, periodic="x")
    for x in (-1, 9, 49):
        distance, down = way(atlas, (x, 4))
        assert distance == pytest.approx(2 - POINT_REACH, abs=0.05) and down[0] > 0.99


def test_a_direction_runs_straight_in_the_clear_and_bends_round_an_obstacle():
    atlas = atlas_of(walker(1, 1, EAST), walkable=ROOM, obstacles=box(5, 3, 6, 8), periodic="x")
    np.testing.assert_allclose(way(atlas, (2, 1))[1], (1, 0), atol=0.02)
    assert way(atlas, (4, 6))[1][1] < -0.8
