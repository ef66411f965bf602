"""Maps and the pair distribution."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from anticipate_cli.analysis.catalog import analyze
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
