"""What a model says of its rooms, doors and stairs, and what becomes of it in the scenario."""

from dataclasses import replace

import pytest
import shapely
from shapely import box

from anticipate_cli.importing.checking import accepted
from anticipate_cli.importing.names import unoccupied_use
from tests.importing.imported import doors_of, layout_of, line_with, rooms_of, scene_of, uses_of
from tests.importing.models import House, Model, U, prism, rising, row, well_of

HALL = box(0, 0, 16, 2)
BAYS = [box(4 * n, 2.2, 4 * n + 3.8 + 0.2 * (n == 3), 6) for n in range(4)]
"""Three of 14.44 m2, and one of 15.2 m2."""


class Wing(Model):
    """A hall with four bays to its north. Its west door is 1.2 m wide, and that of each bay 1 m."""

    def __init__(self, doors=4, **placing):
        super().__init__(**placing)
        self.add("IfcBuildingStorey", name="Ground")
        self.add("IfcSlab", prism(box(-1, -1, 17, 7), -0.2, 0))
        self.outer = self.enclose(box(0, 0, 16, 6))
        self.entrance = self.cut(self.outer[2], prism(box(-0.4, 0.4, 0.1, 1.6), 0, 2.1), 0, "IfcDoor")
        self.inner = self.add("IfcWall", prism(box(0, 2, 16, 2.2), 0, 2.8))
        for x in (3.8, 7.8, 11.8):
            self.add("IfcWall", prism(box(x, 2.2, x + 0.2, 6), 0, 2.8))
        self.doors = [self.cut(self.inner, self.doorway(n), 0, "IfcDoor") for n in range(doors)]

    def doorway(self, bay, width=1.0, low=0.0, high=2.1):
        return prism(box(4 * bay + 1, 1.95, 4 * bay + 1 + width, 2.25), low, high)


@pytest.fixture
def imported(tmp_path):
    return lambda model, **flags: layout_of(model.save(tmp_path / "model.ifc"), **flags)


@pytest.mark.parametrize(("schema", "feet"), [("IFC2X3", False), ("IFC4", True)])
def test_spaces_become_rooms_and_doors_have_their_clear_widths(imported, tmp_path, schema, feet):
    model = Wing(schema=schema, feet=feet, turn=25, origin=(5e5, 5.6e6))
    model.classify(model.space(HALL, "0.00", "Hall"), "Circulation")
    first, second = (model.space(bay, f"1.0{n}", "Office") for n, bay in enumerate(BAYS[:2]))
    model.set_property(second, "OccupancyType", "Business")
    model.set_area(first, 14.44)
    model.footprint(model.space(None, "Store", "7"), BAYS[2])
    model.space(BAYS[3], "L1", "Aufzug")
    model.entrance.Name = "Main entrance"
    model.set_lining(model.doors[0], 0.05)
    model.set_property(model.doors[1], "Clear Width", 0.85 * model.per_metre)
    model.set_property(model.doors[1], "Mark", "T2")
    model.doors[2].OverallWidth, model.doors[2].OverallHeight = 2.1 * model.per_metre, 0.94 * model.per_metre
    layout = imported(model)
    scene = scene_of(layout, tmp_path)
    areas = {"Hall 0.00": 32, "Office 1.00": 14.44, "Office 1.01": 14.44, "Store 7": 14.44, "Aufzug L1": 15.2}
    assert {room.name: room.shape.area for room in scene.named_rooms} == pytest.approx(areas, rel=0.01)
    assert [uses_of(layout)[name] for name in areas] == ["Circulation", "Office", "Business", "Store", "lift"]
    widths = {"Main entrance": 1.2, "door Office 1.00": 0.9, "door T2": 0.85, "door Store 7": 0.94}
    built = {door.name: shapely.LineString(door.line).length for door in scene.doors}
    assert built == pytest.approx(widths | {"door Aufzug L1": 1.0}, abs=0.015)
    assert [target.name for target in scene.targets] == ["exit Main entrance"]
    assert len(scene.people) == 4 + 2 + 2 + 2
    assert "heights as their widths" in line_with(layout, "Not as in the model")
    assert doors_of(imported(model, door_frame=0.1))["Main entrance"] == pytest.approx(1.0, abs=0.015)


def test_a_class_that_all_spaces_share_is_no_use_and_numbers_stay_apart(imported, tmp_path):
    model = Wing()
    for area, number, called in zip(
        [HALL, *BAYS], ("0", "1.1", "1.10", "01", "1"), ["Hall", *[None] * 4], strict=True
    ):
        model.classify(model.space(area, number, called), "General")
    rooms = {room.name: room.use for room in scene_of(imported(model), tmp_path).named_rooms}
    assert rooms == {"Hall 0": "Hall", "1.1": "", "1.10 (2)": "", "01": "", "1 (2)": ""}


def test_without_spaces_the_walls_and_doors_make_the_rooms(imported):
    assert sorted(rooms_of(imported(Wing())).values()) == pytest.approx([14.44] * 3 + [15.2, 32], rel=0.01)


def test_any_name_is_kept_and_none_twice(imported, tmp_path):
    model = Wing()
    names = ['<b>"R&D" #1: [a/b]*', "会議室", "会議室", "no", "*"]
    for area, name in zip([HALL, *BAYS], names, strict=True):
        model.space(area, name)
    scene = scene_of(imported(model), tmp_path)
    assert {room.name for room in scene.named_rooms} == {names[0], "会議室", "会議室 (2)", "no", "space-1"}
    assert len(scene.people) == 12 and scene.targets[0].name == f"exit {names[0]}"


def test_each_room_that_is_missing_or_differs_is_named_with_the_cause(imported, tmp_path):
    model = Wing(doors=3)
    for area, name in [(box(0, 0, 16, 6), "Flat"), (HALL, "Hall"), (None, "Planned"), (BAYS[3], "Vault")]:
        model.space(area, name)
    model.set_area(model.space(BAYS[0], "Gross"), 16.0)
    model.space(BAYS[1], "Plant")
    model.add("IfcFlowStorageDevice", prism(box(5, 4, 7, 5), 0, 2))
    model.space(BAYS[2], "Study")
    model.space(BAYS[2], "Copy")
    model.space(HALL, "Attic", z=3)
    model.set_property(model.space(box(-4, 0, -0.3, 5), "Terrace"), "IsExternal", True)
    layout = imported(model)
    assert {room.name for room in scene_of(layout, tmp_path).named_rooms} == {
        "Hall",
        "Gross",
        "Plant",
        "Study",
    }
    for name, cause in [
        ("Flat", "other spaces"),
        ("Copy", "other spaces"),
        ("Planned", "no shape"),
        ("Vault", "no way to an exit"),
        ("Attic", "no storey"),
        ("Terrace", "out of doors"),
        ("Gross (14.4 m2, not 16.0)", "areas that it states"),
        ("Plant (12.4 m2, not 14.4)", "obstacles"),
    ]:
        assert cause in line_with(layout, name)


def test_each_door_that_is_missing_or_differs_is_named_with_the_cause(imported):
    model = Wing(doors=0)
    model.cut(model.inner, model.doorway(0, low=0.8, high=1.4), 0, "IfcDoor").Name = "Hatch"
    model.add("IfcDoor", name="Unplaced")
    model.add("IfcDoor", model.doorway(1, 0.9), name="Without opening")
    for name, x in (("Left", 9), ("Right", 9.8)):
        model.add("IfcDoor", prism(box(x, 2, x + 0.8, 2.2), 0, 2.1), name=name).OverallWidth = 800.0
    model.cut(model.inner, model.doorway(3, 1.2), 0, "IfcDoor").Name = "Blocked"
    model.add("IfcFlowTerminal", prism(box(13, 1.9, 13.3, 2.3), 0, 1))
    layout = imported(model)
    widths = {"door-1": 1.2, "Without opening": 0.9, "Left": 1.6, "Blocked": 0.9}
    assert doors_of(layout) == pytest.approx(widths, abs=0.015)
    for name, cause in [
        ("Hatch at 1.5,2.1", "hatches"),
        ("Unplaced", "neither a shape nor an opening"),
        ("Right at 10.2,2.1 on Ground (1.60 m, not 0.80)", "the leaf beside it"),
        ("Blocked at 13.6,2.1 on Ground (0.90 m, not 1.20)", "obstacle narrows"),
    ]:
        assert cause in line_with(layout, name)


def test_a_door_that_the_checks_refuse_is_left_out_with_a_note(imported):
    layout = imported(Wing())
    (level,) = layout.levels
    first, *rest = level.doors
    astray = first._replace(opening=replace(first.opening, line=shapely.LineString([(5, 1), (6, 1)])))
    layout, fault = accepted(replace(layout, levels=[replace(level, doors=(astray, *rest))]))
    assert fault is None and layout.levels[0].doors == tuple(rest)
    assert "does not span an opening" in line_with(layout, f"the doors {first.name}.")


def test_the_flights_of_a_stair_share_its_name_and_the_scenario_stays_short(imported, tmp_path):
    straight = row((3, 0.6), (0.25, 0), 15)
    model = House(well_of(U), storeys=tuple("01234"), spaces=False)
    for z in (0, 3, 6, 9):
        model.add("IfcStair", *rising(U), z=z, name=f"Stair:Concrete:10{z:02}")
    model.add("IfcStair", *rising(straight), name="Gallery steps")
    model.cut(model.file.by_type("IfcSlab")[1], prism(well_of(straight), -1, 1), 3)
    model.space(box(1.5, 3.8, 6, 6), "North stair", height=14.8)
    for z in range(0, 15, 3):
        model.space(box(0, 0, 10, 3.8), f"{z // 3}.01", "Office", z=z, height=3.5)
    layout = imported(model)
    stairs = [flight.part_of for flight in layout.flights.values()]
    assert sorted(stairs) == ["Gallery steps"] + ["North stair"] * 8
    uses = uses_of(layout)
    assert (uses["North stair"], uses["North stair on 4"], uses["landing-1"]) == ("stair",) * 3
    assert [name for name in uses if name.startswith("Office")] == [f"Office {n}.01" for n in range(5)]
    assert set(scene_of(layout, tmp_path).people.level.tolist()) == {0, 1, 2, 3, 4}
    assert len((tmp_path / "imported.yaml").read_text("utf-8").splitlines()) < 20


@pytest.mark.parametrize(
    ("name", "use"),
    [
        ("Treppenhaus 2", "stair"),
        ("LIFT_A", "lift"),
        ("Schacht", "shaft"),
        ("Lift lobby", ""),
        ("Upstairs", ""),
    ],
)
def test_stairs_lifts_and_shafts_are_known_by_their_names(name, use):
    assert unoccupied_use(name) == use
