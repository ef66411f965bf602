"""The names that the rooms of a drawing take from its text."""

import ezdxf
import pytest
import shapely
from shapely import box

from tests.importing.imported import layout_of, line_with, rooms_of

INSIDE = box(0, 0, 12, 6)
SHELL = INSIDE.buffer(0.3, join_style="mitre") - INSIDE - box(1, -1, 2, 0)


@pytest.fixture
def drawn(tmp_path):
    """Imports a hall of 12 x 6 m with a wall at x = 6, which has a gap of some width."""

    def read(texts, gap=1.0):
        drawing = ezdxf.new(units=ezdxf.units.M)
        drawing.layers.add("Old").off()
        space = drawing.modelspace()
        for ring in shapely.get_rings(shapely.get_parts(SHELL | box(5.9, 0, 6.1, 6) - box(5, 2, 7, 2 + gap))):
            space.add_lwpolyline(ring.coords, dxfattribs={"layer": "Walls"})
        for text, x, y, height, layer in texts:
            space.add_text(text, height=height, dxfattribs={"insert": (x, y), "layer": layer})
        drawing.saveas(tmp_path / "plan.dxf")
        return layout_of(tmp_path / "plan.dxf")

    return read


@pytest.mark.parametrize(
    ("texts", "name"),
    [
        ([("Shop 35.4 m2", 3, 0.2, "Text"), ("13'-6\" x 11'", 1, 0.4, "Text")], "Shop"),
        (
            [("MEETING", 3, 0.2, "Text"), ("ROOM", 2.7, 0.2, "Text"), ("35.40", 2.4, 0.1, "Text")],
            "MEETING ROOM",
        ),
        ([("Carpet", 3, 0.3, "Text"), ("Библиотека", 1, 0.2, "Room names")], "Библиотека"),
        ([("B\\U+00FCro", 3, 0.2, "Text"), ("Archive", 1, 0.4, "Old"), ("Sofa", 5, 0.4, "A-FURN")], "Büro"),
        ([("G.12", 3, 0.2, "Text"), ("NOTE:", 1, 0.4, "Text")], "G.12"),
        ([("3600", 3, 0.2, "A-DIMS"), ("+3.40", 1, 0.2, "Text")], "room-1"),
    ],
)
def test_a_room_takes_the_best_text_in_it(drawn, texts, name):
    rooms = rooms_of(drawn([(text, 2, y, height, layer) for text, y, height, layer in texts]))
    assert len(rooms) == 2 and rooms[name] == pytest.approx(35.4, rel=0.01)


def test_a_wide_gap_parts_two_rooms_only_if_both_have_names(drawn):
    kitchen, dining, lounge = (
        (name, x, y, 0.2, "Text") for name, x, y in [("Kitchen", 2, 3), ("Dining", 9, 3), ("Lounge", 9, 5)]
    )
    assert rooms_of(drawn([kitchen], gap=2.8)) == pytest.approx({"Kitchen": 71.4}, rel=0.01)
    layout = drawn([kitchen, dining, lounge], gap=2.8)
    assert rooms_of(layout) == pytest.approx({"Kitchen": 35.4, "Dining": 35.4}, rel=0.01)
    assert "no wall or door parts them" in line_with(layout, "Lounge (in Dining)")


def test_a_floor_that_is_only_an_outline_is_cut_at_its_doorways_but_not_at_piers(tmp_path):
    (tmp_path / "corridor.wkt").write_text((box(0, 0, 20, 2) - box(8, 0, 8.25, 0.4)).wkt)
    assert rooms_of(layout_of(tmp_path / "corridor.wkt")) == pytest.approx({"room-1": 39.9}, rel=0.001)
    (tmp_path / "floor.wkt").write_text((INSIDE - box(3.9, 0, 4.1, 2) - box(3.9, 3, 4.1, 6)).wkt)
    assert list(rooms_of(layout_of(tmp_path / "floor.wkt")).values()) == pytest.approx([23.4, 47.4], rel=0.01)
