"""Every way to draw, hide or refer to a wall of 0.6 m2, in a room of 40 m2 with a pillar of 1 m2."""

import math

import ezdxf
import pytest
import shapely
from ezdxf.acis import api as acis
from ezdxf.render import MeshBuilder, forms
from ezdxf.xclip import XClip

from anticipate_cli.scenario.geometry import dxf_file
from anticipate_cli.scenario.geometry.dxf import read_dxf
from anticipate_cli.scenario.geometry.dxf_drawing import Drawing, Entity
from anticipate_cli.scenario.language.places import Dxf
from tests.scenario.samples import box, floor_of, refusal

WALL = [(4.9, 0), (5.1, 0), (5.1, 3), (4.9, 3)]
SOLID_WALL = forms.cube(center=False).scale(0.2, 3, 2.5).translate(4.9, 0, 0)


@pytest.fixture
def drawing():
    drawing = ezdxf.new("R2000", units=ezdxf.units.M)
    drawing.modelspace().add_lwpolyline([(7, 2), (8, 2), (8, 3), (7, 3)], close=True)
    return drawing


@pytest.fixture
def taken(drawing, tmp_path):
    """The floor that is lost besides the pillar."""

    def read(**choice):
        drawing.saveas(tmp_path / "plan.dxf")
        geometry = {"walkable": box(0, 0, 10, 4), "obstacles": {"dxf": {"file": "plan.dxf"} | choice}}
        return round(39 - floor_of(geometry, tmp_path).area.area, 6)

    return read


def face():
    mesh = MeshBuilder()
    mesh.add_face(WALL)
    return mesh


KINDS = {
    "mline": lambda space: space.add_mline(
        [(5, 0), (5, 1), (5, 3)], dxfattribs={"scale_factor": 0.2, "justification": 1}
    ),
    "mpolygon": lambda space: space.add_mpolygon().paths.add_polyline_path(WALL),
    "3dface": lambda space: space.add_3dface(WALL),
    "mesh": SOLID_WALL.render_mesh,
    "polyface": SOLID_WALL.render_polyface,
    "3dfaces": SOLID_WALL.render_3dfaces,
    "3dsolid": SOLID_WALL.render_3dsolid,
    "region": lambda space: acis.export_dxf(space.add_region(), [acis.body_from_mesh(face())]),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_a_wall_also_in_a_stretched_block(drawing, taken, kind):
    KINDS[kind](drawing.blocks.new("wall"))
    drawing.modelspace().add_blockref("wall", (-6, 0), dxfattribs={"xscale": 2})
    assert taken() == 1.2


def test_what_cannot_be_read_is_named(drawing, taken, capsys):
    drawing.modelspace().add_region(dxfattribs={"layer": "Walls"}).sat = ["damaged"]
    drawing.add_xref_def("absent.dwg", "core")
    drawing.modelspace().add_blockref("core", (0, 0))
    assert taken() == 0
    said = capsys.readouterr().err
    assert "1 REGION on layer 'Walls'" in said and "XREF absent.dwg" in said


def test_an_external_reference_is_read_from_its_base_point(drawing, taken, tmp_path):
    other = ezdxf.new()
    other.header["$INSBASE"] = (100, 0, 0)
    other.modelspace().add_lwpolyline([(x + 100, y) for x, y in WALL], close=True, dxfattribs={"layer": "W"})
    other.add_xref_def("plan.dxf", "host")
    other.modelspace().add_blockref("host", (0, 0))
    other.saveas(tmp_path / "core.dxf")
    drawing.add_xref_def(r"C:\plans\core.dwg", "core")
    drawing.modelspace().add_blockref("core", (0, 0))
    assert taken() == taken(layers=["0", "w"]) == 0.6
    drawing.layers.add("core|W").freeze()
    assert taken() == 0


def test_a_frozen_layer_hides_the_blocks_on_it_and_one_that_is_off_does_not(drawing, taken):
    drawing.blocks.new("wall").add_lwpolyline(WALL, close=True, dxfattribs={"layer": "Walls"})
    drawing.blocks.new("outer").add_blockref("wall", (0, 0), dxfattribs={"layer": "Other"})
    insert = drawing.modelspace().add_blockref("outer", (0, 0), dxfattribs={"layer": "Old"})
    old = drawing.layers.add("Old")
    old.off()
    assert taken() == 0.6
    old.freeze()
    assert taken() == taken(layers=["0", "Walls"]) == 0
    assert taken(layers=["0", "Walls", "Old"]) == 0.6
    old.thaw()
    insert.dxf.invisible = 1
    assert taken() == 0


def test_a_clipped_block_shows_only_what_is_within_its_boundary(drawing, taken):
    drawing.blocks.new("wall").add_lwpolyline(WALL, close=True)
    clip = XClip(drawing.blocks.new("outer").add_blockref("wall", (1, 0)))
    drawing.modelspace().add_blockref("outer", (-2, 0))
    clip.set_block_clipping_path([(4, -1), (6, 1)])
    assert taken() == 0.2
    clip.invert_clipping_path([(0, -5), (10, 5)], ignore_acad_compatibility=True)
    assert taken() == 0.4
    clip.disable_clipping()
    assert taken() == 0.6


def test_the_control_frame_of_a_fitted_polyline_is_no_wall(drawing, taken):
    line = drawing.modelspace().add_polyline2d(WALL, close=True)
    line.append_vertices([(0, 0), (9, 4)], dxfattribs={"flags": 16})
    assert taken() == 0.6


@pytest.mark.parametrize(("code", "metres"), [(10, 0.9144), (21, 1200 / 3937), (22, 100 / 3937), (7, 1000)])
def test_rare_units_are_known(drawing, taken, code, metres):
    drawing.header["$INSUNITS"] = code
    drawing.modelspace()[0].scale_uniform(1 / metres)
    assert taken() == 0


def test_a_cut_off_or_oversized_file_is_refused(drawing, taken, tmp_path, monkeypatch):
    taken()
    path = tmp_path / "plan.dxf"
    path.write_bytes(path.read_bytes()[:-20])
    assert "cut off" in refusal(floor_of, {"walkable": {"file": "plan.dxf"}}, tmp_path)
    drawing.modelspace().add_line((0, 0), (1, 1))
    monkeypatch.setattr(dxf_file, "MOST_ENTITIES", 1)
    assert "beyond the limits" in refusal(taken)


@pytest.mark.parametrize("ending", [b"\r", b"  \r\n"])
def test_any_line_ending_is_read(taken, tmp_path, ending):
    taken()
    path = tmp_path / "plan.dxf"
    path.write_bytes(ending.join(path.read_bytes().splitlines()))
    assert floor_of({"walkable": {"file": "plan.dxf"}}, tmp_path, (7.5, 2.5)).area.area == 1


@pytest.mark.parametrize(
    ("points", "close", "area"),
    [
        ([(4.75, 2, 0.5, 0.5, 1), (5.25, 2, 0.5, 0.5, 1)], True, math.pi / 4),
        ([(4.25, 2, 0.5, 0.5, 1), (5.75, 2, 0.5, 0.5, 1)], True, math.pi * 0.75),
        ([(5, 0, 0.2, 0.2, 0), (5, 2, 0.2, 0.2, 0), (6, 2, 0, 0, 0)], False, 0.6),
        ([(5, 0, 0.4, 0, 0), (5, 3, 0, 0, 0)], False, 0.6),
        ([(x, y, 0.2, 0.2, 0) for x, y in [(4, 1), (6, 1), (6, 3), (4, 3)]], True, 1.6),
        ([(x, y, 0.02, 0.02, 0) for x, y in WALL], True, 0.6),
    ],
    ids=["disc", "ring", "corner", "taper", "frame", "bold outline"],
)
@pytest.mark.parametrize("add", ["add_lwpolyline", "add_polyline2d"])
def test_a_wide_polyline_is_what_it_covers(drawing, tmp_path, add, points, close, area):
    getattr(drawing.modelspace(), add)(points, "xyseb", close=close)
    drawing.saveas(tmp_path / "plan.dxf")
    assert read_dxf(tmp_path / "plan.dxf", Dxf(file="plan.dxf")).area == pytest.approx(1 + area, abs=0.002)


def test_a_thickness_makes_no_polyline_narrower(drawing, taken):
    drawing.modelspace().add_lwpolyline([(5, 0), (5, 3)], dxfattribs={"const_width": 0.4, "layer": "W"})
    assert (taken(layers="W", thickness=0.1), taken(layers="W", thickness=0.6)) == (0.2, 0.8)


@pytest.mark.parametrize("pieces", [1, 2])
def test_a_floor_whose_outline_is_drawn_bold_is_still_a_floor(drawing, tmp_path, capsys, pieces):
    corners = [(0, 0), (10, 0), (10, 4), (0, 4), (0, 0)]
    for points in [corners] if pieces == 1 else [corners[:3], corners[2:]]:
        drawing.modelspace().add_lwpolyline(points, dxfattribs={"const_width": 0.1})
    drawing.saveas(tmp_path / "plan.dxf")
    assert read_dxf(tmp_path / "plan.dxf", Dxf(file="plan.dxf")).area == pytest.approx(40 - 1)
    assert f"{pieces} wide polyline(s) are read as outlines" in capsys.readouterr().err


@pytest.mark.parametrize(("style", "area"), [(0, 9 - 4 + 1), (1, 9 - 4), (2, 9)])
def test_the_style_of_a_hatch_says_which_islands_count(drawing, tmp_path, style, area):
    hatch = drawing.modelspace().add_hatch()
    hatch.dxf.hatch_style = style
    for half in (0.5, 1.5, 1):
        hatch.paths.add_polyline_path(shapely.box(-half, -half, half, half).exterior.coords)
    drawing.saveas(tmp_path / "plan.dxf")
    assert read_dxf(tmp_path / "plan.dxf", Dxf(file="plan.dxf")).area == pytest.approx(1 + area)


@pytest.mark.parametrize(
    ("form", "page", "encoding"),
    [
        ("bin", "cp1252", None),
        ("bin", "cp1251", None),
        ("asc", "cp1252", None),
        ("asc", "cp1251", None),
        ("asc", "cp1251", "utf-8"),
        ("asc", "cp1251", "utf-8-sig"),
        ("asc", "cp1251", "utf-16"),
        ("asc", "cp1251", "cp866"),
    ],
)
def test_a_layer_is_found_in_any_encoding(drawing, tmp_path, form, page, encoding):
    drawing.modelspace().add_lwpolyline(WALL, close=True, dxfattribs={"layer": "Стены"})
    drawing.encoding, path = page, tmp_path / "plan.dxf"
    drawing.saveas(path, fmt=form)
    if encoding:
        text = path.read_text(page).replace("ANSI_1251", "DOS866" if encoding == "cp866" else "ANSI_1252")
        path.write_text(text, encoding)
    assert read_dxf(path, Dxf(file="plan.dxf", layers="стены")).area == pytest.approx(0.6)


def test_blocks_are_counted_before_they_are_written_out(drawing, taken, monkeypatch):
    monkeypatch.setattr(Entity, "lines", None)
    drawing.blocks.new("seat").add_lwpolyline([(n, n % 2) for n in range(2001)])
    drawing.blocks.new("row").add_blockref("seat", (0, 0)).grid((1, 600), (1, 1))
    rows = drawing.modelspace().add_blockref("row", (0, 0))
    assert "1,200,004 pieces" in refusal(taken)
    monkeypatch.setattr(Drawing, "_written_out", None)
    rows.grid((600, 1), (1, 1))
    assert "beyond the limits" in refusal(taken)
