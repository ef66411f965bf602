import pytest
import yaml

import anticipate_cli
from tests.cli.command_line import exit_code
from tests.engine.buildings.sites import two_floors
from tests.engine.runs import box, door, walker
from validation.layouts import line


@pytest.fixture
def house(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    targets = {name: door(x, 5, x + 1, 6, level="ground") for name, x in (("a/b", 0), ("A:b", 5), ("c", 11))}
    well = {"levels": ["ground", "top"], "edge": line(12, 0, 12, 2.4), "run": [2, 0]}
    person = walker(10, 1, "exits", level="top")
    data = two_floors(
        person, targets=targets | {"bench": box(3, 3, 4, 4, level="top")}, stairwells={"well": well}
    )
    (tmp_path / "house.yaml").write_text(yaml.safe_dump(data, sort_keys=False))
    return tmp_path / "outputs"


def test_each_exit_and_each_stair_make_one_case_each_beside_the_whole_building(house, capsys):
    options = "--without", "each-exit", "--without", "each-stair", "--without", "c", "--workers", 1
    assert exit_code("run", "house.yaml", *options, "--strict") == 1
    assert "Without 'c', 'well', there is no way out for 1 person" in capsys.readouterr().err
    runs = [anticipate_cli.read(path) for path in (house / "house").glob("*.h5")]
    ends = {tuple(run.scenario["without"]): run.agents["target"].item() for run in runs}
    assert ends == {("c",): 1, ("c", "a/b"): 1, ("c", "A:b"): 0, ("c", "well"): -1}
    assert exit_code("run", "house.yaml", *options) == 0
    assert "0 run, 4 skipped" in capsys.readouterr().err


def test_a_name_gives_one_result(house):
    assert exit_code("run", "house.yaml", "--without", "C", "--quiet") == 0
    run = anticipate_cli.read(house / "house.h5")
    assert (run.settings, run.lost.targets, run.agents["target"].item()) == ({"without": ["C"]}, (2,), 1)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("run", "--without", "bench"), "there is no exit, door, stair or lift 'bench'"),
        (("run", "--without", "each-exit", "-o", "a.h5"), "-o names a folder"),
        (("run", "--without", "each-exit", "--seeds", 2, "--until-settled", "3%"), "is for one case"),
        (("check", "--without", "each-exit"), "`check` takes one case"),
    ],
)
def test_a_fault_names_its_cause(house, capsys, arguments, said):
    assert exit_code(arguments[0], "house.yaml", *arguments[1:]) == 2
    assert said in capsys.readouterr().err
