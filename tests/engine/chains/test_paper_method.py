"""What the paper's method has beyond its cost terms: averaged halos, restarts, and each route's own kappa."""

import numpy as np
import pytest
import shapely

from anticipate_cli.constants import MOST_OVERLAP
from anticipate_cli.engine.simulation import Simulation
from tests.engine.runs import EAST, box, bundled, door, point, run, scene_of, started, walker

HALL = box(0, 0, 24, 6)


def halo_of(simulation):
    """The centre and the standard deviation along x of all the density."""
    fields = simulation.fields()[0]
    per_column = np.nansum(fields.density, axis=0)
    x = fields.origin[0] + fields.cell * np.arange(len(per_column))
    centre = np.average(x, weights=per_column)
    return centre, np.sqrt(np.average((x - centre) ** 2, weights=per_column))


def test_an_averaged_halo_jitters_less_than_the_end_of_its_plan():
    def jitter(halos):
        model = {"halos": halos, "T_ant": 1, "inverse_Pe": 0.3, "t_cor": 0.5}
        simulation = started(scene_of("paper", walker(1, 3, door(23, 0, 24, 6)), walkable=HALL, model=model))
        ahead = []
        for _ in range(60):
            simulation.step()
            ahead.append(halo_of(simulation)[0] - simulation.frame().xy[0, 0])
        return np.mean(ahead), np.std(np.diff(ahead))

    (mean, averaged), (_, instant) = jitter("averaged"), jitter("instant")
    assert mean == pytest.approx(1.3, abs=0.2) and averaged < 0.9 * instant


@pytest.mark.parametrize(("restart", "grows_again"), [(5, True), (0, False)])
def test_a_cut_plan_grows_again_before_the_next_step(restart, grows_again):
    model = {"restart": restart, "T_ant": 2, "inverse_Pe": 0}
    simulation = started(scene_of("paper", walker(0, 0, EAST, speed=1), model=model))
    state = simulation.state()
    state["crowd.penetration"]["link"], state["crowd.penetration"]["sweeps"] = 1, 10**6
    simulation.restore(state)
    simulation.step()
    assert simulation.totals().cuts == 1
    assert (simulation.frame().xy[0, 0] == pytest.approx(0.1, rel=0.02)) == grows_again


def test_restarts_at_most_double_the_work_also_across_a_resume():
    def sweeps(restart):
        scene = scene_of("paper", walker(0, 0, EAST), model={"restart": restart, "T_ant": 1})
        state = started(scene).state()
        for _ in range(30):
            state["crowd.penetration"]["link"], state["crowd.penetration"]["sweeps"] = 1, 10**6
            simulation = Simulation(scene, 1)
            simulation.restore(state)
            simulation.step()
            state = simulation.state()
        return state["walking.sweeps"]

    assert 1.5 * sweeps(0) < sweeps(5) <= 2 * sweeps(0)


def test_a_crowd_weighs_on_each_route_by_its_own_users_kappa():
    standing = {"positions": [[12, 0.3 + 0.6 * row] for row in range(10)], "target": "stay"}

    def surcharge(speed, others_speed):
        groups = walker(1, 3, door(23, 0, 24, 6), speed=speed), standing | {"speed": others_speed}
        scene = scene_of("paper", *groups, walkable=HALL, model={"T_ant": 1, "inverse_Pe": 0})
        return np.nanmax(started(scene).fields()[0].final_cost - Simulation(scene, 1).fields()[0].final_cost)

    assert surcharge(1, others_speed=2) == pytest.approx(surcharge(1, others_speed=0.5), rel=0.02)
    assert surcharge(2, others_speed=1) < 0.7 * surcharge(1, others_speed=1)


@pytest.mark.parametrize(("halos", "is_blurred_more"), [("averaged", True), ("instant", False)])
def test_someone_behind_a_wall_is_met_later_than_the_straight_line_says(halos, is_blurred_more):
    def peak(target):
        groups = walker(1, 1.5, point(*target), speed=0.5), walker(1, 4.5, point(4, 4.5), speed=0.5)
        model = {"halos": halos, "T_ant": 1, "inverse_Pe": 0.05}
        scene = scene_of("paper", *groups, walkable=HALL, obstacles=box(0, 2.9, 20, 3.1), model=model)
        return started(scene).state()["forecast.density"][0].max()

    assert (peak(target=(0.5, 5.5)) < 0.6 * peak(target=(23, 3))) == is_blurred_more


@pytest.mark.parametrize(("halting", "moves"), [("polynomial", True), ("kink", False)])
def test_with_the_kink_a_weak_push_moves_nobody(halting, moves):
    pair = {"positions": [[5, 3], [5.7, 3]], "target": HALL}
    model = {"v_halt": 0.5, "halting": halting, "T_ant": 1}
    xy = run("paper", pair, walkable=HALL, model=model, duration=3, stop_on_arrival=False).xy
    assert (abs(xy[-1] - xy[0]).max() > 0.03) == moves


def test_the_corridor_of_the_niche_is_too_narrow_to_squeeze_past():
    scene = bundled("niche")
    width = scene.floor.area.intersection(shapely.LineString([(5, -1), (5, 2)])).length
    assert width < 2 * scene.people.radius.sum() - 3 * MOST_OVERLAP
