"""Doors: used from both sides, stood in, and with a target close behind."""

from dataclasses import replace

import numpy as np

from anticipate_cli.analysis.statistics import STEADY_SHARES
from anticipate_cli.results.run import Run
from validation.everyday.parts import Place, Section, exit_at, rectangle
from validation.everyday.situations.situation import (
    Situation,
    Verdict,
    all_within,
    arrival_times,
    group,
    situation,
)

SPEEDS = {"mean": 1.3, "sd": 0.2}
DOOR_WIDTHS = (0.8, 1.0, 1.2)


def _room_with_a_door(duration: float, outside: Section, target: Section) -> Place:
    """80 people, and a door of 1 m in the wall at x = 8 to 8.2."""
    return Place(
        duration,
        walkable=[rectangle(0, 0, 8, 8), rectangle(7.9, 3.5, 8.3, 4.5), outside],
        targets={"outside": target},
        agents=[group("leaving", count=80, region=rectangle(0, 0, 7, 8), target="outside")],
    )


def _door_between_rooms(width: float, from_west: int, from_east: int) -> Place:
    return Place(
        300,
        walkable=[
            rectangle(-8, -4, -0.1, 4),
            rectangle(0.1, -4, 8, 4),
            rectangle(-0.2, -width / 2, 0.2, width / 2),
        ],
        targets={"east": exit_at(7.5, -4, 8, 4), "west": exit_at(-8, -4, -7.5, 4)},
        agents=[
            group(
                f"going {target}", count=count, region=rectangle(x, -4, x + 5, 4), target=target, speed=SPEEDS
            )
            for target, count, x in (("east", from_west, -7), ("west", from_east, 2))
            if count
        ],
    )


_YARD = _room_with_a_door(200, rectangle(8.2, -2, 20, 10), rectangle(8.7, -2, 20, 10))


@situation(
    "80 are in a yard just behind a door within 55 s, and 1.3 times the time to an exit there",
    _YARD,
    replace(_YARD, targets={"outside": exit_at(8.7, -2, 20, 10)}),
)
def assembly_area_plugs_door(staying: Run, leaving: Run) -> Verdict:
    to_exit = arrival_times(leaving).max()
    holds, text = all_within(arrival_times(staying), min(55, 1.3 * to_exit))
    return Verdict(holds, f"{text}; {to_exit:.1f} s to an exit")


@situation(
    "with the exit over, in or 0.5 m behind a door, the flow is within 10% of that with it 3 m behind",
    *(
        _room_with_a_door(100, rectangle(8.2, 0, 13, 8), exit_at(*corners))
        for corners in ((7.7, 3.5, 8.5, 4.5), (8, 3.5, 8.2, 4.5), (8.7, 0, 13, 8), (11.2, 0, 13, 8))
    ),
)
def exit_in_doorway(*runs: Run) -> Verdict:
    *nearer, farthest = flows = [_steady_flow(arrival_times(run)) for run in runs]
    holds = farthest > 0 and all(abs(flow / farthest - 1) <= 0.1 for flow in nearer)
    return Verdict(holds, ", ".join(f"{flow:.2f}" for flow in flows) + " per s")


@situation(
    "10 are out within 30 s, though someone lingers in the nearer of two doors",
    Place(
        120,
        walkable=[
            rectangle(0, 0, 8, 8),
            rectangle(8.2, 0, 14, 8),
            *(rectangle(7.9, y - 0.45, 8.3, y + 0.45) for y in (2, 6)),
        ],
        targets={"street": exit_at(13.5, 0, 14, 8)},
        agents=[
            group("leaving", count=10, region=rectangle(1, 0.5, 4, 3.5), target="street"),
            group("lingering", positions=[[8.1, 2]], delay=90, target="street"),
        ],
    ),
)
def blocked_door_ignored(run: Run) -> Verdict:
    return all_within(arrival_times(run, group=0), 30)


@situation("45 against 45 are through a door of 0.9 m within 120 s", _door_between_rooms(0.9, 45, 45))
def two_way_door(run: Run) -> Verdict:
    return all_within(arrival_times(run), 120)


def _against_one_way(two_way: Run, one_way: Run) -> Verdict:
    reference = arrival_times(one_way).max()
    holds, text = all_within(arrival_times(two_way), 2 * reference)
    return Verdict(holds and bool(np.isfinite(reference)), f"{text}; {reference:.1f} s one way")


def _steady_flow(times: np.ndarray) -> float:
    """People per second between the arrival of 20% and of 80% of them; 0 if those never arrive."""
    first, last = (round(share * (len(times) - 1)) for share in STEADY_SHARES)
    since, until = np.sort(times)[[first, last]]
    return float((last - first) / (until - since)) if np.isfinite(until) else 0.0


SITUATIONS = (
    assembly_area_plugs_door,
    exit_in_doorway,
    blocked_door_ignored,
    two_way_door,
    *(
        Situation(
            f"two-way-door-{100 * width:.0f}cm",
            f"40 against 40 are through a door of {width} m in at most twice the time of 80 one way",
            (_door_between_rooms(width, 40, 40), _door_between_rooms(width, 80, 0)),
            _against_one_way,
        )
        for width in DOOR_WIDTHS
    ),
)
