"""The parts that the verdicts on experiments rest on."""

import numpy as np
import pytest
import shapely
import yaml

from anticipate_cli import load
from anticipate_cli.analysis.flows.route_choice import RouteSplit
from anticipate_cli.calibration.load import load_problem
from anticipate_cli.model import Model
from tests.analysis.walks import run_of, through, together
from validation.calibrate import PRESET_FIT
from validation.checks import close_to_measured
from validation.experiments import bend, route_choice
from validation.runs import people_of, simulate


def test_a_bundled_scenario_keeps_none_of_its_own_parameters(small_study):
    preset, fixed = Model(preset="calibrated"), people_of("corridor-bi") | {"duration": 0.4}
    ((run,),) = simulate(small_study(), "corridor-bi", seeds=1, fixed=fixed)
    assert run.scenario["model"] == preset.model_dump()
    assert run.agents["radius"] == pytest.approx(preset.radius)
    plain = load({"model": {"preset": "calibrated"}, "agents": [{"positions": [[0, 0]], "target": "stay"}]})
    assert [group["speed"] for group in run.scenario["agents"]] == [
        plain.model_dump(exclude_none=True)["agents"][0]["speed"]
    ] * 2


@pytest.mark.parametrize(
    ("misses", "verdicts"),
    [
        ([0.05, -0.05, 0.05], [True, True]),
        ([0.1, -0.1, 0.0], [True, True]),
        ([0.1, -0.1, 0.1], [False, True]),
        ([0.0, -0.2, 0.0], [True, False]),
        ([0.0, np.nan, 0.0], [False, False]),
    ],
)
def test_a_curve_is_judged_by_its_mean_and_its_worst_point(misses, verdicts):
    seeds = np.add.outer(misses, [-0.01, 0.01])
    claims = close_to_measured("case", "speed", seeds, "abc", mean=0.07, most=0.15, unit="m/s")
    assert [claim.holds for claim in claims] == verdicts


@pytest.mark.parametrize(("factor", "counts", "holds"), [(0.9, 20, True), (0, 20, False), (1, 19, False)])
def test_route_choice_is_judged_on_the_whole_curve(factor, counts, holds):
    real, ones = route_choice.SOURCE.table[:counts], np.ones(counts)
    split = RouteSplit(real["count"].astype(int), ones, ones, factor * real["share_B"], 0 * ones)
    assert route_choice.whole_curve("case", split).holds is holds


def test_the_measures_of_a_bend():
    floor = shapely.union(shapely.box(-9, -3, 3, 0), shapely.box(0, -3, 3, 9))
    walks = [through((-8, -offset), (offset, -offset), (offset, 8), speed=0.8) for offset in (0.3, 0.6, 1, 2)]
    run = run_of(together(*walks), floor=floor)
    assert bend.outer_share(run, width=3) == 0.25
    assert bend.speed_near_corner(run) == pytest.approx(0.8, rel=0.01)


def test_the_fit_file_brackets_the_preset_s_own_values():
    preset = Model(preset="calibrated")
    for key, (lowest, highest) in yaml.safe_load(PRESET_FIT.read_text("utf-8"))["fit"].items():
        assert lowest < getattr(preset, key.removeprefix("model.")) < highest
    assert len(load_problem(PRESET_FIT).fitted_cases) > 20
