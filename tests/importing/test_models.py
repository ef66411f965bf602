import sys

import numpy as np
import pytest
from shapely import box

from anticipate_cli.importing.options import Placed
from tests.importing.imported import layout_of, level_of, said, scene_of
from tests.importing.models import EAST, TREADS, WEST, House, U, prism, rising, row, well_of
from tests.scenario.samples import refusal


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    """Its flight rises from x = 2 to 5.75 along the north wall."""
    model = House(well_of(TREADS["straight"]))
    model.add("IfcStairFlight", *rising(TREADS["straight"], solid=True))
    model.add("IfcFurnishingElement", prism(box(3, 2, 4, 3), 0, 1))
    return model.save(tmp_path_factory.mktemp("ifc") / "house.ifc")


def test_storeys_become_levels_and_a_balcony_door_is_no_exit(house):
    layout = layout_of(house)
    ground, first = layout.levels
    assert [(s.storey.name, s.storey.elevation) for s in layout.levels] == [("Ground", 0), ("First", 3)]
    assert ground.floor.area == pytest.approx(60 - 3.8 - 0.25 + 0.7, abs=0.2)
    assert [exit.bounds for exit in ground.exits.values()] == [pytest.approx((1, -0.7, 2, -0.3), abs=0.01)]
    assert not first.exits and "--exit First:1.5,-0.5" in said(layout) and "1 IfcFurnishing" in said(layout)
    (flight,) = layout.flights.values()
    assert flight.footprint.bounds == pytest.approx((1.97, 5, 5.75, 6), abs=0.03) and flight.run[0] > 0


@pytest.mark.parametrize(
    ("form", "flights", "landings"),
    [
        ("L", 2, 1),
        ("winders", 2, 1),
        ("winders first", 1, 0),
        ("spiral", 5, 4),
    ],
)
def test_stairs_of_every_form_join_their_storeys_turned_and_far_away(tmp_path, form, flights, landings):
    model = House(well_of(TREADS[form]), turn=31, origin=(5e5, 5.6e6))
    model.add("IfcStair", *rising(TREADS[form]))
    layout = layout_of(model.save(tmp_path / "house.ifc"))
    assert (len(layout.flights), len(layout.levels) - 2) == (flights, landings) and "Doubt" not in said(
        layout
    )
    assert len(scene_of(layout, tmp_path).building.flights) == flights


@pytest.mark.parametrize("landing", ["slab", "missing"])
def test_a_landing_is_found_however_it_is_modelled(tmp_path, landing):
    model, blocks = House(well_of(U), storeys=("0", "1", "2")), rising(U)
    for z in (0, 3):
        parts = [model.add("IfcStairFlight", *half, z=z) for half in (blocks[:7], blocks[8:])]
        model.assemble("IfcStair", *parts)
        if landing == "slab":
            model.add("IfcSlab", blocks[7], z=z)
    building = scene_of(layout_of(model.save(tmp_path / "house.ifc")), tmp_path).building
    assert [building.rise(flight) for flight in building.flights] == pytest.approx([1.5] * 4, abs=0.01)
    assert [s.area.area for s in building.surfaces[3:5]] == pytest.approx([2.15] * 2, abs=0.15)


@pytest.mark.parametrize(("kind", "end", "section"), [("IfcRamp", 9.2, "ramps"), ("IfcStair", 5, "stairs")])
def test_a_smooth_slope_is_a_flight(tmp_path, kind, end, section):
    area = box(0.8, 4.5, end, 6)
    model = House(area)
    model.add(kind, prism(area, -0.1, lambda x: np.interp(x, [0.8, end], [0, 3])))
    ((name, flight),) = layout_of(model.save(tmp_path / "house.ifc")).flights.items()
    assert (name, flight.kind) == (
        f"{section[:-1]}-1 flight 1",
        section,
    ) and flight.footprint.bounds == pytest.approx(area.bounds, abs=0.03)


def test_stairs_that_are_not_understood_are_named_and_can_be_declared(tmp_path):
    model = House(box(2, 5, 6, 6))
    model.add("IfcStair", prism(box(2, 5, 6, 6), 0, 3))
    layout = layout_of(path := model.save(tmp_path / "house.ifc"))
    assert "stairs at 4.0,5.5 from 0.0 m up are not understood" in said(layout)
    assert [list(level.exits) for level in layout.levels] == [["exit-1"], ["stair-head-1"]]
    assert not scene_of(layout, tmp_path).building.flights
    assert scene_of(layout_of(path, flights=(Placed((2, 5.5, 6, 5.5, 1)),)), tmp_path).building.flights


def test_on_one_storey_alone_the_top_step_is_the_exit(house):
    level = level_of(house, storeys=("first",))
    assert [exit.centroid.x for exit in level.exits.values()] == [pytest.approx(5.8, abs=0.02)]
    assert "Did you mean 'First'" in refusal(level_of, house, storeys=("Frist",))


def test_a_cut_off_model_and_a_missing_extra_are_named(house, tmp_path, monkeypatch):
    (tmp_path / "half.ifc").write_bytes(house.read_bytes()[:5000])
    assert "cut off" in refusal(level_of, tmp_path / "half.ifc")
    monkeypatch.setitem(sys.modules, "ifcopenshell", None)
    assert "pip install ifcopenshell" in refusal(level_of, house)


def test_a_door_on_a_landing_is_an_exit_and_a_foundation_is_no_storey(tmp_path):
    treads = [*row((7.25, 5.5), EAST, 7), box(9, 3.9, 10, 6), *row((9, 4.4), WEST, 7)]
    model = House(well_of(treads))
    model.add("IfcStair", *rising(treads))
    model.cut(model.file.by_type("IfcWall")[3], prism(box(9.9, 4.5, 10.5, 5.5), 0, 1.3), 1.5, "IfcDoor")
    model.add("IfcBuildingStorey", z=-2, name="Footings")
    model.add("IfcSlab", prism(box(0, 0, 10, 6), -0.2, 0), z=-2)
    for wall in (
        box(-0.3, -0.3, 4, 0),
        box(5, -0.3, 10.3, 0),
        box(-0.3, 6, 10.3, 6.3),
        box(-0.3, 0, 0, 6),
        box(10, 0, 10.3, 6),
    ):
        model.add("IfcWall", prism(wall, 0, 1.8), z=-2)
    layout = layout_of(model.save(tmp_path / "house.ifc"))
    assert [(s.storey.elevation, len(s.exits)) for s in layout.levels] == [(0, 1), (1.5, 1), (3, 0)]
    assert "storeys Footings" in said(layout) and len(scene_of(layout, tmp_path).building.flights) == 2
