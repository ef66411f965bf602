"""Steering a `Simulation` from Python."""

import numpy as np
import pytest

import anticipate_cli

HALL = {
    "duration": 30,
    "model": {"preset": "calibrated"},
    "geometry": {"walkable": [{"rectangle": [0, 0, 10, 2]}, {"rectangle": [0, 4, 2, 6]}]},
    "doors": {"gate": {"line": [[7, 0], [7, 2]]}},
    "targets": {
        "west": {"rectangle": [0, 0, 0.5, 2], "exit": True},
        "east": {"rectangle": [9.5, 0, 10, 2], "exit": True},
        "island": {"point": [1, 5]},
    },
    "agents": [
        {"positions": [[4, 1], [5, 1]], "speed": 1.4, "target": "east"},
        {"positions": [[1, 4.5]], "static": True},
    ],
}


@pytest.fixture
def simulation():
    return anticipate_cli.Simulation(HALL, threads=1)


def last_seen(simulation, until):
    """Step on, and give the x at which each person was last seen."""
    x = np.full(3, np.nan)
    while simulation.time < until and not simulation.finished:
        simulation.step()
        x[simulation.ids] = simulation.positions[:, 0]
    return x


def test_set_target_turns_only_those_people_round(simulation):
    last_seen(simulation, 0.5)
    simulation.set_target(0, "West")
    turned, other, _ = last_seen(simulation, 30)
    assert turned < 0.7 and other > 9.3 and simulation.time < 10
    with pytest.raises(anticipate_cli.InputError, match="person 1 has left"):
        simulation.set_target([1], "west")


def test_set_door_holds_people_until_it_is_opened(simulation):
    simulation.set_door("gate", False)
    assert (last_seen(simulation, 6) < 7).all()
    simulation.set_door("gate", open=np.True_)
    assert (last_seen(simulation, 30)[:2] > 9.3).all() and simulation.time < 15


def test_bad_names_and_ids_are_refused_and_change_nothing(simulation):
    for call, message in [
        (lambda: simulation.set_door("gates", True), "no door 'gates'. Did you mean 'gate'"),
        (lambda: simulation.set_target(0, "wst"), "no target 'wst'. Did you mean 'west'"),
        (lambda: simulation.set_target([0, 3], "west"), "no person 3; ids run from 0 to 2"),
        (lambda: simulation.set_target([0.5], "west"), "whole numbers"),
        (lambda: simulation.set_target([True, False, False], "west"), "whole numbers, not True"),
        (lambda: simulation.set_target(None, "west"), "whole numbers, not None"),
        (lambda: simulation.set_target(b"1", "west"), "whole numbers"),
        (lambda: simulation.set_door("gate", "shut"), "open must be True or False, not 'shut'"),
        (lambda: simulation.set_door("gate", 0.5), "open must be True or False"),
        (lambda: simulation.set_target([0, 2], "west"), "person 2 is static"),
        (lambda: simulation.set_target([0, 1], "island"), "person 0 has no route to 'island'"),
    ]:
        with pytest.raises(anticipate_cli.InputError, match=message):
            call()
    assert (last_seen(simulation, 30)[:2] > 9.3).all()
