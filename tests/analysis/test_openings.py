"""The widths and flows of openings, and the warning about those that pass too many."""

from dataclasses import replace

import numpy as np
import pytest

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.egress.excess import excesses
from anticipate_cli.design import SFPE
from anticipate_cli.records import PASSAGE
from anticipate_cli.runner import run_scenario
from anticipate_cli.scenario.load import scenario_from_dict
from anticipate_cli.sweep.summary import SweepSummary
from tests.analysis.set_ups import BASE, boxes, design_guide, hall, simulated, started


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    """The closing summary of 40 people who all leave by the doorway of 0.8 m in the east."""
    data = BASE | hall(40) | {"rooms": {"hall": boxes((0, 0, 8, 6))[0], "yard": boxes((8.2, 0, 11, 6))[0]}}
    data["agents"][0]["target"] = "east"
    path = tmp_path_factory.mktemp("openings") / "hall.h5"
    return run_scenario(scenario_from_dict(data), path, threads=1, quiet=True)


def test_a_neck_is_named_by_its_rooms_and_has_the_flow_of_its_line(crowded):
    rows = {row["name"]: row for row in analyze("openings", crowded.path).table.rows()}
    assert {name: row["people"] for name, row in rows.items()} == {
        "neck between hall and yard": 40,
        "west": 0,
        "east": 40,
    }
    neck = rows["neck between hall and yard"]
    assert [neck[name] for name in ("width", "effective_width", "design_flow")] == pytest.approx(
        [0.8, 0.5, 0.658]
    )
    assert neck["flow"] == pytest.approx(
        analyze("flow", crowded.path, line=(8.1, 2.6, 8.1, 3.4)).table["flow"][0], rel=0.03
    )


def test_the_summary_names_the_opening_its_flow_and_the_cure(crowded):
    (excess,) = crowded.excesses
    assert excess.flow > 1 and excess.time == pytest.approx(39 / 0.658 + 3, abs=2)
    for text in (
        str(crowded),
        "\n".join(SweepSummary(crowded.path.parent, [crowded.path], {}, 0).shortfall_lines()),
    ):
        assert "neck between hall and yard" in text and "`design: sfpe`" in text
        assert f"passes {excess.flow:.2f} people a second" in text


def test_a_stream_from_a_source_is_no_evacuation(tmp_path):
    source = {"count": 30, "rate": 3, "region": boxes((4, 0, 7, 6)), "target": "east"}
    run = simulated(hall(0), tmp_path / "run.h5", agents=[source])
    assert np.nanmax(analyze("openings", run).table["flow"]) > 1
    assert excesses(run) == []


@pytest.fixture(scope="module")
def down_the_stairs(tmp_path_factory):
    """A run in which the 90 people pass the stairs at this flow, and are out 10 s later."""
    run = started(design_guide(), tmp_path_factory.mktemp("openings") / "stairs.h5")

    def at(flow, latecomer=0):
        passages, agents = np.zeros(90, PASSAGE), run.agents.copy()
        passages["id"], passages["time"] = range(90), np.arange(90) / flow
        passages["time"][-1] += latecomer
        agents["t_arrival"], agents["target"] = passages["time"] + 10, 0
        return replace(run, flight_passages=passages, agents=agents)

    return at


def test_stairs_have_their_own_rule(down_the_stairs):
    (excess,) = excesses(down_the_stairs(1.1))
    assert excess.opening.name == "main"
    assert (excess.flow, excess.allowed, excess.time) == pytest.approx((1.1, 0.909, 89 / 0.909 + 10))


def test_an_opening_that_does_not_decide_the_time_is_not_named(down_the_stairs):
    assert excesses(down_the_stairs(0.93)) == []
    assert excesses(down_the_stairs(1.5, latecomer=60)) == []
    assert excesses(replace(down_the_stairs(1.5), design=SFPE)) == []


def test_doors_with_a_repeating_timetable_are_no_evacuation(down_the_stairs):
    run = down_the_stairs(1.5)
    assert excesses(replace(run, doors=tuple(replace(door, every=90) for door in run.doors))) == []


def test_dithering_is_no_passage_and_a_helper_is_one_person(down_the_stairs):
    rows = [(0, 0, 1, True, False), (0, 0, 2, False, True), (0, 1, 3, True, False), (0, 1, 9, False, False)]
    run = replace(down_the_stairs(1), flight_passages=np.array(rows, PASSAGE))
    stairs = next(row for row in analyze("openings", run).table.rows() if row["kind"] == "stairs")
    assert [stairs[name] for name in ("level", "people", "t_first", "t_last")] == ["first", 1, 3, 9]
