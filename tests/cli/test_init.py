import pytest

from anticipate_cli.results.read import read_run
from tests.cli.command_line import exit_code


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_starter_runs_to_its_end(tmp_path):
    assert exit_code("init") == 0
    assert exit_code("run", "scenario.yaml", "--quiet") == 0
    assert "preset: calibrated" in (tmp_path / "scenario.yaml").read_text()
    assert (read_run(tmp_path / "outputs/scenario.h5").agents["t_arrival"] > 0).sum() == 35


def test_it_never_overwrites(tmp_path, capsys):
    assert exit_code("init", "gare/nord.yaml") == 0
    (tmp_path / "gare/nord.yaml").write_text("mine")
    assert exit_code("init", "gare/nord.yaml") == 2
    assert "already exists" in capsys.readouterr().err
    assert (tmp_path / "gare/nord.yaml").read_text() == "mine"


def test_a_folder_gets_the_default_name(tmp_path):
    (tmp_path / "gare").mkdir()
    assert exit_code("init", "gare") == 0
    assert exit_code("check", "gare/scenario.yaml") == 0
