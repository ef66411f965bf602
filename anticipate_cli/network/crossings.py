"""The steps by which a body gets from one room into another: through doors, onto flights and into lifts."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import Kind
from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.network.standing import APRON, CUT, Standing
from anticipate_cli.scene import Door

StandingRoom: TypeAlias = tuple[int, int]
"""A surface, and an index into its `Standing.rooms`; -1 for none."""


class Crossing(NamedTuple):
    """A step from one room into the next."""

    to: StandingRoom
    name: str
    """Such as "door 'gate'"."""
    place: Geometry
    level: int
    """The level on which its place lies."""
    kind: Kind | None = None
    """That of the flight or the lift whose edge it crosses."""
    is_wrong_way: bool = False
    door: Door | None = None
    is_lost: bool = False


def parting_doors(layout: BuiltGeometry) -> list[Door]:
    """The doors that may bar a way, and so part one room from another."""
    return [door for door in layout.doors if door.one_way or door.open is not None]


def find_crossings(
    layout: BuiltGeometry, standings: Sequence[Standing], radius: float
) -> dict[StandingRoom, list[Crossing]]:
    """The crossings out of each room for a body of this radius, given the standing room of each surface."""
    crossings = defaultdict(list)
    for room, crossing in (
        *_door_crossings(layout, standings, radius),
        *_joint_crossings(layout, standings, radius),
    ):
        crossings[room].append(crossing)
    return crossings


def _door_crossings(
    layout: BuiltGeometry, standings: Sequence[Standing], radius: float
) -> Iterator[tuple[StandingRoom, Crossing]]:
    for door in parting_doors(layout):
        (start, end), level = np.array(door.line), door.level
        normal = np.array(door.one_way or (end - start)[::-1] * (1, -1) / math.dist(start, end))
        beside = (
            standings[level].laps(shapely.LineString(door.line + by * normal)) for by in (-2 * CUT, 2 * CUT)
        )
        near, far = (_rooms_on(line, standings, level, radius) for line in beside)
        for before, beyond in _facing(near, far, 5 * CUT):
            name, place = f"door {door.name!r}", shapely.LineString(door.line)
            crossing = Crossing(beyond, name, place, level, door=door, is_lost=door.lost)
            yield before, crossing
            yield beyond, crossing._replace(to=before, is_wrong_way=door.one_way is not None)


def _joint_crossings(
    layout: BuiltGeometry, standings: Sequence[Standing], radius: float
) -> Iterator[tuple[StandingRoom, Crossing]]:
    if layout.building is None:
        return
    escalators = {flight.surface: flight.edges for flight in layout.building.flights if flight.speed}
    for _, _, level, surface, ends in layout.joints:
        line, part = shapely.LineString(ends), layout.building.surfaces[surface]
        # Rooms meet just inside the flight or the car, so that a door may lie on the edge itself.
        within = (
            line.buffer(APRON / 2, cap_style="flat").difference(line.buffer(2 * CUT)).intersection(part.area)
        )
        is_entry, is_exit = (set(ends) == set(edge) for edge in escalators.get(surface, ((), ())))
        outside, inside = (_rooms_on(within, standings, number, radius) for number in (level, surface))
        for floor, on in _facing(outside, inside, 0):
            crossing = Crossing(
                on, layout.described(surface), line, level, part.kind, is_exit, is_lost=part.lost
            )
            yield floor, crossing
            yield on, crossing._replace(to=floor, is_wrong_way=is_entry)


def _rooms_on(
    shape: Geometry, standings: Sequence[Standing], surface: int, radius: float
) -> dict[StandingRoom, Geometry]:
    """The part of a shape that lies in each room of a surface."""
    rooms = standings[surface].rooms(radius)
    return {
        (surface, n): rooms[n].intersection(shape)
        for n in np.flatnonzero(shapely.intersects(rooms, shape)).tolist()
    }


def _facing(
    one: dict[StandingRoom, Geometry], other: dict[StandingRoom, Geometry], gap: float
) -> Iterator[tuple[StandingRoom, StandingRoom]]:
    return ((a, b) for a, b in product(one, other) if one[a].distance(other[b]) <= gap)
