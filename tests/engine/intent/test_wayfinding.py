"""Choosing a way: queues count, nobody herds, and plans run on through portals."""

import numpy as np
import pytest

import anticipate_cli
from anticipate_cli.engine.simulation import Simulation
from tests.engine.buildings.sites import result, scenario, scene_from, stair, two_floors
from tests.engine.runs import box, crowd, door, follow, simulate, started, walker
from validation.buildings.measures import clearing_time, turns_back
from validation.layouts import flight, line

OUT = door(13.5, 0, 14, 14)


def two_doors(*groups, widths=(0.9, 0.9), **sections):
    """A hall of 10 x 14 m with two doorways in its east wall, from y = 2 and y = 10."""
    doorways = [box(10, y, 10.2, y + width) for y, width in zip((2, 10), widths, strict=True)]
    return scenario(
        *groups, geometry={"walkable": [box(0, 0, 10, 14), *doorways, box(10.2, 0, 14, 14)]}, **sections
    )


def capped(south, north):
    flows = {"south": (2, south), "north": (10, north)}
    return {name: {"line": line(10.1, y, 10.1, y + 0.9), "flow": flow} for name, (y, flow) in flows.items()}


def by_portal(run):
    """The times of the passages through each portal, from the south."""
    order = np.argsort([portal.line[0][1] for portal in run.network.portals])
    return [run.passages["time"][run.passages["portal"] == number] for number in order]


def test_a_few_take_the_near_door_and_a_crowd_takes_both():
    few, many = (by_portal(result(two_doors(crowd(n, box(4, 0, 10, 5), OUT)))) for n in (4, 60))
    assert [len(times) for times in few] == [4, 0]
    assert len(many[0]) >= len(many[1]) >= 15 and abs(many[0][-1] - many[1][-1]) < 5


def test_without_the_mean_field_people_expect_no_queue_at_an_open_doorway():
    data = two_doors(crowd(40, box(4, 0, 10, 5), OUT)) | {
        "model": {"preset": "calibrated", "mean_field": False}
    }
    assert [len(times) for times in by_portal(result(data))] == [40, 0]


@pytest.mark.parametrize("caps", [(0.3, 0.9), (0.9, 0.3)])
def test_capped_doors_are_shared_by_their_caps_and_nobody_dithers(caps):
    run = result(two_doors(crowd(48, box(3, 4, 9, 9), OUT), doors=capped(*caps)))
    assert len(by_portal(run)[0]) == pytest.approx(48 * caps[0] / sum(caps), abs=3)
    assert turns_back(run).max() < 2


def test_the_separate_parts_of_one_exit_share_a_crowd():
    exits = {"wkt": "MULTIPOLYGON (((10 2, 11 2, 11 3, 10 3, 10 2)), ((10 10, 11 10, 11 11, 10 11, 10 10)))"}
    floor = [box(0, 0, 10, 14), box(10, 2, 11, 3), box(10, 10, 11, 11)]
    outcome = simulate(
        scene_from(
            scenario(crowd(60, box(4, 0, 10, 5), exits | {"exit": True}), geometry={"walkable": floor})
        )
    )
    assert outcome.all_arrived and 15 <= sum(outcome.path(person)[-1, 1] > 7 for person in range(60)) <= 30


def test_a_party_keeps_to_one_door():
    run = result(two_doors(crowd(48, box(4, 0, 10, 7), OUT, party_size=3)))
    portals = np.full(48, -1)
    portals[run.passages["id"]] = run.passages["portal"]
    used = [set(portals[run.agents["party"] == party]) for party in np.unique(run.agents["party"])]
    assert all(len(own) == 1 for own in used) and len(set.union(*used)) == 2


def test_nobody_turns_back_to_a_queue_that_they_have_lost_sight_of():
    """The way round a slow gate leads through more rooms than people see ahead."""
    rooms = [
        box(x, y, x + 3.8, y + 3.8)
        for x, y in [(0, 4 * n) for n in range(4)] + [(4, 4 * n) for n in range(4)]
    ]
    doorways = [box(x + 1.4, 3.8, x + 2.4, 12) for x in (0, 4)] + [box(3.8, y, 4, y + 1) for y in (1.4, 13.4)]
    gate = {"gate": {"line": line(3.9, 1.4, 3.9, 2.4), "flow": 0.05}}
    data = scenario(
        crowd(10, box(0, 0, 3.5, 3.5), door(7.3, 0, 7.8, 3.8)),
        geometry={"walkable": rooms + doorways},
        doors=gate,
    )
    run = result(data)
    assert clearing_time(run) < 45
    assert np.unique(run.passages[["portal", "id"]], return_counts=True)[1].max() == 1


@pytest.mark.parametrize("preset", ["calibrated", "paper"])
def test_someone_alone_walks_through_doors_without_a_kink_or_a_dip(preset):
    floor = [box(x, 0, x + 5.8, 9) for x in range(0, 24, 6)]
    lines = {
        f"{x}-{y}": line(x - 0.1, y, x - 0.1, y + 1.2)
        for x, low in ((6, 2), (12, 3), (18, 2))
        for y in (low, 7.5)
    }
    floor += [box(x - 0.1, y, x + 0.1, top) for (x, y), (_, top) in lines.values()]
    doors = {name: {"line": ends} for name, ends in lines.items()}
    data = scenario(
        walker(1, 2, door(23.3, 0, 23.8, 9), speed=1.3), geometry={"walkable": floor}, doors=doors
    )
    outcome = simulate(scene_from(data | {"model": {"preset": preset, "inverse_Pe": 0}}))
    path = outcome.path()
    steps = np.diff(path[(path[:, 0] > 4) & (path[:, 0] < 21)], axis=0) @ [1, 1j] / outcome.scene.model.dt
    assert outcome.all_arrived and abs(steps).min() > 0.93 * 1.3
    assert abs(np.angle(steps[1:] / steps[:-1], deg=True)).max() < 8


def test_a_short_cut_may_leave_a_room_and_come_back_into_it():
    ring = [box(0, 0, 30, 3), box(0, 7.4, 30, 10.4), box(27, 0, 30, 10.4)]
    floor = [*ring, box(0, 3.2, 6, 7.2), box(2, 3, 3, 7.4)]
    outcome = simulate(
        scene_from(scenario(walker(8, 1.5, door(8, 7.4, 9, 10.4)), geometry={"walkable": floor}))
    )
    assert outcome.all_arrived and outcome.route_length[0] < 20


def test_people_who_are_sent_elsewhere_choose_a_way_there():
    targets = {"out": OUT, "back": door(0, 0, 0.5, 14)}
    simulation = anticipate_cli.Simulation(
        two_doors(crowd(30, box(10.5, 0, 13, 5), "stay"), targets=targets), threads=1
    )
    simulation.step()
    simulation.set_target(simulation.ids, "back")
    northmost = 0
    while len(simulation.ids) and simulation.time < 40:
        northmost = max(northmost, simulation.positions[:, 1].max())
        simulation.step()
    assert len(simulation.ids) == 0 and northmost > 9


def test_choices_resume_exactly_and_on_any_number_of_threads():
    times = capped(0.6, None) | {"north": {"line": line(10.1, 10, 10.1, 10.9), "open": [[0, 3], [9, 90]]}}
    standers = {"positions": [[8, 9], [8.5, 9.5]], "target": "stay"}
    scene = scene_from(two_doors(crowd(150, box(0, 0, 10, 8), OUT), standers, doors=times, duration=14))
    whole = started(scene, threads=2)
    for _ in range(33):
        whole.step()
    resumed = Simulation(scene, 1)
    resumed.restore(whole.state())
    np.testing.assert_array_equal(follow(resumed).xy, follow(whole).xy)
    np.testing.assert_array_equal(resumed.frame().xy, simulate(scene).xy[-1][resumed.frame().ids])


@pytest.mark.parametrize("depth", [0.02, 0.3])
def test_exits_may_lie_right_at_the_feet_of_two_stairs(depth):
    north = flight("ground", line(4, 4.8, 4, 6), "top", line(7.5, 4.8, 7.5, 6))
    exits = [door(4 - depth, y, 4, y + 1.2, level="ground") for y in (0, 4.8)]
    leaving = crowd(24, box(8, 0, 12, 3), exits, level="top")
    run = result(two_floors(leaving, stairs={"south": stair(), "north": north}))
    assert np.isfinite(clearing_time(run)) and np.bincount(run.agents["target"]).min() >= 5
    if depth < 0.1 and clearing_time(run) >= 40:
        pytest.xfail(
            "A known miss: plans overshoot so thin an exit on a flight's edge, and people creep to it."
        )
    assert clearing_time(run) < 40


@pytest.mark.parametrize(("count", "reached"), [(0, "west"), (36, "east")])
def test_a_standing_crowd_before_the_nearer_exit_counts(count, reached):
    targets = {"west": door(0, 0, 0.5, 3), "east": door(29.5, 0, 30, 3)}
    standers = [
        {"positions": [[2 + n // 6 * 0.5, 0.25 + n % 6 * 0.5] for n in range(count)], "target": "stay"}
    ]
    groups = walker(13, 1.5, list(targets), delay=2), *standers[:count]
    outcome = simulate(
        scene_from(scenario(*groups, geometry={"walkable": box(0, 0, 30, 3)}, targets=targets))
    )
    assert outcome.reached[0] == reached and outcome.path()[:, 0].min() > (10 if count else 0)


def two_stairs_and_slow_doors(*groups):
    """25 people on the ground floor queue at two doors, which cannot be seen from beyond a stair."""
    stairs = {"one": stair(), "other": flight("ground", line(4, 4.8, 4, 6), "top", line(7.5, 4.8, 7.5, 6))}
    doors = {y: {"level": "ground", "line": line(-0.2, y, -0.2, y + 1), "flow": 0.1} for y in (0, 5)}
    street = door(-2, 0, -1.5, 6, level="ground")
    people = crowd(25, box(0, 0, 3.8, 6), "street", level="ground")
    data = two_floors(people, *groups, stairs=stairs, doors=doors, targets={"street": street})
    data["levels"]["ground"]["walkable"] = [box(0, 0, 12, 6), box(-2, 0, 0, 1), box(-2, 5, 0, 6)]
    return started(scene_from(data))


def links_ahead(simulation):
    ways = simulation._atlas.routes.ways.by_id
    return ways["count"] - ways["at"]


def test_nobody_plans_to_go_up_one_stair_and_down_the_next_to_get_round_a_queue():
    assert links_ahead(two_stairs_and_slow_doors()).tolist() == [2] * 25  # a door, and the exit


def test_nobody_on_a_stair_plans_to_climb_back_and_reach_the_same_queue_by_another():
    simulation = two_stairs_and_slow_doors(crowd(4, box(8, 0, 10, 6), "street", level="top"))
    while simulation.time < 10:
        simulation.step()
        assert links_ahead(simulation)[25:].max() <= 4  # both ends of a stair, a door, and the exit
    assert links_ahead(simulation)[25:].max() <= 3


@pytest.mark.parametrize("shuts", [False, True])
def test_people_climb_back_up_a_stairwell_for_a_shut_door_but_not_for_a_queue(shuts):
    """Each stairwell comes down in a room of its own. The west one has a door before its exit."""
    well = {"levels": ["ground", "top"], "width": 1.2}
    wells = {
        "west": well | {"edge": line(0, 2.6, 0, 0), "run": [-2, 0]},
        "east": well | {"edge": line(12, 0, 12, 2.6), "run": [2, 0]},
    }
    doors = {"front": {"level": "ground", "line": line(4, 0, 4, 6), "flow": 0.05}}
    below = crowd(6, box(2, 0, 3.8, 6), "street", level="ground", stairs=False)
    above = {"level": "top", "positions": [[0.5, 1.3]], "target": "street"}
    street = door(5.5, 0, 6.5, 6, level="ground")
    data = two_floors(below, above, stairwells=wells, doors=doors, targets={"street": street}, duration=20)
    data["levels"]["ground"]["walkable"] = [box(0, 0, 5.9, 6), box(6.1, 0, 12, 6)]
    simulation, heights = started(scene_from(data)), []
    while not simulation.finished:
        simulation.step()
        heights += simulation.frame().z[simulation.frame().ids == 6].tolist()
        if shuts and heights[-1] < 0.9:
            simulation.set_door(0, False)
    assert min(heights) < 0.9 and ((heights - np.minimum.accumulate(heights)).max() > 0.5) == shuts


def test_a_short_cut_over_two_stairs_is_taken_though_it_leads_back_into_the_same_room():
    """The ground floor is one long U, and the top floor is a bridge between its two ends."""
    stairs = {"up": stair(), "down": flight("ground", line(4, 4.8, 4, 6), "top", line(7.5, 4.8, 7.5, 6))}
    people = {"level": "ground", "positions": [[3, 0.6]], "target": door(2, 4.8, 2.5, 6)}
    data = two_floors(people, stairs=stairs)
    data["levels"]["ground"] |= {"walkable": box(-30, 0, 4, 6), "obstacles": box(-27, 2.9, 4, 3.1)}
    run = result(data)
    assert 1 in run.trajectory["level"] and clearing_time(run) < 25
