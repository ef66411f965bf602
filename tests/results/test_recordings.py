import bz2
import gzip
import lzma
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.errors import InputError
from anticipate_cli.results.export import export_csv, export_text
from anticipate_cli.results.recordings.read import read_any
from tests.results.written import write_walk

HERMES = Path(__file__).parents[3] / "shared" / "data" / "recordings"
HEADER = "# framerate: 16 fps\n# id frame x/cm y/cm z/cm\n"
LINES = "1 4 100.5 -20 170\n1 5 108.5 -20 170\n7 4 50 30 165\n7 5 50 22 165\n"
ROWS = [(1, 4, 1.005, -0.2), (7, 4, 0.5, 0.3), (1, 5, 1.085, -0.2), (7, 5, 0.5, 0.22)]


def written(tmp_path, content, name="walk.txt"):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def assert_is_the_walk(run):
    assert run.fps == 16
    np.testing.assert_allclose(run.trajectory.tolist(), ROWS)


@pytest.mark.parametrize(
    "content",
    [
        HEADER + LINES,
        (HEADER + LINES).encode("utf-16"),
        (HEADER + LINES).replace("\n", "\r\n").encode("utf-8-sig"),
        ("# Jülich\n" + HEADER + "\n" + LINES.replace(" ", "\t")).encode("cp1252"),
        "fps: 16\nID;Frame;X [cm];Y [cm]\n" + LINES.replace(" ", ";").replace(".", ","),
        "#framerate: 16.00\n#X,Y,Z: the agents coordinates (in cm)\n#ID FR X Y Z\n" + LINES,
        gzip.compress((HEADER + LINES).encode(), mtime=0),
        bz2.compress((HEADER + LINES).encode()),
        lzma.compress((HEADER + LINES).encode()),
    ],
    ids=range(9),
)
def test_ordinary_forms_of_text_give_the_same_run(tmp_path, content):
    assert_is_the_walk(read_any(written(tmp_path, content)))


def test_a_zip_with_one_file_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "walk.zip", "w") as archive:
        archive.writestr("walk.txt", HEADER + LINES)
    assert_is_the_walk(read_any(tmp_path / "walk.zip"))


def test_options_supply_what_the_header_lacks(tmp_path):
    assert_is_the_walk(read_any(written(tmp_path, LINES), unit="CM", fps=16))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (LINES, {}, "give --unit m, cm or mm, and the frame rate with --fps"),
        (LINES, {"unit": "cm"}, "give --fps"),
        (LINES, {"unit": "m", "fps": 16}, "would walk at 128 m/s"),
        (HEADER + LINES, {"unit": "m"}, "says cm, but --unit says m"),
        (HEADER + LINES + "7 6 50\n", {}, "line 7"),
        (HEADER + LINES + "7 5 1 1 1\n", {}, "person 7 appears twice in frame 5"),
        (HEADER + LINES + "7 6.5 1 1 1\n", {}, "a whole frame"),
        (HEADER, {}, "no lines of the form"),
        (lzma.compress((HEADER + LINES).encode())[:-20], {}, "cut short"),
        (bytes(range(256)), {}, "neither an HDF5 result nor a text file"),
    ],
    ids=range(10),
)
def test_nothing_is_guessed(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        read_any(written(tmp_path, content), **options)


def test_a_file_with_every_fourth_frame_keeps_its_speeds(tmp_path):
    path = written(tmp_path, HEADER + "".join(f"1 {frame} {8 * frame} 0\n" for frame in range(2, 40, 4)))
    assert analyze("speeds", path).table["speed"] == pytest.approx([1.28])


def test_the_archive_s_hdf5_brings_its_floor(tmp_path):
    with h5py.File(tmp_path / "walk.h5", "w") as file:
        columns = [("id", "i8"), ("frame", "i8"), ("x", "f8"), ("y", "f8"), ("z", "f8")]
        file["trajectory"] = np.array([(*row, 1.7) for row in sorted(ROWS)], columns)
        file["trajectory"].attrs["fps"] = 16
        file.attrs["wkt_geometry"] = "POLYGON ((0 -1, 3 -1, 3 1, 0 1, 0 -1))"
    run = read_any(tmp_path / "walk.h5")
    assert_is_the_walk(run)
    assert run.floor.area == 6


def test_our_own_results_and_their_exports_are_read(tmp_path):
    run = read_any(write_walk(tmp_path / "walk.h5"))
    export_text(run, tmp_path / "walk.txt")
    export_csv(run, tmp_path / "walk.csv")
    assert run.seed == 7
    for again in (read_any(tmp_path / "walk.txt"), read_any(tmp_path / "walk.csv", "m", 10)):
        np.testing.assert_allclose(again.trajectory.tolist(), run.trajectory.tolist())


@pytest.mark.skipif(not HERMES.is_dir(), reason="the Hermes recordings are not part of the project")
@pytest.mark.parametrize(
    ("name", "width", "density", "speed"),
    [
        ("uo-100-180-180", 1.8, 1.14, 1.19),
        ("uo-180-180-120", 1.8, 2.05, 0.66),
        ("bo-360-075-075", 3.6, 0.49, 1.41),
    ],
)
def test_the_hermes_recordings_give_their_known_values(name, width, density, speed):
    path = HERMES / f"{name}.txt.xz"
    (row,) = analyze("fundamental-diagram", path, unit="cm", fps=16, area=(0, -2, width, 2)).table.rows()
    assert (row["density"], row["speed"]) == pytest.approx((density, speed), abs=0.025)
    assert row["two_way"] == name.startswith("bo")
