"""What makes two runs the same: for a resume, for further seeds, and for the cases of an analysis."""

import copy
import shutil
import signal
from pathlib import Path

import ezdxf
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

import anticipate_cli
from anticipate_cli import InputError
from anticipate_cli.reporting.cases import find_cases
from anticipate_cli.runner.job import provenance_of
from anticipate_cli.runner.recorder import Recorder
from anticipate_cli.signals import Interrupted
from anticipate_cli.sweep import run as sweeps
from anticipate_cli.sweep.seeds import Tolerance, run_seeds
from tests.cli.command_line import contents
from tests.engine.buildings.sites import stair
from tests.engine.runs import box
from tests.sweep.in_process import run_in_process
from validation.layouts import line

SHOP = {
    "name": "shop",
    "duration": 3,
    "model": {"preset": "calibrated"},
    "output": {"probe": 0, "plans": 0, "fields": 0},
    "levels": {
        "ground": {"walkable": {"file": "host.dxf"}},
        "top": {"elevation": 2, "walkable": {"file": "top.wkt"}},
    },
    "stairs": {"main": stair()},
    "doors": {
        "front": {"level": "ground", "line": line(1, 0, 1, 6), "flow": 1},
        "inner": {"level": "top", "line": line(9, 0, 9, 6), "open": [[1, 60]]},
    },
    "targets": {
        "street": box(0, 0, 0.5, 6) | {"level": "ground", "exit": True},
        "till": {"level": "top", "point": [10, 4], "servers": 1},
    },
    "profiles": {"brisk": {"speed": 1.6}, "slow": {"speed": 0.9}},
    "agents": [
        {"level": "top", "count": 4, "region": box(9.5, 2, 12, 5), "journey": ["till", "street"]},
        {"level": "ground", "file": "starts.csv", "target": "street", "profile": {"brisk": 0.5, "slow": 0.5}},
    ],
}


def write_drawings(folder, width):
    """The host holds nothing but a reference to a drawing, which refers to the one with the floor."""
    for name, other in (("host", "middle"), ("middle", "walls")):
        if not (folder / f"{name}.dxf").exists():
            drawing = ezdxf.new(units=6)
            drawing.add_xref_def(f"{other}.dxf", other)
            drawing.modelspace().add_blockref(other, (0, 0))
            drawing.saveas(folder / f"{name}.dxf")
    walls = ezdxf.new(units=6)
    walls.modelspace().add_lwpolyline([(0, 0), (width, 0), (width, 6), (0, 6)], close=True)
    walls.saveas(folder / "walls.dxf")


def write_top(folder, width=12):
    (folder / "top.wkt").write_text(f"POLYGON ((0 0, {width} 0, {width} 6, 0 6, 0 0))")


def reverse(data, key):
    data[key] = dict(reversed(data[key].items()))


def rename_file(data, folder):
    if (folder / "top.wkt").exists():
        (folder / "plans").mkdir()
        (folder / "top.wkt").rename(folder / "plans" / "upper.wkt")
        data["levels"]["top"]["walkable"] = [{"file": "plans/upper.wkt"}]


RESPELLINGS = {
    "name": lambda data, _: data.update(name="store"),
    "number": lambda data, _: data.update(duration="3.0"),
    "default": lambda data, _: data.update(stop_on_arrival=True),
    "key order": lambda data, _: reverse(data["targets"], "till"),
    "profile order": lambda data, _: reverse(data, "profiles"),
    "letter case": lambda data, _: data["agents"][0].update(level="TOP", journey=["Till", "STREET"]),
    "list of one": lambda data, _: data["agents"][1].update(target=["street"]),
    "file name": rename_file,
}
CHANGES = {
    "level order": lambda data, _: reverse(data, "levels"),
    "door order": lambda data, _: reverse(data, "doors"),
    "target order": lambda data, _: reverse(data, "targets"),
    "share order": lambda data, _: reverse(data["agents"][1], "profile"),
    "value": lambda data, _: data["doors"]["front"].update(flow=2),
    "positions": lambda _, folder: (folder / "starts.csv").write_text("2,3\n3,5\n"),
    "reference": lambda _, folder: write_drawings(folder, 13),
}


def stored(path):
    """All but the root's attributes, which hold the scenario as it was spelt."""
    return contents(path) | {"/ attributes": None}


@pytest.fixture(scope="module")
def stopped(tmp_path_factory):
    """A folder with the files of the shop, and a run of it that was stopped halfway."""
    folder, record = tmp_path_factory.mktemp("shop"), Recorder.record
    write_drawings(folder, 12)
    write_top(folder)
    (folder / "starts.csv").write_text("2,3\n3,4\n")

    def record_and_stop(recorder):
        record(recorder)
        if recorder._simulation.time >= 1.5:
            signal.raise_signal(signal.SIGTERM)

    with pytest.MonkeyPatch.context() as patched, pytest.raises(Interrupted):
        patched.chdir(folder)
        patched.setattr(Recorder, "record", record_and_stop)
        anticipate_cli.run(SHOP, "shop.h5", threads=1, quiet=True)
    return folder


@pytest.fixture
def shop(stopped, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(stopped, tmp_path / "shop"))
    run_in_process(monkeypatch)
    return Path.cwd()


def identity(data):
    return provenance_of(anticipate_cli.load(data)).identity


@pytest.mark.parametrize("edit", [*RESPELLINGS, *CHANGES])
def test_the_identity_changes_with_all_that_can_change_the_result_and_nothing_else(shop, edit):
    before, data = identity(SHOP), copy.deepcopy(SHOP)
    (RESPELLINGS | CHANGES)[edit](data, shop)
    assert (identity(data) == before) == (edit in RESPELLINGS)


@settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sets(st.sampled_from(list(RESPELLINGS))), st.sets(st.sampled_from(list(CHANGES)), max_size=1))
@example(set(RESPELLINGS), set())
@example(set(), {"level order"})
@example(set(), {"reference"})
def test_a_resume_after_edits_gives_the_unbroken_run_or_is_refused(stopped, tmp_path_factory, same, other):
    folder, data = shutil.copytree(stopped, tmp_path_factory.mktemp("edited") / "shop"), copy.deepcopy(SHOP)
    for edit in sorted(same | other):
        (RESPELLINGS | CHANGES)[edit](data, folder)
    with pytest.MonkeyPatch.context() as patched:
        patched.chdir(folder)
        try:
            anticipate_cli.run(data, "shop.h5", threads=1, resume=True, quiet=True)
        except InputError as error:
            assert other and "the scenario has changed\n  " in str(error)
            return
        anticipate_cli.run(data, "unbroken.h5", threads=1, quiet=True)
    assert not other and stored(folder / "shop.h5") == stored(folder / "unbroken.h5")


@settings(max_examples=3, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sets(st.sampled_from(list(RESPELLINGS))), st.sets(st.sampled_from(list(CHANGES)), max_size=1))
@example({"name", "file name"}, set())
@example(set(), {"reference"})
def test_seeds_that_are_added_after_edits_make_no_mixture(shop, tmp_path_factory, same, other):
    folder, data = shutil.copytree(shop, tmp_path_factory.mktemp("edited") / "shop"), copy.deepcopy(SHOP)
    quietly = sweeps.Execution(quiet=True)
    with pytest.MonkeyPatch.context() as patched:
        patched.chdir(folder)
        run_seeds(anticipate_cli.load(data), 1, "seeds", quietly)
        for edit in sorted(same | other):
            (RESPELLINGS | CHANGES)[edit](data, folder)
        assert run_seeds(anticipate_cli.load(data), 2, "seeds", quietly).sweep.skipped == (not other)
        anticipate_cli.run(data, "unbroken.h5", threads=1, quiet=True)
    assert stored(folder / "seeds/seed=0.h5") == stored(folder / "unbroken.h5")
    assert anticipate_cli.analyse("summary", folder / "seeds").table["runs"].tolist() == [2]


def test_a_refusal_names_the_order_or_the_file_that_changed(shop):
    data = copy.deepcopy(SHOP)
    reverse(data, "levels")
    write_drawings(shop, 13)
    with pytest.raises(InputError) as refusal:
        anticipate_cli.run(data, "shop.h5", resume=True, quiet=True)
    assert "levels: the order was ground, top, and is now top, ground" in str(refusal.value)
    assert "walls.dxf: the file's contents have changed" in str(refusal.value)


def test_two_designs_under_one_name_are_two_cases(shop):
    for width, seeds in ((12, (0, 1, 2)), (14, (0, 3))):
        write_top(shop, width)
        for seed in seeds:
            anticipate_cli.run(SHOP | {"seed": seed}, f"{width}/{seed}.h5", threads=1, quiet=True)
    report = anticipate_cli.analyse("summary", ["12", "14"])
    assert [(row["name"], row["runs"]) for row in report.table.rows()] == [("shop", 3), ("shop (2)", 2)]
    assert len(report.notes) == 1 and "top.wkt: the file's contents have changed" in report.notes[0]
    cases, notes = find_cases(["12", "14"])
    assert [case.seeds for case in cases] == [[0, 1, 2], [0, 3]] and not notes


def test_a_file_that_changes_while_seeds_run_gives_no_centile(shop, monkeypatch):
    run_here = sweeps.run_locally

    def run_and_edit(*arguments):
        for outcome in run_here(*arguments):
            yield outcome
            write_top(shop, 14)

    monkeypatch.setattr(sweeps, "run_locally", run_and_edit)
    with pytest.raises(InputError, match="has changed while the seeds ran"):
        run_seeds(anticipate_cli.load(SHOP), 2, "seeds", sweeps.Execution(quiet=True), Tolerance(1))


def test_a_sweep_that_is_stopped_says_how_to_go_on(shop, monkeypatch):
    run_in_process(monkeypatch, stop_after=1)
    with pytest.raises(Interrupted, match="are in seeds, and the same command goes on"):
        run_seeds(anticipate_cli.load(SHOP), 2, "seeds", sweeps.Execution(quiet=True))
