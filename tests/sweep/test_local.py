import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from anticipate_cli.results.read import read_run
from anticipate_cli.sweep.run import run_sweep
from tests.cli.command_line import contents, exit_code, started, wait_until
from tests.sweep.small import NAMES, SWEEP, write_sweep

FOLDER = Path("outputs/speeds")
ENDLESS_FIRST = "scenario: corridor-uni\nparameters: {duration: [20000, 0.5]}\nset: {output.plans: 0}"
ENDLESS = FOLDER / ".unfinished/duration=20000_seed=0.h5"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """Started from a script with no `__main__` guard, which the workers must not run again."""
    folder = write_sweep(tmp_path_factory.mktemp("swept")).parent
    script = "from anticipate_cli.sweep.run import run_sweep\nrun_sweep('speeds.yaml', workers=2)"
    (folder / "script.py").write_text(script)
    ended = subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True)
    return folder, ended.stderr


@pytest.fixture
def finished(swept, tmp_path):
    shutil.copytree(swept[0], tmp_path, dirs_exist_ok=True)


def stamps():
    return {path.name: path.stat().st_mtime_ns for path in FOLDER.glob("*.h5")}


def test_a_sweep_shows_progress_and_equals_single_runs(swept, finished):
    assert "4/4" in swept[1] and swept[1].splitlines()[-1].startswith("4 run, 0 skipped, 0 failed")
    assert sorted(path.name for path in FOLDER.iterdir()) == NAMES
    assert exit_code("run", "hall.yaml", "--seed", 1, "--set", "agents.0.speed=1.5", "-o", "one.h5") == 0
    assert contents("one.h5") == contents(FOLDER / NAMES[3]) != contents(FOLDER / NAMES[2])


def test_only_missing_and_damaged_runs_are_done_again(finished):
    before = stamps()
    assert run_sweep("speeds.yaml").skipped == 4
    (FOLDER / NAMES[0]).write_bytes(b"damaged")
    Path("speeds.yaml").write_text(SWEEP.replace("seeds: 2", "seeds: 3"))
    summary = run_sweep("speeds.yaml", workers=1)
    assert (summary.skipped, len(summary.paths)) == (3, 6)
    assert [name for name in NAMES if stamps()[name] != before[name]] == NAMES[:1]


def test_results_of_a_changed_scenario_are_set_aside(finished):
    Path("starts.csv").write_text("x,y\n1,2\n")
    assert run_sweep("speeds.yaml", workers=1).skipped == 0
    assert read_run(FOLDER / NAMES[0]).trajectory["y"][0] == pytest.approx(2)
    assert [read_run(path).trajectory["y"][0] for path in (FOLDER / "earlier").iterdir()] == [1] * 4


def test_a_failed_run_does_not_stop_the_rest(tmp_path, capsys):
    write_sweep(tmp_path, "scenario: hall.yaml\nparameters: {agents.1.count: [500, 1]}")
    assert exit_code("sweep", "speeds.yaml", "--workers", 1) == 1
    said = capsys.readouterr().err
    assert "agents.1.count=500_seed=0.h5 failed" in said and "1 run, 0 skipped, 1 failed" in said
    assert list(stamps()) == ["agents.1.count=1_seed=0.h5"]


def test_a_killed_worker_does_not_stop_the_rest(tmp_path):
    with started("sweep", write_sweep(tmp_path, ENDLESS_FIRST), "--workers", 1) as sweep:
        wait_until(Path(f"{ENDLESS}.checkpoint").exists)
        (worker,) = [p for p in psutil.Process(sweep.pid).children() if "spawn_main" in " ".join(p.cmdline())]
        worker.kill()
        said = sweep.communicate()[1]
    assert sweep.returncode == 1 and "its worker was ended by signal 9" in said
    assert list(stamps()) == ["duration=0.5_seed=0.h5"]


def test_ctrl_c_stops_the_workers_and_the_next_sweep_goes_on(tmp_path):
    def stopped_at_frame():
        checkpoint = Path(f"{ENDLESS}.checkpoint")
        before = checkpoint.exists() and checkpoint.stat().st_mtime_ns
        with started("sweep", "speeds.yaml", "--workers", 1, start_new_session=True) as sweep:
            wait_until(lambda: checkpoint.exists() and checkpoint.stat().st_mtime_ns != before)
            os.killpg(sweep.pid, signal.SIGINT)  # as a terminal does
            said = sweep.communicate()[1]
        assert sweep.returncode == 130 and "Traceback" not in said
        return read_run(ENDLESS).census["frame"][-1]

    write_sweep(tmp_path, ENDLESS_FIRST)
    first = stopped_at_frame()
    with ENDLESS.with_suffix(".partial.h5").open("rb") as partial:
        assert stopped_at_frame() >= first
        assert os.path.samestat(os.fstat(partial.fileno()), os.stat(partial.name))  # not begun anew
