"""Trips, speeds and the summary."""

import numpy as np
import pytest
import shapely

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.proximity.audit import audit
from anticipate_cli.analysis.times.speeds import BIN
from anticipate_cli.analysis.times.travel import trips
from anticipate_cli.scene import Target
from tests.analysis.walks import CORRIDOR, run_of, straight, through, together


def test_a_trip_is_timed_without_its_ends_and_has_a_detour_and_a_side():
    right, left, stuck = (
        through((0, 0), (4, -3), (8, 0)),
        through((8, 0), (4, -3), (0, 0)),
        through((0, 1), (1, 1)),
    )
    found = trips(run_of(together(right, left, stuck), arrivals=[10, 10, np.nan]))
    np.testing.assert_allclose(found.travel_time, [9, 9, np.nan])
    np.testing.assert_allclose(found.detour_ratio, [1.25, 1.25, np.nan])
    np.testing.assert_equal(found.right_share, [1, 0, np.nan])


def test_the_clock_stops_half_a_metre_from_a_point_target_not_from_the_arrival():
    targets = (Target("goal", shapely.Point(10, 0)),)
    run = run_of(together(through((0, 0), (9.8, 0), (9.8, 3))), arrivals=9.8, reached=0, targets=targets)
    assert (trips(run).travel_time[0], trips(run).route_length[0]) == pytest.approx((9, 9.8))
    assert trips(run, trim=0).travel_time[0] == pytest.approx(9.8)


@pytest.mark.parametrize(("people", "radius", "measured"), [(8, 5, 5.381), (8, 2.5, None), (10, 5, None)])
def test_only_the_measured_circle_is_compared(people, radius, measured):
    angles = 2 * np.pi * np.arange(people) / people
    starts = radius * np.c_[np.cos(angles), np.sin(angles)]
    report = analyze("travel", run_of(straight(starts, -starts / 2, 4), arrivals=4))
    assert report.table.rows()[0]["measured_travel_time"] == measured
    assert report.table["speed"] == pytest.approx([radius / 2])
    assert report.details["id"].tolist() == list(range(people))


def test_speeds_by_group_end_at_arrival_and_show_drift():
    walker = np.r_[through((0, 0), (2.02, 0), speed=1.01), through((2.02, 0), (2.64, 0), speed=0.31)[1:]]
    walker = np.r_[walker, np.tile(walker[-1], (20, 1))]
    drifter = through((0, 3), (0.12, 3), speed=0.02)
    report = analyze("speeds", run_of(together(walker, drifter), [0, 1], ["door", "stay"], [4, np.nan]))
    walks, stays = report.table.rows()
    assert (walks["speed"], walks["shuffling_share"], walks["halted_share"]) == pytest.approx((0.66, 0.5, 0))
    assert (walks["drift"], stays["drift"], stays["halted_share"]) == (None, pytest.approx(0.12), 1)
    assert report.details["probability_density"].sum() * BIN == pytest.approx(2)


def test_people_who_swap_places_between_two_frames_overlap():
    found = audit(run_of([[(0, 0), (0.5, 0.1)], [(0.5, 0), (0, 0.1)]], floor=shapely.box(-5, -5, 5, 5)))
    assert (found.body_gap, found.max_speed, found.clean) == (pytest.approx(-0.3), 5, False)


def test_a_step_over_a_thin_wall_is_a_crossing():
    floor = shapely.box(0, 0, 4, 4).difference(shapely.box(2, 1, 2.01, 3))
    found = audit(run_of([[(1.7, 2)], [(2.3, 2)], [(2.3, 2.6)]], floor=floor))
    assert (found.wall_crossings, found.wall_gap, found.mean_turn_deg) == pytest.approx((1, -0.2, 90))


def test_the_seam_is_no_wall_and_bodies_meet_across_it():
    found = audit(run_of(straight([(9.5, 1), (30.0, 1)], [(1, 0)], 2), **CORRIDOR))
    assert (found.body_gap, found.wall_gap, found.wall_crossings) == pytest.approx((0.1, 0.8, 0))


def test_the_summary_gives_the_worst_gap_and_the_mean_time():
    def abreast(apart, arrivals, seed):
        xy = straight([(0, 0), (0, apart)], [(1, 0)], 4)
        return run_of(xy, arrivals=arrivals, floor=shapely.box(-1, -1, 6, 2), seed=seed)

    (row,) = analyze("summary", [abreast(0.5, [2, 4], 0), abreast(0.3, [1, np.nan], 1)]).table.rows()
    names = ("clean_runs", "body_gap", "arrived_share", "time_to_arrive", "time_to_arrive_se")
    assert [row[name] for name in names] == pytest.approx([1, -0.1, 0.75, 2, 1])
