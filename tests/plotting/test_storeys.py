"""Pictures of buildings: what each panel shows, and that nobody is lost between them."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image

from anticipate_cli import analyze
from anticipate_cli.building import Building, Flight, Surface
from anticipate_cli.errors import InputError
from anticipate_cli.plotting import style
from anticipate_cli.plotting.animation import save_animation
from anticipate_cli.plotting.charts import plot_report
from anticipate_cli.plotting.comparison import plot_comparison
from anticipate_cli.plotting.fields import plot_fields
from anticipate_cli.plotting.scene import scene_figure
from anticipate_cli.plotting.site.flights import symbol_of
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.snapshot import plot_snapshot
from anticipate_cli.plotting.space_time import plot_space_time
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.storey import Part
from anticipate_cli.plotting.stuck import plot_stuck
from anticipate_cli.plotting.timeline import plans_ahead_at, tracks_between
from anticipate_cli.plotting.trajectories import plot_trajectories
from anticipate_cli.plotting.tubes import plot_tubes
from anticipate_cli.records import Fields
from anticipate_cli.scenario.faults import Mark
from anticipate_cli.scene import Floor, Group, People, Scene
from tests.plotting.made_up import MODEL
from tests.plotting.pixels import WHITE, colours_at, title_of
from tests.plotting.tower import evacuation, tower
from tests.results import two_storeys
from tests.results.two_storeys import BUILDING, FIRST, GROUND, STAIRS, along, downstairs, in_building

BLUE, ORANGE = style.PALETTE[:2]


def stacked_flights(floor, levels=3):
    """Straight flights, each right above the last."""
    run = shapely.box(10, 0, 14, 2)
    floors = [Surface(f"floor {n}", "level", floor(n).difference(run), 3.0 * n) for n in range(levels)]
    stairs = [Surface(f"flight {n}", "stairs", run, 3.0 * n) for n in range(levels - 1)]
    edges = BUILDING.flights[0].edges
    return Building(
        (*floors, *stairs), tuple(Flight(levels + n, (n, n + 1), edges) for n in range(levels - 1))
    )


def hall(_):
    return shapely.box(0, 0, 20, 10)


def lobbies(level):
    return shapely.box(9, 0, 15, 3) if level else hall(level)


def test_a_tower_with_sixteen_landings_has_a_panel_for_each_of_its_nine_storeys():
    building = tower(9)
    storeys = storeys_of(building)
    assert [storey.name for storey in storeys] == [f"floor {n}" for n in range(8, -1, -1)]
    west = [name for part in storeys[4].parts if "west" in (name := building.surfaces[part.surface].name)]
    assert sorted(west) == ["west landing 3", "west lower 4", "west upper 3"]


@pytest.mark.parametrize("building", [tower(4), BUILDING, stacked_flights(hall), stacked_flights(lobbies, 9)])
def test_every_place_is_on_a_panel(building):
    storeys = storeys_of(building)
    for index, surface in enumerate(building.surfaces):
        left, bottom, right, top = surface.area.bounds
        xy, level = np.linspace((left, bottom), (right, top), 41), np.full(41, index)
        z = np.linspace(0, 9, 41) if surface.kind == "lift" else building.heights(level, xy)
        panels = np.sum([storey.holds(level, z) for storey in storeys], axis=0)
        assert panels.min() >= 1 and panels.max() <= (1 if surface.kind == "lift" else 2)


def test_flights_above_one_another_are_cut_at_half_their_height():
    top, middle, _ = storeys_of(stacked_flights(hall))
    assert [part.area.bounds for part in middle.parts[1:]] == [(12, 0, 14, 2), (10, 0, 12, 2)]
    assert middle.holds(np.array([3, 3, 4, 4]), np.array([1, 2, 4, 5])).tolist() == [False, True, True, False]
    assert top.parts[1].area.bounds == (10, 0, 14, 2)


@pytest.mark.parametrize("cut_out", [False, True])
def test_the_edge_of_a_flight_and_the_door_of_a_lift_are_no_walls(cut_out):
    run = in_building(downstairs())
    site = Scenery.of(run.on_level("ground")) if cut_out else Scenery.of(run, *storeys_of(BUILDING, "ground"))
    walls = shapely.MultiLineString(site.walls()[0])
    places = shapely.points([(10, 1), (20, 5), (14, 1), (12, 2), (22, 5)])
    assert shapely.dwithin(walls, places, 0.01).tolist() == [False, False, True, True, True]


@pytest.mark.parametrize(("kind", "tip"), [("stairs", 13.6), ("ramp", 13.6), ("escalator", 10.4)])
def test_an_arrow_points_up_or_the_way_an_escalator_runs(kind, tip):
    (flight,), surfaces = BUILDING.flights, list(BUILDING.surfaces)
    surfaces[STAIRS] = replace(surfaces[STAIRS], kind=kind, elevation=3)
    downwards = Building(tuple(surfaces), (Flight(STAIRS, flight.levels[::-1], flight.edges[::-1]),))
    symbol = symbol_of(downwards, Part(STAIRS, surfaces[STAIRS].area))
    assert symbol.arrow[0][1] == pytest.approx([tip, 1])
    assert (len(symbol.steps) > 2) == (kind != "ramp")


def test_people_are_drawn_on_their_own_storey_also_on_a_landing_and_in_a_lift():
    run = evacuation()
    top, middle, ground = plot_snapshot(run, [9.5], plans=False).axes
    assert [title_of(ax) for ax in (top, middle, ground)] == [
        "floor 2 (+6 m)",
        "floor 1 (+3 m)",
        "floor 0 (0 m)",
    ]
    assert colours_at(top, (-3.5, 6.3)) + colours_at(middle, (-3.5, 6.3)) == [BLUE, style.SURFACES["landing"]]
    (ax,) = plot_snapshot(run, [17], plans=False, level="Floor 1").axes
    assert colours_at(ax, (15, 10), (15.6, 10)) == [ORANGE, style.CAR]
    (ax,) = plot_snapshot(run, [17], plans=False, level="floor 2").axes
    assert colours_at(ax, (15.6, 10)) == [style.SURFACES["lift"]]


def test_a_track_is_not_joined_across_a_visit_to_another_storey():
    walk = along((2, 5, GROUND), (4, 5, FIRST), (6, 5, GROUND), (8, 5, GROUND))
    run = in_building(walk, *[two_storeys.standing_at(1, 1, FIRST, 1)] * 40, doors=())
    for shown in (plot_trajectories(run, level="ground"), plot_trajectories(run.on_level("ground"))):
        seen = colours_at(shown.axes[0], (3, 5), (5, 5), (7, 5))
        assert [colour == WHITE for colour in seen] == [False, True, False]
    assert [track.xy[0, 0] for track in tracks_between(run, 0, 6, *storeys_of(BUILDING, "ground"))] == [2, 6]


def test_a_plan_goes_on_where_it_reaches_the_next_storey():
    run = evacuation()
    top, middle, ground = (plans_ahead_at(run, 14, storey) for storey in storeys_of(run.building))
    assert top.xy[0, 0] == pytest.approx([-1.2, 4.7], abs=0.01) and np.isnan(top.xy[0, -1]).all()
    assert middle.xy[0, -1] == pytest.approx([0.8, 4.7], abs=0.01)
    assert len(ground.ids) == 0


def test_a_car_follows_its_riders_and_comes_empty_in_time_for_them():
    (ride,) = States(evacuation()).rides
    # It needs 7 s for 6 m and 2 s to open, and lets its passenger in at 11.5 s.
    assert np.interp([0, 2.5, 6, 9.5, 14, 17, 30], *ride) == pytest.approx([0, 0, 3, 6, 6, 3, 0], abs=0.02)


def test_kinds_that_have_room_for_one_storey_choose_it_and_name_it():
    run = evacuation(starts=[(6, 6.3), (6.5, 6.3)])
    assert "floor 0" in plot_space_time(run, 32).axes[0].get_title()
    assert "floor 1" in plot_space_time(run, 32, level="floor 1").axes[0].get_title()
    assert [title_of(ax)[-7:] for ax in plot_tubes(run, [1, 17], person=0).axes[:2]] == ["floor 2", "floor 1"]
    assert "floor 1" in title_of(plot_comparison(run, run, level="floor 1").axes[0])
    with pytest.raises(InputError, match="at 1 s person 0 is on floor 2, not on floor 0"):
        plot_tubes(run, [1], person=0, level="floor 0")


def test_people_who_are_stuck_above_one_another_are_at_two_places():
    run = in_building(*(two_storeys.standing_at(7, 5, level, 1) for level in (FIRST, GROUND)), arrive=False)
    run.agents["t_stuck"] = 0
    lines = plot_stuck(run).axes[1].texts[-1].get_text().splitlines()
    assert [line[:32] for line in lines] == [
        "A: 1 near (7.0, 5.0) on first si",
        "B: 1 near (7.0, 5.0) on ground s",
    ]
    assert "1 person is stuck" in title_of(plot_stuck(run, "first").axes[0])


def test_each_storey_shows_its_own_fields():
    grid = np.ones((11, 23))
    fields = [Fields(0, (0, 0), 1, n * grid, (), np.zeros((0, 11, 23)), n) for n in (GROUND, FIRST)]
    first, ground = plot_fields(in_building(downstairs(), fields=fields)).axes[:2]
    assert colours_at(first, (8, 5)) + colours_at(ground, (8, 5)) == ["#08306b", WHITE]


def test_maps_of_an_analysis_show_each_storey_with_its_flights():
    figure = plot_report(analyze("maps", in_building(downstairs(y=0.3))))
    first, ground = figure.axes[1:4:2]
    assert [title_of(ax) for ax in figure.axes[0:4:2]] == ["first (+3 m)", "ground (0 m)"]
    blank, places = (WHITE, style.SURFACES["stairs"]), [(6.2, 0.25), (12.1, 0.25), (16.2, 0.25)]
    assert [colour in blank for colour in colours_at(first, *places)] == [True, False, False]
    assert [colour in blank for colour in colours_at(ground, *places)] == [False, False, True]


def test_a_film_of_a_building_moves(tmp_path):
    with Image.open(save_animation(evacuation(2), tmp_path / "a.gif", 0, 10, speed=60)) as film:
        assert film.n_frames == 4


def test_the_set_up_has_people_on_their_level_and_a_refusal_shows_the_level_at_fault():
    one = np.ones(1)
    people = People(
        np.zeros(1, int), np.zeros(1, int), np.array([[7.0, 5]]), one / 2, one, 0 * one, one, -one
    )
    groups = (Group("all", level=FIRST),)
    scene = Scene(MODEL, Floor(two_storeys.OUTLINE), (), ((),), groups, people, building=BUILDING)
    assert [colours_at(ax, (7, 5))[0] for ax in scene_figure(scene).axes] == [BLUE, WHITE]
    (ax,) = scene_figure(scene, [Mark(shapely.Point(2, 2), "here", GROUND)], refused=True).axes
    assert title_of(ax) == "This scenario is refused, ground (0 m)"


def test_a_level_that_is_not_there_and_too_many_panels_are_refused():
    with pytest.raises(InputError, match="no level 'roof'; choose from 'ground', 'first'"):
        plot_snapshot(in_building(downstairs()), level="roof")
    with pytest.raises(InputError, match="--level is for a scenario with `levels`"):
        plot_snapshot(in_building(downstairs()).on_level("first"), level="first")
    with pytest.raises(InputError, match="too many for one picture"):
        plot_snapshot(evacuation(6), range(11))
