"""Rooms as the user knows them: by name. They need not end at portals, as the rooms of the network do."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import shapely
from shapely import Geometry

from anticipate_cli.building import Building
from anticipate_cli.network.areas import polygons_of
from anticipate_cli.network.rooms import Network

_LEAST_AREA, _LEAST_WIDTH = 1.0, 0.6
"""m2, m. A smaller piece of floor between named rooms is a doorway or a margin, and no room."""


@dataclass(frozen=True)
class NamedRoom:
    name: str
    level: int
    shape: Geometry
    """Its floor. No two rooms overlap."""
    use: str = ""


def all_rooms(
    named_rooms: Sequence[NamedRoom], network: Network, building: Building | None
) -> tuple[NamedRoom, ...]:
    """The named rooms, and after them the rest of each level's floor, cut at its portals.

    Args:
        named_rooms: Those that the scenario declares.
        network: The rooms and portals of the floor.
        building: Its surfaces, if it has levels. Flights and lift cars are no rooms.

    Returns:
        The rooms. Those of the rest are called "unnamed 1", "unnamed 2" and so on, level by level.
    """
    taken, found = {room.name.casefold() for room in named_rooms}, list(named_rooms)
    names = (name for number in count(1) if (name := f"unnamed {number}") not in taken)
    covered = {
        level: shapely.union_all([room.shape for room in named_rooms if room.level == level])
        for level in {room.level for room in named_rooms}
    }
    for level, shape in network.rooms:
        if building and building.surfaces[level].kind != "level":
            continue
        parts = _uncovered(shape, covered[level]) if level in covered else [shape]
        found += [NamedRoom(next(names), level, part) for part in parts]
    return tuple(found)


def _uncovered(shape: Geometry, covered: Geometry) -> list[Geometry]:
    parts = shapely.get_parts(polygons_of(shape.difference(covered)))
    return [part for part in parts if part.area >= _LEAST_AREA and part.buffer(-_LEAST_WIDTH / 2).area > 0]
