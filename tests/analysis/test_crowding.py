"""Density, levels of service and jams, on tracks with known answers."""

import numpy as np
import pandas
import pedpy
import pytest
import shapely

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.crowding.density import cell_areas
from anticipate_cli.analysis.crowding.service import GRADES, SCALES
from anticipate_cli.analysis.crowding.voronoi import REACH
from anticipate_cli.errors import InputError
from anticipate_cli.plotting.charts import plot_report
from anticipate_cli.scene import Target, Zone
from tests.analysis.walks import CORRIDOR, run_of, straight

HALL = shapely.box(-60, -20, 120, 20)


def lattice(columns, rows, spacing, corner=(0, 0)):
    return np.add(corner, spacing * (0.5 + np.indices((columns, rows)).reshape(2, -1).T))


def filled_room(space, side=6, **parts):
    """Everyone has a square of `space` m2."""
    spacing = np.sqrt(space)
    xy = straight(lattice(side, side, spacing), [(0, 0)], 1)
    return run_of(xy, floor=shapely.box(0, 0, side * spacing, side * spacing), **parts)


def areas(xy, **parts):
    return cell_areas(run_of([xy], **parts), np.array(xy, float), np.zeros(len(xy), int))


def halting(starts, since, until, duration=40):
    """People walk east at 1.3 m/s, but stand at `starts` from `since` to `until`."""
    time = np.arange(10 * duration + 1) / 10
    return starts + np.multiply.outer(time - time.clip(since, until), (1.3, 0))[:, None]


def test_cells_agree_with_pedpys_voronoi_method():
    floor = shapely.box(0, 0, 12, 6)
    random = np.random.default_rng(0)
    xy = np.r_[lattice(8, 12, 0.45), random.uniform((4, 0.2), (11.8, 5.8), (20, 2))]
    xy += random.uniform(-0.1, 0.1, xy.shape)
    data = pandas.DataFrame({"id": range(len(xy)), "frame": 0, "x": xy[:, 0], "y": xy[:, 1]})
    theirs = pedpy.compute_individual_voronoi_polygons(
        traj_data=pedpy.TrajectoryData(data, 10),
        walkable_area=pedpy.WalkableArea(floor),
        cut_off=pedpy.Cutoff(radius=REACH, quad_segments=32),
    )
    misses = np.abs(theirs.sort_values("id")["density"] * areas(xy, floor=floor) - 1)
    assert misses.mean() < 0.003
    assert misses.max() < 0.03


def test_walls_bound_a_cell_and_hide_those_behind_them():
    floor = shapely.box(-9, -9, 9, 9).difference(shapely.box(0, -8, 0.1, 8))
    alone = areas([(-0.3, 0)], floor=floor)
    assert alone == pytest.approx(
        shapely.Point(-0.3, 0).buffer(REACH).intersection(shapely.box(-9, -9, 0, 9)).area, 0.01
    )
    assert areas([(-0.3, 0), (0.3, 0.5)], floor=floor)[0] == alone
    assert areas([(0, 0), (5, 5)], floor=floor) == pytest.approx(np.pi * REACH**2 * np.array([0.5, 1]), 0.01)
    assert areas([(0, 0)], floor=floor, walled=False) == pytest.approx(np.pi * REACH**2 / 2, 0.01)


def test_a_periodic_seam_is_no_wall():
    assert areas(lattice(8, 2, 1.25, (30.5, 0)), **CORRIDOR) == pytest.approx(np.full(16, 1.25**2), 0.002)


@pytest.mark.parametrize("scale", SCALES)
def test_each_limit_parts_two_levels(scale):
    for level, limit in enumerate(SCALES[scale]):
        for space, expected in [(1.005 * limit, level), (0.995 * limit, level + 1)]:
            table = analyze("level-of-service", filled_room(space, side=3), scale=scale).table
            assert [table[name][0] for name in GRADES] == np.eye(6)[expected].tolist()


def test_shares_are_of_person_time_in_the_area_whatever_the_cell():
    floor = shapely.union(shapely.box(0, 0, 3, 3), shapely.box(3.1, 0, 7.1, 4))
    xy = straight(np.r_[lattice(6, 6, 0.5), lattice(2, 2, 2, (3.1, 0))], [(0, 0)], 1.9)
    xy[10:, :36] = np.nan
    for cell in (0.25, 1):
        report = analyze("level-of-service", run_of(xy, floor=floor), cell=cell)
        assert [report.table[name][0] for name in ("A", "F", "person_time")] == pytest.approx(
            [2 / 11, 9 / 11, 44]
        )
        assert set(report.details["grade"]) == {"A", "F"}
    assert analyze("level-of-service", run_of(xy, floor=floor), area=(3, 0, 8, 4)).table["A"] == [1]
    with pytest.raises(InputError, match="walkway or stairs or queue"):
        analyze("level-of-service", run_of(xy), scale="lift")


def test_a_jam_has_its_place_times_people_and_delay():
    run = run_of(halting(lattice(5, 5, 0.4, (9, 4)), 10, 30), floor=HALL)
    (row,) = analyze("congestion", run, density_limit=7).table.rows()
    names = ("x", "y", "start", "end", "duration", "people", "peak_density", "delay", "dense_time")
    assert [row[name] for name in names] == pytest.approx([10, 5, 10.5, 29.5, 19, 25, 6.25, 487.5, 0], 0.002)
    assert (row["level"], row["significant_runs"]) == ("", 0)


@pytest.mark.parametrize(("space", "rows"), [(1 / 4.1, 1), (1 / 3.9, 0)])
def test_people_who_stand_are_congested_only_over_four_per_square_metre(space, rows):
    room = filled_room(space)
    run = run_of(straight(lattice(6, 6, np.sqrt(space)), [(0, 0)], 8), goals=["stay"], floor=room.floor)
    report = analyze("congestion", run)
    found = [
        (row["people"], row["dense_time"], row["delay"], row["significant_runs"])
        for row in report.table.rows()
    ]
    assert found == [(36, 8, 0, 1)] * rows
    assert report.more["cases"]["congested_runs"] == [rows]
    assert ("no congestion" in plot_report(report).axes[0].get_title("left")) == (not rows)


def test_jams_apart_or_parted_by_a_wall_are_rows_of_their_own_and_runs_share_them():
    floor = HALL.difference(shapely.box(-50, 2.05, 110, 2.15))
    blocks = [lattice(3, 3, 0.6), lattice(3, 3, 0.6, (0, 2.2)), lattice(3, 3, 0.6, (12, 0))]
    runs = [
        run_of(
            halting(np.add(np.concatenate(blocks[: 3 - seed]), (0.3 * seed, 0)), 10, 30 + 2 * seed),
            floor=floor,
            seed=seed,
        )
        for seed in (0, 1)
    ]
    rows = sorted(analyze("congestion", runs).table.rows(), key=lambda row: (round(row["x"]), row["y"]))
    found = [[row[name] for name in ("x", "y", "congested_runs", "people", "end")] for row in rows]
    assert np.array(found) == pytest.approx(
        np.array([[1.05, 0.9, 2, 9, 30.5], [1.05, 3.1, 2, 9, 30.5], [12.9, 0.9, 1, 9, 29.5]])
    )


def test_a_brief_halt_of_everyone_does_not_join_two_jams():
    starts = lattice(30, 3, 0.6)
    xy = halting(starts, 0, 6)
    ends = np.abs(starts[:, 0] - 9) > 7
    xy[60:, ~ends] = np.nan
    xy[:, ends] = starts[ends]
    assert sorted(np.rint(analyze("congestion", run_of(xy, floor=HALL)).table["x"] / 9)) == [0, 2]


def test_a_jam_across_a_periodic_seam_is_one():
    xy = straight(lattice(4, 3, 0.6, (18.9, 0.3)), [(0, 0)], 5)
    assert analyze("congestion", run_of(xy, **CORRIDOR)).table["x"] == pytest.approx([0.1])


def test_slow_walkers_slow_floors_stops_pairs_and_short_halts_are_no_jams():
    starts = lattice(3, 3, 0.6)
    strolling = straight(starts, [(0.4, 0)], 20)
    slow, shopping = (
        run_of(strolling),
        run_of(halting(starts, 5, 30), targets=(Target("shop", shapely.box(0, 0, 2, 2)),)),
    )
    slow.agents["v0"] = 0.5
    shopping.scenario["agents"] = [{"journey": [{"target": "shop", "wait": 25}, "somewhere"]}]
    on_stairs = run_of(strolling, zones=(Zone("stairs", HALL, speed_factor=0.4),))
    for run in (slow, shopping, on_stairs, run_of(halting(starts[:2], 5, 30)), run_of(halting(starts, 5, 7))):
        assert len(analyze("congestion", run).table) == 0
    assert len(analyze("congestion", run_of(strolling)).table) == 1
    assert len(analyze("congestion", run_of(strolling), speed_limit=0.3).table) == 0
