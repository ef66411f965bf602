"""The fundamental diagram, lanes and route choice."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
import shapely

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.flows.diagram import diagram_point
from anticipate_cli.analysis.flows.lanes import lane_order
from anticipate_cli.errors import InputError
from tests.analysis.walks import CORRIDOR, EAST, counterflow, past_a_pillar, run_of, straight, stream


def test_speed_is_taken_after_50_seconds_and_only_along_the_corridor():
    time = np.arange(601) / 10
    x = np.where(time < 50, 1.4 * time, 70 + 0.5 * (time - 50))
    xy = np.stack([np.c_[x + ahead, 1 + 0.3 * np.sin(5 * time)] for ahead in range(5)], axis=1)
    point = diagram_point(run_of(xy, goals=[EAST], **CORRIDOR))
    assert (point.density, point.speed, point.span) == (pytest.approx(0.2), pytest.approx(0.5), (50, 60))
    assert point.windows[:, 1:] == pytest.approx(np.tile([0.2, 0.5], (5, 1)))


def test_being_carried_backwards_is_a_negative_speed():
    assert diagram_point(stream(10, -0.3)).speed == pytest.approx(-0.3)


def test_the_diagram_has_errors_over_seeds_and_the_matching_measurement():
    runs = [stream(25, speed, seed=seed) for seed, speed in enumerate([1.0, 1.2])]
    runs.append(counterflow([0.5] * 25, [2] * 25, settings={"agents.0.count": 25}))
    two_way, one_way = analyze("fundamental-diagram", runs).table.rows()
    assert [one_way[name] for name in ("runs", "density", "speed", "speed_se")] == pytest.approx(
        [2, 1, 1.1, 0.1]
    )
    assert (one_way["two_way"], two_way["two_way"], two_way["speed_se"]) == (False, True, None)
    assert two_way["speed"] == pytest.approx(1)
    assert (one_way["measured_speed"], two_way["measured_speed"]) == pytest.approx((1.271, 0.646), abs=1e-3)


def test_an_open_corridor_is_measured_over_its_middle():
    starts = np.c_[np.full(60, 1.0), 0.01 - 0.5 * np.arange(60)]
    xy = straight(starts, [(0, 1.25)], 45)
    xy[(xy[..., 1] < 0) | (xy[..., 1] > 20)] = np.nan
    point = diagram_point(run_of(xy, floor=shapely.box(0, 0, 2, 20)))
    assert point.area == (0, 8, 2, 12)
    assert (point.density, point.speed) == pytest.approx((1, 1.25), rel=0.01)


def test_an_area_across_the_seam_counts_both_sides():
    assert diagram_point(stream(20, 1.03), area=(8, 0, 12, 2.5)).density == pytest.approx(0.8, rel=0.01)


def test_separate_lanes_have_order_one():
    row = analyze("lanes", counterflow(np.linspace(0.4, 0.6, 8), np.linspace(1.9, 2.1, 8))).table.rows()[0]
    assert row["order"] == 1
    assert row["excess"] == pytest.approx(1 - row["shuffled"])
    assert row["shuffled"] < 0.1


def test_the_shuffled_order_is_the_mean_over_all_deals():
    y = np.array([0.3, 0.4, 0.55, 0.8, 1.05, 2.0])
    deals = {tuple(sorted(order[:2])) for order in permutations(range(6))}
    orders = [lane_order(counterflow(y[list(deal)], np.delete(y, deal), 0.1)) for deal in deals]
    assert orders[0].shuffled[0] == pytest.approx(np.mean([found.order[0] for found in orders]))


def test_lanes_need_counterflow():
    with pytest.raises(InputError, match="walk: lanes need people who walk both ways"):
        analyze("lanes", stream(5, 1))


def test_route_shares_are_pooled_over_crowd_sizes_but_not_over_models():
    def sized(on_a, on_b, field=True, seed=0):
        settings = {"agents.0.count": on_a + on_b, "model.mean_field": field}
        return past_a_pillar(on_a, on_b, settings=settings, seed=seed)

    report = analyze("route-choice", [sized(5, 0), sized(7, 3), sized(9, 1, seed=1), sized(10, 0, False)])
    assert report.keys == ("name", "model.mean_field")
    assert set(report.table["route_A"]) == {"y < 3"}
    found = {(row["model.mean_field"], row["count"]): row for row in report.table.rows()}
    assert {key: row["share_B"] for key, row in found.items()} == pytest.approx(
        {(True, 5): 0, (True, 10): 0.2, (False, 10): 0}
    )
    assert [found[True, 10][name] for name in ("on_B", "share_B_se", "measured_share_B", "frames")] == (
        pytest.approx([2, 0.1, 0.09, 70])
    )


def test_without_a_pillar_the_window_must_be_given():
    run = replace(past_a_pillar(3, 1), floor=None)
    with pytest.raises(InputError, match="--area"):
        analyze("route-choice", run)
    assert analyze("route-choice", run, area="6.5,0,10,8", divide=3).table["share_B"] == [0.25]
