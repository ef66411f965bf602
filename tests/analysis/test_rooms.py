"""Rooms and whereabouts, on walks through two storeys whose answers are known."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.egress.rooms import travel_distances
from anticipate_cli.errors import InputError
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.plotting.charts import plot_report
from anticipate_cli.scene import Target
from tests.analysis import walks
from tests.results.test_version_1 import RESULT
from tests.results.two_storeys import (
    FIRST,
    GROUND,
    LIFT,
    TARGETS,
    along,
    downstairs,
    in_building,
    standing_at,
)

ROOMS = (
    NamedRoom("office", FIRST, shapely.box(15, 0, 20, 10), "work"),
    NamedRoom("lobby", GROUND, shapely.box(0, 0, 9, 10)),
)
REFUGE = Target("landing", shapely.box(0, 8, 2, 10), level=FIRST, refuge=2)
STAYS = ("outside", "in_refuge", "inside")


def study(*more):
    """One person goes down the stairs from the office and out, and so do any `more`."""
    return in_building(downstairs(), *more, doors=(), named_rooms=ROOMS, targets=(*TARGETS, REFUGE))


def with_a_refuge():
    run = study(along((9, 9, FIRST), (1, 9, FIRST)))
    run.agents["target"][1] = 2
    return run


def by_name(table, key="name"):
    return {row[key]: row for row in table.rows()}


def test_a_room_has_its_load_its_times_and_its_walk_along_the_slope():
    rooms = by_name(analyze("rooms", study()).table)
    columns = ("area", "people", "last_out", "last_safe", "longest_walk")
    assert [rooms["office"][name] for name in columns] == pytest.approx([50, 1, 4, 18.6, 19.55], abs=0.06)
    assert [rooms["lobby"][name] for name in columns] == pytest.approx([90, 0, 18.6, None, None])
    assert (rooms["office"]["level"], rooms["office"]["use"]) == ("first", "work")
    assert set(by_name(analyze("rooms", study(), level="ground").table)) == {"lobby", "unnamed 1"}


def test_errands_and_shuffling_do_not_lengthen_a_walk():
    errand = along((19.05, 1, FIRST), (19.05, 9, FIRST), (16, 9, FIRST), (19.05, 1, FIRST))
    first, second = travel_distances(study(np.r_[errand, downstairs()]))
    assert first == second


def test_a_walk_leads_round_the_stairs_and_a_ride_adds_nothing():
    behind = along((16, 0.5, GROUND), (16, 5, GROUND), (0.45, 5, GROUND))
    rider = np.r_[
        along((19, 5, FIRST), (20, 5, LIFT), (21, 5, LIFT)), along((19.9, 5, GROUND), (0.45, 5, GROUND))
    ]
    assert travel_distances(study(behind, rider))[1:] == pytest.approx([2.5 + 13.5, 1 + 19.5], abs=0.02)


def test_a_walk_takes_the_middle_of_a_neck_and_no_crack():
    floor = shapely.box(0, 0, 10, 10).difference(shapely.box(4, 0.1, 5, 8))
    exits = (Target("out", shapely.Point(9, 0.5), exit=True),)
    run = walks.run_of(
        walks.straight([(1, 0.5)], [(0, 1)], 2), arrivals=2, reached=0, floor=floor, targets=exits
    )
    assert travel_distances(run) == pytest.approx([math.hypot(3.5, 8.5) + math.hypot(4.5, 8.5)], abs=0.1)


def test_a_room_with_someone_who_has_no_way_out_has_no_times():
    run = study(standing_at(16, 5, FIRST, 19))
    run.agents["t_arrival"][1], run.agents["target"][1], run.agents["t_no_route"][1] = np.nan, -1, 0
    office = by_name(analyze("rooms", run).table)["office"]
    assert [office[name] for name in ("remain", "last_out", "last_safe", "longest_walk")] == [
        1,
        None,
        None,
        None,
    ]


def test_seeds_are_averaged_and_the_longest_walk_of_any_is_kept():
    far = along((19.05, 9, FIRST), (19.05, 1, FIRST))
    runs = [replace(study(), seed=0), replace(study(np.r_[far, downstairs()]), seed=1)]
    office = by_name(analyze("rooms", runs).table)["office"]
    longest = math.hypot(5.05, 8) + 5 + 9.5
    assert (office["runs"], office["people"]) == (2, 1.5)
    assert [office["longest_walk"], office["longest_walk_max"]] == pytest.approx(
        [(longest + 19.55) / 2, longest], abs=0.05
    )


def test_a_file_of_the_first_release_has_rooms_but_no_passages():
    table = analyze("rooms", RESULT).table
    assert table["people"].sum() == analyze("summary", RESULT).table["people"][0]
    with pytest.raises(InputError, match="Run its scenario again"):
        analyze("openings", RESULT)


def test_a_storey_with_someone_in_a_refuge_is_not_empty():
    report = analyze("evacuation", with_a_refuge())
    assert [report.table[name][0] for name in ("out", *STAYS)] == [2, 1, 1, 0]
    first = by_name(report.more["levels"], "level")["first"]
    assert (first["t_empty"], first["remain"], first["t_100"]) == (None, 1, 18.6)
    assert "out" not in str(report).partition("Not all who arrived")[0].split()
    assert plot_report(report).axes[0].get_ylabel() == "people who have arrived"
    assert "'first' is not empty" in str(analyze("evacuation", with_a_refuge(), level="first"))


def test_everyone_is_somewhere_at_any_time():
    run = study(
        along((9, 9, FIRST), (1, 9, FIRST)), along((5, 5, FIRST), (5, 8, FIRST)), standing_at(3, 3, FIRST, 19)
    )
    run.agents["target"][1:], run.agents["t_arrival"][3], run.agents["group"][3] = (2, 0, -1), np.nan, 1
    scenario = {"agents": [{"target": "street"}, {"target": "stay"}]}
    run = replace(
        run, group_names=("all", "guard"), group_levels=(FIRST, FIRST), scenario=scenario, travellers=5
    )
    counts = [[analyze("evacuation", run, end=end).table[name][0] for name in STAYS] for end in (5, 10, None)]
    assert counts == [[0, 0, 6], [0, 1, 5], [1, 1, 4]]
