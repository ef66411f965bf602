import csv
from dataclasses import replace

import numpy as np
import pedpy
import shapely

from anticipate_cli.results.csv_file import write_csv
from anticipate_cli.results.export import export_csv, export_text
from anticipate_cli.results.read import read_run
from anticipate_cli.results.run import TRAJECTORY_ROW
from anticipate_cli.scene import Floor
from tests.results.written import SPEEDS, write_walk


def cells(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def test_names_stay_text_and_numbers_stay_numbers(tmp_path):
    row = ["=1+1", "+a", "-a", "@a", "\t=a", 'a,"b"\n', -1.5, np.float64(-2), np.nan, None]
    write_csv(tmp_path / "table.csv", ["=name"], [row])
    assert cells(tmp_path / "table.csv") == [
        ["'=name"],
        ["'=1+1", "'+a", "'-a", "'@a", "'\t=a", 'a,"b"\n', "-1.5", "-2.0", "", ""],
    ]


def test_csv_has_a_row_for_each_person_and_frame(tmp_path):
    export_csv(read_run(write_walk(tmp_path / "walk.h5")), tmp_path / "walk.csv")
    header, *rows = cells(tmp_path / "walk.csv")
    assert header == ["id", "frame", "time", "x", "y", "group"]
    assert len(rows) == 62
    assert rows[-2:] == [
        ["0", "30", "3.0", "4.9", "1.0", "'=élèves"],
        ["1", "30", "3.0", "4.4", "3.0", "posts"],
    ]


def test_pedpy_measures_the_right_speed_in_every_lap(tmp_path):
    floor = Floor(shapely.box(-1, 0, 9, 4), periodic=True)
    export_text(read_run(write_walk(tmp_path / "laps.h5", frames=200, floor=floor)), tmp_path / "laps.txt")
    laps = pedpy.load_trajectory_from_txt(trajectory_file=tmp_path / "laps.txt")
    speeds = pedpy.compute_individual_speed(traj_data=laps, frame_step=1).groupby("id").speed
    assert (laps.frame_rate, len(laps.data)) == (10, 400)
    assert laps.data.x.between(-1, 9).all()
    np.testing.assert_allclose([speeds.min(), speeds.max()], [SPEEDS[[0, 1, 0, 0, 1]]] * 2)


def test_someone_who_steps_back_over_the_seam_never_jumps(tmp_path):
    rows = np.array([(0, frame, x, 1) for frame, x in enumerate([9.9, 10.1, 9.9, 10.1])], TRAJECTORY_ROW)
    run = replace(read_run(write_walk(tmp_path / "walk.h5")), trajectory=rows, period_x=10.0)
    export_text(run, tmp_path / "walk.txt")
    assert np.loadtxt(tmp_path / "walk.txt")[:, [0, 2]].tolist() == [[0, 9.9], [1, 0.1], [2, 9.9], [3, 0.1]]
