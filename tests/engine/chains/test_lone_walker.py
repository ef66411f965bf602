import numpy as np
import pytest
from PIL import Image

from anticipate_cli.model import POINT_REACH
from tests.engine.runs import EAST, both_presets, box, door, point, run, walker

V0 = 1.3
horizons = pytest.mark.parametrize(
    ("T_ant", "dt"), [(2, 0.1), (2, 0.2), (3.2, 0.2), (4, 0.1), (8, 0.1), (8, 0.2)]
)


def pace(outcome, start, end):
    return (end - start) / (outcome.passes(end) - outcome.passes(start))


@both_presets
@horizons
def test_the_free_speed_is_v0(preset, T_ant, dt):
    outcome = run(preset, walker(0, 0, EAST, speed=V0), model={"T_ant": T_ant, "dt": dt}, duration=30)
    assert pace(outcome, 2, 36) == pytest.approx(V0, rel=0.02)


@both_presets
@horizons
def test_it_is_kept_up_to_the_target_where_the_walker_stops(preset, T_ant, dt):
    # Without noise, because over a few steps it alone moves the speed by more than 2%.
    model = {"T_ant": T_ant, "dt": dt, "inverse_Pe": 0}
    outcome = run(
        preset, walker(0, 0, point(15, 0), speed=V0), model=model, duration=16, stop_on_arrival=False
    )
    for start in range(2, 14):
        assert pace(outcome, start, start + 1.3) == pytest.approx(V0, rel=0.02), start
    assert outcome.ledger.t_arrival[0] == pytest.approx(15 / V0, abs=0.5)
    assert np.linalg.norm(outcome.path()[outcome.time > 14] - (15, 0), axis=1).max() < 0.02


@both_presets
@horizons
def test_with_noise_the_last_metres_are_walked_at_v0_on_average(preset, T_ant, dt):
    group, model = walker(0, 0, point(6, 0), speed=V0), {"T_ant": T_ant, "dt": dt}
    paces = [pace(run(preset, group, model=model, seed=seed), 2, 5.5) for seed in range(12)]
    assert np.mean(paces) == pytest.approx(V0, rel=0.02)


@both_presets
@pytest.mark.parametrize("target", [point(10, 0), box(10, -1, 12, 1)], ids=["point", "area"])
def test_noise_neither_delays_the_arrival_nor_stirs_those_who_have_arrived(preset, target):
    outcome = run(preset, walker(0, 0, target, speed=V0), duration=20, stop_on_arrival=False)
    assert outcome.ledger.t_arrival[0] == pytest.approx(10 / V0, abs=0.75)  # inertia and two steps
    assert np.ptp(outcome.path()[outcome.time > 12], axis=0).max() < POINT_REACH


@both_presets
def test_an_exit_is_entered_at_full_speed(preset):
    outcome = run(preset, walker(0, 0, door(15, -1, 16, 1), speed=V0), model={"inverse_Pe": 0})
    np.testing.assert_allclose(outcome.speed[outcome.time[1:] > 2], V0, rtol=0.02)
    assert outcome.reached != [None] and outcome.path()[-1, 0] >= 15


@pytest.mark.parametrize(
    "model", [{"beta": 1.5}, {"beta": 3}, {"v_halt": 0.5}, {"solver": "reference"}], ids=str
)
@pytest.mark.parametrize("speed", [0.8, 2.0])
def test_v0_stays_the_free_speed_with_other_costs_and_the_other_solver(model, speed):
    model = {"T_ant": 1.6, "dt": 0.2, "inverse_Pe": 0} | model
    outcome = run("paper", walker(0, 0, point(8, 0), speed=speed), model=model)
    assert pace(outcome, 1, 7) == pytest.approx(speed, rel=0.02)


@both_presets
def test_the_way_out_of_a_u_leads_away_from_the_target(preset):
    u = [box(4, -2, 4.2, 2), box(0, 2, 4.2, 2.2), box(0, -2.2, 4.2, -2)]
    outcome = run(preset, walker(3, 0, point(7, 0), speed=V0), obstacles=u, duration=20)
    round_the_corners = np.hypot(3, 2) + 0.2 + 4.2 + np.hypot(2.8, 2.2)
    assert outcome.all_arrived and outcome.audit().clean
    berth = 1.2 if preset == "paper" else 1.25  # calibrated people keep their place across the way in a bend
    assert round_the_corners - POINT_REACH < outcome.route_length[0] < berth * round_the_corners


MAZE = """\
###########
#.....#...#
#####.#.#.#
#.....#.#.#
#.#####.#.#
#.......#.#
###########"""


@both_presets
def test_a_maze_given_as_an_image(preset, tmp_path):
    floor = np.array([[cell == "." for cell in row] for row in MAZE.splitlines()])
    Image.fromarray(floor.repeat(8, axis=0).repeat(8, axis=1)).save(tmp_path / "maze.png")
    raster = {"file": str(tmp_path / "maze.png"), "pixel_size": 0.1}
    outcome = run(preset, walker(1.2, 4.4, point(7.6, 1.2), speed=V0), geometry={"raster": raster})
    along_the_middle = 0.8 * (floor.sum() - 1)
    assert outcome.audit().clean
    assert outcome.ledger.t_arrival[0] < 1.1 * along_the_middle / V0
