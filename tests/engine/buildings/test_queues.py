import numpy as np
import pytest

from tests.engine.buildings.sites import STREET, result, scenario, stair, two_floors
from tests.engine.runs import box, door, point
from validation.buildings.measures import clearing_time
from validation.doors.queueing import expected_wait, ideal_waits


def shop(count, wait, tills, **keys):
    journey = [{"target": list(tills), "wait": wait}, door(9.5, 0, 10, 1)]
    customers = {"count": count, "region": box(0, 0, 4, 6), "journey": journey}
    return scenario(customers, geometry={"walkable": box(0, 0, 10, 6)}, targets=tills, **keys)


@pytest.mark.parametrize("servers", [1, 3])
def test_servers_call_the_first_who_came_as_soon_as_one_is_free(servers):
    run = result(shop(7, 1.5 * servers, {"till": point(8, 5, servers=servers)}))
    visits = run.visits
    assert len(visits) == 7 and clearing_time(run) < 60
    assert visits["t_called"] - visits["t_join"] == pytest.approx(ideal_waits(servers, visits), abs=0.21)
    assert visits["t_done"] - visits["t_served"] == pytest.approx(1.5 * servers, abs=0.21)
    assert (visits["t_served"] - visits["t_called"])[servers:].mean() < 3.5


def test_a_queue_stands_along_its_line_and_is_not_stuck():
    run = result(shop(6, 60, {"till": point(9, 5, servers=1, queue=[[8, 5], [8, 1]])}, duration=45))
    last = run.trajectory[run.trajectory["frame"] == run.trajectory["frame"][-1]]
    queue = last[run.visits["id"][1:]]
    assert queue["x"] == pytest.approx(8, abs=0.15) and (np.diff(queue["y"]) < -0.5).all()
    assert np.isnan(run.agents["t_stuck"]).all()


def test_people_spread_over_several_tills():
    run = result(shop(8, 5, {"near": point(7, 3, servers=1), "far": point(9, 5, servers=1)}))
    assert np.unique(run.visits["target"], return_counts=True)[1].tolist() in ([4, 4], [5, 3], [3, 5])


def test_a_journey_leads_to_a_till_on_another_level_and_back():
    till = {"till": point(11, 4, level="top", servers=1)}
    journey = [{"target": "till", "wait": 1}, STREET]
    customers = {"level": "ground", "count": 4, "region": box(1, 0, 3, 3), "rate": 1, "journey": journey}
    run = result(two_floors(customers, stairs={"main": stair()}, targets=till))
    assert clearing_time(run) < 60 and np.isfinite(run.visits["t_done"]).sum() == 4


def test_the_theory_gives_the_textbook_waits():
    assert expected_wait(1, 0.5, np.ones(2)) == pytest.approx(0.5)  # M/D/1
    assert expected_wait(3, 2.0, np.array([0.0, 2.0])) == pytest.approx(4 / 9)  # as M/M/3, since c = 1
