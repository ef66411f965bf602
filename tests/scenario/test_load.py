import pickle

import numpy as np
import pydantic
import pytest

from anticipate_cli.model import PRESETS
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.scenario.bundled import bundled_scenarios
from anticipate_cli.scenario.load import load_scenario, parse_settings, scenario_from_dict
from tests.scenario.samples import HALL, load_text, refusal


@pytest.mark.parametrize("name", bundled_scenarios())
def test_a_bundled_scenario_builds_and_its_resolved_form_loads_to_the_same(tmp_path, name):
    scenario = load_scenario(name)
    assert scenario.name == name and len(build_scene(scenario).people) > 0
    assert load_text(tmp_path, scenario.resolved_yaml()) == scenario


def test_defaults_are_filled_in(tmp_path):
    scenario = load_text(
        tmp_path, "model: {preset: calibrated}\nagents: [{positions: [[0, 0]], target: stay}]"
    )
    assert (scenario.name, scenario.seed, scenario.agents[0].name) == ("hall", 0, "group-0")
    assert scenario.agents[0].radius == scenario.model.radius
    assert all(getattr(scenario.model, key) == value for key, value in PRESETS["calibrated"].items())
    assert all(f"{key}:" in scenario.resolved_yaml() for key in ("duration", "b_contact", "party_size"))


@pytest.mark.parametrize("name", ["1e3", "010", "null", "a: b", "no", "#"])
def test_odd_names_survive_the_resolved_form(tmp_path, name):
    scenario = load_text(tmp_path, HALL, settings={"name": name})
    assert load_text(tmp_path, scenario.resolved_yaml()).name == name


def test_a_scenario_is_frozen_and_can_be_sent(tmp_path):
    scenario = load_text(tmp_path, HALL)
    with pytest.raises(pydantic.ValidationError):
        scenario.seed = 1
    assert pickle.loads(pickle.dumps(scenario)) == scenario != load_text(tmp_path, HALL, seed=4)


def test_paths_are_relative_to_the_file_and_stay_as_written(tmp_path, monkeypatch):
    (tmp_path / "données").mkdir()
    (tmp_path / "données/départ.csv").write_text("1,2\n")
    text = "agents: [{file: données\\départ.csv, target: stay}]"
    (tmp_path / "gare.yaml").write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    scenario = load_scenario("gare.yaml")
    monkeypatch.chdir(tmp_path / "données")
    assert scenario.input_files() == [tmp_path / "données/départ.csv"]
    assert build_scene(scenario).people.position.tolist() == [[1, 2]]
    assert str(tmp_path) not in scenario.resolved_yaml()
    scenario.input_files()[0].unlink()
    assert "line 1: agents.0.file: there is no file" in refusal(scenario.input_files)


def test_a_mapping_may_hold_arrays_and_is_left_alone():
    data = {"seed": np.int64(2), "agents": [{"positions": np.eye(2), "target": "stay"}]}
    scenario = load_scenario(data, {"agents.0.speed": np.float32(1.5)})
    assert (scenario.seed, scenario.agents[0].positions, scenario.agents[0].speed) == (
        2,
        ((1, 0), (0, 1)),
        1.5,
    )
    assert "speed" not in data["agents"][0]
    assert refusal(scenario_from_dict, {}) == "agents: this key is required"


def with_settings(folder, *assignments):
    return load_text(folder, HALL, settings=parse_settings(assignments))


def test_settings_replace_add_and_remove(tmp_path):
    scenario = with_settings(
        tmp_path,
        *("model.t_ant=6", "agents.0.count=40", "output.interval=1e0", "geometry.obstacles=null"),
        *("agents.0.speed.min=1", "agents.0.speed.max=2", "agents.0.region={rectangle: [0, 0, 9, 6]}"),
        "geometry.walkable.0.rectangle.2=25",
    )
    group, geometry = scenario.agents[0], scenario.geometry
    assert (scenario.model.T_ant, scenario.output.interval, geometry.obstacles) == (6, 1, None)
    assert (group.count, group.speed.max, group.region.rectangle[2]) == (40, 2, 9)
    assert geometry.walkable[0].rectangle[2] == 25


def test_a_setting_replaces_its_alternative(tmp_path):
    assert with_settings(tmp_path, "model.Pe=20").model.inverse_Pe == 0.05
    text = HALL.replace("inverse_Pe: 0.001", "Pe: 5")
    assert load_text(tmp_path, text, settings={"model.inverse_Pe": 0}).model.inverse_Pe == 0
    group = with_settings(tmp_path, "agents.0.density=2").agents[0]
    assert (group.count, group.density) == (None, 2)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("model.T_ant", "write KEY=VALUE"),
        ("model.Tant=3", "with --set: model.Tant: unknown key. Did you mean 'T_ant'?"),
        ("modle.T_ant=3", "with --set: modle: unknown key. Did you mean 'model'?"),
        (
            "agents.1.count=3",
            "with --set: agents.1.count: agents is a list, whose items go by index, from 0 to 0",
        ),
        ("agents.count=3", "go by index"),
        ("agents.0.sigma=3", "agents.0.sigma: unknown key. It belongs under `model`. Choose from: T_ant,"),
        ("model.seed=3", "model.seed: unknown key. It belongs at the top of the file"),
        ("model..dt=1", "is empty"),
        ("duration=[1", "--set duration"),
        ("duration=1,5", "decimal point"),
        ("seed=-1", "seed: must be at least 0"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, assignment, message):
    assert message in refusal(with_settings, tmp_path, assignment)


@pytest.mark.parametrize(
    ("clean", "faulty", "message"),
    [
        ("duration", "duraton", "3: duraton: unknown key. Did you mean 'duration'?"),
        ("center", "centre", "11: geometry.obstacles.0.circle.centre: unknown key. Did you mean 'center'?"),
        ("calibrated", "calibrate", "5: model.preset: 'calibrate' is not a choice here. Did you mean"),
        ("duration: 30", "duration: 0", "3: duration: must be above 0, got 0"),
        ("duration: 30", "duration: .inf", "3: duration: expected a finite number"),
        ("duration: 30", "duration: nan", "3: duration: expected a finite number"),
        ("duration: 30", "duration: 30 s", "3: duration: expected a number, got '30 s'"),
        ("count: 10", "COUNT: 2.5", "16: agents.0.count: expected a whole number"),
        ("count: 10", "count: true", "16: agents.0.count: expected a number, got true"),
        ("count: 10", "count: 1000000", "16: agents.0.count: must be at most 200,000"),
        ("count: 10", "density: 1\n    count: 1", "16: agents.0.density: cannot go with count"),
        ("count: 10", "delay: 1", "15: agents.0: needs one of: count, density, area_per_person, timetable"),
        ("count: 10", "rate: 1", "16: agents.0.rate: needs a count"),
        ("speed: 1.3", "start: 1", "20: agents.0.start: needs a rate"),
        ("speed: 1.3", "speed: -1", "20: agents.0.speed: must be from 0.01 to 10 m/s"),
        ("speed: 1.3", "speed: true", "20: agents.0.speed: expected a number"),
        ("speed: 1.3", "speed: {min: 2, max: 1}", "20: agents.0.speed: must rise in the order min, max"),
        ("speed: 1.3", "static: true", "18: agents.0.target: static people never move"),
        ("mean: 0.22", "mean: 22", "19: agents.0.radius: must be from 0.05 to 1 m, got 22"),
        (", sd: 0.02", "", "19: agents.0.radius: give a number, {mean, sd} or {min, max}"),
        ("    target: Sortie été\n", "", "15: agents.0: needs a target"),
        ("target: Sortie été", "target: Sortie", "18: agents.0.target: there is no target 'Sortie'. Did you"),
        (
            "target: Sortie été",
            "target: [3, 4]",
            "18: agents.0.target.0: there is no target '3'. Write a place",
        ),
        ("target: Sortie été", "target: {direction: [0, 0]}", "18: agents.0.target.direction: [0, 0] points"),
        ("target: Sortie été", "target: antipode", "18: agents.0.target: antipode is for people on a ring"),
        ("  Sortie été:", "  Stay:", "13: targets.Stay: this word has a meaning"),
        ("exit: true", "opens: 5, closes: 2", "13: targets.Sortie été.closes: must not come before"),
        ("[19, 2, 20, 4]", "[29, 2, 30, 4]", "13: targets.Sortie été: 'Sortie été' at (29.5, 3) is outside"),
        ("[0, 0, 3, 6]", "[0, 7, 3, 9]", "17: agents.0.region: the region of group 'élèves' lies outside"),
        ("[0, 0, 3, 6]", "[0, 0, 3]", "17: agents.0.region.rectangle: needs 4 items, got only 3"),
        ("[0, 0, 3, 6]", "[0, 0, 3, six]", "17: agents.0.region.rectangle.3: expected a number, got 'six'"),
        ("[0, 0, 3, 6]", "[0, 0, 0, 6]", "17: agents.0.region.rectangle: has no area"),
        ("count: 10", "count: 0", "14: agents: there is nobody"),
        ("inverse_Pe: 0.001", "Pe: 0", "6: model.Pe: must be a number of at least 1"),
        ("inverse_Pe: 0.001", "Pe: 5\n  inverse_Pe: 0", "6: model.Pe: cannot go with inverse_Pe"),
        ("inverse_Pe: 0.001", "T_ant: 0.15\n  dt: 0.1", "6: model.T_ant: a plan has T_ant / dt links"),
        ("inverse_Pe: 0.001", "T_ant: 1e9", "6: model.T_ant: "),
        ("inverse_Pe: 0.001", "v_halt: 1.3", "20: agents.0.speed: 1.3 m/s must be above model.v_halt"),
    ],
)
def test_a_fault_gets_file_line_and_key(tmp_path, clean, faulty, message):
    said = refusal(lambda: build_scene(load_text(tmp_path, HALL.replace(clean, faulty))))
    assert said.startswith(f"{tmp_path / 'hall.yaml'}, line {message}") and "\n" not in said


def test_the_settings_are_kept_without_the_seed(tmp_path):
    scenario = load_text(tmp_path, HALL, settings={"model.T_ant": 6, "Seed": 4}, seed=5)
    assert pickle.loads(pickle.dumps(scenario)).settings == {"model.T_ant": 6}
    assert load_text(tmp_path, HALL).settings == {}
    with pytest.raises(TypeError):
        scenario.settings["duration"] = 1


def test_a_target_that_is_missing_is_no_misspelling_of_its_numbered_neighbour():
    exits = {f"exit-{number}": {"point": [number, 0]} for number in (4, 5)}
    data = {"targets": exits, "agents": [{"positions": [[0, 0]], "target": list(exits)}]}
    removed = load_scenario(data, {"targets.exit-4": None})
    assert "A setting has removed it. To shut it instead, set targets.exit-4.closes=0." in refusal(
        build_scene, removed
    )
    assert build_scene(load_scenario(data, {"targets.exit-4.closes": 0})).targets[0].closes == 0
    other = load_scenario(data, {"agents.0.target": "exit-6"})
    assert "no target 'exit-6'. Choose from: exit-4, exit-5" in refusal(build_scene, other)
