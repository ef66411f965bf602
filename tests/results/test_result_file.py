import pickle
import tracemalloc
from dataclasses import asdict, replace

import h5py
import numpy as np
import pedpy
import pytest
import shapely

from anticipate_cli.errors import InputError
from anticipate_cli.records import Fields, Fluctuations
from anticipate_cli.results.read import read_run
from anticipate_cli.scene import Floor
from tests.results.written import (
    LEDGER,
    PROVENANCE,
    SCENARIO,
    SCENE,
    SPEEDS,
    TOTALS,
    add_frames,
    new_writer,
    positions,
    write_walk,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "walk.h5"


def test_what_is_written_is_read(path):
    run = read_run(write_walk(path))
    assert (run.name, run.fps, run.seed, run.complete, run.walled) == ("walk", 10, 7, True, True)
    assert run.trajectory[-2:].tolist() == [(0, 30, *positions(30)[0]), (1, 30, *positions(30)[1])]
    first, second = run.agents.tolist()
    np.testing.assert_equal(
        first,
        (0, 0, 0.2, 1.3, 0, 3, 0, 0, 0, -1, np.nan, np.nan, -1, np.nan, np.nan, 0.5, 0.1, np.nan, -1, -1),
    )
    np.testing.assert_equal(
        second,
        (1, 1, 0.25, 0.8, 0.5, np.nan, 0, 0, -1, 4, 1.5, 2, 0, np.nan, np.nan, 0.5, 0.1, np.nan, -1, -1),
    )
    assert (run.has_verdicts, run.travellers) == (True, 2)  # one has not entered, and one is static
    assert (run.floor, run.targets, run.zones) == (SCENE.floor.area, SCENE.targets, SCENE.zones)
    assert (run.group_names, run.static_groups) == (("=élèves", "posts"), (1,))
    assert (run.scenario, run.settings) == (SCENARIO, {"model.T_ant": 0.5})
    assert run.census.tolist() == [(frame, 2, 0, 2, 0) for frame in range(31)]
    assert run.totals == TOTALS
    assert [plans.time for plans in run.plans[::10]] == [0, 1, 2, 3]
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(run)).plans[-1].xy[:, 5], positions(35))


def test_fields_and_fluctuations_are_kept(path):
    grid = np.arange(12.0).reshape(3, 4)
    fields = [Fields(t, (1.0, 2.0), 0.25, grid + t, ("Tür",), grid[None] * np.nan) for t in range(12)]
    fluctuations = Fluctuations(np.arange(2), np.ones((2, 6, 2)), grid, np.arange(3.0), np.ones((3, 6, 2)))
    with new_writer(path) as writer:
        writer.add_fluctuations(fluctuations)
        for snapshot in fields:
            writer.add_fields(snapshot)
        writer.commit(LEDGER, TOTALS)
    run = read_run(path)
    np.testing.assert_equal([asdict(f) for f in run.fields], [asdict(f) for f in fields])
    np.testing.assert_equal(asdict(run.fluctuations), asdict(fluctuations))


def test_the_layout_that_outside_scripts_rely_on(path):
    with h5py.File(write_walk(path, floor=Floor(shapely.box(0, 0, 10, 4), periodic=True))) as file:
        assert (file.attrs["format_version"], file.attrs["period_x"], file.attrs["complete"]) == (1, 10, True)
        assert all(type(file.attrs[key]) is str for key in ("producer", "scenario", "wkt_geometry"))
        assert file["trajectory"].dtype.names == ("id", "frame", "x", "y")
        assert file["agents"].dtype.names[:6] == ("id", "group", "radius", "v0", "t_start", "t_arrival")
        assert file["chains/xy"].shape == (62, 6, 2)


def test_pedpy_measures_the_right_speed(path):
    write_walk(path)
    trajectories = pedpy.load_trajectory_from_ped_data_archive_hdf5(trajectory_file=path)
    area = pedpy.load_walkable_area_from_ped_data_archive_hdf5(trajectory_file=path)
    speeds = pedpy.compute_individual_speed(traj_data=trajectories, frame_step=2)
    np.testing.assert_allclose(speeds.groupby("id").speed.mean(), SPEEDS)
    assert area.polygon.equals(SCENE.floor.area)


@pytest.mark.parametrize(
    "pieces",
    [
        [
            shapely.box(0, 0, 10, 4),
            shapely.box(12, 0, 14, 4),
            shapely.box(50, 9, 51, 10),
            shapely.box(52, 9, 53, 10),
        ],
        [shapely.box(0, 0, 10, 4), shapely.box(10, 4, 12, 6)],
        [shapely.box(0, 0, 10, 9) - shapely.box(5, 5, 8, 8), shapely.box(6, 6, 7, 7)],
    ],
    ids=["apart", "corner to corner", "island"],
)
def test_a_floor_in_pieces_is_one_polygon_for_pedpy_and_exact_for_us(path, pieces):
    floor = shapely.MultiPolygon(pieces)
    write_walk(path, floor=Floor(floor))
    area = pedpy.load_walkable_area_from_ped_data_archive_hdf5(trajectory_file=path)
    assert area.polygon.symmetric_difference(floor).area < 0.01
    assert read_run(path).floor == floor


def test_the_open_plane_grows_around_those_who_walk_off(path):
    run = read_run(write_walk(path, frames=200, floor=replace(SCENE.floor, walled=False)))
    assert not run.walled
    assert shapely.contains_xy(run.floor, run.trajectory["x"], run.trajectory["y"]).all()
    assert not shapely.contains_xy(run.floor, 4.5, 2)


def test_memory_stays_flat(path):
    def peak(commits):
        with new_writer(path) as writer:
            tracemalloc.start()
            for commit in range(commits):
                add_frames(writer, range(100 * commit, 100 * commit + 100))
                writer.commit(LEDGER, TOTALS)
            highest = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        return highest

    assert peak(30) < 1.5 * peak(5)


def test_plans_of_a_replaced_file_are_refused(path):
    run = read_run(write_walk(path))
    write_walk(path, provenance=replace(PROVENANCE, scenario="seed: 8"))
    with pytest.raises(InputError, match="now holds another run"):
        run.plans[0]


@pytest.mark.parametrize("share", [0, 0.001, 0.1, 0.5, 0.999])
def test_a_truncated_file_is_refused(path, share):
    whole = write_walk(path).read_bytes()
    path.write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(InputError, match=r"walk\.h5 is (truncated|not a result)"):
        read_run(path)


def test_a_flipped_bit_in_the_trajectory_is_noticed(path):
    damaged = bytearray(write_walk(path).read_bytes())
    damaged[damaged.index(read_run(path).trajectory[10:20].tobytes()) + 9] ^= 1
    path.write_bytes(damaged)
    with pytest.raises(InputError, match="damaged"):
        read_run(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda file: file.attrs.update(format_version=3), "format version 3, newer .* upgrade"),
        (lambda file: file.attrs.pop("format_version"), "not a result of anticipate"),
        (lambda file: file.attrs.update(format_version="1.0"), "not a result of anticipate"),
        (lambda file: file.attrs.update(wkt_geometry="POLYGON (("), "damaged"),
        (lambda file: file.attrs.update(scenario="[unclosed"), "damaged"),
        (lambda file: file["trajectory"].attrs.update(fps=0), "frame rate is 0"),
        (lambda file: file["trajectory"].resize(10**10, axis=0), "more than the file holds"),
        (lambda file: file.pop("agents"), "damaged"),
    ],
)
def test_a_newer_foreign_or_broken_file_is_refused(path, change, message):
    with h5py.File(write_walk(path), "r+") as file:
        change(file)
    with pytest.raises(InputError, match=message):
        read_run(path)


def test_other_things_than_a_result_are_refused(path):
    with pytest.raises(InputError, match="no such file"):
        read_run(path)
    with pytest.raises(InputError, match="is a folder"):
        read_run(path.parent)
    path.write_text("name: a scenario\n")
    with pytest.raises(InputError, match="not in HDF5 format"):
        read_run(path)
