"""What becomes of each kind of element in a house of one storey, whose empty floor has 60.45 m2."""

import re

import pytest
import shapely
from shapely import box

from tests.cli.command_line import exit_code
from tests.importing.imported import level_of, line_with, said, width_at
from tests.importing.models import House, prism, upright
from tests.importing.random_models import Suite, errors_of
from tests.scenario.samples import refusal

EMPTY = 60 - 0.25 + 0.7
PARTITION, BLOCK = prism(box(4, 0, 4.2, 6), 0, 2.8), box(4, 2, 6, 4)


@pytest.fixture
def house():
    return House(storeys=["Ground"])


@pytest.fixture
def read(house, tmp_path):
    return lambda **flags: level_of(house.save(tmp_path / "house.ifc"), **flags)


@pytest.mark.parametrize("seed", range(6))
def test_random_models_give_their_floor_and_passages(tmp_path, seed):
    suite = Suite(seed)
    level = level_of(suite.model.save(tmp_path / "suite.ifc"))
    area, widths = errors_of(suite, level)
    assert abs(area) < 0.02 and max(map(abs, widths)) < 0.05 and len(level.exits) == 1
    counted = sum(map(int, re.findall(r"(\d+) Ifc", said(level).partition("Lifts and")[0])))
    assert counted == len(suite.model.file.by_type("IfcElement"))


@pytest.mark.parametrize("filling", [None, "IfcDoor"])
def test_only_the_part_of_an_opening_beside_a_counter_is_passed(house, read, filling):
    void = upright(box(1, 0, 1.9, 2.1) | box(1.9, 1, 5, 2.1), 3.8, 4.4)
    house.cut(house.add("IfcWall", PARTITION), void, 0, filling)
    assert width_at(read(), 4.1) == pytest.approx(0.9, abs=0.02)


@pytest.mark.parametrize("has_a_void", [True, False])
def test_a_hatch_is_wall_with_a_doubt(house, read, has_a_void):
    wall, hatch = house.add("IfcWall", PARTITION), prism(box(4, 2, 4.2, 2.7), 0.4, 1.2)
    house.cut(wall, hatch, 0, "IfcDoor") if has_a_void else house.add("IfcDoor", hatch)
    level = read()
    assert width_at(level, 4.1) == 0 and "from 0.4 to 1.2 m up" in line_with(level, "Doubt")


def test_a_gate_in_a_low_wall_is_passed(house, read):
    wall = house.add("IfcWall", prism(box(4, 0, 4.2, 6), 0, 1))
    house.cut(wall, prism(box(3.9, 2, 4.3, 2.8), 0, 1), 0, "IfcDoor")
    assert width_at(read(), 4.1) == pytest.approx(0.8, abs=0.02)


def test_a_wall_is_read_from_its_parts_and_one_without_any_is_named(house, read):
    house.assemble("IfcWall", house.add("IfcBuildingElementPart", prism(box(4, 0, 4.2, 4.5), 0, 2.8)))
    house.add("IfcColumn")
    level = read()
    assert width_at(level, 4.1) == pytest.approx(1.5, abs=0.02)
    assert line_with(level, "no readable shape").endswith(": 1 IfcColumn.")


@pytest.mark.parametrize(
    ("kind", "heights", "taken", "words"),
    [
        ("IfcChimney", (0, 2.8), 4, "Read as floor, walls"),
        ("IfcBuildingElementProxy", (0, 1), 4, "Read as obstacles"),
        ("IfcDuctSegment", (1.6, 2), 4, "Read as obstacles"),
        ("IfcSlab", (1.2, 1.4), 4, "Read as obstacles"),
        ("IfcRoof", (lambda x: x - 3.2, lambda x: x - 3), 2, "Read as obstacles"),
        ("IfcBeam", (1.9, 2.3), 0, "above people's heads"),
        ("IfcFurniture", (0, 1), 0, "as furniture"),
        ("IfcVirtualElement", (0, 2.8), 0, "no solids"),
        ("IfcSite", (-1, 1), 0, "neither elements"),
    ],
)
def test_a_solid_is_an_obstacle_where_it_is_in_the_way_or_is_named(house, read, kind, heights, taken, words):
    house.add(kind, prism(BLOCK, *heights))
    level = read()
    assert level.floor.area == pytest.approx(EMPTY - taken, abs=0.1) and f"1 {kind}" in line_with(
        level, words
    )


def test_copies_of_one_shape_stand_each_in_its_place(house, read):
    house.repeat("IfcSanitaryTerminal", prism(box(0, 0, 2, 0.5), 0, 1), [(3, 1, 90), (5, 4, 0), (30, 0, 0)])
    level = read()
    assert (width_at(level, 2.75), width_at(level, 6)) == pytest.approx((4, 5.5), abs=0.02)
    assert "1 IfcSanitaryTerminal" in line_with(level, "away from the floor")


def test_terrain_that_passes_through_the_house_is_a_doubt_and_no_obstacle(house, read):
    house.add("IfcBuildingElementProxy", prism(box(6, -20, 30, 20), -1, 1), name="Site")
    level = read()
    assert level.floor.area == pytest.approx(EMPTY, abs=0.1) and "'Site'" in line_with(level, "Doubt")
    assert width_at(read(layers={"obstacles": ["site"]}), 7) == 0


def test_flags_choose_elements_by_class_or_name(house, read, tmp_path, capsys):
    house.add("IfcFurniture", prism(BLOCK, 0, 1), name="Desk, large")
    for pattern in ("IfcFurnishingElement", "desk*", "Desk, large"):
        assert read(layers={"obstacles": [pattern]}).floor.area == pytest.approx(EMPTY - 4, abs=0.1)
    assert "Did you mean 'IfcColumn'" in refusal(read, leave_out=("IfcColum",))
    assert (
        exit_code("import", tmp_path / "house.ifc", "--leave-out", "IfcColumn", "-o", tmp_path / "a.yaml")
        == 0
    )
    assert re.search(r"as asked: 1 IfcColumn.*Floor: 60\.[67] m2", capsys.readouterr().err, re.S)


def test_an_external_space_is_out_of_doors(house, read):
    house.set_property(house.add("IfcSpace", prism(box(-0.3, -3, 10.3, -0.3), 0, 2.8)), "IsExternal", True)
    level = read()
    assert [area.contains(shapely.Point(1.5, -0.5)) for area in level.exits.values()] == [True]
    assert "Doubt" not in said(level)


def test_an_obstacle_in_a_door_is_a_doubt(house, read):
    house.cut(house.walls[0][1], prism(box(1, 6, 2, 6.3), 0, 2.1), 0, "IfcDoor")
    house.add("IfcFlowTerminal", prism(box(0.5, 6.35, 2.5, 7), 0, 1))
    level = read()
    assert len(level.exits) == 1 and "1 door(s) of Ground, at 1.5,6." in line_with(level, "Doubt")
