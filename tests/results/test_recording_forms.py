import sqlite3
from contextlib import closing

import numpy as np
import pytest

from anticipate_cli.errors import InputError
from anticipate_cli.results.recordings.departures import departure_times
from anticipate_cli.results.recordings.read import read_any


def read(tmp_path, text):
    (tmp_path / "walk.csv").write_text(text)
    return read_any(tmp_path / "walk.csv", "m", 2)


@pytest.mark.parametrize(
    "text",
    [
        "frame,id,pos_x,pos_y,ori_x,ori_y\n3,7,1200.25,1.5,0,0",
        "Frame,Id,Pos X,Pos Y,Ori X,Ori Y\n3,7,1200.25,1.5,0,0",
        ",Y (m),X (m),Frame No.,Agent ID\n0,1.5,1200.25,3,7",
        "# columns: frame id x y\n# a later remark\n3 7 1200.25 1.5",
        "Frame\tPerson ID\tx position\ty position\n3\t7\t1200.25\t1.5",
        'id,frame,x,y\n7,3,"1,200.25",1.5',
        'id,frame,x,y\n7,3,"1200,25","1,5"',
        "id;frame;x;y\n7;3;1.200,25;1,5",
        "# the second small run\n7 3 1,200.25 1.5",
    ],
)
def test_columns_go_by_title_and_numbers_may_be_grouped(tmp_path, text):
    assert read(tmp_path, text).trajectory.tolist() == [(7, 3, 1200.25, 1.5)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,c,d\n7,3,1,1", "name no column id or frame or x or y"),
        ("# time id x y\n3 7 1 1", "name no column frame"),
        ('id,frame,x,y\n7,3,"1,200",1.5', "line 2"),
        ("id,frame,x,y\n7,3,1,200.25,1.5", "line 2: more than 4 cells"),
        ("7,2,999.5,1.5\n7,3,1,000.25,1.5", "line 2: more than 4 cells"),
    ],
)
def test_unknown_titles_and_doubtful_commas_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_jupedsim_s_sqlite_brings_its_rate_and_floor(tmp_path):
    path = tmp_path / "walk #1.sqlite"
    with closing(sqlite3.connect(path)) as database:
        database.executescript("""
            CREATE TABLE trajectory_data (frame, id, pos_x, pos_y, ori_x, ori_y);
            INSERT INTO trajectory_data VALUES (0, 7, 1, 2, 0, 0), (1, 7, 1.2, 2, 0, 0);
            CREATE TABLE metadata (key, value); INSERT INTO metadata VALUES ('fps', '5.0');
            CREATE TABLE geometry (hash, wkt);
            INSERT INTO geometry VALUES (1, 'POLYGON ((0 0, 8 0, 8 4, 0 4, 0 0))');
        """)
    run = read_any(path)
    assert (run.trajectory.tolist(), run.fps, run.floor.area) == ([(7, 0, 1, 2), (7, 1, 1.2, 2)], 5, 32)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_any(path)


@pytest.mark.parametrize(
    ("starts", "frames", "times"),
    [
        ((4, 0, 0), 11, [3, 5, 5]),
        ((4, 0, 0), 10, [3, np.nan, np.nan]),
        ((4, 2, 0), 9, [3, 4, np.nan]),
        ((4, 0), 8, [3, np.nan]),
        ((0, 0), 5, [np.nan, np.nan]),
    ],
)
def test_those_in_the_last_frame_have_left_only_where_others_did(tmp_path, starts, frames, times):
    rows = [
        f"{person} {frame} {0.6 * (start + frame)} {person}"
        for person, start in enumerate(starts)
        for frame in range(min(frames, 11 - start))
    ]
    np.testing.assert_equal(departure_times(read(tmp_path, "\n".join(rows))), times)
