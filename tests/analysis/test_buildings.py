"""Analyses of walks through two storeys, with answers that are known."""

from dataclasses import replace

import numpy as np
import pytest

from anticipate_cli.analysis.catalog import ANALYSES, analyze
from anticipate_cli.analysis.crowding.density import cell_areas
from anticipate_cli.analysis.inputs.floors import floor_from
from anticipate_cli.analysis.inputs.sampling import resampled
from anticipate_cli.analysis.proximity.audit import audit
from anticipate_cli.calibration.language import Measure
from anticipate_cli.calibration.measuring import read_measures
from anticipate_cli.errors import InputError
from anticipate_cli.records import VISIT
from anticipate_cli.results.run import Run
from anticipate_cli.scene import Door
from tests.results.two_storeys import (
    BUILDING,
    FIRST,
    GROUND,
    LIFT,
    STAIRS,
    along,
    downstairs,
    in_building,
    standing_at,
)

_SURFACES = (
    *BUILDING.surfaces[:2],
    replace(BUILDING.surfaces[STAIRS], kind="escalator"),
    BUILDING.surfaces[3],
)
ESCALATOR = replace(BUILDING, surfaces=_SURFACES, flights=(replace(BUILDING.flights[0], speed=1.0),))
"""Its steps move east at 0.8 m/s, seen from above."""


def column(table, name, by="level"):
    return dict(zip(table[by], table[name].tolist(), strict=True))


def file_downstairs(people=11, headway=2.0):
    return in_building(
        *(np.r_[standing_at(19.05, 1, FIRST, headway * person), downstairs()] for person in range(people))
    )


def crowd(x, y, surface, gap, seconds=6):
    return [standing_at(x + gap * i, y + gap * j, surface, seconds) for i in range(5) for j in range(5)]


def test_people_above_one_another_do_not_touch_and_an_edge_is_no_wall():
    found = audit(in_building(downstairs(), along((19.05, 1, GROUND), (15, 1, GROUND))))
    assert (found.body_gap, found.wall_crossings) == (1, 0)
    assert found.wall_gap == pytest.approx(0.25)  # at the street
    assert audit(in_building(along((18, 5, FIRST), (20, 5, LIFT), (21, 5, LIFT)))).wall_gap == pytest.approx(
        0.3
    )


def test_people_touch_across_an_edge_and_the_sides_of_a_flight_are_walls():
    run = in_building(standing_at(9.9, 1, GROUND, 1), standing_at(10.2, 1, STAIRS, 1))
    assert audit(run).body_gap == pytest.approx(-0.1)
    assert audit(in_building(along((11, 1.9, STAIRS), (13, 1.9, STAIRS)))).wall_gap == pytest.approx(-0.1)
    assert audit(in_building(along((9.9, 1, FIRST), (9, 1, FIRST)))).wall_gap == pytest.approx(-0.1)


@pytest.mark.parametrize(
    "walk",
    [
        along(
            (10.2, 2.55, GROUND), (10.2, 2, STAIRS), (10.2, 1.55, STAIRS)
        ),  # over the side of the first step
        along((5, 5, GROUND), (5.55, 5, FIRST), (6, 5, FIRST)),  # through the ceiling
        along((19.55, 8, FIRST), (20.05, 8, FIRST)),  # through the outer wall
    ],
)
def test_each_way_of_leaving_a_surface_wrongly_is_one_crossing(walk):
    assert audit(in_building(walk)).wall_crossings == 1


def test_an_escalator_adds_to_the_top_speed_but_not_to_anyones_own():
    walk = np.r_[
        along((9, 1, GROUND), (9.9, 1, GROUND)), along((10, 1, STAIRS), (13.6, 1, STAIRS), speed=1.8)
    ]
    found = audit(in_building(walk, building=ESCALATOR))
    assert (found.max_speed, found.max_over_free_speed) == pytest.approx((1.8, 1))
    assert audit(in_building(walk)).max_over_free_speed == pytest.approx(1.8)


def test_the_summary_of_a_level_has_only_its_own_faults():
    run = in_building(
        standing_at(5, 5, FIRST, 1), standing_at(5.3, 5, FIRST, 1), standing_at(5, 5, GROUND, 1)
    )
    run.agents["t_stuck"][0] = 0
    rows = [analyze("summary", run, level=level).table.rows()[0] for level in (None, "first", "ground")]
    assert [(row["clean_runs"], row["people"], row["stuck"]) for row in rows] == [
        (0, 3, 1),
        (0, 2, 1),
        (1, 1, 0),
    ]


def test_a_trip_includes_the_height_and_does_not_end_above_its_goal():
    there = along(
        (0.45, 1, FIRST),
        (0.45, 3, FIRST),
        (15, 3, FIRST),
        (15, 1, FIRST),
        (14, 1, STAIRS),
        (10, 1, GROUND),
        (0.45, 1, GROUND),
    )
    row = analyze("travel", in_building(there)).table.rows()[0]
    assert (row["route_length"], row["detour_ratio"]) == pytest.approx((34.1, 34.1 / 3), abs=0.1)
    assert row["travel_time"] == pytest.approx(32.1, abs=0.05)
    on_stairs = analyze("travel", in_building(downstairs()), level="main", trim=0).table.rows()[0]
    assert (on_stairs["travel_time"], on_stairs["speed"]) == pytest.approx((4, 1.25))


def test_a_door_or_a_flight_is_a_line_and_two_ends_count_each_storey_alone():
    run = file_downstairs()
    assert column(analyze("flow", run).table, "flow", "line") == pytest.approx(
        {"upper": 0.5, "gate": 0.5, "main": 0.5}
    )
    table = analyze("flow", run, line=["MAIN", "16,0,16,10", "10,0,10,2"]).table
    assert table["level"].tolist() == ["main", "first", "ground", "main"]
    assert (table["people"].tolist(), table["width"].tolist()) == ([11] * 4, [2, 10, 2, 2])
    assert analyze("flow", run, line=(16, 0, 16, 10), level="ground").table["people"] == 0
    steady = analyze("steady-flow", run, line="gate").table
    assert column(steady, "flow") == pytest.approx({"ground": 0.5})
    with pytest.raises(InputError, match="choose from 'upper', 'gate', 'main'"):
        analyze("flow", run, line="gates")
    with pytest.raises(InputError, match="'gate' lies on 'ground', not on 'first'"):
        analyze("flow", run, line="gate", level="first")


def test_a_door_on_the_edge_of_a_flight_counts_every_passage_but_no_dithering():
    corners = [(8.05, GROUND), (10, STAIRS), (10.25, STAIRS), (10, GROUND), (9.85, GROUND), (10, STAIRS)]
    up = along(*((x, 1, surface) for x, surface in corners), (12.05, 1, STAIRS))
    run = in_building(np.r_[up, up[-2::-1]], doors=(Door("1", ((10, 0), (10, 2))),))
    assert analyze("flow", run, line=["1"]).details["rightward"].tolist() == [True, False]


def test_evacuation_tells_when_a_level_is_empty_and_when_its_people_are_out():
    run = in_building(downstairs(), along((5.45, 5, GROUND), (0.45, 5, GROUND)), group_levels=(FIRST, GROUND))
    run = replace(run, group_names=("up", "down"), scenario={"agents": [{"target": "street"}] * 2})
    run.agents["group"] = 0, 1
    levels = analyze("evacuation", run).more["levels"]
    assert column(levels, "t_100") == pytest.approx({"ground": 5, "first": 18.6})
    assert column(levels, "t_empty") == pytest.approx({"ground": 18.6, "first": 5.1})
    assert analyze("evacuation", run, level="main").table["t_100"] == pytest.approx(9.1)


def test_sparse_crowds_above_one_another_do_not_add_up():
    run = in_building(*crowd(4, 4, GROUND, 0.8), *crowd(4.4, 4.4, FIRST, 0.8), arrive=False)
    assert column(analyze("maps", run).table, "peak_density") == {"ground": 4, "first": 4}
    assert not len(analyze("congestion", run, speed_limit=0, density_limit=1.7).table)
    service = analyze("level-of-service", run, area=(4.7, 4.7, 6.9, 6.9)).table
    assert service["density"] == pytest.approx(1 / 0.64, rel=0.01)


def test_jams_above_one_another_are_two_places_and_a_ride_is_none():
    rider = [along((10.1 + 0.4 * n, 1, STAIRS), (11.1 + 0.4 * n, 1, STAIRS), speed=0.1) for n in range(4)]
    walks = [*crowd(4, 4, GROUND, 0.45), *crowd(4, 4, FIRST, 0.45, 5), *crowd(20.3, 4.3, LIFT, 0.35), *rider]
    table = analyze("congestion", in_building(*walks, arrive=False, building=ESCALATOR)).table
    assert (column(table, "place"), column(table, "people")) == (
        {"ground": 1, "first": 2},
        {"ground": 25, "first": 25},
    )
    assert analyze("congestion", in_building(*walks, arrive=False), level="main").table["people"] == 4


def test_waiting_for_a_lift_is_a_jam_only_if_it_is_dense():
    visits = np.array([(-1, 0, person, 0, np.nan, np.nan, np.nan) for person in range(25)], VISIT)
    loose, dense = (in_building(*crowd(16, 4, FIRST, gap), arrive=False) for gap in (0.8, 0.45))
    runs = (loose, replace(loose, visits=visits), replace(dense, visits=visits))
    assert [len(analyze("congestion", run).table) for run in runs] == [1, 0, 1]


def test_climbing_at_ones_own_slow_pace_is_no_jam():
    walks = [along((10.1 + 0.4 * n, 1, STAIRS), (11.1 + 0.4 * n, 1, STAIRS), speed=0.1) for n in range(4)]
    run = in_building(*walks, arrive=False)
    run.agents["stairs_up"], run.agents["stairs_down"] = 0.125, 1
    assert not len(analyze("congestion", run).table)


def test_stairs_are_graded_on_their_own_scale():
    # Four share the 8 m2 of the flight: A on stairs, and C on a walkway.
    run = in_building(
        *(standing_at(x, 1, STAIRS, 2) for x in (10.5, 11.5, 12.5, 13.5)), standing_at(5, 5, FIRST, 2)
    )
    inner = {"area": (11, 0, 13, 2)}
    assert analyze("level-of-service", run, **inner).table.rows()[0]["A"] == 1
    assert analyze("level-of-service", run, scale="walkway", **inner).table.rows()[0]["C"] == 1
    report = analyze("level-of-service", run)
    assert column(report.more["levels"], "scale") == {"first": "walkway", "main": "stairs"}
    assert (report.table["scale"][0], report.table["person_time"][0]) == ("by level", 10)


def test_a_cell_reaches_across_the_edge_of_a_flight():
    spots = [(8.7, GROUND), (9.7, GROUND), (10.7, STAIRS), (11.7, STAIRS), (9.2, FIRST)]
    stairs = in_building(*(standing_at(x, 1, surface, 1) for x, surface in spots)).on_level("main")
    assert cell_areas(stairs, np.array([[10.7, 1], [11.7, 1]]), np.zeros(2, int))[0] == pytest.approx(
        2, rel=0.02
    )


def test_nobody_is_interpolated_while_on_another_level():
    up = along((9, 1, GROUND), (10, 1, STAIRS), (11, 1, STAIRS))
    ground = in_building(np.r_[up, up[-2::-1]]).on_level("ground")
    assert len(resampled(ground).trajectory) == len(ground.trajectory) == 20


def test_pairs_meet_only_on_their_own_storey():
    west, east = ((9, 5), (1, 5)), ((1, 5.5), (9, 5.5))
    walks = [
        along(*((*xy, level) for xy in way)) for way, level in ((west, GROUND), (east, FIRST), (west, FIRST))
    ]
    assert column(analyze("encounters", in_building(*walks)).table, "passing_pairs") == {
        "ground": 0,
        "first": 1,
    }
    lanes = analyze("lanes", in_building(*walks), lane_width=2)
    assert lanes.table["level"].tolist() == ["first"]
    assert "Not measured on 'ground': lanes need people who walk both ways" in str(lanes)


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_analysis_refuses_an_unknown_level_by_name(analysis):
    with pytest.raises(InputError, match="no level 'roof'; choose from 'ground', 'first'"):
        analyze(analysis, in_building(downstairs()), level="roof")


def test_a_recording_is_measured_on_the_same_level_and_line_as_its_scenario():
    run = file_downstairs()
    stairs = run.on_level("main")
    recording = Run("recorded", stairs.trajectory, run.fps, stairs.agents, group_names=("recorded",))
    measures = [
        Measure(analysis="flow", column="specific_flow", options={"line": "main", "level": "main"}),
        Measure(analysis="level-of-service", column="A", options={"level": "main"}),
    ]
    for measured in (run, recording):
        assert [one.value for one in read_measures(measured, measures, floor_from(run))] == pytest.approx(
            [0.25, 1]
        )
