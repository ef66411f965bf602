"""The names of rooms on a map, each within its room."""

import math
import textwrap
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.plotting import style
from anticipate_cli.plotting.site.labels import Label, Spot, shortened
from anticipate_cli.scenario.faults import counted

SIZE = 6.0
MOST_LINES = 3
CUT_TO = (20, 14, 10, 7)
"""Letters that are left of a name that is too long for its room."""
PILLAR = 1.0
"""m2. A name may run over a smaller obstacle."""


def room_label(room: NamedRoom, load: int | None = None) -> Label:
    """The name, on as few lines as fit.

    Args:
        room: The room.
        load: In the picture of the set-up, how many people start in it. The label then gives that number, and
            cuts the name rather than leaving it out. Without a load it is pale, and lies under the people.
    """
    name, spots = shortened(" ".join(room.name.split())), list(_spots(room.shape))
    if load is None:
        return Label(tuple(_wrapped(name)), spots, SIZE, colour=style.MUTED, zorder=1.9)
    cut = [f"{name[: most // 2 - 1]}…{name[-most // 2 :]}" for most in CUT_TO if most < len(name)]
    names = [text for one in (name, *cut) for text in _wrapped(one)]
    people = counted(load, "person", "people")
    loaded = [
        text
        for one in (names if load else ())
        for text in (f"{one}\n{people}", f"{one}: {people}", f"{one}: {load:,}")
    ]
    return Label((*loaded, *names), spots, SIZE, colour=style.ROOM)


def _wrapped(name: str) -> list[str]:
    """The name on one line, and then on more, broken between words into lines of similar length."""
    by_lines: dict[int, str] = {}
    for width in range(len(name), len(name) // (MOST_LINES + 1), -1):
        lines = textwrap.wrap(name, width, break_long_words=False, break_on_hyphens=False)
        by_lines[len(lines)] = "\n".join(lines)
    return [text for count, text in by_lines.items() if count <= MOST_LINES]


def _spots(shape: Geometry) -> Iterator[Spot]:
    """Where the room is widest: along each of its sides, the more level first, and then off its middle."""
    part = max(shapely.get_parts(shape), key=shapely.area)
    floor = shapely.Polygon(part.exterior, [r for r in part.interiors if shapely.Polygon(r).area > PILLAR])
    corners = shapely.get_coordinates(shapely.oriented_envelope(floor))
    side = (corners[1] - corners[0]) / math.dist(*corners[:2])
    level, upright = sorted((side, np.array([-side[1], side[0]])), key=lambda way: -abs(way[0]))
    middle = shapely.get_coordinates(shapely.maximum_inscribed_circle(floor, 0.05))[0]
    for way in (level, upright):
        middle = _chord(floor, middle, way)[0]
    for along, across in ((level, upright), (upright, level)):
        depth = _chord(floor, middle, across)[1]
        for shift in (0, 0.25, -0.25):
            xy, length = _chord(floor, middle + shift * depth * across, along)
            yield Spot(xy, along, room=length, depth=(1 - 2 * abs(shift)) * depth)


def _chord(floor: Geometry, xy: np.ndarray, way: np.ndarray) -> tuple[np.ndarray, float]:
    """The middle and the length of the line from wall to wall through a point."""
    line = shapely.LineString([xy - floor.length * way, xy + floor.length * way])
    chord = min(shapely.get_parts(line.intersection(floor)), key=shapely.Point(xy).distance)
    return (xy, 0.0) if chord.is_empty else (shapely.get_coordinates(chord.centroid)[0], chord.length)
