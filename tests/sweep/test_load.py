import re
from pathlib import Path

import pytest

from anticipate_cli.errors import InputError
from anticipate_cli.scenario.bundled import bundled_folder
from anticipate_cli.sweep.load import load_sweep
from tests.sweep.small import NAMES, SWEEP, write_sweep

MANUAL = Path(__file__).parents[2] / "docs/sweeps.md"


def test_parameters_times_seeds_with_paths_from_the_sweep_s_folder(tmp_path):
    name, tasks = load_sweep(write_sweep(tmp_path))
    assert (name, [task.name for task in tasks]) == ("speeds", NAMES)
    made = [(task.job().scene.people.v0[0], task.job().scene.seed) for task in tasks]
    assert made == [(1, 0), (1, 1), (1.5, 0), (1.5, 1)]


def test_the_manual_s_example(tmp_path):
    page = MANUAL.read_text(encoding="utf-8")
    name, tasks = load_sweep(write_sweep(tmp_path, re.search("```yaml(.*?)```", page, re.S)[1]))
    assert (name, len(tasks)) == ("horizons", 8)
    assert f"`{tasks[0].name}`" in page
    last = tasks[-1].scenario
    assert (last.duration, last.model.T_ant, last.agents[0].count, last.seed) == (2, 4, 8, 1)


@pytest.mark.parametrize("path", sorted(bundled_folder().glob("sweeps/*.yaml")), ids=lambda path: path.stem)
def test_a_bundled_sweep_loads_by_name(path):
    assert len(load_sweep(path.stem)[1]) > 1


def test_a_mapping_whose_case_overrides_what_is_set():
    given = {"scenario": "antipodal", "seeds": [7], "set": {"duration": 3}, "cases": [{}, {"duration": 5}]}
    made = [(task.name, task.scenario.duration) for task in load_sweep(given)[1]]
    assert made == [("seed=7.h5", 3), ("duration=5_seed=7.h5", 5)]


def test_any_value_gets_a_file_name_of_its_own():
    names = ["../a", "..:a", "é" * 199 + "a", "é" * 199 + "b"]
    given = {"scenario": "antipodal", "parameters": {"name": names, "agents.0.speed": [{"min": 1, "max": 2}]}}
    made = {task.name for task in load_sweep(given)[1]}
    assert len(made) == 4
    assert all(len(name.encode()) < 200 and not set(name) & set('/:"') for name in made)


def test_a_file_from_windows_with_other_spellings(tmp_path):
    path = write_sweep(tmp_path)
    clean = [(task.scenario, task.settings) for task in load_sweep(path)[1]]
    text = SWEEP.replace("seeds: 2", 'Seeds: "2"').replace("1.5", "15e-1").replace("1.0", '"1.0"')
    path.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert [(task.scenario, task.settings) for task in load_sweep(path)[1]] == clean


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("paramters: {}", "line 2: paramters: unknown key. Did you mean 'parameters'?"),
        ("parameters:\n  model.Tant: [2]", "line 3: parameters.model.Tant: unknown key. Did you mean"),
        ("parameters:\n  duration: [1, -1]", "line 3: parameters.duration: must be above 0"),
        ("parameters:\n  duration: 1", "line 3: parameters.duration: expected a list"),
        ("parameters: {duration: []}", "must not be empty"),
        ("parameters: {duration: [1, 1]}", "two runs would be the same: duration=1"),
        ("parameters: {model.dt: [0.5]}\nset: {model.T_ant: 0.5}", "line 3: set.model.T_ant: a plan has"),
        ("cases:\n- {}\n- {agents.7.count: 1}", "line 4: cases.1.agents.7.count: agents is a list"),
        ("cases: [{duration: 1}]\nparameters: {duration: [2]}", "varied in two places"),
        ("set: {seed: 1}", "give the seeds with `seeds:`"),
        ("seeds: [1, 1]", "line 2: seeds: a seed is listed twice"),
        ("seeds: 0", "seeds: must be at least 1"),
        ("seeds: true", "seeds: expected a number"),
        ("seeds: 1000000000000", "limit of 100,000 runs"),
        ("agents: []", "is not a sweep"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"speeds\.yaml.*{re.escape(message)}"):
        load_sweep(write_sweep(tmp_path, f"scenario: hall.yaml\n{text}"))


def test_what_is_missing_is_named(tmp_path):
    with pytest.raises(InputError, match="no file or bundled sweep 'nothing'"):
        load_sweep("nothing")
    with pytest.raises(InputError, match=r"line 1: scenario: .* Did you mean 'antipodal'"):
        load_sweep(write_sweep(tmp_path, "scenario: antipodel"))
    with pytest.raises(InputError, match=r"line 1: scenario: .*hal\.yaml"):
        load_sweep(write_sweep(tmp_path, "scenario: hal.yaml"))
