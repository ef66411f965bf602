"""Clearing a whole building: RiMEA 8."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import TIME, panels
from anticipate_cli.plotting.trajectories import plot_trajectories
from harness.claims import Claim
from harness.driver import Study
from validation.buildings.measures import clearing_time
from validation.checks import all_arrive
from validation.everyday.parts import exit_at, rectangle, xy
from validation.figures import captioned
from validation.layouts import Layout, line
from validation.verification.soundness import sound

SPEEDS = ((0.5, 0.0), (0.75, 0.0), (1.0, 0.0), (1.0, 0.25), (1.0, 0.5))
"""m/s: the mean free speed, and the half-width of its uniform spread."""
ROWS = ((0, 3, 11), (7, 4, 8), (7, 10, 8), (14, 11, 11))
"""For each row of rooms: the y of its back wall and of its doors, and how many rooms it has."""
_HALF_WALL = 0.05


def three_storeys(study: Study) -> Iterator[Claim]:
    case = "rimea-8"
    places = [_rimea_8(mean, spread, study.size(4, 1), study.size(11, 1)) for mean, spread in SPEEDS]
    by_name = {run.name: run for run in study.run_each(case, places)}
    runs = [by_name[place["name"]] for place in places]
    times = np.array([clearing_time(run) for run in runs])
    study.save(_chart(times), case)
    study.save(plot_trajectories(runs[2]), f"{case}-paths")
    for (mean, spread), time in zip(SPEEDS, times, strict=True):
        yield Claim(case, f"time to clear at {mean} ± {spread} m/s", "", f"{time:.0f} s", None)
    falls = bool((np.diff(times[:3]) < 0).all())
    yield Claim(case, "the time falls as the speed rises", "yes", "yes" if falls else "no", falls)
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def _rimea_8(mean: float, spread: float, per_room: int, most_rooms: int) -> dict[str, Any]:
    """Three storeys of 22 x 14 m, with rooms of 2 x 3 m along corridors 1 m wide, and one U stair."""
    layout, levels = Layout(2000), ["ground", "first", "second"]
    for number, level in enumerate(levels):
        floor = [
            rectangle(0, 3, 22, 4),
            rectangle(0, 10, 22, 11),
            rectangle(20, 3, 22, 11),
            rectangle(16, 8, 22, 11),
        ]
        floor += [rectangle(19, 11, 21, 15)] * (number == 0)
        positions = []
        for back, front, rooms in ROWS:
            inward, rooms = np.sign(back - front).item(), 9 if (number, back) == (0, 14) else rooms
            for x in range(0, 2 * min(rooms, most_rooms), 2):
                near, far = front + inward * 2 * _HALF_WALL, back - inward * _HALF_WALL
                floor += [
                    rectangle(x + _HALF_WALL, near, x + 2 - _HALF_WALL, far),
                    rectangle(x + 0.5, front, x + 1.5, near),
                ]
                spots = [
                    xy(x + across, front + inward * deep) for across, deep in product((0.6, 1.4), (1, 2))
                ]
                positions += spots[:per_room]
        layout["levels"][level] = {"elevation": 4 * number, "walkable": floor}
        speed = {"min": mean - spread, "max": mean + spread} if spread else mean
        layout.add_group(level, level=level, positions=positions, speed=speed, target="street")
    layout["stairwells"]["well"] = {
        "levels": levels,
        "edge": line(16, 8, 20, 8),
        "run": [0, -2.5],
        "landing": 1.4,
    }
    layout.targets["street"] = exit_at(19, 14, 21, 15) | {"level": "ground"}
    return layout.scenario(f"rimea-8-{mean}-{spread}", 0)


@style.styled
def _chart(times: np.ndarray) -> Figure:
    figure, axes = panels(("free speed (m/s)", TIME), ("half-width of speeds about 1 m/s (m/s)", TIME))
    means, spreads = np.transpose(SPEEDS)
    for ax, x, own in zip(axes, (means, spreads), (spreads == 0, means == 1), strict=True):
        ax.plot(x[own], times[own], "o-", color=style.colour(0), label="time to clear")
        ax.set_ylim(0, None)
    return captioned(figure)
