"""Doors, visits and buildings in the result file, and one level exported from it."""

import csv
from contextlib import closing
from dataclasses import replace

import h5py
import numpy as np
import pedpy
import pytest

from anticipate_cli.records import DOOR_SWITCH, VISIT, Census, Fields, Frame, Plans
from anticipate_cli.results.read import read_run
from anticipate_cli.results.recordings.read import read_any
from anticipate_cli.results.verdict import read_verdict
from anticipate_cli.results.write import ResultWriter
from anticipate_cli.runner.verdict_text import shortfalls
from anticipate_cli.scene import Door, Floor, Group
from tests.cli.command_line import exit_code
from tests.results import two_storeys as house
from tests.results.two_storeys import FIRST, GROUND, STAIRS
from tests.results.written import FPS, LEDGER, PROVENANCE, SCENE, TOTALS, add_frames

DOORS = (*house.DOORS, Door("locked", ((1.0, 0.0), (1.0, 10.0)), open=()))
BUILDING = replace(
    house.BUILDING, flights=(replace(house.BUILDING.flights[0], speed=0.5, walking_share=0.2),)
)
STOREYS = replace(
    SCENE,
    floor=Floor(house.OUTLINE),
    targets=house.TARGETS,
    zones=house.ZONES,
    doors=DOORS,
    groups=(Group("up", level=FIRST), Group("down")),
    building=BUILDING,
)
VISITS = np.array([(0, -1, 1, 0.5, 1, 2, 3), (-1, 0, 0, 1, 2, 3, 4)], VISIT)
SWITCHES = np.array([(0, 0, True), (1, 0, True), (1, 30, False)], DOOR_SWITCH)
_UP = house.along((8, 1, GROUND), (10, 1, STAIRS), (14, 1, FIRST), (15, 1, FIRST))
_UP[20, 2] = GROUND  # right on the edge
WALKS = np.stack([np.r_[_UP, _UP[-2::-1]], house.standing_at(8, 1, FIRST, 14.1)], axis=1)
"""One goes upstairs and comes back. The other stands right above where that walk begins and ends."""


def add_walks(writer, frames):
    ids = np.arange(2)
    for frame in frames:
        xy, level = WALKS[frame, :, :2], WALKS[frame, :, 2].astype(int)
        writer.add_frame(frame, Frame(ids, xy, level, BUILDING.heights(level, xy)), Census(2, 0, 2, 0))
        if frame % 30 == 0:
            writer.add_plans(Plans(frame / FPS, ids, xy[:, None].repeat(6, 1), level[:, None].repeat(6, 1)))
            for surface in (GROUND, FIRST):
                grid = np.full((1, 1, 1), frame + surface)
                writer.add_fields(Fields(frame / FPS, (0, 0), 1, grid[0], ("street",), grid, surface))


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("building") / "house.h5"
    with closing(ResultWriter.create(path, STOREYS, PROVENANCE, FPS)) as writer:
        add_walks(writer, range(len(WALKS)))
        writer.put_logs(VISITS, SWITCHES)
        writer.commit(LEDGER._replace(t_stuck=np.array([1.0, 2.0, np.nan])), TOTALS, complete=True)
    return path


def test_a_building_reads_back_whole(stored):
    run = read_run(stored)
    assert (run.building, run.targets, run.zones, run.doors) == (BUILDING, house.TARGETS, house.ZONES, DOORS)
    assert (run.visits.tolist(), run.door_switches.tolist()) == (VISITS.tolist(), SWITCHES.tolist())
    assert run.group_levels == (FIRST, GROUND)
    assert run.trajectory[2 * 40].tolist() == pytest.approx((0, 40, 12, 1, STAIRS, 1.5))
    assert run.plans[1].level.tolist() == [[STAIRS] * 6, [FIRST] * 6]
    assert [fields.density.item() for fields in run.on_level("first").fields] == [1, 31, 61, 91, 121]
    with h5py.File(stored) as file:
        assert file.attrs["format_version"] == 2
        assert file["levels"]["kind"].tolist() == [b"level", b"level", b"stairs", b"lift"]


def test_doors_and_visits_on_one_level_leave_the_format_at_1(tmp_path):
    scene = replace(SCENE, doors=DOORS[1:])
    with closing(ResultWriter.create(tmp_path / "gate.h5", scene, PROVENANCE, FPS)) as writer:
        add_frames(writer, range(3))
        writer.put_logs(VISITS[:1], SWITCHES)
        writer.commit(LEDGER, TOTALS, complete=True)
    run = read_run(tmp_path / "gate.h5")
    assert (run.doors, run.building, run.visits.tolist()) == (DOORS[1:], None, VISITS[:1].tolist())
    with h5py.File(tmp_path / "gate.h5") as file:
        assert file.attrs["format_version"] == 1
        assert file["trajectory"].dtype.names == ("id", "frame", "x", "y")


def test_reopening_drops_what_came_after_the_checkpoint(stored, tmp_path):
    with closing(ResultWriter.create(tmp_path / "house.h5", STOREYS, PROVENANCE, FPS)) as writer:
        add_walks(writer, range(40))
        lengths = writer.commit(LEDGER, TOTALS)
        add_walks(writer, range(40, 100))
        writer.put_logs(np.tile(VISITS, 3), np.tile(SWITCHES, 3))
        writer.commit(LEDGER, TOTALS)
    with closing(ResultWriter.reopen(tmp_path / "house.h5", STOREYS, lengths)) as writer:
        add_walks(writer, range(40, len(WALKS)))
        writer.put_logs(VISITS, SWITCHES)
        writer.commit(LEDGER, TOTALS)
    with h5py.File(stored) as whole, h5py.File(tmp_path / "house.h5") as resumed:
        for table in ("trajectory", "chains/level", "visits", "door_switches"):
            np.testing.assert_array_equal(resumed[table], whole[table])
        assert len(resumed["fields"]) == len(whole["fields"])


def test_people_above_one_another_are_stuck_at_two_places(stored):
    assert shortfalls(read_verdict(stored))["stuck"] == [
        "2 people at 2 places",
        "1 person near (8.0, 1.0) on 'ground' since 1.0 s; group 'up'; id 0",
        "1 person near (8.0, 1.0) on 'first' since 2.0 s; group 'down'; id 1",
    ]


@pytest.mark.parametrize("suffix", ["txt", "h5"])
def test_pedpy_measures_the_right_speed_of_someone_who_returns_to_a_level(stored, tmp_path, suffix):
    path = tmp_path / f"ground.{suffix}"
    assert exit_code("export", stored, "--level", "ground", "-o", path) == 0
    if suffix == "txt":
        tracks = pedpy.load_trajectory_from_txt(trajectory_file=path)
    else:
        tracks = pedpy.load_trajectory_from_ped_data_archive_hdf5(trajectory_file=path)
        floor = pedpy.load_walkable_area_from_ped_data_archive_hdf5(trajectory_file=path)
        assert pedpy.is_trajectory_valid(traj_data=tracks, walkable_area=floor)
        assert floor.area == pytest.approx(192, abs=0.01)
    assert tracks.data.groupby("id").size().to_dict() == {0: 21, 2: 21}
    np.testing.assert_allclose(pedpy.compute_individual_speed(traj_data=tracks, frame_step=1).speed, 1)
    assert len(read_any(path).trajectory) == 42


def test_csv_holds_the_whole_building_or_one_level(stored, tmp_path):
    for options, count in (((), 2 * len(WALKS)), (("--level", "MAIN"), 78)):
        assert exit_code("export", stored, "-o", tmp_path / "rows.csv", *options) == 0
        with (tmp_path / "rows.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        assert len(rows) == count
        assert [(row["level"], row["z"]) for row in rows if row["x"] == "12.0"] == [("main", "1.5")] * 2


def test_the_picture_of_a_level_does_not_replace_that_of_the_building(stored, tmp_path):
    (path := tmp_path / "block.h5").write_bytes(stored.read_bytes())
    assert exit_code("plot", path) == exit_code("plot", path, "--level", "first") == 0
    names = {picture.name for picture in tmp_path.glob("*.png")}
    assert names == {"block-trajectories.png", "block-trajectories-first.png"}


def test_an_export_neither_mixes_storeys_nor_replaces_a_result(stored, tmp_path, capsys):
    assert exit_code("export", stored, "-o", tmp_path / "all.txt") == 2
    assert "as --level: 'ground', 'first', 'main', 'north'" in capsys.readouterr().err
    (tmp_path / "other.h5").write_bytes(stored.read_bytes())
    assert exit_code("export", stored, "--level", "first", "-o", tmp_path / "other.h5") == 2
    assert (tmp_path / "other.h5").read_bytes() == stored.read_bytes()
