from dataclasses import replace

import numpy as np
import pytest
import shapely

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.crowding.door_queues import door_waits
from anticipate_cli.errors import InputError
from anticipate_cli.records import VISIT
from anticipate_cli.scene import Door
from tests.analysis.walks import FPS, gated, run_of, through, together
from tests.engine.buildings.sites import result, two_rooms
from tests.engine.runs import box, door, walker
from tests.results.two_storeys import FIRST, GROUND, STAIRS, along, downstairs, in_building, standing_at

GATE, SECOND = Door("gate", ((0, -1), (0, 1))), Door("second", ((3, -1), (3, 1)))
NAN = np.nan


def rows_of(run, **options):
    return {row["name"]: row for row in analyze("queues", run, **options).table.rows()}


def halting(*stops, end=12.0):
    """A walk east at the free speed. Each stop is x and the seconds spent there."""
    legs = []
    for (x, seconds), (next_x, _) in zip(stops, [*stops[1:], (end, 0)], strict=True):
        legs += [np.tile([x, 0.0], (round(seconds * FPS), 1)), through((x, 0), (next_x, 0), speed=1.3)[1:]]
    return np.concatenate(legs)


def test_a_crowd_before_a_gate_waits_for_its_turn():
    row = rows_of(gated(people=20, headway=2))["gate"]
    # The n-th would have needed 0.6 n / 1.3 s more than the first, and is let through 2 n s later.
    waits = np.arange(20) * (2 - 0.6 / 1.3)
    assert (row["served"], row["waiting"], row["max_length"]) == (20, 0, 19)
    assert (row["mean_wait"], row["max_wait"]) == pytest.approx((waits.mean(), waits.max()), rel=0.03)


def test_only_the_time_lost_at_a_door_is_its_wait():
    walks = [halting((-20, 0)), halting((-30, 40), (-0.65, 10), (2.6, 4), (8, 9))]
    rows = rows_of(run_of(together(*walks), doors=(GATE, SECOND)))
    assert [(row["served"], row["max_length"]) for row in rows.values()] == [(2, 1), (2, 1)]
    assert [row["max_wait"] for row in rows.values()] == pytest.approx([10, 4], abs=0.2)
    assert rows["gate"]["mean_wait"] == pytest.approx(5, abs=0.1)


def test_those_at_the_back_of_a_crowd_wait_too_and_jostling_is_no_headway():
    walks = [halting((-0.65 - 1.3 * n, 20)) for n in range(10)]
    for walk in walks:
        walk[:200, 1] = 0.1 * np.sin(np.arange(200) * np.pi / 10)
    assert rows_of(run_of(together(*walks), doors=(GATE,)))["gate"]["mean_wait"] == pytest.approx(20, abs=0.3)


def test_a_queue_that_is_never_served_is_not_left_out():
    standing = [np.tile([-0.5 - n, 0.0], (301, 1)) for n in range(4)]
    report = analyze("queues", run_of(together(*standing), doors=(GATE, SECOND)))
    gate, second = report.table.rows()
    assert (gate["served"], gate["waiting"], gate["max_length"], gate["max_wait"]) == (0, 4, 4, 30)
    assert (gate["mean_wait"], second["max_length"]) == (None, 0)
    assert "1 of 1 runs end while people queue" in str(report)


def test_someone_without_a_route_who_stands_by_a_door_is_in_no_queue():
    people = walker(3.6, 2.5, "exits", name="shut in"), walker(6, 2, "exits", delay=8)
    data = two_rooms(*people) | {"targets": {"out": door(7.5, 0, 8, 5)}, "without": "second"}
    data["geometry"]["walkable"][1] = box(4, 2, 5, 3)
    data["geometry"]["walkable"][2] = box(5, 0, 8, 5)
    data["doors"]["second"] = {"line": [[4.9, 2], [4.9, 3]]}
    assert [len(waits.wait) for waits in door_waits(result(data))] == [0, 0]


def test_a_delay_before_a_door_is_no_wait():
    run = run_of(together(halting((-0.65, 10))), doors=(GATE,))
    run.agents["t_start"] = 10
    assert rows_of(run)["gate"]["max_wait"] == pytest.approx(0, abs=0.1)


def test_a_queue_reaches_back_up_the_stairs_and_not_through_the_ceiling():
    def down_from(x, surface):
        corners = [(x, 1, surface), *[(10, 1, GROUND)] * (surface == STAIRS), (5, 1, GROUND)]
        return np.r_[standing_at(x, 1, surface, 10), along(*corners)]

    above = np.r_[
        standing_at(9.5, 2.5, FIRST, 10), along((9.5, 2.5, FIRST), (19.05, 2.5, FIRST)), downstairs()
    ]
    walks = [down_from(9.5, GROUND), *(down_from(x, STAIRS) for x in (10.5, 11.5, 12.5)), above]
    row = rows_of(in_building(*walks, doors=(Door("gate", ((9, 0), (9, 10))),)))["gate"]
    assert (row["served"], row["max_length"], row["mean_wait"]) == pytest.approx((5, 4, 8), abs=0.1)


def test_servers_and_lifts_are_judged_by_their_visits():
    visits = [
        (0, -1, 0, 0, 0, 1, 11),
        (0, -1, 1, 2, 11, 14, 18),
        (0, -1, 2, 3, NAN, NAN, 5),  # gives up
        (0, -1, 2, 6, NAN, NAN, NAN),
        (-1, 0, 0, 12, 16, 17, 19),
        (-1, 0, 3, 1, 3, 4, 9),
    ]
    people = [standing_at(5, 5 + n, level, 20.1) for n, level in enumerate([FIRST] * 3 + [GROUND])]
    run = in_building(*people, doors=(), visits=np.array(visits, VISIT))
    names = ("served", "waiting", "mean_wait", "max_wait", "max_length", "mean_length", "mean_step_up")
    assert [rows_of(run)["till"][name] for name in names] == pytest.approx([2, 1, 4.5, 14, 2, 1.25, 2])
    assert (rows_of(run)["north"]["mean_wait"], rows_of(run)["north"]["mean_service"]) == (3, 3.5)
    assert {name: row["mean_wait"] for name, row in rows_of(run, level="ground").items()} == {"north": 2}
    assert rows_of(run, start=1)["till"]["mean_wait"] == 9


def test_runs_give_means_and_the_worst_and_name_is_the_queues():
    runs = [replace(gated(people=5, headway=headway), seed=headway) for headway in (2, 4)]
    (row,), each = analyze("queues", runs).table.rows(), analyze("queues", runs).more["runs"]
    assert (row["scenario"], row["name"], row["runs"]) == ("walk", "gate", 2)
    assert (row["mean_wait"], row["max_wait"]) == pytest.approx(
        (each["mean_wait"].mean(), each["max_wait"][1])
    )


def test_a_place_without_queues_says_so():
    with pytest.raises(InputError, match="no `doors`, no target with `servers` and no `lifts`"):
        analyze("queues", run_of(together(halting((0, 1))), floor=shapely.box(-1, -1, 13, 1)))
