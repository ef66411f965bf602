"""The recorded cases: their tolerances, and that their measures can be taken."""

import math

import pytest

from anticipate_cli.analysis.catalog import checked_request
from anticipate_cli.scenario.load import load_scenario
from validation.recorded import CASES, FIGURES


@pytest.mark.parametrize(
    ("case", "column", "holds", "misses"),
    [
        ("wide-door", "flow", 6.5, 6.4),
        ("gate", "density", 7.3, 7.4),
        ("gate", "time_gap_sd", 0.09, 0.08),
        ("junction-light", "speed", 1.09, 1.07),
        ("junction-jam", "standing_share", 0.15, 0.16),
        ("outdoors", "passing_distance", 0.86, math.nan),
    ],
)
def test_each_kind_of_figure_has_its_tolerance(case, column, holds, misses):
    (figure,) = (one for one in FIGURES if (one.case, one.column) == (case, column))
    assert (figure.holds(holds), figure.holds(misses)) == (True, False)


def test_every_figure_has_a_scenario_and_a_valid_measure():
    assert len(FIGURES) == 32
    for figure in FIGURES:
        assert load_scenario(figure.scenario).model.preset == "calibrated"
        options = figure.as_measure()
        assert (options.pop("column"), options.pop("value")) == (figure.column, figure.real)
        checked_request(options.pop("analysis"), options)


def test_a_crowd_that_is_too_slow_misses_its_speed(small_study):
    speed, *_ = CASES["single-file-16"](small_study({"agents.0.speed": 0.3}))
    assert (speed.target, speed.holds) == ("0.64, within 0.1", False)
    assert float(speed.measured) <= 0.3
