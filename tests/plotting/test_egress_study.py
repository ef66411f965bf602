"""Rooms, refuges, helpers, design flows and lost exits in pictures."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from matplotlib.colors import to_rgb

import anticipate_cli
from anticipate_cli.errors import InputError
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.plotting import style
from anticipate_cli.plotting.assistance import pickups_of
from anticipate_cli.plotting.scene import scene_figure
from anticipate_cli.plotting.site.drawing import labels_of
from anticipate_cli.plotting.site.rooms import room_label
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.snapshot import plot_snapshot
from anticipate_cli.plotting.space_time import plot_space_time
from anticipate_cli.scenario.build import SceneBuilder, build_scene
from anticipate_cli.scene import Door
from tests.plotting.made_up import room, ward
from tests.plotting.pixels import WHITE, colours_at, legend_of
from tests.plotting.tower import evacuation

FLOOR = {"walkable": {"rectangle": [0, 0, 16, 8]}}
WALL = [{"rectangle": [left, 3.9, right, 4.1]} for left, right in ((0, 2), (3, 7), (8, 12), (13, 16))]
OFFICE = {
    "design": "sfpe",
    "levels": {"ground": {"elevation": 0, **FLOOR}, "first": {"elevation": 3, "obstacles": WALL, **FLOOR}},
    "stairwells": {
        "west": {"levels": ["ground", "first"], "edge": [[4, 0], [4, 2.4]], "run": [-2.8, 0]},
        "east": {"levels": ["ground", "first"], "edge": [[12, 0], [12, 2.4]], "run": [2.8, 0]},
    },
    "lifts": {
        "lift": {
            "car": {"rectangle": [7, 0, 9, 2]},
            "door": [[7.5, 2], [8.5, 2]],
            "levels": ["ground", "first"],
            "capacity": 4,
        }
    },
    "doors": {
        "a": {"level": "first", "line": [[2, 4], [3, 4]]},
        "b": {"level": "first", "line": [[7, 4], [8, 4]], "flow": 0.3},
        "c": {"level": "first", "line": [[12, 4], [13, 4]]},
    },
    "rooms": {
        "Office $1$": {"level": "first", "rectangle": [0, 4.1, 10, 8]},
        "Store": {"level": "first", "rectangle": [10, 4.1, 16, 8]},
        "Office 2": {"level": "ground", "rectangle": [0, 4, 7, 8]},
    },
    "targets": {
        "front": {"level": "ground", "rectangle": [0, 3, 0.5, 4], "exit": True},
        "rear": {"level": "ground", "rectangle": [15.5, 3, 16, 4], "exit": True},
        "lobby": {"level": "ground", "rectangle": [12, 6, 16, 8], "refuge": 2},
    },
    "agents": [
        {"name": "staff", "rooms": "Office*", "area_per_person": 10, "target": "exits"},
        {"level": "ground", "positions": [[9, 5]], "target": "exits", "helped_by": {"group": "staff"}},
    ],
    "without": ["east", "rear", "lift", "c"],
}


def texts_of(ax):
    return {text.get_text() for text in ax.texts}


@pytest.fixture(scope="module")
def set_up():
    return scene_figure(build_scene(anticipate_cli.load(OFFICE)))


def test_the_set_up_gives_loads_capacities_losses_and_no_design_flows(set_up):
    first, ground = map(texts_of, set_up.axes)
    both = {"east (lost)", "lift (lost)"}
    assert first == {"Office \\$1\\$\n4 people", "Store", "a", "b ≤0.3/s", "c (lost)", "west-to-first"} | both
    assert (
        ground == {"Office 2\n3 people", "front", "rear (lost)", "lobby, holds 2", "west-from-ground"} | both
    )
    legend = legend_of(set_up)
    assert {"refuge", "waiting for help", "lost in this case"} < set(legend) and "shut door" not in legend


def test_losses_are_crossed_out_refuges_are_blue_and_pickups_are_not_drawn(set_up):
    *crosses, refuge, pickup = colours_at(
        set_up.axes[1], (15.75, 3.5), (8, 1), (13.4, 1.2), (13, 7), (9.6, 5)
    )
    assert crosses == [style.LOST] * 3 and pickup == WHITE
    assert to_rgb(refuge) == pytest.approx(0.8 + 0.2 * np.array(to_rgb(style.REFUGE)), abs=0.01)


def test_a_refused_scenario_is_drawn_with_its_rooms():
    rooms = {"rooms": "Office*", "area_per_person": 10, "target": "lobby"}
    lobby = OFFICE["targets"]["lobby"] | {"refuge": 500}
    builder = SceneBuilder(
        anticipate_cli.load(OFFICE | {"agents": [rooms], "targets": {"lobby": lobby}, "without": ["c"]})
    )
    with pytest.raises(InputError, match="too small"):
        builder.build()
    figure = scene_figure(*builder.refused(), refused=True)
    (ground,) = figure.axes
    assert "Office 2\n3 people" in texts_of(ground) and "too small for its capacity" in legend_of(figure)


def test_each_of_sixty_rooms_has_its_name_and_load_within_it():
    boxes = {f"Single office {n}": (n // 2 * 3, n % 2 * 5, n // 2 * 3 + 3, n % 2 * 5 + 5) for n in range(60)}
    scenario = {
        "geometry": {"walkable": {"rectangle": [0, 0, 90, 10]}},
        "rooms": {name: {"rectangle": list(box)} for name, box in boxes.items()},
        "agents": [{"rooms": "*", "area_per_person": 15, "target": "stay"}],
    }
    figure = scene_figure(build_scene(anticipate_cli.load(scenario)))
    figure.draw_without_rendering()
    (ax,) = figure.axes
    written = {" ".join(text.get_text().split()): text.get_window_extent() for text in ax.texts}
    for name, box in boxes.items():
        extent = written[f"{name} 1 person"].transformed(ax.transData.inverted())
        assert shapely.box(*box).contains(shapely.box(*extent.extents))


def test_only_the_set_up_cuts_the_name_of_a_room_and_it_keeps_the_number():
    corridor = NamedRoom("Versorgungsflur 2.14", 0, shapely.box(0, 0, 9, 2).union(shapely.box(0, 0, 1, 9)))
    assert room_label(corridor).texts == ("Versorgungsflur 2.14", "Versorgungsflur\n2.14")
    assert "Ve…2.14: 3" in room_label(corridor, 3).texts
    best = room_label(corridor).spots[0]
    assert (best.xy[0], best.room) == pytest.approx((4.5, 9))


def test_among_many_doors_a_long_name_is_written_only_for_one_with_a_rule():
    doors = [Door(f"door of office {n}", ((n / 2, 4), (n / 2 + 0.4, 4))) for n in range(1, 15)]
    doors[7] = replace(doors[7], flow=0.5)
    (ax,) = plot_snapshot(replace(room(), doors=tuple(doors), zones=(), targets=()), [0]).axes
    assert texts_of(ax) == {"door of office 8 ≤0.5/s"}


def test_a_ring_marks_someone_until_they_set_off():
    figure = plot_snapshot(ward(), [0.9, 1], plans=False)
    assert [len(ax.collections) - len(figure.axes[1].collections) for ax in figure.axes] == [1, 0]
    assert figure.axes[0].collections[-1].get_offsets().tolist() == [[8.55, 5]]
    assert texts_of(figure.axes[0]) == {"<b id=made>Ward</b>", "lobby, holds 1", "rear (lost)"}
    assert "waiting for help" in legend_of(figure)
    assert "waiting for help" not in legend_of(plot_snapshot(ward(), [1]))
    assert "lost in this case" in legend_of(plot_space_time(ward(), 1))


def test_a_target_of_the_user_is_no_pickup_whatever_its_name():
    run = ward()
    assert pickups_of(run) == {"pickup 1": 1}
    assert pickups_of(replace(run, scenario={"targets": {"pickup 1": {}}})) == {}


def test_a_level_that_is_cut_out_keeps_its_rooms():
    rooms = tuple(NamedRoom(f"hall {level}", level, shapely.box(0, 0, 9, 9)) for level in range(3))
    site = Scenery.of(replace(evacuation(), named_rooms=rooms).on_level("floor 2"))
    assert [label.texts[0] for label in labels_of(site) if "hall" in label.texts[0]] == ["hall 2"]
