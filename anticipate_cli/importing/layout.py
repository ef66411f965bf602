"""What is simulated of a building: the levels and flights from which people can get out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.importing import exits, planar
from anticipate_cli.importing.building import NOTHING, STEP, Building, Flight, ModelDoor, Opening, Storey
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.served import CLEARANCE, Served, cores_of, served_by
from anticipate_cli.importing.stairs.joining import joined, with_headroom
from anticipate_cli.importing.stairs.landings import with_landings
from anticipate_cli.importing.storey_notes import blocked_door_notes, notes_of
from anticipate_cli.importing.ways_out import DECLARE, with_ways_out
from anticipate_cli.network.areas import unite

_DEEPEST_LANDING = 2.5
"""Metres from a flight, or half as much again as the flight is wide."""


class Room(NamedTuple):
    name: str
    outline: Geometry
    """It counts only where it is floor."""
    use: str
    is_named: bool
    """Whether its name comes from the plan."""
    global_id: str = ""
    """That of the model's space."""


class Door(NamedTuple):
    name: str
    opening: Opening
    """Its line runs from wall to wall."""
    width: float
    """The length of that line which is floor, m."""
    stated: tuple[ModelDoor, ...]
    """The doors of the model that it stands for."""


@dataclass(frozen=True)
class Level:
    storey: Storey
    floor: Geometry
    """What has a way to an exit."""
    start: Geometry
    """Where people can start, away from exits and flights. Empty on a storey that they only pass through."""
    exits: dict[str, Geometry]
    stairs: Geometry
    """Those that are part of the floor."""
    closed_off: Geometry
    served: Geometry
    """Where the centre of a body has a way out."""
    out_of_reach: Geometry
    """The pockets of the floor in which a body fits, but has no way out."""
    rooms: tuple[Room, ...] = ()
    doors: tuple[Door, ...] = ()


@dataclass(frozen=True)
class SimulatedBuilding:
    levels: list[Level]
    """The storeys from the lowest up, and then the landings."""
    flights: dict[str, Flight]
    unused: list[Flight]
    """The flights of the plan that are left out."""
    notes: list[str]

    @property
    def storeys(self) -> list[Level]:
        return [level for level in self.levels if not level.storey.is_landing]


def lay_out(building: Building, options: Options, refused: Sequence[Flight] = ()) -> SimulatedBuilding:
    """Join the storeys, give them exits, and leave out what has no way to one.

    Args:
        building: As it was read.
        options: Its storeys and exits count.
        refused: Flights of an earlier layout that are not to be used.
    """
    names = {exits.storey_named(building.storeys, name).name for name in options.storeys}
    levels, flights = with_landings(building)
    levels = [
        level
        for level in levels
        if level.is_landing or level.is_outdoors or level.name in (names or [level.name])
    ]
    storeys = [level for level in levels if not level.is_landing and not level.is_outdoors]
    if not any(len(cores_of(storey.floor)) for storey in storeys):
        raise InputError(
            f"the walls of {storeys[0].name} enclose no room. Check the unit and the walls, close wider gaps "
            "with --gap METRES, or choose another --storey.\n  " + "\n  ".join(notes_of(storeys))
        )
    usable = [flight for flight in flights if not any(_is_same(flight, other) for other in refused)]
    levels, usable = joined(levels, usable)
    notes: list[str] = []
    levels, ways_out, by_stairs = with_ways_out(building, levels, usable, options.exits, notes)
    found = served_by(levels, usable, ways_out)
    # Only what is kept can be in the way of another surface.
    levels = with_headroom([level for level in levels if len(found.served[level.name])], found.flights)
    found = served_by(levels, found.flights, ways_out)
    if not (levels := [level for level in levels if len(found.served[level.name])]):
        raise InputError("no exit is wide enough to be reached. Check the unit, or give --exit X,Y")
    if sum(not level.is_landing for level in levels) == 1:
        # Stairs that lead to no second storey are of no use, and neither are their landings.
        levels, found = levels[:1], served_by(levels[:1], [], ways_out)
    kept = [storey for storey in storeys if storey.name in [level.name for level in levels]]
    unused = [flight for flight in flights if not any(_is_same(flight, other) for other in found.flights)]
    notes = building.notes + notes
    if lost := [storey.name for storey in storeys if storey.name not in [other.name for other in kept]]:
        notes.append(
            f"Left out, as no flight joins them to a way out: the storeys {', '.join(lost)}. {DECLARE}"
        )
    if not names and (missed := [f.place for f in unused if not _is_within_a_storey(f, storeys)]):
        notes.append(
            f"Left out, as they join no two floors with a way out: the flights at {'; '.join(missed)}."
        )
    numbers = {kind: count(1) for kind in ("exit", "stair-head", "stairs", "ramps")}
    result = []
    for level in levels:
        kind, served = "stair-head" if level.name in by_stairs else "exit", found.served[level.name]
        areas = [area for area in ways_out.get(level.name, []) if shapely.dwithin(served, area, 0.01).any()]
        named = {f"{kind}-{next(numbers[kind])}": area for area in sorted(areas, key=lambda a: a.bounds)}
        result.append(_level(level, found, named, notes))
        notes += blocked_door_notes(
            level, served, [a for a in ways_out.get(level.name, []) if a not in areas]
        )
    passed = [
        one.storey.name for one in result if not one.storey.is_landing and _is_passed(one, found.flights)
    ]
    if passed and any(storey.name not in passed for storey in kept):
        result = [replace(one, start=NOTHING) if one.storey.name in passed else one for one in result]
        notes.append(f"No example people start on what is only a part of the stairs: {', '.join(passed)}.")
    notes = notes_of(kept, passed) + notes
    flights = sorted(found.flights, key=lambda flight: (flight.bottom, flight.footprint.bounds))
    return SimulatedBuilding(result, {f"{f.kind}-{next(numbers[f.kind])}": f for f in flights}, unused, notes)


def _is_passed(level: Level, flights: list[Flight]) -> bool:
    """Whether a storey is no more than landings, though it may have a door to the outside."""
    storey = level.storey
    outer = planar.grown(planar.united(storey.exits), 0.05)
    own = [(f, f.levels.index(storey.name)) for f in flights if storey.name in f.levels]
    if not own or not all(outer.intersects(door.area) for door in storey.doors):
        return False
    if not storey.is_declared and len({side for _, side in own}) == 2:  # stairs lead both up and down
        return True
    edges = [flight.ends[side].line for flight, side in own]
    near = planar.united(edge.buffer(max(_DEEPEST_LANDING, 1.5 * edge.length)) for edge in edges)
    return bool(
        (level.floor - storey.outdoors - near).area < 0.1 * (level.floor - storey.outdoors).area + 0.01
    )


def _is_same(flight: Flight, fitted: Flight) -> bool:
    is_at_its_height = fitted.bottom < (flight.bottom + flight.top) / 2 < fitted.top
    return is_at_its_height and flight.footprint.contains(fitted.footprint.centroid)


def _is_within_a_storey(flight: Flight, storeys: list[Storey]) -> bool:
    return any(s.elevation - STEP < flight.bottom and flight.top < s.elevation + STEP for s in storeys)


def _level(storey: Storey, found: Served, ways_out: dict[str, Geometry], notes: list[str]) -> Level:
    served, rest = shapely.MultiPolygon(found.served[storey.name]), found.closed_off[storey.name]
    rest = rest[~shapely.covers(storey.outdoors, rest)]
    near = planar.parts(storey.floor & planar.grown(served, 2 * CLEARANCE))
    floor = planar.united(near[shapely.intersects(near, served)])
    if storey.walls.is_empty:  # a floor that is given as such is kept whole
        floor = storey.floor
    closed_off = planar.united(planar.grown(rest, CLEARANCE))
    if len(rest):
        x, y = max(rest, key=shapely.area).representative_point().coords[0]
        notes.append(
            f"Left out of {storey.name}: {closed_off.area:,.1f} m2 with no way to an exit, in {len(rest)} "
            f"place(s). The largest is at {x:.1f},{y:.1f}. Override: --exit X,Y"
        )
    edges = [f.footprint for f in found.flights if storey.name in f.levels]
    doorsteps = planar.united([*ways_out.values(), *storey.exits])
    indoors = planar.united([served - storey.outdoors]) if storey.outdoors else served
    start = indoors - planar.united(
        [planar.grown(doorsteps, exits.EXIT_SIZE), *planar.grown(np.array(edges, object), CLEARANCE)]
    )
    slow = planar.opened(planar.united([(storey.stairs & floor) - planar.united(ways_out.values())]), 0.1)
    pockets = cores_of(floor, 0)
    return Level(
        storey,
        unite([floor]),
        start if start.area > indoors.area / 4 else (indoors or served) & floor,
        ways_out,
        slow,
        closed_off,
        served,
        planar.united(planar.grown(pockets[~shapely.intersects(pockets, served)], CLEARANCE)),
    )
