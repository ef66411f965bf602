import math

import numpy as np
import pytest

import anticipate_cli
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import look_up
from tests.engine.buildings.sites import STREET, result, scenario, scene_from, stair, two_floors
from tests.engine.runs import box, crowd, door, point, simulate, started, walker
from validation.buildings.generated import generate
from validation.buildings.measures import clearing_time, entries, steady_flow, steps_on
from validation.layouts import Layout, flight, line
from validation.runs import SCENARIOS


@pytest.mark.parametrize(
    ("section", "keys", "expected"),
    [
        ("stairs", {}, 0.5),
        ("escalators", {"speed": 0.65, "walking": 0}, 0.65),
        ("escalators", {"walking": 1}, 1.0),
    ],
)
def test_the_speed_along_the_slope_is_the_walkers_own_plus_the_belts(section, keys, expected):
    climber = walker(3, 0.6, door(9, 0, 10, 2, level="top"), level="ground", stairs_up=0.5)
    run = result(two_floors(climber, **{section: {"main": stair(**keys)}}))
    lengths = steps_on(run, "main").length  # Over the first third, they still slow down from their walk.
    along_slope = np.median(lengths[len(lengths) // 3 :]) * run.fps * math.hypot(3.5, 2) / 3.5
    assert along_slope == pytest.approx(expected, rel=0.05)


def test_nobody_feels_anyone_through_a_floor():
    def path(y):
        """The other walks the opposite way on the floor above, or stands far off."""
        below = walker(1, 3, point(11, 3), level="ground", speed=1.3)
        above = walker(11, y, point(1, y), level="top", speed=1.3)
        return simulate(scene_from(two_floors(below, above, stairs={"main": stair()}, duration=6))).path()

    assert path(3) == pytest.approx(path(5.5), abs=0.01)


def test_people_see_each_other_across_the_edge_of_a_flight():
    """One stands just beyond the top. The other's plan bends round them before it leaves the stair."""
    climber = walker(3, 1, point(11, 1, level="top"), level="ground")
    stander = {"level": "top", "positions": [[7.9, 1]], "delay": 60, "target": "stay"}
    model = {"preset": "calibrated", "mean_field": False, "replan": False}

    def offset_at_the_edge(*groups):
        run = result(two_floors(*groups, stairs={"main": stair(width=2)}, model=model, duration=8))
        return abs(steps_on(run, "main").end[-1, 1] - 1)

    assert offset_at_the_edge(climber) < 0.1 and offset_at_the_edge(climber, stander) > 0.25


@pytest.mark.parametrize("head", [9, 9.6, 10])
def test_no_route_leads_through_the_side_of_a_flight(head):
    """The aprons of both floors meet beside the flight, in its patch."""
    data = two_floors(crowd(1, box(0, 3, 2, 5), STREET, level="top"), stairs={"main": stair(head=head)})
    data["levels"] = {name: level | {"walkable": box(0, 0, 40, 40)} for name, level in data["levels"].items()}
    atlas = Atlas(scene_from(data)).build_fields()
    beside = (
        np.c_[np.arange(4, head, 0.2), np.full(len(np.arange(4, head, 0.2)), 2.0)] + atlas.site.offsets[1]
    )
    walks = look_up(atlas.routes.distance, np.zeros(len(beside), int), atlas.routes.grid, beside)[:, 0]
    assert atlas.routes.grid.cell == 0.2 and (np.diff(walks) < 0).all() and walks.min() > head - 0.5


def test_the_grid_keeps_a_lifts_door_that_a_wheelchair_only_just_fits():
    atlas = Atlas(scene := scene_from(generate(13))).build_fields()
    (chair,) = np.flatnonzero(scene.people.radius > 0.3)
    route = atlas.route_of[scene.journeys[scene.people.journey[chair]][0].targets[0], atlas.size[chair]]
    assert (
        look_up(atlas.routes.distance, np.array([route]), atlas.routes.grid, atlas.starts[[chair]])[0, 0]
        < UNREACHED
    )


def test_people_pass_each_other_on_a_narrow_u_stair():
    well = {"levels": ["ground", "top"], "edge": line(12, 0, 12, 1.8), "run": [1.8, 0]}
    up = crowd(4, box(9, 0, 11, 3), door(8, 0, 8.5, 6, level="top"), level="ground", party_size=2)
    down = crowd(4, box(9, 0, 11, 3), door(8, 0, 8.5, 6, level="ground"), level="top")
    assert clearing_time(result(two_floors(up, down, stairwells={"well": well}))) < 60


def test_a_single_step_is_crossed_and_a_wheelchair_takes_the_ramp():
    levels = {
        "low": {"walkable": box(0, 0, 4, 5)},
        "high": {"elevation": 0.17, "walkable": box(4.3, 0, 8, 5)},
    }
    step = flight("low", line(4, 3, 4, 4.5), "high", line(4.3, 3, 4.3, 4.5))
    ramp = flight("low", line(3, 0, 3, 1.2), "high", line(5.3, 0, 5.3, 1.2))
    out = door(7.5, 3, 8, 5, level="high")
    people = walker(3, 4, out, level="low"), walker(1, 4, out, level="low", profile="wheelchair", speed=1)
    run = result(scenario(*people, levels=levels, stairs={"step": step}, ramps={"ramp": ramp}))
    assert clearing_time(run) < 20
    assert (entries(run, "step")[1].tolist(), entries(run, "ramp")[1].tolist()) == ([0], [1])


def test_a_crowd_leaves_steps_of_an_escalator_empty():
    riders = crowd(24, box(0, 0, 4, 4), door(10, 0, 11, 3, level="top"), level="ground")
    run = result(two_floors(riders, escalators={"up": stair(width=1)}))
    assert 0.4 < steady_flow(entries(run, "top")[0]) / (2 * 0.5 / 0.4) < 0.8
    assert len(run.doors) == len(run.door_switches) == 0


@pytest.mark.parametrize(("start", "end"), [("top", "ground"), ("ground", "top")])
def test_a_crowd_passes_a_capped_stair_at_its_cap(start, end):
    regions = {"ground": box(0, 0, 3.5, 4), "top": box(8, 0, 11, 4)}
    exits = {"ground": STREET, "top": door(11.5, 0, 12, 6, level="top")}
    run = result(
        two_floors(crowd(20, regions[start], exits[end], level=start), stairs={"main": stair(flow=0.5)})
    )
    assert run.building.flights[0].flow == 0.5 and len(run.doors) == 0
    assert steady_flow(entries(run, end)[0]) == pytest.approx(0.5, rel=0.05)


def test_a_stairwell_keeps_its_cap_behind_a_capped_door_across_both_flights():
    well = {"levels": ["ground", "top"], "edge": line(12, 1, 12, 3.4), "run": [2, 0], "flow": 0.5}
    doors = {"well": {"level": "top", "line": well["edge"], "flow": 1}}
    leaving = crowd(20, box(7, 0, 11, 5), STREET, level="top")
    run = result(two_floors(leaving, stairwells={"well": well}, doors=doors))
    assert steady_flow(entries(run, "ground")[0]) == pytest.approx(0.5, rel=0.05)


@pytest.mark.parametrize("is_on_a_door", [True, False])
def test_a_lower_cap_holds_on_an_escalator(is_on_a_door):
    riders = crowd(16, box(0, 0, 3.5, 4), door(10, 0, 11, 3, level="top"), level="ground")
    caps = {"escalators": {"up": stair(width=1, walking=0, flow=0.5)}}
    if is_on_a_door:
        gate = {"level": "ground", "line": line(4, 0, 4, 1), "flow": 0.5}
        caps = {"escalators": {"up": stair(width=1, walking=0)}, "doors": {"gate": gate}}
    run = result(two_floors(riders, **caps))
    gaps = np.diff(run.passages["time"][run.passages["portal"] == 0])
    assert len(gaps) == 15 and gaps.min() > 1.999 and np.median(gaps) < 2.01 and gaps.mean() < 2.2


def test_a_program_sends_someone_back_from_the_middle_of_a_flight():
    targets = {"street": STREET, "roof": door(11, 0, 12, 6, level="top")}
    data = two_floors(walker(3, 0.6, "roof", level="ground"), stairs={"main": stair()}, targets=targets)
    simulation = anticipate_cli.Simulation(data, threads=1)
    while simulation.positions[0, 0] < 6:
        simulation.step()
    simulation.set_target(0, "street")
    while not simulation.finished:
        simulation.step()
    assert simulation.time < 20 and simulation.positions[0, 0] <= 0.5


def test_two_streams_that_merge_onto_a_flight_share_it():
    settings = {"agents.0.count": 20, "agents.1.count": 20, "agents.1.delay": 6, "duration": 40}
    settings |= {"agents.0.region": box(-3, 0, 0, 4), "agents.1.region": box(-5, 0, -1.6, 3)}
    scenario = anticipate_cli.load(SCENARIOS / "merging.yaml", settings)
    simulation, seen = started(build_scene(scenario)), []
    flight_below = [surface.name for surface in simulation.scene.building.surfaces].index("well-to-floor")
    while len(seen) < 26 and not simulation.finished:
        simulation.step()
        frame = simulation.frame()
        seen += [person for person in frame.ids[frame.level == flight_below] if person not in seen]
    assert len(seen) >= 26 and 0.35 <= simulation.scene.people.group[seen[6:]].mean() <= 0.65


@pytest.mark.parametrize("y", [-1, 0, 1])
def test_a_wheelchair_reaches_a_shallow_exit_in_a_wall_that_runs_askew(y):
    layout = Layout(20)
    layout.degrees, layout.walkable = 5, [box(0, -20, 40, 20)]
    layout.add_group("chair", **walker(2, y, door(0, -2, 0.4, 2), profile="wheelchair", speed=0.7))
    assert simulate(scene_from(layout.scenario("askew", 0))).ledger.t_arrival[0] < 4


def test_nobody_leaps_down_a_short_steep_flight():
    hurried = walker(8, 0.6, STREET, level="top", speed=2)
    data = two_floors(hurried, stairs={"main": stair(head=4.7)})
    data["levels"]["top"] = {"elevation": 1.1, "walkable": box(4.7, 0, 12, 6)}
    run = result(data)
    assert clearing_time(run) < 10 and abs(np.diff(run.trajectory["z"])).max() * run.fps < 1.25


def test_a_turned_flight_that_only_touches_its_level_is_not_taken_for_overlapping_it():
    building = scene_from(generate(100_034)).building
    for one in building.flights:
        for level in one.levels:
            assert building.surfaces[one.surface].area.intersection(building.surfaces[level].area).area < 1e-3
