import math

import ezdxf
import pytest
import shapely

from anticipate_cli.importing.layers import OPENINGS, role_by_name
from anticipate_cli.scenario.geometry.dxf_drawing import Entity
from tests.importing.drafts import STYLES, Office, draw_dxf, pieces
from tests.importing.imported import level_of, said
from tests.scenario.samples import refusal


@pytest.mark.parametrize(("seed", "style"), list(enumerate(STYLES)))
def test_every_style_gives_the_known_floor_turned_and_far_from_the_origin(tmp_path, seed, style):
    office = Office(seed)
    placed = draw_dxf(office, tmp_path / "plan.dxf", style, turn=37 * seed, origin=(5e5, 5.6e6))
    level = level_of(tmp_path / "plan.dxf")
    known = office.outline.area if style == "single" else office.area
    assert level.floor.area == pytest.approx(known, rel=0.02)
    assert len(level.exits) == 2 and len(level.storey.doors) == len(office.doors) + 1
    assert all(level.start.contains(shapely.Point(placed.transform(room).vec2)) for room in office.rooms)
    rooms = {room.name: (room.outline & level.floor).area for room in level.rooms}
    areas = [rooms.pop(f"Office 1.{number:02}") for number in range(len(office.rooms))]
    assert list(rooms) == ["room-1"]  # the corridor
    if style != "single":  # whose rooms reach to the axes of their walls
        assert areas == pytest.approx(office.areas, rel=0.02)
    widths = sorted(door.axes()[0] for door in (office.double_door, *office.doors))
    assert sorted(door.width for door in level.doors) == pytest.approx(widths, abs=0.05)


@pytest.mark.parametrize(("unit", "states", "flag"), [(0.0254, 4, "in"), (0.001, 6, "mm"), (0.01, 0, "cm")])
def test_a_unit_that_makes_doors_absurd_is_doubted(tmp_path, unit, states, flag):
    draw_dxf(Office(0), tmp_path / "plan.dxf", "double", unit=unit, states=states)
    level = level_of(tmp_path / "plan.dxf")
    assert level.floor.area == pytest.approx(Office(0).area, rel=0.02)
    assert said(level).startswith("Doubt") and f"Guessed --units {flag}" in said(level)


def test_a_given_scale_is_obeyed_even_if_it_is_doubted(tmp_path):
    draw_dxf(Office(0), tmp_path / "plan.dxf", "single")
    level = level_of(tmp_path / "plan.dxf", scale=0.003)
    assert level.floor.area == pytest.approx(9 * Office(0).outline.area, rel=0.02) and "Doubt" in said(level)


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("A-WALL-EXTR", "walls"),
        ("A_Aussenwände", "walls"),
        ("S-COLS", "walls"),
        ("doors-xref$0$A-GLAZ", "windows"),
        ("Türen", "doors"),
        ("Structure", None),
        ("DoorsAndWindows", OPENINGS),
        ("A-DOOR-IDEN", "other"),
        ("A-FLOR-STRS", "stairs"),
    ],
)
def test_the_usual_names_are_known(name, role):
    assert role_by_name(name) == role


@pytest.fixture
def sketch(tmp_path):
    """Imports shapes in metres, given by layer, as loose lines."""

    def read(layers, **flags):
        drawing = ezdxf.new(units=ezdxf.units.M)
        for layer, shapes in layers.items():
            for shape in shapely.get_parts(shapely.from_wkt(shapes) if isinstance(shapes, str) else shapes):
                for ends in pieces(shape.boundary if shape.area else shape):
                    drawing.modelspace().add_line(*ends, dxfattribs={"layer": layer})
        drawing.saveas(tmp_path / "plan.dxf")
        return level_of(tmp_path / "plan.dxf", **flags)

    return read


HALL = shapely.box(0, 0, 20, 10)
SHELL = HALL.buffer(0.3, join_style="mitre") - HALL - shapely.box(4, -1, 5, 0)


def test_layers_are_chosen_by_wildcard(sketch, tmp_path):
    layers = {"X-01": SHELL, "X-02": shapely.box(9, 4, 11, 6), "Walls": shapely.box(14, 4, 16, 6)}
    assert sketch(layers).floor.area == pytest.approx(4, rel=0.1)
    drawing = tmp_path / "plan.dxf"
    assert level_of(drawing, layers={"walls": ["x-*"]}).floor.area == pytest.approx(196.7, abs=0.3)
    assert "Did you mean 'X-01'" in refusal(level_of, drawing, layers={"walls": ["X-1"]})


@pytest.mark.parametrize(
    "around", [shapely.LineString([(2, -0.3), (2, -3), (7, -3), (7, -0.3)]), shapely.box(-20, -20, 40, 30)]
)
def test_a_porch_or_the_sheet_s_border_is_no_wall(sketch, around):
    level = sketch({"0": [SHELL, around]})
    assert level.floor.area == pytest.approx(200.7, abs=0.3) and len(level.exits) == 1


def test_a_wide_entrance_is_an_exit_and_a_small_gap_is_none(sketch):
    level = sketch(
        {"Walls": "MULTILINESTRING ((6 0, 0 0, 0 10, 9 10), (9.2 10, 20 10, 20 0.1), (20 0, 14 0))"}
    )
    assert [exit.bounds[::2] for exit in level.exits.values()] == [pytest.approx((6, 14), abs=0.05)]


def test_a_round_hall_with_thick_walls_has_its_door(sketch):
    inside = shapely.Point(0, 0).buffer(10)
    level = sketch({"Walls": inside.buffer(0.8) - inside - shapely.box(0, -1, 12, 1)})
    assert level.floor.area == pytest.approx(math.pi * 100, rel=0.02) and len(level.exits) == 1


def test_a_room_without_a_door_is_left_out_and_named(sketch):
    level = sketch({"Walls": [SHELL, shapely.LineString([(15, 0), (15, 10)])]})
    assert level.floor.area == pytest.approx(150.7, abs=0.4) and "49.9 m2 with no way" in said(level)


def test_on_an_upper_storey_the_treads_are_the_exit(sketch):
    treads = [shapely.LineString([(1 + 0.28 * step, 1), (1 + 0.28 * step, 2.5)]) for step in range(12)]
    level = sketch({"Walls": HALL, "Stairs": treads})
    assert level.exits["stair-head-1"].bounds == pytest.approx((1, 1, 4.08, 2.5), abs=0.02)


def test_a_prepared_outline_is_kept_exactly(sketch):
    level = sketch(
        {"walkable": HALL, "obstacles": shapely.box(5, 0.45, 6, 10), "exits": shapely.box(0, 0, 1, 1)}
    )
    assert level.floor.area == pytest.approx(200 - 9.55) and list(level.exits) == ["exit-1"]


def test_a_tangle_of_lines_is_refused(sketch):
    lines = [[(n, 0), (n, 200)] for n in range(200)] + [[(0, n), (200, n)] for n in range(200)]
    assert "cross more than" in refusal(sketch, {"Walls": shapely.MultiLineString(lines)})


def test_a_room_that_is_open_to_the_outside_is_doubted(sketch):
    wing = shapely.LineString([(20.3, 10), (40, 10), (40, 0), (36, 0)])
    assert "enclose no floor" in said(sketch({"Walls": [SHELL, wing]}, wall_thickness=0.1))
    assert "enclose no floor" not in said(sketch({"Walls": SHELL}))


def test_seats_are_counted_before_they_are_drawn_and_do_not_burden_the_picture(tmp_path, monkeypatch):
    drawing = ezdxf.new(units=ezdxf.units.M)
    space = drawing.modelspace()
    space.add_lwpolyline(shapely.box(0, 0, 40, 40).exterior.coords, dxfattribs={"layer": "walls"})
    drawing.blocks.new("seat").add_lwpolyline([(n / 2000, n % 2 / 3) for n in range(1001)])
    space.add_blockref("seat", (1, 1), dxfattribs={"layer": "furniture"}).grid((30, 30), (1, 1))
    drawing.saveas(path := tmp_path / "plan.dxf")
    level = level_of(path)
    assert "picture omits" in said(level) and len(level.storey.backdrop.lines) == 1
    monkeypatch.setattr(Entity, "lines", None)
    assert "900,000 straight pieces" in refusal(level_of, path, layers={"walls": ["furniture"]})
