"""Doors on a map: their names, caps and directions, and whether they are open."""

import math
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from anticipate_cli.plotting import style
from anticipate_cli.plotting.floor import MOST_LABELS
from anticipate_cli.plotting.site.labels import Label, Spot, shortened
from anticipate_cli.scene import Door

OPEN, SHUT, AT_TIMES = "open door", "shut door", "door, open at times"
LOOKS: dict[str, dict[str, Any]] = {
    OPEN: {"color": style.OPEN_DOOR, "linewidth": 1.3, "linestyle": (0, (1.5, 1))},
    SHUT: {"color": style.SHUT_DOOR, "linewidth": 2.6, "linestyle": "-"},
    AT_TIMES: {"color": style.SHUT_DOOR, "linewidth": 1.8, "linestyle": (0, (1.1, 0.8))},
}
ARROW = 11.0
"""The longest arrow of a one-way door, in points."""
MINOR_LENGTH = 2.0
"""Among many names, that of a door may be this many times as long as the door is wide."""


def cap_label(flow: float) -> str:
    """What follows the name of a door or a flight that passes at most so many people a second."""
    return f" ≤{flow:.3g}/s" if math.isfinite(flow) else ""


def own_cap(flow: float, design_flow: float) -> float:
    """The cap if it is below the design flow, or else infinity. Maps omit design flows, which all have."""
    return flow if flow < 0.995 * design_flow else math.inf


def door_label(door: Door) -> str:
    """The name, any cap, and an arrow for the direction that goes first."""
    eighths = round(math.atan2(*door.first[::-1]) / (math.pi / 4)) if door.first else None
    first = "" if eighths is None else f" {'→↗↑↖←↙↓↘'[eighths]} first"
    return shortened(door.name, cap_label(door.flow) + first)


def planned_state(door: Door) -> str:
    """A key of `LOOKS`, for a door before any run."""
    return OPEN if door.open is None else AT_TIMES if door.open else SHUT


def draw_doors(ax: Axes, doors: Mapping[int, Door], states: Mapping[int, str]) -> list[Artist]:
    """Each door's line, in the look of its state, which is a key of `LOOKS`."""
    drawn: list[Artist] = []
    for state, look in LOOKS.items():
        if lines := [door.line for index, door in doors.items() if states[index] == state]:
            drawn.append(ax.add_collection(LineCollection(lines, zorder=3.5, **look), autolim=False))
    return drawn


def draw_one_way_arrows(ax: Axes, doors: Collection[Door]) -> None:
    """No longer than twice the door's width, so that those of a row of gates stay apart."""
    one_way = [door for door in doors if door.one_way]
    if one_way:
        longest = ARROW / style.points_per_metre(ax)
        lengths = np.array([[min(longest, 2 * math.dist(*door.line))] for door in one_way])
        arrows = lengths * [door.one_way for door in one_way]
        middles = np.mean([door.line for door in one_way], axis=1)
        look: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "units": "xy", "pivot": "middle"}
        width = 0.1 * lengths.min()
        ax.quiver(
            *middles.T, *arrows.T, scale=1, width=width, headwidth=4.5, color=style.INK, zorder=3.6, **look
        )


def door_labels(doors: Collection[Door], has_rooms: bool) -> tuple[list[Label], list[Label]]:
    """The labels that matter, and the minor ones, which are written only where they are short on the map.

    Among named rooms or many doors, only those matter that have a rule of their own, such as a cap. Among
    rooms, many of those are minor too. A door whose name and cap do not fit keeps its name, if that does.
    """
    are_many = has_rooms or len(doors) > MOST_LABELS
    many_rules = has_rooms and sum(door.is_barrier for door in doors) > MOST_LABELS
    major, minor = list[Label](), list[Label]()
    for door in doors:
        is_minor = many_rules or (are_many and not door.is_barrier)
        room = MINOR_LENGTH * math.dist(*door.line) if is_minor else math.inf
        spots = [spot._replace(room=room) for spot in _spots(door, doors)]
        (minor if is_minor else major).append(Label((door_label(door), shortened(door.name)), spots))
    return major, minor


def door_legend(doors: Collection[Door], states: Collection[str]) -> list[Artist]:
    legend: list[Artist] = [Line2D([], [], label=state, **LOOKS[state]) for state in LOOKS if state in states]
    if any(door.one_way for door in doors):
        legend.append(Line2D([], [], color=style.INK, marker="$→$", ms=9, mew=0.3, ls="", label="one way"))
    return legend


def _spots(door: Door, doors: Collection[Door]) -> Iterator[Spot]:
    """Beside the door, or in a row of gates, in line with the way through.

    The far side of a one-way door comes first, as the crowd stands on the near one.
    """
    start, end = np.array(door.line)
    middle, width = (start + end) / 2, math.dist(start, end)
    along = (end - start) / width
    normal = np.array(door.one_way or max((-along[1], along[0]), (along[1], -along[0])))
    in_row = any(
        0 < math.dist(np.mean(other.line, axis=0), middle) < 3 * width for other in doors if width < 2
    )
    for direction in (normal, along) if in_row else (along, normal):
        for side in (normal, -normal):
            yield Spot(middle, direction, side, gap=ARROW / 2 + 2 if door.one_way else 3)
