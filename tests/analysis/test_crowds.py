"""Maps, and the pair distributions over distance and over the time to collision."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.proximity import collision_times
from anticipate_cli.errors import InputError
from tests.analysis.walks import crossed_crowd, run_of, straight, stream


def test_a_map_holds_everyone_and_their_speed():
    cells = analyze("maps", [stream(20, 0.99, 20, seed=0), stream(20, 0.33, 20, seed=1)]).details
    assert cells["density"].sum() * 0.25 == pytest.approx(20)
    assert (set(cells["y"]), cells["x"].min(), cells["x"].max()) == ({1.25}, 0.25, 9.75)
    assert (cells["speed"], cells["speed_se"]) == (pytest.approx([0.66] * 20), pytest.approx([0.33] * 20))


def test_density_is_per_square_metre_of_floor():
    run = run_of(straight([(0.5, 0.5), (1.2, 0.5)], [(0, 0)], 1), floor=shapely.box(0, 0, 1.5, 1))
    report = analyze("maps", run, cell=1)
    assert report.details["density"].tolist() == [1, 2]
    assert (report.table["peak_density"], report.table["peak_x"]) == ([2], [1.5])


def test_without_interaction_g_is_one():
    curve = analyze("pair-distribution", [crossed_crowd(seed) for seed in range(60)]).details
    assert (np.abs(curve["g"] - 1) < 4 * curve["g_se"]).all()
    assert curve["g"][curve["r"] > 0.5].mean() == pytest.approx(1, abs=0.08)


def test_keeping_clear_makes_a_dip():
    report = analyze("pair-distribution", [crossed_crowd(seed, clearance=0.4) for seed in range(30)])
    assert not report.details["g"][report.details["r"] < 0.4].any()
    assert 0.4 < report.table["dip_end"][0] < 0.7


def test_paths_through_the_same_layout_are_no_baseline():
    with pytest.raises(InputError, match="layouts differ"):
        analyze("pair-distribution", [crossed_crowd(0), replace(crossed_crowd(0), seed=1)])


def test_the_time_to_collision_ends_when_centres_are_20_cm_apart():
    offsets = np.array([(2.2, 0), (2.16, 0.12), (2, 0.3), (-2, 0), (0.1, 0), (2, 0)])
    velocities = np.array([(-2, 0), (-1, 0), (-1, 0), (-1, 0), (-1, 0), (0, 0)], float)
    times = collision_times.time_to_collision(offsets, velocities)
    assert times.tolist() == pytest.approx([1, 2, np.inf, np.inf, np.inf, np.inf])


def blind_crowd(seed):
    """People walk both ways round a ring of 10 m, without heeding each other."""
    random = np.random.default_rng(seed)
    way = np.repeat([1, -1], 60)
    starts = np.c_[random.uniform(0, 10, 120), random.uniform(0, 2.5, 120)]
    xy = straight(starts, np.c_[way * random.uniform(0.9, 1.1, 120), 0 * way], 30)
    return run_of(xy, floor=shapely.box(0, -5, 10, 5), period_x=10.0, seed=seed)


def test_g_is_one_among_people_who_ignore_each_other():
    report = analyze("time-to-collision", [blind_crowd(0), blind_crowd(1)])
    assert report.table["tau"][:3].tolist() == [0.2, 0.6, 1.0]
    assert report.more["ranges"]["g"].tolist() == pytest.approx([1, 1], abs=0.05)


def test_g_is_zero_when_those_on_one_line_never_use_it_together():
    there, back = straight([(0, 0)], [(1, 0)], 8)[:, 0], straight([(8, 0)], [(-1, 0)], 8)[:, 0]
    xy = np.full((2 * len(there), 4, 2), np.nan)
    xy[: len(there), 0], xy[: len(there), 1] = there, back + np.array([0, 1])
    xy[len(there) :, 2], xy[len(there) :, 3] = there + np.array([0, 1]), back
    table = analyze("time-to-collision", run_of(xy)).table
    assert (table["expected"][:6] > 0).all()
    assert table["g"][:6].tolist() == [0] * 6


def test_a_crowd_too_large_for_all_pairs_is_sampled_without_bias(monkeypatch):
    monkeypatch.setattr(collision_times, "SAMPLE", 200_000)
    assert analyze("time-to-collision", blind_crowd(0)).more["ranges"]["g"][0] == pytest.approx(1, abs=0.1)


def test_the_time_to_collision_needs_two_people():
    with pytest.raises(InputError, match="two people who are seen together"):
        analyze("time-to-collision", run_of(straight([(0, 0)], [(1, 0)], 8)))
