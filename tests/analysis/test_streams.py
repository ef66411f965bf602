"""The measures that set runs beside recordings, on tracks with known answers."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.inputs.sampling import resampled
from anticipate_cli.errors import InputError
from tests.analysis.walks import run_of, straight, stream, through, together

HALL = shapely.box(-40, 0, 40, 2)
AT_THE_MIDDLE = {"line": (0, 0, 0, 2), "area": (-2, 0, 2, 2)}


def recorded(xy, fps=10.0):
    return run_of(xy, scenario={}, fps=fps)


def two_files(fps=10):
    """One person crosses x = 0 each second, at 1 m/s, in turn 0.2 m from a wall and in the middle."""
    starts = np.c_[-5.05 - np.arange(20), np.tile([0.2, 1], 10)]
    return starts + np.array([1, 0]) * (np.arange(30 * fps + 1) / fps)[:, None, None]


def test_resampling_is_linear_and_bridges_only_short_gaps():
    xy = np.c_[np.arange(69) / 4, np.zeros(69)][:, None]
    xy[3:6] = xy[20:60] = np.nan
    rows = resampled(recorded(xy, fps=4.0)).trajectory
    assert rows["frame"].tolist() == [*range(48), *range(150, 171)]
    assert rows["x"] == pytest.approx(rows["frame"] / 10)


@pytest.mark.parametrize("fps", [10, 16, 2])
def test_a_steady_stream_measures_the_same_at_any_frame_rate(fps):
    run = run_of(two_files(fps), floor=HALL, fps=fps)
    (row,) = analyze("steady-flow", run, **AT_THE_MIDDLE).table.rows()
    names = ("start", "end", "people", "flow", "time_gap_sd", "density", "speed", "standing_share")
    assert [row[name] for name in names] == pytest.approx([9.05, 20.05, 20, 1, 0, 0.5, 1, 0], abs=1e-9)
    assert (row["near_wall_share"], row["swing_share"]) == (0.5, 0)


def test_several_areas_count_as_one_and_those_who_stand_count_too():
    xy = np.concatenate([two_files(), straight([(2.5, 1.5)], [(0, 0)], 30)], axis=1)
    areas = ["-2,0,0,2", "1,0,3,2", "-1,0,0,2"]
    (row,) = analyze("steady-flow", run_of(xy, floor=HALL), line=(0, 0, 0, 2), area=areas).table.rows()
    assert (row["density"], row["speed"], row["standing_share"]) == pytest.approx((5 / 8, 0.8, 0.2))
    with pytest.raises(InputError, match="one --area"):
        analyze("encounters", run_of(xy), area=areas)


def test_a_swing_counts_only_before_the_line():
    swings, leaves = through((-5, 1.2), (-3, 2.4), (-1, 1), (1, 1)), through((-2, 1), (1, 1), (2, 4))
    assert analyze("steady-flow", run_of(together(swings, leaves)), line=(0, 0, 0, 2)).table[
        "swing_share"
    ] == [0.5]


def test_a_recording_gets_its_floor_from_a_scenario_or_a_run(tmp_path):
    recording, file = recorded(two_files()), tmp_path / "hall.yaml"
    bare = analyze("steady-flow", recording, **AT_THE_MIDDLE)
    assert bare.table.rows()[0]["near_wall_share"] is None
    assert "--floor" in str(bare)
    file.write_text(
        "{geometry: {walkable: {rectangle: [-40, 0, 40, 2]}},"
        " agents: [{positions: [[0, 1]], target: {point: [9, 1]}}]}"
    )
    for floor in (file, replace(recording, floor=HALL), HALL):
        report = analyze("steady-flow", recording, floor=floor, **AT_THE_MIDDLE)
        assert (report.table["near_wall_share"], report.notes) == ([0.5], ())
    assert "off the floor" in str(analyze("speeds", recording, floor=shapely.box(-5, 0, 5, 2)))
    with pytest.raises(InputError, match="has no floor"):
        analyze("speeds", recording, floor=recording)


def test_single_file_counts_only_the_motion_along_the_track():
    time = np.arange(601)[:, None] / 10
    angle = 2 * np.pi * np.arange(12) / 12 + 0.1 * time
    radius = 4 + 0.1 * np.sin(3 * time + np.arange(12))
    ring = recorded(np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1))
    (row,) = analyze("single-file", ring, start=5).table.rows()
    assert (row["people"], row["speed"], row["speed_sd"]) == pytest.approx((12, 0.4, 0), abs=0.006)
    uneven = replace(
        stream(2, 1), trajectory=run_of(straight([(0, 1), (5, 1)], [(0.1, 0), (0.7, 0)], 4)).trajectory
    )
    (row,) = analyze("single-file", uneven).table.rows()
    assert (row["speed"], row["speed_sd"], row["standing_share"]) == pytest.approx((0.4, 0.3, 0.5))


def test_encounters_tell_strangers_from_companions():
    passing = [(0, 0), (10, 0.6), (0, 10), (10, 11.6), (0, 20), (10, 22.5)]
    company = [(0, 30), (0, 30.8), (0, 40), (0, 40.8), (0, 50), (1, 50)]
    overtaking, standing = [(0, 60), (-3, 60.5)], [(5, 0.3)]
    speeds = [1, -1] * 3 + [1] * 6 + [1, 1.6, 0]
    xy = straight([*passing, *company, *overtaking, *standing], [(speed, 0) for speed in speeds], 10)
    (row,) = analyze("encounters", recorded(xy)).table.rows()
    names = ("passing_pairs", "passing_distance", "company_pairs", "company_distance", "abreast_share")
    assert [row[name] for name in names] == pytest.approx([2, 0.7, 3, 0.8, 2 / 3])
    assert analyze("encounters", recorded(xy), area=(0, -1, 3, 70)).table["company_pairs"] == [0]
