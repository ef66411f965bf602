import errno
import os
import subprocess
import sys

import pytest

from anticipate_cli import __version__
from anticipate_cli.cli.main import app
from anticipate_cli.errors import InputError
from anticipate_cli.results import read
from tests.cli.command_line import exit_code
from tests.results.written import write_walk

COMMANDS = [command.name or command.callback.__name__ for command in app.registered_commands]


def test_version(capsys):
    assert exit_code("--version") == 0
    assert capsys.readouterr().out == f"anticipate {__version__}\n"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example(command, capsys):
    assert exit_code(*command.split(), "--help") == 0
    assert f"anticipate {command}" in capsys.readouterr().out.partition("Example")[2]


def test_help_imports_nothing_heavy():
    code = "import sys, anticipate_cli.cli.main; print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "typer" in modules
    assert not modules & {"numpy", "numba", "h5py", "matplotlib", "pydantic", "shapely", "yaml"}


@pytest.mark.parametrize(
    ("failure", "code", "message"),
    [
        (InputError("no such key"), 2, "Error: no such key\n"),
        (OSError(errno.EIO, "Input/output error", "run.h5"), 1, "Error: run.h5: Input/output error\n"),
        (MemoryError(), 1, "Error: out of memory\n"),
        (ZeroDivisionError("oops"), 1, "Error: ZeroDivisionError: oops\nThis is a fault in anticipate"),
        (KeyboardInterrupt(), 130, "\nStopped.\n"),
    ],
)
def test_a_failure_is_one_message_and_an_exit_code(monkeypatch, capsys, failure, code, message):
    def fail(_):
        raise failure

    monkeypatch.setattr(read, "read_run", fail)
    assert exit_code("export", "run.h5") == code
    assert capsys.readouterr().err.startswith(message)


@pytest.mark.parametrize("command", ["plot", "view", "export", "analyze summary"])
def test_a_truncated_result_is_bad_input(tmp_path, monkeypatch, capsys, command):
    monkeypatch.chdir(tmp_path)
    path = write_walk(tmp_path / "walk.h5")
    path.write_bytes(path.read_bytes()[:9000])
    assert exit_code(*command.split(), path) == 2
    assert "walk.h5 is truncated" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path]


def test_export_picks_its_format_and_spares_the_result(tmp_path):
    path = write_walk(tmp_path / "walk.h5")
    assert exit_code("export", path) == exit_code("export", path, "-o", tmp_path / "a.TXT") == 0
    assert (tmp_path / "walk.csv").read_text(encoding="utf-8").startswith("id,frame")
    assert (tmp_path / "a.TXT").read_text().startswith("# framerate: 10\n")
    assert exit_code("export", path, "-o", tmp_path / "a.xlsx") == 2
    assert exit_code("export", path, "-o", path, "--format", "csv") == 2
    assert read.read_run(path).complete


def test_an_accent_in_the_name_runs_in_an_ascii_locale(tmp_path):
    text = "name: café\nduration: 0.2\nagents: [{name: élèves, positions: [[0, 0]], target: stay}]"
    (tmp_path / "s.yaml").write_text(text, "utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "anticipate_cli", "run", "s.yaml"]
    subprocess.run(command, cwd=tmp_path, env=ascii_only, check=True)
    (result,) = tmp_path.glob("outputs/caf*.h5")
    assert read.read_run(result).group_names == ("élèves",)
