"""Counting lines and evacuation curves."""

import numpy as np
import pytest
import shapely

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.flows.flow import passages
from anticipate_cli.scene import Target
from tests.analysis.walks import run_of, straight, stream, through, through_a_door, together

EXITS = tuple(Target(name, shapely.box(x, 0, x + 1, 1), exit=True) for name, x in [("west", 0), ("east", 9)])


def test_someone_dithering_on_the_line_counts_once():
    dithers = through((-1.05, 1), (0.25, 1), (-0.25, 1), (0.25, 1), (-0.25, 1), (1.05, 1))
    goes_round = through((-1, 3), (1, 3))
    comes_back = through((2.05, 0.5), (-0.95, 0.5))
    found = passages(run_of(together(dithers, goes_round, comes_back)), line=(0, 0, 0, 2))
    assert (found.ids.tolist(), found.rightward.tolist()) == ([0, 2], [True, False])
    assert found.times == pytest.approx([1.05, 2.05])


def test_in_a_periodic_corridor_every_lap_counts():
    found = passages(stream(5, 1.0, duration=30), line=(0.55, 0, 0.55, 2.5))
    assert (len(found.times), found.flow) == (15, pytest.approx(0.5))


def test_the_default_line_is_the_neck_and_stands_beside_the_measured_flow():
    report = analyze("flow", [through_a_door(0.5, seed=0), through_a_door(1.0, seed=1)])
    (row,) = report.table.rows()
    assert row["line"] == "(1, -0.5) to (1, 0.5)"
    assert [row[name] for name in ("width", "people", "flow", "flow_se", "measured_flow")] == pytest.approx(
        [1, 21, 1.5, 0.5, 1.832]
    )
    assert report.details["count"].tolist() == 2 * list(range(1, 22))
    assert "Seyfried" in str(report)


def test_runs_on_one_floor_share_their_default_line():
    floor = shapely.union_all(
        [shapely.box(-2, -3, 2, 3), shapely.box(-6, -0.4, 0, 0.4), shapely.box(0, -0.5, 6, 0.5)]
    )
    runs = [
        run_of(together(through((0, 0), (x, 0))), floor=floor, seed=seed) for seed, x in enumerate([5, -5])
    ]
    assert [(row["width"], row["people"]) for row in analyze("flow", runs).table.rows()] == [(1, 0.5)]


def test_lines_in_the_hall_or_that_nobody_crosses_have_no_measurement():
    report = analyze("flow", through_a_door(0.5), line=["2.5,-1,2.5,1", (50, -9, 50, 9)])
    assert [(row["width"], row["people"], row["measured_flow"]) for row in report.table.rows()] == [
        (2, 21, None),
        (6, 0, None),
    ]
    assert not report.measured


def leaving(times, seed):
    xy = straight(np.c_[np.arange(11), np.ones(11)], [(0, 0.1)], 20)
    reached = [*np.where(np.isnan(times), -1, [0] * 3 + [1] * 7), -1]
    goals = ["east", "stay"]
    return run_of(xy, [0] * 10 + [1], goals, [*times, np.nan], reached, targets=EXITS, seed=seed)


def test_evacuation_times_leave_out_those_who_stay():
    report = analyze("evacuation", [leaving(np.arange(1.0, 11), 0), leaving(np.arange(3.0, 13), 1)])
    (row,) = report.table.rows()
    names = ("people", "cleared_runs", "t_50", "t_90", "t_100", "t_100_se", "via west", "via east")
    assert [row[name] for name in names] == pytest.approx([10, 2, 6, 10, 11, 1, 3, 7])
    assert np.interp(5.5, report.details["time"], report.details["out"]) == 4


def test_a_run_that_never_clears_is_not_averaged_away():
    runs = [leaving(np.arange(1.0, 11), 0), leaving(np.r_[1.0:10, np.nan], 1)]
    (row,) = analyze("evacuation", runs).table.rows()
    assert (row["cleared_runs"], row["out"], row["t_90"], row["t_100"]) == (1, 9.5, 9, None)
    assert analyze("evacuation", runs, end=4).table["out"] == [4]


def test_the_spread_centile_and_histogram_of_many_runs():
    report = analyze("evacuation", [leaving(np.r_[1.0:10, 10 + seed / 10], seed) for seed in range(100)])
    (row,) = report.table.rows()
    names = ("min", "max", "sd", "p95", "p95_low", "p95_high")
    sd = np.sqrt(100 * 101 / 12) / 10
    assert [row[f"t_100_{name}"] for name in names] == pytest.approx([10, 19.9, sd, 19.4, 18.9, 19.9])
    assert report.more["histogram"]["runs"].tolist() == [10] * 10 + [0]
    halfway = report.details.where(report.details["time"] == 15).rows()[0]
    assert (halfway["out"], halfway["out_se"]) == pytest.approx((9.51, np.sqrt(0.51 * 0.49 / 99)))
    exits = report.more["exits"].rows()
    assert [(row["exit"], row["out"], row["t_first"]) for row in exits] == [("west", 3, 1), ("east", 7, 4)]
    assert [row["t_last_p95"] for row in exits] == pytest.approx([3, 19.4])


@pytest.mark.parametrize(("uncleared", "p95"), [(1, 11.9), (2, None)])
def test_runs_that_did_not_clear_count_as_the_slowest_and_are_named(uncleared, p95):
    last = np.r_[[np.nan] * uncleared, 10 + np.arange(uncleared, 20) / 10]
    report = analyze("evacuation", [leaving(np.r_[1.0:10, time], seed) for seed, time in enumerate(last)])
    (row,) = report.table.rows()
    assert (row["t_100_p95"], row["t_100_max"], row["t_100_sd"]) == (p95, None, None)
    assert report.more["histogram"]["runs"][-1] == uncleared
    assert f"{uncleared} of 20 runs did not clear" in str(report)


def test_each_group_has_its_own_times():
    xy = straight([(0, 0), (0, 1), (0, 2), (0, 3)], [(1, 0)], 9)
    report = analyze("evacuation", run_of(xy, [0, 0, 1, 2], ["a", "a", "stay"], [2, 5, np.nan, np.nan]))
    assert [(row["group"], row["people"], row["t_100"]) for row in report.more["groups"].rows()] == [
        ("group 0", 2, 5),
        ("group 1", 1, None),
    ]
