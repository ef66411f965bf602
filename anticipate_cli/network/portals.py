"""Portals: the lines across which people pass from one room into another."""

import math
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

import numpy as np
import shapely

from anticipate_cli.building import Building, Line

if TYPE_CHECKING:
    from anticipate_cli.scene import Door

PortalKind: TypeAlias = Literal["door", "flight", "lift", "neck"]
INTO_WALLS = 0.05
"""Metres by which the line of a portal is lengthened into the walls, so that nothing slips past its ends."""


class Opening(NamedTuple):
    """A portal before the rooms on its sides are known. `Portal` describes the fields."""

    kind: PortalKind
    name: str
    level: int
    beyond: int
    line: Line


class Portal(NamedTuple):
    """A line across which people pass from one room into another.

    Forward is to the right of the line, as seen along it. For a flight or a lift, that is the way onto it.
    """

    kind: PortalKind
    name: str
    """That of its door, flight or lift. A neck has none."""
    level: int
    """The surface on which its line lies. For a flight or a lift, that is the level which it meets."""
    beyond: int
    """The surface that lies forward of it."""
    line: Line
    rooms: tuple[int, int]
    """The room behind it and the room forward of it. They are the same for a door that one can walk round."""
    width: float
    """The length of its line that is floor, m."""

    @property
    def normal(self) -> np.ndarray:
        """The unit vector that points forward."""
        return normal_of(self.line)


def normal_of(line: Line) -> np.ndarray:
    """The unit vector to the right of a line."""
    return np.subtract(line[1], line[0])[::-1] * (1, -1) / math.dist(*line)


def declared_openings(building: Building | None, doors: "tuple[Door, ...]") -> list[Opening]:
    """The doors in their order, then both ends of each flight, then each stop of each lift."""
    found = [Opening("door", door.name, door.level, door.level, door.line) for door in doors]
    if building is None:
        return found
    ends: list[tuple[PortalKind, int, int, Line]] = [
        ("flight", flight.surface, level, edge)
        for flight in building.flights
        for level, edge in zip(flight.levels, flight.edges, strict=True)
    ]
    ends += [("lift", lift.surface, level, lift.door) for lift in building.lifts for level in lift.levels]
    for kind, surface, level, line in ends:
        own = building.surfaces[surface]
        leads_in = shapely.intersects_xy(own.area, *(np.mean(line, axis=0) + 0.02 * normal_of(line)))
        found.append(Opening(kind, own.name, level, surface, line if leads_in else line[::-1]))
    return found
