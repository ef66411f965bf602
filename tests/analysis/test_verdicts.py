"""Who is stuck, who is still due, and who sprints."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from matplotlib.text import Text

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.times.stuck import stuck_people
from anticipate_cli.plotting.stuck import plot_stuck
from anticipate_cli.scene import Target
from tests.analysis.walks import run_of, straight

HALL = shapely.box(-10, -10, 90, 30)
SHOP, GATE = Target("Shop", shapely.Point(10, 0)), Target("gate", shapely.Point(80, 0), opens=100)


def halting(at, duration=60, start=(0, 0)):
    """Someone walks east at 1 m/s until the time `at`."""
    return np.minimum(straight([start], [(1, 0)], duration), np.add(start, (at, 0)))


def with_groups(run, *groups):
    return replace(run, scenario=run.scenario | {"agents": list(groups)})


def test_the_stored_verdict_makes_a_run_unclean_and_is_summed_over_runs():
    runs = [
        run_of(straight([(0, 0), (0, 2)], [(1, 0)], 4), floor=HALL, has_verdicts=True, seed=s)
        for s in range(3)
    ]
    for run, since in zip(runs, [np.nan, (1, np.nan), (1, 2)], strict=True):
        run.agents["t_stuck"], run.agents["t_no_route"] = since, np.nan
    report = analyze("summary", runs)
    assert [report.table[name][0] for name in ("stuck", "clean_runs", "no_route")] == [3, 1, 0]
    assert "--kind stuck" in str(report)


@pytest.mark.parametrize(
    ("group", "halt", "since"),
    [
        ({"target": "somewhere"}, 10, [8.9]),
        ({"target": {"direction": [1, 0]}}, 10, [8.9]),
        ({"target": "somewhere"}, 35, []),
        ({"target": "stay"}, 10, []),
        ({"target": "gate"}, 10, []),
        ({"target": ["gate", "shop"]}, 5, [3.9]),
        ({"journey": [{"target": "shop", "wait": 40}, "somewhere"]}, 10, []),
        ({"journey": [{"target": "shop", "wait": 5}, "somewhere"]}, 10, [13.9]),
        ({"journey": [{"target": "shop", "wait": 40}, "somewhere"]}, 20, [18.9]),
    ],
)
def test_an_older_file_is_judged_from_its_tracks(group, halt, since):
    run = with_groups(run_of(halting(halt), targets=(SHOP, GATE)), group)
    assert stuck_people(run).since == pytest.approx(since)


def test_whoever_has_not_started_has_arrived_or_is_in_a_moving_queue_is_not_stuck():
    run = run_of(np.concatenate([halting(5, start=(0, y)) for y in (0, 1, 10, 20, 25)], axis=1))
    run.agents["t_arrival"][[1, 3]], run.agents["t_start"][4] = (50, 5), np.nan
    assert stuck_people(run).person.tolist() == [2]


def test_the_picture_names_each_place_with_its_people_and_time():
    xy = np.concatenate(
        [halting(at, start=(0, y)) for at, y in [(5, 0), (6, 0.5), (20, 9), (60, 20)]], axis=1
    )
    run = run_of(xy, floor=HALL, group_names=("$a$",))
    run.agents["t_no_route"] = np.nan
    words = " ".join(text.get_text() for text in plot_stuck(run).findobj(Text))
    assert r"A: 2 near (5.0, 0.0) since 4 s; \$a\$ (2); id 0, 1" in words
    assert "B: 1 near (20.0, 9.0) since 19 s" in words
    assert "3 people are stuck" in words


@pytest.mark.parametrize(
    ("source", "travellers"),
    [
        ({"timetable": [{"time": 0, "count": 2}, {"time": 90, "count": 3}]}, None),
        ({"rate": 0.1, "count": 5}, None),
        ({"rate": 0.1, "count": 5}, 5),
        ({"recording": {"file": "door.txt"}}, 5),
    ],
)
def test_a_place_is_not_cleared_while_people_are_due(source, travellers):
    run = run_of(straight([(0, 0), (0, 2)], [(1, 0)], 4), arrivals=4, travellers=travellers)
    run = with_groups(
        run, source | {"target": "door"}, {"rate": 1, "count": 9, "target": {"direction": [1, 0]}}
    )
    report = analyze("evacuation", run)
    for table in (report.table, report.more["groups"]):
        assert [(row["cleared_runs"], row["people"], row["t_100"]) for row in table.rows()] == [(0, 5, None)]
    assert "2 of 5 arrived, 3 still due" in str(report)
    assert analyze("summary", run).table["due"] == [3]


def test_speed_over_free_speed_takes_each_persons_own_but_at_least_half_a_metre_a_second():
    run = run_of(straight([(0, 0), (0, 2), (0, 4)], [(2, 0), (1.2, 0), (0.55, 0)], 2), floor=HALL)
    run.agents["v0"] = 2, 1, 0.1
    assert analyze("summary", run).table["max_over_free_speed"] == pytest.approx([1.2])
