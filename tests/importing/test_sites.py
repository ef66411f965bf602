"""Models with outside stairs, landings that look like storeys, and several buildings."""

import numpy as np
import pytest
from shapely import box

from anticipate_cli.importing.picture import import_picture
from tests.importing.imported import layout_of, said, scene_of
from tests.importing.models import EAST, SOUTH, TREADS, WEST, House, fan, prism, rising, row, well_of

OUTSIDE_U = [*row((2.5, -2), EAST, 7), box(4.25, -2.5, 5.3, -0.4), *row((4.25, -0.9), WEST, 7)]
"""It comes to each storey before the door, south of the house."""


def exits_of(layout):
    return {level.storey.name: len(level.exits) for level in layout.storeys}


@pytest.mark.parametrize(("landing", "has_paving"), [("IfcSlab", True), ("IfcPlate", False)])
def test_an_escape_stair_is_the_way_out_of_every_storey(tmp_path, landing, has_paving):
    house = House(storeys=("0", "1", "2"), around=0, turn=20)
    if has_paving:
        house.add("IfcSlab", prism(box(-5, -8, 15, -0.3), -0.3, -0.1))
    for z in (0, 3):
        deck = house.add(landing, prism(box(0.8, -2.5, 2.5, -0.32), 2.9, 3), z=z)
        flights = house.add("IfcStairFlight", *rising(OUTSIDE_U), z=z)
        house.assemble("IfcStair", flights, *[deck] * (landing == "IfcPlate"))
        house.add("IfcRailing", prism(box(0.8, -2.5, 0.85, -0.32), 3, 4), z=z)
    layout = layout_of(house.save(tmp_path / "house.ifc"))
    assert exits_of(layout) == {"0": 2, "1": 0, "2": 0} and len(layout.flights) == 4
    assert "Outside stairs reach the ground" in said(layout)
    assert "balcon" not in said(layout) and "Doubt" not in said(layout)
    assert all(house.placed(box(0, -0.3, 10, 6)).covers(level.start) for level in layout.storeys)
    assert len(scene_of(layout, tmp_path).building.flights) == 4


def straight_stair(house, bottom):
    """From the south up to a landing before the upper door."""
    treads = row((1.5, -1.5), SOUTH, 17, nosing=0)[::-1]
    tops = np.linspace(bottom, 3, len(treads) + 2)[1:-1]
    house.add("IfcStair", *(prism(tread, top - 0.05, top) for tread, top in zip(treads, tops, strict=True)))
    house.add("IfcSlab", prism(box(0.8, -1.5, 2.2, -0.3), 2.9, 3))


@pytest.mark.parametrize(
    ("treads", "landing"),
    [
        (row((1.5, -4.1), (0, 0.25), 15), None),
        (fan((2.5, -1.8), -180, 90, 15, 0.15, 1.35), ("IfcSlab", box(0.9, -1.8, 2.5, -0.3))),
        (row((6.25, -0.85), WEST, 15), ("IfcBuildingElementProxy", box(0.8, -1.35, 2.5, -0.35))),
        (row((11.3, -5.55), (0, 0.25), 15), ("IfcSlab", box(0, -1.8, 12, -0.3))),
    ],
    ids=["over the front door", "spiral", "along the wall", "from a gallery"],
)
def test_outside_stairs_of_other_forms_are_a_way_out(tmp_path, treads, landing):
    house = House(around=0)
    house.add("IfcStair", *rising(treads))
    if landing:
        house.add(landing[0], prism(landing[1], 2.9, 3))
    layout = layout_of(house.save(tmp_path / "house.ifc"))
    assert sum(exits_of(layout).values()) == 2 and exits_of(layout)["First"] == 0
    assert not layout.unused and "balcon" not in said(layout) and "Doubt" not in said(layout)
    scene_of(layout, tmp_path)


def test_an_outside_stair_may_end_on_paving_below_the_ground_storey(tmp_path):
    straight_stair(house := House(around=0), -0.9)
    house.add("IfcSlab", prism(box(-20, -20, 30, 20), -1.1, -0.9))
    layout = layout_of(path := house.save(tmp_path / "house.ifc"))
    assert list(exits_of(layout).values()) == [1, 1, 0] and layout.storeys[0].start.is_empty
    assert list(exits_of(layout_of(path, storeys=("First",))).values()) == [1, 0]
    assert len(scene_of(layout, tmp_path).building.flights) == 1


def test_stairs_in_the_garden_are_no_way_out(tmp_path):
    house = House(storeys=["Ground"])
    house.add("IfcStair", *rising([*row((20, 0), EAST, 14), box(23.5, -1, 25, 1)]), z=-1)
    layout = layout_of(house.save(tmp_path / "house.ifc"))
    assert exits_of(layout) == {"Ground": 1} and "outside" not in said(layout).lower()


def test_an_outside_stair_that_ends_in_the_air_is_no_way_out_and_is_in_the_picture(tmp_path):
    straight_stair(house := House(well_of(TREADS["straight"]), around=0), 1.6)
    house.add("IfcStair", *rising(TREADS["straight"]))
    layout = layout_of(house.save(tmp_path / "house.ifc"))
    assert exits_of(layout) == {"Ground": 1, "First": 0} and "the flights at 1.5,-3.6" in said(layout)
    assert import_picture(layout).axes[0].get_ylim()[0] < -5.75


@pytest.mark.parametrize(
    ("landing", "is_listed"), [(box(4.75, 0, 10, 6), False), (box(4.75, 3.9, 6, 6), True)]
)
def test_nobody_starts_on_a_landing_that_is_large_or_is_listed_as_a_storey(tmp_path, landing, is_listed):
    treads = [*row((3, 5.5), EAST, 7), landing, *row((4.75, 4.4), WEST, 7)]
    house = House(well_of(treads))
    house.add("IfcStair", *rising(treads))
    if is_listed:
        house.add("IfcBuildingStorey", z=1.5, name="Landing")
    layout = layout_of(house.save(tmp_path / "house.ifc"))
    assert [level.start.is_empty for level in layout.storeys] == [False, True, False]
    assert len(scene_of(layout, tmp_path).building.flights) == 2
    assert f"{layout.storeys[1].storey.name}: Doubt" not in said(layout)


@pytest.mark.parametrize("z", [0.3, 0.6, -0.8, 3])
def test_two_buildings_are_both_kept_each_with_its_own_exit(tmp_path, z):
    site, room = House(well_of(TREADS["straight"])), box(30, 0, 40, 6)
    site.add("IfcStair", *rising(TREADS["straight"]))
    site.add("IfcBuildingStorey", z=z, name="Annex")
    site.add("IfcSlab", prism(room.buffer(2), -0.2, 0), z=z)
    site.cut(site.enclose(room, z)[0], prism(box(31, -0.5, 32, 0.2), 0, 2.1), z, "IfcDoor")
    layout = layout_of(site.save(tmp_path / "site.ifc"))
    exits = [area.centroid.x for level in layout.levels for area in level.exits.values()]
    assert sorted(exits) == pytest.approx([1.5, 31.5], abs=0.01)
    assert sum(level.floor.area for level in layout.levels) == pytest.approx(2 * 56.6 + 60.7, abs=1)
    assert "Doubt" not in said(layout) and said(layout).count("with no slab") == 1
    scene_of(layout, tmp_path)
