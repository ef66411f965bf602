import numpy as np
import pytest
import shapely

import anticipate_cli
from anticipate_cli.errors import InputError
from anticipate_cli.plotting import style
from anticipate_cli.plotting.floor import draw_floor, wall_lines
from anticipate_cli.plotting.scene import scene_figure
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.scene import Floor, Group, Leg, People, Scene, Target
from tests.plotting.made_up import MODEL
from tests.plotting.pixels import WHITE, colours_at, legend_of, title_of

PILLARED = shapely.box(0, 0, 10, 4).difference(shapely.box(4, 1, 5, 2))


@pytest.mark.parametrize("floor", [PILLARED, PILLARED.reverse()])
@pytest.mark.parametrize(("walled", "outside"), [(True, style.WALL), (False, WHITE)])
def test_obstacles_are_solid_and_the_outside_only_if_walled(floor, walled, outside):
    ax = style.new_figure().add_subplot()
    draw_floor(ax, floor, walled)
    assert colours_at(ax, (4.5, 1.5), (4.5, 2.5), (5, 4.07)) == [style.WALL, WHITE, outside]


@pytest.mark.parametrize(
    ("walled", "periodic", "lengths"), [(True, False, [32, 0]), (True, True, [24, 8]), (False, False, [4, 0])]
)
def test_a_seam_and_the_edge_of_the_open_plane_are_no_walls(walled, periodic, lengths):
    kinds = wall_lines(PILLARED, walled, periodic)
    assert [sum(shapely.LineString(line).length for line in lines) for lines in kinds] == lengths


def test_the_set_up_shows_people_to_scale_and_sources():
    columns = {"radius": [0.5, 0.3, 0.3], "v0": [1, 1, 1], "t_request": [0, 0, 1], "delay": [0, 0, 0]}
    people = People(
        group=np.arange(3),
        journey=np.array([0, 1, 1]),
        position=np.array([(2, 2), (7, 2), (np.nan, np.nan)]),
        party=np.full(3, -1),
        **{name: np.array(values) for name, values in columns.items()},
    )
    groups = (Group("guard", static=True), Group("early"), Group("late", source=shapely.box(0, 0, 1, 1)))
    journeys = ((Leg(()),), (Leg((0,)),))
    east = Target("east", direction=(1, 0))
    figure = scene_figure(Scene(MODEL, Floor(PILLARED), (east,), journeys, groups, people))
    (ax,) = figure.axes
    seen = colours_at(ax, (2.45, 2), (2.56, 2), (7, 2.2), (7, 2))
    assert seen == [style.STATIC, WHITE, style.PALETTE[0], style.INK]
    assert title_of(ax) == "2 people at the start, 1 from sources"
    assert legend_of(figure) == ["guard", "early", "late", "source"]


@pytest.mark.parametrize(
    ("name", "mark"), [("a.PNG", b"PNG"), ("a.pdf", b"%PDF"), ("a.svg", b"<svg"), ("a.jpg", b"JFIF")]
)
def test_the_suffix_picks_the_format(tmp_path, name, mark):
    assert mark in style.save_figure(style.new_figure(1, 1), tmp_path / "new" / name).read_bytes()[:400]


def test_a_picture_never_replaces_a_result(tmp_path):
    result = tmp_path / "run.h5"
    result.write_text("hours of work")
    with pytest.raises(InputError, match=r"must end in \.png"):
        style.save_figure(style.new_figure(), result)
    assert result.read_text() == "hours of work"


def test_only_the_names_that_the_user_gave_are_written():
    agents = [
        {"count": 20, "ring": {"center": [0, 0], "radius": 2}, "target": "antipode"},
        {"positions": [[0, 1]], "target": {"point": [1, 1]}},
    ]
    scenario = anticipate_cli.load({"targets": {"kiosk": {"point": [3, 3]}}, "agents": agents})
    assert [text.get_text() for text in scene_figure(build_scene(scenario)).axes[0].texts] == ["kiosk"]
