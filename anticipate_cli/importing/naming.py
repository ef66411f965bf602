"""A layout with its rooms and doors, and with names for its doors, exits and stairs that people recognise."""

from collections import Counter
from dataclasses import replace
from itertools import takewhile

import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Building, Flight, Space
from anticipate_cli.importing.doors import doors_of
from anticipate_cli.importing.layout import Door, Level, Room, SimulatedBuilding
from anticipate_cli.importing.names import STAIR, Names, has_words, unoccupied_use
from anticipate_cli.importing.remarks import Remarks
from anticipate_cli.importing.rooms.named import rooms_of
from anticipate_cli.importing.stairs.staircases import staircases

_BESIDE = 0.3
"""Metres within which a room lies at a door, an exit or the end of a flight."""
_LONGEST = 180
"""Letters, which leaves room for a number within a scenario's limit."""


def with_rooms_and_names(layout: SimulatedBuilding, building: Building) -> SimulatedBuilding:
    """Add the rooms and the doors, with notes on those that are missing or differ from the model.

    No door, exit, stair, flight or level has the name of another, so that a name alone says what is meant.
    """
    on_rooms, on_doors = Remarks("rooms"), Remarks("doors")
    doors = doors_of(building.doors, layout, on_doors)
    levels = [replace(level, doors=tuple(own)) for level, own in zip(layout.levels, doors, strict=True)]
    rooms = rooms_of(building.spaces, replace(layout, levels=levels), on_rooms)
    levels = [replace(level, rooms=tuple(own)) for level, own in zip(levels, rooms, strict=True)]
    names = Names(level.storey.name for level in levels)
    places = {level.storey.name: _Places(level, building.spaces) for level in levels}
    flights = _named_flights(staircases(list(layout.flights.values()), levels), places, names)
    levels = [replace(one, exits=_named_exits(one, places[one.storey.name], names)) for one in levels]
    levels = [replace(one, doors=_named_doors(one, places[one.storey.name], names)) for one in levels]
    notes = [*layout.notes, *on_rooms.lines(), *on_doors.lines()]
    return replace(layout, levels=levels, flights=flights, notes=notes)


class _Places:
    """The rooms of a level that the plan names, and the spaces there that have no floor, such as shafts."""

    def __init__(self, level: Level, spaces: tuple[Space, ...]) -> None:
        z, taken = level.storey.elevation, {room.global_id for room in level.rooms}
        self._rooms = [room for room in level.rooms if room.is_named] + [
            Room(space.name, space.outline, unoccupied_use(space.name), True)
            for space in spaces
            if space.name and space.global_id not in taken and not (space.absence or space.is_external)
            if space.bottom < z + 1 < space.top and not level.storey.is_landing
        ]
        self._tree = shapely.STRtree([room.outline for room in self._rooms])

    def at(self, *places: Geometry) -> list[Room]:
        """The nearest to each of some places, if one is near."""
        nearest = (self._tree.query_nearest(place, _BESIDE) for place in places)
        return [self._rooms[min(indices)] for indices in nearest if len(indices)]

    def beside(self, door: Door) -> list[Room]:
        middle, _, across = planar.frame(door.opening.line)
        reach = across * (door.opening.depth / 2 + _BESIDE)
        return list(dict.fromkeys(self.at(*shapely.points([middle - reach, middle + reach]))))


def _own_name(door: Door) -> str:
    return next((one.name for one in door.stated if one.name), "")


def _named_doors(level: Level, places: _Places, names: Names) -> tuple[Door, ...]:
    """Without a name of its own, a door has that of the room which it serves: the one with fewer doors."""
    beside = [places.beside(door) for door in level.doors]
    counts = Counter(room.name for rooms in beside for room in rooms)
    beside = [sorted(rooms, key=lambda room: (counts[room.name], room.outline.area)) for rooms in beside]
    served = Counter(rooms[0].name for rooms in beside if rooms)
    found = []
    for door, rooms in zip(level.doors, beside, strict=True):
        if own := _own_name(door):
            name = names.distinct(own if has_words(own) else f"door {own}")
        elif rooms:
            told_apart = rooms if served[rooms[0].name] > 1 else rooms[:1]
            name = names.distinct(f"door {' to '.join(room.name for room in told_apart)}"[:_LONGEST])
        else:
            name = names.numbered("door")
        found.append(door._replace(name=name))
    return tuple(found)


def _named_exits(level: Level, places: _Places, names: Names) -> dict[str, Geometry]:
    """After the name of its door, or else the room that it leads out of, or else its door's mark."""
    found = {}
    for numbered, area in level.exits.items():
        kind = numbered.rpartition("-")[0]
        doors = [door for door in level.doors if door.opening.area.dwithin(area, 0.05)]
        own = [name for door in doors if (name := _own_name(door))]
        rooms = [room for door in doors for room in places.beside(door)] if doors else places.at(area)
        called = [*filter(has_words, own), *(room.name for room in rooms), *own]
        found[names.distinct(f"{kind} {called[0]}") if called else names.numbered(kind)] = area
    return found


def _named_flights(stairs: list[list[Flight]], places: dict[str, _Places], names: Names) -> dict[str, Flight]:
    """A stair is called after its stairwell, or else as the model calls it, or else after its room."""
    owners, found = Counter(name for stair in stairs for name in {flight.part_of for flight in stair}), {}
    for stair in stairs:
        kind = "ramp" if all(flight.kind == "ramps" for flight in stair) else "stair"
        rooms = [
            room
            for flight in stair
            for level, end in zip(flight.levels, flight.ends, strict=True)
            for room in places[level].at(end.strip(0, _BESIDE).centroid, flight.footprint.centroid)
        ]
        wells = [room.name for room in rooms if unoccupied_use(room.name) == STAIR]
        own = [
            flight.part_of for flight in stair if has_words(flight.part_of) and owners[flight.part_of] == 1
        ]
        called = [*([_shared_start(wells)] if wells else []), *own, *(f"{kind} in {r.name}" for r in rooms)]
        name = names.distinct(called[0]) if called else names.numbered(kind)
        for number, flight in enumerate(stair, 1):
            found[names.distinct(f"{name} flight {number}")] = replace(flight, part_of=name)
    return found


def _shared_start(names: list[str]) -> str:
    """As "East stair" for "East stair 0.01" and "East stair 1.01". If that is one word, the first name."""
    shared = takewhile(lambda words: len(set(words)) == 1, zip(*map(str.split, names), strict=False))
    words = " ".join(word for word, *_ in shared).rstrip(" -,/").split()
    return " ".join(words) if words[1:] else names[0]
