"""Whatever stops a run, earlier results stay, and the run can be read and resumed."""

import os
import signal
from pathlib import Path

import numpy as np
import pytest

from anticipate_cli.engine.simulation import Simulation
from anticipate_cli.results.read import read_run
from anticipate_cli.results.storage.checkpoint import Checkpoint, load_checkpoint, save_checkpoint
from anticipate_cli.results.storage.destination import Destination
from tests.cli.command_line import contents, exit_code, started

# The source is too small for its rate, so people queue.
SCENARIO = """
duration: 6
output: {fields: 1}
geometry: {walkable: {rectangle: [0, 0, 6, 3]}}
targets: {door: {rectangle: [5, 0, 6, 3], exit: true}}
agents:
  - {file: starts.csv, target: door}
  - {rate: 10, count: 40, region: {rectangle: [0.3, 1, 0.9, 1.6]}, target: door}
"""
RUN = ("run", "hall.yaml", "-o", "hall.h5", "--threads", 1)
PLACE = Destination(Path("hall.h5"))

# The command, saving at every step, with a fault at the given call of fsync: in the middle of a save.
WITH_A_FAULT = """
import itertools, os, resource, signal, sys
from anticipate_cli.cli.main import main
from anticipate_cli.runner import recorder
recorder.LEAST_SAVING_INTERVAL, recorder.SAVING_SHARE = 0, float("inf")
calls, when, fault = itertools.count(), int(sys.argv[1]), sys.argv[2]
os.fsync = lambda file: next(calls) == when and exec(fault)
main(sys.argv[3:])
"""


def set_up(folder):
    (folder / "hall.yaml").write_text(SCENARIO)
    (folder / "starts.csv").write_text("x,y\n2,1\n3,2\n")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    set_up(folder)
    assert exit_code("run", folder / "hall.yaml", "-o", folder / "hall.h5") == 0
    census = read_run(folder / "hall.h5").census
    assert census["queued"][20] > 0 and census["left"][-1] > 0
    return contents(folder / "hall.h5")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    set_up(tmp_path)
    monkeypatch.chdir(tmp_path)


def run_with(monkeypatch, event, *options):
    """Run the command, and let `event` happen during step 25."""
    step = Simulation.step

    def eventful(simulation):
        if simulation.steps == 24:
            event()
        step(simulation)

    with monkeypatch.context() as patch:
        patch.setattr(Simulation, "step", eventful)
        return exit_code(*RUN, *options)


def interrupt(monkeypatch, number=signal.SIGINT):
    return run_with(monkeypatch, lambda: signal.raise_signal(number))


def assert_resumes(unbroken, capsys):
    assert exit_code(*RUN, "--resume") == 0
    assert "Resuming at" in capsys.readouterr().err
    assert contents(PLACE.result) == unbroken
    assert not PLACE.partial.exists() and not PLACE.checkpoint.exists()


@pytest.mark.parametrize(("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_loses_no_step(unbroken, monkeypatch, capsys, number, code):
    assert interrupt(monkeypatch, number) == code
    assert "Stopped at 2.5 s" in capsys.readouterr().err
    run = read_run(PLACE.result)
    assert (run.complete, run.trajectory["frame"].max()) == (False, 25)
    assert_resumes(unbroken, capsys)


@pytest.mark.parametrize("when", [100, 101, 102, 103], ids="fsync {}".format)
def test_a_kill_in_each_phase_of_a_save(unbroken, capsys, when):
    PLACE.result.write_text("an earlier result")
    with started(when, "signal.raise_signal(signal.SIGKILL)", *RUN, "--force", code=WITH_A_FAULT) as process:
        assert process.wait() == -signal.SIGKILL
    assert PLACE.result.read_text() == "an earlier result"
    assert read_run(PLACE.partial).trajectory["frame"].max() >= 24
    assert_resumes(unbroken, capsys)
    assert Path("hall.1.h5").read_text() == "an earlier result"


def test_a_full_disk(unbroken, capsys):
    no_more_room = "resource.setrlimit(resource.RLIMIT_FSIZE, [os.path.getsize('hall.partial.h5') + 999] * 2)"
    with started(50, no_more_room, *RUN, code=WITH_A_FAULT) as process:
        said = process.communicate()[1]
    assert process.returncode == 1
    assert "cannot write hall.partial.h5" in said and "--resume" in said and "Traceback" not in said
    assert exit_code("plot", PLACE.partial, "-o", "so-far.png") == 0
    assert_resumes(unbroken, capsys)


def test_a_second_run_with_the_same_output_is_turned_away(unbroken, monkeypatch):
    def second_run():
        with started(*RUN, "--force", "--seed", 1) as process:
            assert "another run is writing hall.h5" in process.communicate()[1]
        assert process.returncode == 1

    assert run_with(monkeypatch, second_run) == 0
    assert contents(PLACE.result) == unbroken


def test_a_folder_that_cannot_be_made(capsys):
    assert exit_code("run", "hall.yaml", "-o", "starts.csv/hall.h5") == 1
    assert "cannot write starts.csv/hall.h5" in capsys.readouterr().err


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_an_unwritable_folder(capsys):
    Path("locked").mkdir(mode=0o555)
    assert exit_code("run", "hall.yaml", "-o", "locked/hall.h5") == 1
    assert "cannot write locked/hall.h5: Permission denied" in capsys.readouterr().err


def test_a_changed_scenario_is_refused_with_the_difference(monkeypatch, capsys):
    interrupt(monkeypatch)
    before = PLACE.partial.read_bytes()
    Path("starts.csv").write_text("x,y\n2,1\n3,2.1\n")
    assert exit_code(*RUN, "--resume", "--set", "agents.1.count=41", "--seed", 5) == 2
    said = capsys.readouterr().err
    for change in ("agents.1.count: was 40, now 41", "seed: was 0, now 5", "starts.csv: the file's contents"):
        assert change in said
    assert PLACE.partial.read_bytes() == before


def test_a_new_comment_or_another_folder_is_no_change(unbroken, tmp_path, monkeypatch, capsys):
    interrupt(monkeypatch)
    Path("hall.yaml").write_text(f"# a remark\n{SCENARIO}")
    monkeypatch.chdir(tmp_path.rename(tmp_path.with_name(f"{tmp_path.name}-moved")))
    assert_resumes(unbroken, capsys)


def test_a_damaged_checkpoint_is_refused(monkeypatch, capsys):
    interrupt(monkeypatch)
    PLACE.checkpoint.write_bytes(PLACE.checkpoint.read_bytes()[:-50])
    assert exit_code(*RUN, "--resume") == 2
    assert "checkpoint is damaged" in capsys.readouterr().err


@pytest.mark.parametrize(
    "change",
    [
        lambda state: {f"old {name}": array for name, array in state.items()},
        lambda state: {name: np.zeros((7, 11, 13)) for name in state},
    ],
    ids=["other names", "other shapes"],
)
def test_a_checkpoint_of_another_engine_is_refused(monkeypatch, capsys, change):
    interrupt(monkeypatch)
    state, lengths = load_checkpoint(PLACE.checkpoint)
    save_checkpoint(PLACE.checkpoint, Checkpoint(change(state), lengths))
    before = PLACE.partial.read_bytes()
    assert exit_code(*RUN, "--resume") == 2
    assert "hall.h5.checkpoint does not fit this build of the engine" in capsys.readouterr().err
    assert PLACE.partial.read_bytes() == before


def test_forgetting_resume_keeps_the_unfinished_run(unbroken, monkeypatch, capsys):
    interrupt(monkeypatch)
    assert exit_code(*RUN, "--seed", 1) == 0
    assert exit_code("run", "hall.yaml", "-o", "hall.1.h5", "--resume") == 0
    assert "Resuming at 2.5 s" in capsys.readouterr().err
    assert contents("hall.1.h5") == unbroken


def test_resume_starts_what_has_not_begun_and_leaves_what_is_complete(unbroken, tmp_path, capsys):
    for words in ("starting from the beginning", "already complete"):
        assert exit_code(*RUN, "--resume") == 0
        assert words in capsys.readouterr().err
    assert [contents(path) for path in tmp_path.glob("*.h5")] == [unbroken]
