import pytest
import shapely
from shapely import affinity, box

from anticipate_cli.network.exits import exit_openings
from anticipate_cli.network.rooms import Network
from anticipate_cli.scene import Floor, Target

ROOM = box(0, 0, 10, 10)
WITH_DOORWAY = ROOM.union(box(10, 4.5, 10.7, 5.5))


@pytest.mark.parametrize("degrees", [0, 33])
@pytest.mark.parametrize(
    ("floor", "shape", "widths"),
    [
        (WITH_DOORWAY, box(10.3, 4.4, 10.8, 5.6), [1]),
        (WITH_DOORWAY, box(9.5, 4, 11, 6), [1]),
        (ROOM, box(-0.1, 5, 0.5, 7), [2]),
        (ROOM, box(9.5, -0.1, 10.1, 1), [1]),
        (ROOM, box(4, 4, 5.5, 5), [1.5]),
        (box(0, 0, 10, 1.2), box(7, -1, 11, 2), [1.2]),
        (ROOM, box(-0.1, 1, 0.5, 2).union(box(-0.1, 5, 0.5, 8)), [1, 3]),
        (ROOM, shapely.Point(5, 5), []),
    ],
)
def test_an_exit_is_as_wide_as_the_door_that_it_stands_for(floor, shape, widths, degrees):
    floor, shape = (affinity.rotate(one, degrees, (0, 0)) for one in (floor, shape))
    found = exit_openings(Target("out", shape, exit=True), floor)
    assert sorted(opening.width for opening in found) == pytest.approx(widths, abs=1e-3)


def neck_widths(floor, *exits, **options):
    targets = [Target("out", shape, exit=True) for shape in exits]
    return [portal.width for portal in Network.of(Floor(floor), None, (), targets, **options).portals]


def test_a_doorway_into_a_corridor_that_is_hardly_wider_is_a_slight_neck():
    floor = shapely.union_all([ROOM, box(10, 4.5, 10.2, 5.5), box(10.2, 4.4, 16, 5.6)])
    assert neck_widths(floor) == pytest.approx([1])
    assert neck_widths(floor, necks="clear") == []


def test_a_doorway_into_a_shallow_porch_is_a_neck_if_the_porch_has_a_wide_exit():
    floor = shapely.union_all([ROOM, box(10, 4.5, 10.2, 5.5), box(10.2, 3, 10.8, 7)])
    assert neck_widths(floor, box(10.5, 3, 10.8, 7)) == pytest.approx([1])


@pytest.mark.parametrize(
    "shape", [box(9.5, 0, 10, 10), box(9.5, 0, 10, 1), box(0, 5, 0.5, 7), box(0, 0, 5, 10)]
)
def test_an_exit_in_a_room_makes_no_neck(shape):
    assert neck_widths(ROOM, shape) == []
