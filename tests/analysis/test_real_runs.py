"""Small simulated runs, for what made-up ones cannot show: that the analyses understand real files."""

import numpy as np
import pytest

import anticipate_cli
from anticipate_cli.analysis.catalog import analyze

ROOM = {
    "duration": 12,
    "model": {"T_ant": 2},
    "geometry": {"walkable": {"rectangle": [0, 0, 6, 4]}},
    "targets": {"Door": {"rectangle": [5.5, 0, 6, 4], "exit": True}},
    "agents": [
        {"name": "guests", "positions": [[1, 1], [1, 3]], "journey": [{"target": "door"}], "speed": 1.0},
        {"name": "staff", "positions": [[0.5, 2]], "target": "Stay"},
        {"name": "posts", "positions": [[3, 2]], "static": True},
    ],
}


def simulated(tmp_path, source, settings=None):
    anticipate_cli.run(anticipate_cli.load(source, settings), output=tmp_path / "run.h5", quiet=True)
    return tmp_path / "run.h5"


def test_those_who_stand_are_not_expected_to_leave(tmp_path):
    path = simulated(tmp_path, ROOM)
    (out,) = analyze("evacuation", path).table.rows()
    assert (out["people"], out["cleared_runs"]) == (2, 1)
    assert out["t_100"] == pytest.approx(4.5, abs=1)
    assert analyze("summary", path).table["arrived_share"] == [1]
    assert analyze("flow", path, line=(4, 0, 4, 4)).table["people"] == [2]
    assert np.isfinite(analyze("speeds", path).table["drift"]).tolist() == [False, True]


def test_each_half_of_a_two_way_corridor_is_measured_along_its_own_direction(tmp_path):
    path = simulated(
        tmp_path, "corridor-bi", {"duration": 12, "agents.0.density": 0.08, "agents.1.density": 0.08}
    )
    (row,) = analyze("fundamental-diagram", path).table.rows()
    assert (row["two_way"], row["density"]) == (True, pytest.approx(0.16))
    x = anticipate_cli.read(path).trajectory["x"].reshape(121, 4)
    assert row["speed"] == pytest.approx(np.mean((x[120] - x[60]) * [1, 1, -1, -1]) / 6)


def test_a_lone_plan_follows_the_theory(tmp_path):
    path = simulated(tmp_path, "single-chain", {"duration": 0.2, "model.T_ant": 2, "output.probe": 1600})
    assert analyze("rmsd", path).table["worst_deviation"][0] < 0.06
    assert analyze("modes", path).table["ratio"] == pytest.approx([1], abs=0.1)
    assert analyze("dressed-peclet", path).table["inverse_Pe"] == pytest.approx([0.1], rel=0.1)
