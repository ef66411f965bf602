import json
from pathlib import Path

import pytest

from anticipate_cli.analysis.measurements import measurements
from anticipate_cli.calibration.load import load_problem
from tests.cli.command_line import exit_code
from tests.sweep.in_process import run_in_process
from validation.calibrate import PRESET_FIT
from validation.recorded import FIGURES, HELD_OUT

HALL = """
duration: 3
model: {preset: calibrated}
geometry: {walkable: {rectangle: [0, 0, 12, 9]}}
agents:
  - {name: walkers, count: 3, region: {rectangle: [0, 0, 1, 9]}, spacing: 2, target: {direction: [1, 0]}}
  - {name: post, positions: [[11.5, 8.5]], target: stay}
"""
FIT = """fit: {agents.0.speed: [0.8, 1.8]}
seeds: 1
rounds: 3
cases:
  - scenario: hall.yaml
    recording: {file: walk.txt, unit: cm, fps: 4}
    measures:
      - {analysis: speeds, column: median, row: {group: walkers}, start: 2}
  - scenario: hall.yaml
    name: unseen
    held_out: true
    measures:
      - {analysis: speeds, column: speed, row: {group: walkers}, start: 1, value: 5}
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """In the recording, two people walk at 1.1 m/s."""
    monkeypatch.chdir(tmp_path)
    Path("hall.yaml").write_text(HALL)
    Path("fit.yaml").write_text(FIT)
    rows = (f"{id} {frame} {50 + 27.5 * frame} {100 * id}\n" for id in (1, 2) for frame in range(13))
    Path("walk.txt").write_text("".join(rows))


def test_it_finds_a_known_speed_and_resumes(monkeypatch, capsys):
    first = run_in_process(monkeypatch, stop_after=14)
    assert exit_code("calibrate", "fit.yaml") == 130
    second = run_in_process(monkeypatch)
    assert exit_code("calibrate", "fit.yaml", "--json") == 0
    found = json.loads(capsys.readouterr().out)
    assert len(first) + len(second) == len({*first, *second}) == found["runs"]

    speed, error = found["fitted"]["agents.0.speed"], found["errors"]["agents.0.speed"]
    assert speed == pytest.approx(1.1, abs=0.12) and 0 < error < 0.1
    fitted, held_out = found["cases"]
    assert (fitted["real"], fitted["held_out"]) == (pytest.approx(1.1), False)
    assert abs(fitted["miss"]) < 3 * error + 0.01
    assert (held_out["case"], held_out["held_out"], held_out["miss"] < -3) == ("unseen", True, True)
    assert json.loads(Path("outputs/fit/fit.json").read_text()) == found

    third = run_in_process(monkeypatch)
    assert exit_code("calibrate", "fit.yaml", "-q") == 0
    said = capsys.readouterr()
    assert not third and not said.err
    assert f"--set agents.0.speed={speed}" in said.out and "Held-out cases" in said.out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[0.8, 1.8]", "[1.8, 0.8]", "line 1: fit.agents.0.speed: the lower bound comes first"),
        ("[0.8, 1.8]", "[-1, 1.8]", "line 1: fit.agents.0.speed: at -1, in the case 'hall'"),
        ("0.speed:", "0.sped:", "Did you mean 'speed'?"),
        ("seeds: 1", "seeds: 1\nset: {agents.0.speed: 1}", "line 3: set.agents.0.speed: this key is fitted"),
        ("seeds: 1\nrounds: 3", "seeds: 1000\nrounds: 99", "more than the limit of 100,000"),
        (", fps: 4}", "}", "does not say its frame rate; give `fps`"),
        ("walk.txt", "wlak.txt", "line 6: cases.0.recording: wlak.txt: no such file"),
        ("unit: cm, ", "", "does not say its unit"),
        (
            "speeds, column: median",
            "sped, column: median",
            "line 8: cases.0.measures.0: there is no analysis",
        ),
        ("column: median", "column: medain", "cases.0.measures.0.column: the analysis has no column"),
        ("start: 2}", "lane-width: 1}", "speeds takes no --lane-width"),
        ("start: 2}", "start: 50}", "the recording does not give this"),
        (", value: 5", "", "line 13: cases.1.measures.0: needs a `value`"),
        ("    recording:", "    held_out: true\n    recording:", "every case is held out"),
        ("column: speed,", "column: sped,", "cases.1.measures.0.column: the analysis has no column"),
        ("speed, row: {group: walkers}", "speed", "gives 2 rows; choose one, as in `row: {group: walkers}`"),
    ],
)
def test_a_fault_is_named_after_one_run_at_most(monkeypatch, capsys, old, new, message):
    made = run_in_process(monkeypatch)
    assert FIT.count(old) == 1
    Path("fit.yaml").write_text(FIT.replace(old, new))
    assert exit_code("calibrate", "fit.yaml") == 2
    assert message in capsys.readouterr().err
    assert len(made) <= 1


def test_bounds_within_which_nobody_can_be_placed_are_refused(monkeypatch, capsys):
    run_in_process(monkeypatch)
    Path("fit.yaml").write_text(FIT.replace("speed: [0.8, 1.8]", "count: [2, 900]"))
    assert load_problem("fit.yaml").keys[0].is_whole
    assert exit_code("calibrate", "fit.yaml") == 2
    assert "cannot run with agents.0.count=451; narrow the bounds" in capsys.readouterr().err


def test_the_preset_is_fitted_to_the_values_that_it_is_judged_by():
    cases = {case.name: case for case in load_problem(PRESET_FIT).cases}
    figures = {(figure.case, figure.column): figure for figure in FIGURES}
    for name in {figure.case for figure in FIGURES}:
        assert cases[name].held_out == (name in HELD_OUT)
        assert all(one.value == figures[name, one.column].real for one in cases[name].measures)
    curves = {"one-way at": "corridor-one-way", "two-way at": "corridor-two-way", "neck of": "bottleneck"}
    for start, source in curves.items():
        points = [case for name, case in cases.items() if name.startswith(start)]
        real = [measurements(source).at(float(c.name.split()[-1]), c.measures[0].column) for c in points]
        assert points and [case.real[0] for case in points] == pytest.approx(real, abs=1e-3)
