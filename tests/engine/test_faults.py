"""Faults that users of crowd simulators report. tests/scenario has those that are refused as input."""

import gc
import sys
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from anticipate_cli.errors import InputError
from tests.engine.chains.kernels import Posed
from tests.engine.runs import (
    EAST,
    WEST,
    both_presets,
    box,
    crowd,
    door,
    point,
    run,
    scene_of,
    simulate,
    started,
    walker,
)

ROOM = box(0, 0, 8, 6)
RING = {"count": 4, "ring": {"center": [4, 3], "radius": 2}, "target": "antipode"}
TRAPS = {
    "pillar dead ahead": ([walker(1, 3, point(7, 3))], {"circle": {"center": [4, 3], "radius": 0.6}}),
    "wall dead ahead": ([walker(1, 3, point(7, 3))], box(4, 1, 4.2, 5)),
    "corner": ([walker(1, 1, point(7, 5))], box(0, 2, 6, 6)),
    "hairpin": ([walker(1, 2.6, point(1, 3.4))], box(0, 2.99, 6, 3.01)),
    "wedge": ([walker(3, 3, point(7, 3))], {"polygon": [[2, 1], [5, 3], [2, 5], [4.6, 3]]}),
    "static person": ([walker(1, 3, point(7, 3)), {"positions": [[4, 3]], "static": True}], None),
    "head on": ([walker(1, 3, point(7, 3)), walker(7, 3, point(1, 3))], None),
    "four ways": ([RING], None),
}


@both_presets
@pytest.mark.parametrize(("groups", "obstacles"), TRAPS.values(), ids=TRAPS)
def test_corners_obstacles_and_exact_symmetry_trap_nobody_even_without_noise(preset, groups, obstacles):
    outcome = run(preset, *groups, walkable=ROOM, obstacles=obstacles, model={"inverse_Pe": 0}, duration=20)
    assert outcome.time[-1] < 20 and outcome.audit().clean


@both_presets
def test_a_jam_pushes_nobody_through_a_wall(preset):
    urgent = crowd(60, box(0, 0, 5, 6), door(7, 0, 8, 6), impatience={"T_close": 0.1})
    wall = [box(5, 0, 5.05, 2.7), box(5, 3.3, 5.05, 6)]
    outcome = run(preset, urgent, walkable=ROOM, obstacles=wall, model={"T_ant": 2}, duration=12)
    assert outcome.audit().clean and outcome.census.left[-1] > 5
    assert outcome.totals.worst_overlap == pytest.approx(max(-outcome.audit().body_gap, 0), abs=1e-3)


@both_presets
@pytest.mark.parametrize("dt", [0.2, 0.5])
def test_runners_do_not_step_over_a_wall_thinner_than_a_cell(preset, dt):
    runners = crowd(6, box(2, 0, 4, 3), door(4.5, 0, 6, 1), speed=3)
    outcome = run(preset, runners, walkable=ROOM, obstacles=box(4.02, 0, 4.021, 4.5), model={"dt": dt})
    assert outcome.all_arrived and outcome.audit().clean


@both_presets
def test_a_gap_a_little_wider_than_the_body_is_passed(preset):
    wall = [box(4, 0, 4.2, 2.81), box(4, 3.25, 4.2, 6)]
    outcome = run(preset, walker(1, 1, point(7, 1), radius=0.2), walkable=ROOM, obstacles=wall, duration=20)
    assert outcome.all_arrived and outcome.audit().clean


@both_presets
@pytest.mark.parametrize(
    "target",
    [door(6.03, 3.03, 6.04, 3.04), door(6.03, 0, 6.04, 6), door(7.99, 2, 8, 3), box(6.03, 3.03, 6.04, 3.04)],
    ids=["speck", "line", "sliver at a wall", "speck to stay at"],
)
def test_a_target_smaller_than_a_cell_and_a_step_is_reached(preset, target):
    outcome = run(preset, walker(1, 2, target, speed=3), walkable=ROOM, duration=10)
    assert outcome.ledger.t_arrival[0] < 3.5


@both_presets
def test_people_do_not_feel_each_other_through_a_wall(preset):
    def walk(other_y, mean_field):
        corridors = [box(0, 0, 10, 0.6), box(0, 0.62, 10, 6)]
        pair = walker(1, 0.3, point(9, 0.3)), walker(6, other_y, point(2, other_y))
        return run(preset, *pair, walkable=corridors, model={"mean_field": mean_field}, duration=5).path()

    np.testing.assert_array_equal(walk(0.9, mean_field=False), walk(5, mean_field=False))
    # A crowd anywhere on the floor has the final cost marched afresh, to first order.
    apart = abs(walk(0.9, mean_field=True) - walk(5, mean_field=True)).max()
    assert apart < 0.02
    if apart > 0.005:
        pytest.xfail(f"A known miss: with the mean field, the two walks differ by {apart:.3f} m.")


@both_presets
def test_a_target_does_not_draw_anyone_through_a_wall(preset):
    outcome = run(preset, walker(3.7, 1, point(4.1, 1)), walkable=ROOM, obstacles=box(3.99, 0, 4, 4))
    assert outcome.all_arrived and outcome.audit().clean and outcome.path()[:, 1].max() > 4


@both_presets
def test_two_people_at_one_point_give_no_nan(preset):
    scene = scene_of(preset, walker(0, 0, point(4, 0)), walker(0, 1, point(4, 1)), duration=10)
    assert simulate(replace(scene, people=replace(scene.people, position=np.zeros((2, 2))))).all_arrived


@both_presets
def test_two_plans_through_the_same_atoms_give_no_nan(preset):
    scene = scene_of(preset, walker(0, 0, EAST), walker(2, 0, WEST))
    chains = np.zeros((2, scene.model.links + 1, 2))
    chains[1, 0, 0], chains[:, 1:, 0] = 2, 1
    cost, force = Posed(scene, chains).cost_and_force(chains[0])
    assert 0 < cost < np.inf and np.isfinite(force).all()


@both_presets
def test_a_blocked_source_makes_a_queue(preset):
    rush = crowd(30, box(1, 1, 1.5, 1.5), door(7, 0, 8, 6), rate=10)
    outcome = run(preset, rush, walkable=ROOM, model={"T_ant": 2})
    assert outcome.census.queued.max() > 5
    assert outcome.all_arrived and outcome.audit().clean
    assert (np.diff(outcome.ledger.t_enter) >= 0).all()


@both_presets
def test_the_way_a_floor_is_written_makes_no_difference(preset):
    def walk(corners, obstacles):
        group = walker(1, 2, point(7, 3))
        return run(preset, group, walkable={"polygon": corners}, obstacles=obstacles, duration=4).xy

    plain = walk([[0, 0], [8, 0], [8, 6], [0, 6]], box(3, 1, 5, 4))
    odd = walk([[8, 6], [8, 6], [8, 0], [4, 0], [0, 0], [0, 6]], [box(3, 1, 4, 4), box(4, 1, 5, 4)])
    np.testing.assert_allclose(odd, plain, atol=1e-3)


@both_presets
def test_a_door_that_static_people_seal_is_an_error_before_the_first_step(preset):
    guard = {"positions": [[4, 0.4]], "static": True}
    groups = walker(1, 0.4, "gate", name="visitors"), guard
    with pytest.raises(InputError, match=r"'visitors' has no route .* to 'gate'"):
        scene_of(preset, *groups, walkable=box(0, 0, 8, 0.8), targets={"gate": door(7, 0, 8, 0.8)})


@both_presets
def test_map_coordinates_cost_no_precision(preset):
    def walk(x, y):
        group = walker(x + 1, y + 2, point(x + 7, y + 3))
        return run(preset, group, walkable=box(x, y, x + 8, y + 6), duration=4).xy - (x, y)

    np.testing.assert_allclose(walk(512_000, 5_403_000), walk(0, 0), atol=1e-3)


def test_memory_stays_flat_in_a_steady_flow():
    flow = crowd(200, box(0, 0, 1, 3), door(5, 0, 6, 3), rate=1)
    simulation = started(scene_of("calibrated", flow, walkable=box(0, 0, 6, 3), duration=200))

    def held_at(time):
        while simulation.time < time:
            simulation.step()
        gc.collect()
        sys._clear_type_cache()  # it keeps thousands of the names that Numba looks up
        return tracemalloc.get_traced_memory()[0]

    held_at(10)
    tracemalloc.start()
    try:
        early, late = held_at(20), held_at(80)
    finally:
        tracemalloc.stop()
    assert simulation.census().left > 70
    assert late - early < 8_000
