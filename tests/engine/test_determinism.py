import numpy as np
import pytest

from anticipate_cli.engine.simulation import Simulation
from tests.engine.runs import (
    both_presets,
    box,
    crowd,
    door,
    follow,
    point,
    scene_of,
    simulate,
    started,
    walker,
)


def counterflow(preset, count, seed=0):
    east, west = door(15, 0, 16, 8), door(0, 0, 1, 8)
    groups = crowd(count // 2, box(2, 0, 8, 8), east), crowd(count // 2, box(8, 0, 14, 8), west)
    return scene_of(preset, *groups, walkable=box(0, 0, 16, 8), model={"T_ant": 2}, duration=0.6, seed=seed)


@both_presets
def test_one_thread_and_two_give_the_same_bits(preset):
    scene = counterflow(preset, 140)  # a second thread starts from 128 people on
    one, two = started(scene, threads=1), started(scene, threads=2)
    np.testing.assert_array_equal(follow(one).xy, follow(two).xy)
    np.testing.assert_equal(one.state(), two.state())


def test_threads_that_share_the_people_unevenly_give_the_same_bits():
    scene = counterflow("calibrated", 200)  # 13 tasks for three threads
    one, three = started(scene, threads=1), started(scene, threads=3)
    np.testing.assert_array_equal(follow(one).xy, follow(three).xy)


@both_presets
def test_the_seed_decides_the_noise(preset):
    first, again, other = (
        simulate(scene_of(preset, walker(0, 0, point(3, 0)), duration=1, seed=seed)).xy for seed in (1, 1, 2)
    )
    np.testing.assert_array_equal(first, again)
    assert (first[1:] != other[1:]).any(axis=2).all()


def eventful(preset):
    """Two who block each other in a corridor, and a room with a source, parties and an exit that closes."""
    return scene_of(
        preset,
        walker(0.5, 0.25, point(9.5, 0.25)),
        walker(9.5, 0.25, point(0.5, 0.25)),
        crowd(12, box(0, 3, 1, 4), ["near", "far"], rate=2, party_size=2, impatience={"T_close": 20}),
        {"positions": [[3, 5]], "delay": 2, "journey": [{"target": point(2, 4), "wait": 2}, "far"]},
        walkable=[box(0, 0, 10, 0.5), box(1.6, 0.5, 2.4, 1.1), box(0, 3, 10, 6)],
        targets={"near": door(5, 3, 6, 3.5, closes=6), "far": door(9, 3, 10, 6)},
        model={"replan": True, "dt": 0.2},
        duration=16,
    )


def test_a_state_is_refused_if_an_array_of_fixed_size_has_another():
    simulation = started(eventful("calibrated"))
    state = simulation.state()
    with pytest.raises(ValueError, match="t_enter has the shape"):
        simulation.restore(state | {"journeys.t_enter": state["journeys.t_enter"][1:]})


@both_presets
def test_a_restored_run_goes_on_bit_for_bit(preset):
    scene = eventful(preset)
    unbroken, states = started(scene), []
    while not unbroken.finished:
        states.append(unbroken.state())
        unbroken.step()
    assert any(state["crowd.stacks"]["top"].any() for state in states[::13])
    assert unbroken.census().left > 0

    for state in states[::13]:
        restored = Simulation(scene, 1)
        restored.restore(state)
        follow(restored)
        np.testing.assert_equal(restored.state(), unbroken.state())
        assert restored.totals() == unbroken.totals()
