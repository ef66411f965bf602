import gzip
from pathlib import Path

import pytest

from anticipate_cli import analyze
from tests.cli.command_line import exit_code
from tests.importing.drafts import Office, draw_dxf

HALL = "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_scenario_runs_as_it_is_and_everyone_gets_out(capsys):
    draw_dxf(Office(0), "ground.dxf", "double", turn=20, origin=(5e5, 5.6e6))
    assert exit_code("import", "ground.dxf", "-o", "new/büro #1.yaml") == 0
    said = capsys.readouterr().err
    assert "Override: --walls A-WALL" in said
    assert Path("new/büro #1-import.png").is_file()
    assert exit_code("run", "new/büro #1.yaml", "-o", "run.h5", "--threads", 1) == 0
    assert analyze("summary", "run.h5").table["clean_runs"].tolist() == [1]


def test_nothing_is_overwritten_unasked_and_the_plan_never(capsys):
    for name in ("hall.wkt", "hall-floor.wkt"):
        Path(name).write_text(HALL)
    assert exit_code("import", "hall.wkt") == 2
    assert exit_code("import", "hall-floor.wkt", "-o", "hall.yaml", "--force") == 2
    assert Path("hall-floor.wkt").read_text() == HALL and len(list(Path().iterdir())) == 2
    assert exit_code("import", "hall.wkt", "--force", "--exit", "20,6", "--distance", "0,0,3,4,10") == 0
    assert "Floor: 240.0 m2" in capsys.readouterr().err
    assert "--exit 20,6" in Path("hall.yaml").read_text("utf-8")


def test_a_file_of_rooms_is_kept_unless_it_is_from_an_import_that_was_stopped(capsys):
    Path("hall.wkt").write_text(HALL)
    Path("hall-rooms.yaml").write_text("mine")
    assert exit_code("import", "hall.wkt") == 2
    assert "hall-rooms.yaml already exists" in capsys.readouterr().err and len(list(Path().iterdir())) == 2
    assert exit_code("import", "hall.wkt", "--force") == 0
    Path("hall.yaml").unlink()
    assert exit_code("import", "hall.wkt") == 0
    assert "# 60.0 m2" in Path("hall-rooms.yaml").read_text("utf-8")


def test_the_listing_writes_nothing(capsys):
    draw_dxf(Office(0), "plan.dxf", "double")
    assert exit_code("import", "plan.dxf", "--list") == 0
    rows = [row.split()[:2] for row in capsys.readouterr().out.splitlines()]
    assert ["A-WALL", "walls"] in rows and ["A-FURN", "-"] in rows and len(list(Path().iterdir())) == 1


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (b"AC1032\0\0", [], "DWG"),
        (b"%PDF-1.7", [], "PDF"),
        (b"", [], "empty"),
        (b"minutes of the meeting", [], "none of DXF"),
        (b"0\nSECTION\n2\nENTITIES\n0\nLINE\n", [], "cut off"),
        (b"\x89PNG\r\n\x1a\n", [], "damaged"),
        (gzip.compress(HALL.encode(), mtime=0)[:-12], [], "cut off"),
        (HALL.encode(), ["--exit", "50,50"], "not at the floor"),
        (HALL.encode(), ["--exit", "5"], "X,Y"),
        (HALL.encode(), ["--walls", "A"], "is for DXF"),
        (HALL.encode(), ["--scale", "0"], "positive"),
    ],
    ids=range(11),
)
def test_bad_input_is_refused_with_its_cause(content, flags, cause, capsys):
    Path("plan").write_bytes(content)
    assert exit_code("import", "plan", *flags) == 2
    assert cause in capsys.readouterr().err and len(list(Path().iterdir())) == 1
