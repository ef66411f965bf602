"""No count, time or verdict depends on `output.interval`, unless a note says that frames are missing."""

from dataclasses import replace

import numpy as np
import pytest

import anticipate_cli
from anticipate_cli import InputError
from anticipate_cli.analysis.catalog import ANALYSES
from anticipate_cli.analysis.flows.flow import passages
from anticipate_cli.analysis.inputs.lines import named_lines
from anticipate_cli.reporting.cases import find_cases
from anticipate_cli.results.verdict import read_verdict
from anticipate_cli.runner import run_scenario
from tests.engine.buildings.sites import STREET, lift, scenario, stair, two_floors
from tests.engine.runs import box, door
from validation.layouts import flight, line

INTERVALS = (None, 1, 3.7)
ESCALATOR = flight("top", line(7.5, 5, 7.5, 6), "ground", line(4, 5, 4, 6))
PLACES = {
    # People leave within a stride of the doorway, so most are in no frame beyond it.
    "room": scenario(
        {"count": 30, "region": box(0, 0, 6, 6), "target": door(6.3, 2.5, 6.7, 3.5)},
        geometry={"walkable": [box(0, 0, 6, 6), box(6, 2.5, 6.7, 3.5)]},
    ),
    # The run ends between two frames, with people in every kind of queue.
    "house": two_floors(
        {"level": "top", "count": 14, "region": box(8, 0, 12, 6), "target": "street"},
        {"level": "top", "count": 2, "region": box(9, 2, 11, 4), "stairs": False, "target": "street"},
        {
            "level": "ground",
            "count": 40,
            "rate": 4,
            "start": 14.25,
            "region": box(11, 0, 12, 1),
            "journey": [{"target": "till", "wait": 1}, "street"],
        },
        stairs={"main": stair()},
        escalators={"down": ESCALATOR},
        lifts={"east": lift()},
        doors={"front": {"level": "ground", "line": line(0.7, 0, 0.7, 6), "flow": 1.5}},
        targets={"street": STREET, "till": {"level": "ground", "point": [9, 3], "servers": 2}},
        duration=24.6,
    ),
}
NOTE = "output.interval stored a frame only every"


@pytest.fixture(scope="module", params=PLACES)
def summaries(request, tmp_path_factory):
    folder, place = tmp_path_factory.mktemp("intervals"), PLACES[request.param]
    outputs = [{"interval": interval, "plans": 0, "fields": 0, "probe": 1} for interval in INTERVALS]
    loaded = [anticipate_cli.load(place | {"output": output}) for output in outputs]
    return [
        run_scenario(one, folder / str(n) / "run.h5", threads=1, quiet=True) for n, one in enumerate(loaded)
    ]


@pytest.fixture(scope="module")
def runs(summaries):
    return [anticipate_cli.read(summary.path) for summary in summaries]


def tables(report):
    return {"table": report.table, "details": report.details, **report.more}


def assert_same(found, expected, columns=None, within=1e-6):
    for column in expected.columns if columns is None else columns:
        if expected[column].dtype.kind == "f":
            np.testing.assert_allclose(found[column], expected[column], atol=within, err_msg=column)
        else:
            assert found[column].tolist() == expected[column].tolist(), column


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_analysis_is_the_same_or_says_what_is_missing(runs, analysis):
    try:
        expected = anticipate_cli.analyse(analysis, runs[0])
    except InputError:
        pytest.skip("the analysis does not suit this place")
    assert not any(NOTE in note for note in expected.notes)
    for run in runs[1:]:
        found = anticipate_cli.analyse(analysis, run)
        if not any(NOTE in note for note in found.notes):
            for name, table in tables(expected).items():
                assert_same(tables(found)[name], table)
        elif analysis == "evacuation" or (analysis == "flow" and run.building):
            pytest.fail("the engine has recorded all that this needs")


@pytest.mark.parametrize(
    ("analysis", "options", "columns"),
    [
        ("summary", {}, "clean_runs people stuck due arrived_share time_to_arrive wall_crossings"),
        ("evacuation", {}, "cleared_runs people out t_50 t_90 t_100"),
        ("travel", {"trim": 0}, "walkers arrived travel_time"),
    ],
)
def test_counts_and_times_are_exact_on_every_level(runs, analysis, options, columns):
    for level in (None, *runs[0].level_names):
        expected, *others = (anticipate_cli.analyse(analysis, run, level=level, **options) for run in runs)
        for found in others:
            assert_same(found.table, expected.table, columns.split())


def test_overlaps_and_top_speeds_are_those_of_every_step(runs):
    expected, *others = (anticipate_cli.analyse("summary", run).table for run in runs)
    assert expected["max_speed"] > 1
    for found in others:
        assert_same(found, expected, ["max_speed", "max_over_free_speed"], 1e-3)
        for gap in ("body_gap", "wall_gap"):
            assert min(found[gap][0], 0) == pytest.approx(min(expected[gap][0], 0), abs=5e-3)


def test_a_fault_that_the_engine_recorded_between_frames_is_not_clean(runs):
    for column, value in (("body_overlap", 0.06), ("wall_overlap", 0.06), ("wall_crossings", 1)):
        extremes = runs[1].extremes.copy()
        extremes[column][-1] = value
        assert anticipate_cli.analyse("summary", replace(runs[1], extremes=extremes)).table["clean_runs"] == 0


def test_everyone_is_counted_at_doors_necks_flights_and_in_queues(runs):
    expected, *others = (anticipate_cli.analyse("flow", run).table for run in runs)
    assert expected["people"].max() >= 14
    for found in others:
        assert_same(found, expected, ["people", "flow"] if runs[0].building else ["people"])
    if runs[0].building:
        expected, *others = (anticipate_cli.analyse("queues", run).table for run in runs)
        for found in others:
            assert_same(found, expected, ["served"])
            assert_same(found.where(found["kind"] != "door"), expected.where(expected["kind"] != "door"))


def test_the_record_agrees_with_the_frames_of_every_step(runs):
    run = runs[0]
    unrecorded = replace(run, network=None, waypoints=run.waypoints[:0])
    for one in named_lines(run):
        found, expected = (
            passages(one.part_of(r), line=one.ends, every_time=True) for r in (run, unrecorded)
        )
        assert found.is_recorded and not expected.is_recorded and found.ids.tolist() == expected.ids.tolist()
        np.testing.assert_allclose(found.times, expected.times, atol=1e-3)
    if run.building:
        np.testing.assert_allclose(run.stays.tolist(), unrecorded.stays.tolist(), atol=1e-9)


def test_any_other_line_counts_those_who_cross_after_their_last_frame(runs):
    where = {"line": (0.6, 0, 0.6, 6), "level": "ground"} if runs[0].building else {"line": (6.2, 0, 6.2, 6)}
    expected, *others = (anticipate_cli.analyse("flow", run, **where) for run in runs)
    for found in others:
        assert found.table["people"] == expected.table["people"] > 10 and NOTE in found.notes[0]


def test_the_closing_summary_and_the_report_tell_the_same(summaries):
    expected, (case,) = summaries[0], find_cases(summaries[0].path)[0]
    assert (expected.queued > 0) == (case.most_queued > 0) == case.has_queues
    for found in summaries[1:]:
        assert (found.simulated, found.queued, found.totals) == (
            expected.simulated,
            expected.queued,
            expected.totals,
        )
        assert read_verdict(found.path) == read_verdict(expected.path)
        cases, notes = find_cases(found.path)
        assert cases[0].most_queued == case.most_queued and NOTE in notes[0]
