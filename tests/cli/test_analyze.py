import csv
import json
from pathlib import Path

import pytest
from PIL import Image

from anticipate_cli.analysis.catalog import ANALYSES
from anticipate_cli.analysis.flows.diagram import SETTLING_TIME
from anticipate_cli.cli import analyze
from anticipate_cli.sweep.load import load_sweep
from tests.cli.command_line import exit_code
from tests.results.written import write_walk

RECORDING = "".join(f"{person} {n} {50 * person} {10 * n - 205}\n" for person in (1, 2) for n in range(40))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_an_analysis_gives_a_table_csv_files_and_a_figure(capsys):
    assert exit_code("analyze", "Travel", write_walk(Path("walk.h5")), "--trim", 0) == 0
    assert "travel_time" in capsys.readouterr().out
    with open("outputs/walk-travel.csv", encoding="utf-8") as file:
        assert [row["travel_time"] for row in csv.DictReader(file)] == ["3.0"]
    with open("outputs/walk-travel-details.csv", encoding="utf-8") as file:
        people = [(row["group"], row["target"]) for row in csv.DictReader(file)]
    assert people == [("'=élèves", "Tür"), ("posts", "")]
    with Image.open("outputs/walk-travel.png") as picture:
        assert picture.width > 1000


def test_json_is_all_that_goes_to_standard_output(capsys):
    Path("walk.txt").write_text(RECORDING)
    options = ["--unit", "cm", "--fps", 10, "--line", "0,0,2,0", "--line", "0,1,0.7,1", "-o", "out/a.b.svg"]
    assert exit_code("analyze", "flow", "walk.txt", "--json", *options) == 0
    answer = json.loads(capsys.readouterr().out)
    assert [(row["people"], row["people_se"]) for row in answer["table"]] == [(2, None), (1, None)]
    assert set(map(Path, answer["files"].values())) == set(Path("out").iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["summary"], "name at least one"),
        (["summary", "missing.h5"], "missing.h5: no such file"),
        (["sumary", "walk.csv"], "did you mean summary"),
        (["speeds", "walk.csv", "-o", "walk.png"], "would be overwritten"),
        (["speeds", "walk.csv", "-o", "walk.doc"], "must end in"),
        (["rmsd", "walk.csv", "--unit", "cm", "--fps", 10], "a recording has no plans"),
        (["fundamental-diagram", "--cell", 1], "takes no --cell"),
    ],
)
def test_bad_input_writes_and_simulates_nothing(capsys, arguments, message):
    Path("walk.csv").write_text(RECORDING)
    assert exit_code("analyze", *arguments) == 2
    assert message in capsys.readouterr().err
    assert list(Path().iterdir()) == [Path("walk.csv")]


def test_help_and_manual_list_every_analysis(capsys):
    assert exit_code("analyze", "--help") == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines() if line.strip()]
    manual = (Path(__file__).parents[2] / "docs" / "analyses.md").read_text("utf-8")
    assert [name for name in ANALYSES if name not in listed or f"## {name}\n" not in manual] == []


def test_a_bare_fundamental_diagram_simulates_what_it_lacks_and_says_so(capsys, monkeypatch):
    small = {
        "scenario": "corridor-uni",
        "set": {"duration": 2},
        "parameters": {"agents.0.density": [0.2, 0.4]},
    }
    Path("small.yaml").write_text(json.dumps(small))
    monkeypatch.setattr(analyze, "CORRIDOR_SWEEPS", ("small.yaml",))
    for progress in ("2 run, 0 skipped", "0 run, 2 skipped"):
        assert exit_code("analyze", "fundamental-diagram", "--json") == 0
        printed = capsys.readouterr()
        assert "simulated now" in printed.err
        assert progress in printed.err
        assert [row["density"] for row in json.loads(printed.out)["table"]] == pytest.approx([0.2, 0.4])


@pytest.mark.parametrize("name", analyze.CORRIDOR_SWEEPS)
def test_the_bundled_sweeps_run_past_the_settling_time(name):
    assert all(task.scenario.duration > SETTLING_TIME for task in load_sweep(name)[1])
