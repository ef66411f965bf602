"""Helpers who have more people to fetch than teams: the time beside the sum of their trips."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from anticipate_cli.plotting.trajectories import plot_trajectories
from harness.claims import Claim
from harness.driver import Study
from validation.buildings.measures import clearing_time
from validation.checks import all_arrive
from validation.everyday.parts import WALL, exit_at, rectangle, xy
from validation.layouts import Layout, flight, line
from validation.verification.soundness import sound

ERROR = 0.15
HELPER_SPEED, HELPED_SPEED, HELPER_ON_STAIRS, HELPED_ON_STAIRS = 1.3, 0.8, 0.7, 0.4
"""m/s, along the slope on stairs."""
ROOM, RUN, RISE = 4.0, 5.0, 3.0
"""m. The side of a bedroom, and the run and the rise of the stair."""
SEEDS = 3


class Ward(NamedTuple):
    people: int
    teams: int
    team_size: int
    preparation: float
    corridor: float
    """Its width, m."""
    is_upstairs: bool

    def __str__(self) -> str:
        where = "upstairs" if self.is_upstairs else "on the level"
        return f"{self.people} {where}, {self.teams} x {self.team_size} helpers, {self.preparation:g} s each"


WARDS = (
    Ward(4, 1, 2, 40, 2.0, False),
    Ward(6, 2, 2, 20, 2.4, False),
    Ward(5, 1, 1, 0, 1.5, False),
    Ward(2, 1, 2, 5, 2.0, False),
    Ward(3, 1, 2, 30, 1.5, True),
    Ward(6, 2, 1, 15, 2.0, True),
)


def assisted(study: Study) -> Iterator[Claim]:
    case, seeds = "assisted", range(study.size(SEEDS, 1))
    wards = study.size(WARDS, WARDS[2:3])
    places = [place(ward).scenario(str(ward), seed) for ward in wards for seed in seeds]
    runs = list(study.run_each(case, places))
    study.save(plot_trajectories(next(run for run in runs if run.name == str(wards[-1]))), case)
    for ward in wards:
        times, by_hand = [clearing_time(run) for run in runs if run.name == str(ward)], sum_of_trips(ward)
        holds = len(times) == len(seeds) and all(abs(time / by_hand - 1) <= ERROR for time in times)
        measured = f"{min(times):.0f} to {max(times):.0f} s"
        yield Claim(case, str(ward), f"{by_hand:.0f} s within {ERROR:.0%}", measured, holds)
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def sum_of_trips(ward: Ward) -> float:
    """The seconds until the last is out, if each team that is free fetches the nearest who still waits."""
    stair, free_at = math.hypot(RUN, RISE) * ward.is_upstairs, [0.0] * ward.teams
    for number in range(ward.people):
        level = math.hypot(ROOM * (number + 0.5), ward.corridor / 2) + WALL + ROOM / 2 + 3 * ward.is_upstairs
        trip = (
            level / HELPER_SPEED + level / HELPED_SPEED + stair / HELPER_ON_STAIRS + stair / HELPED_ON_STAIRS
        )
        free_at[free_at.index(min(free_at))] += trip + ward.preparation
    return max(free_at)


def place(ward: Ward) -> Layout:
    """Bedrooms along the north side of a corridor. The way out and the helpers are at its west end."""
    layout, width = Layout(1500), ward.corridor
    floor, beds = [rectangle(0, 0, ROOM * ward.people, width)], []
    for west in (ROOM * number for number in range(ward.people)):
        floor.append(rectangle(west + ROOM / 2 - 0.55, width, west + ROOM / 2 + 0.55, width + WALL))
        floor.append(rectangle(west + WALL / 2, width + WALL, west + ROOM - WALL / 2, width + WALL + ROOM))
        beds.append(xy(west + ROOM / 2, width + WALL + ROOM / 2))
    end, out = (-RUN - 3, "ground") if ward.is_upstairs else (0.0, "ward")
    layout["levels"]["ward"] = {"elevation": RISE, "walkable": floor}
    if ward.is_upstairs:
        layout["levels"]["ground"] = {"walkable": [rectangle(end, 0, -RUN, width)]}
        layout["stairs"]["stair"] = flight("ward", line(0, 0, 0, width), "ground", line(-RUN, 0, -RUN, width))
    layout["levels"][out]["walkable"].append(rectangle(end - 0.5, 0, end, width))
    layout.targets["out"] = exit_at(end - 0.5, 0, end, width) | {"level": out}

    def speeds(level: float, stairs: float) -> dict[str, float]:
        return {"speed": level, "stairs_up": stairs, "stairs_down": stairs}

    staff = {"count": ward.teams * ward.team_size, "region": rectangle(end, 0, end + 1.2, width)}
    layout.add_group("staff", level=out, target="exits", **staff, **speeds(HELPER_SPEED, HELPER_ON_STAIRS))
    helped = {"helped_by": {"group": "staff", "count": ward.team_size, "preparation": ward.preparation}}
    helped |= {"profile": "wheelchair", "target": "exits"} | speeds(HELPED_SPEED, HELPED_ON_STAIRS)
    layout.add_group("residents", level="ward", positions=beds, **helped)
    return layout
