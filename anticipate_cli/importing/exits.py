"""Where people are out: at doors and outside stairs on the ground, where the user says, or at stairs."""

import shlex
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.importing import planar
from anticipate_cli.importing.building import STEP, Flight, Storey
from anticipate_cli.importing.options import XY, Placed
from anticipate_cli.importing.served import CLEARANCE, cores_of
from anticipate_cli.scenario.faults import suggestion

EXIT_SIZE = 1.0
_HIGHEST_DOOR = 2.0
"""Metres above the ground storey. Outer doors further up lead to balconies."""


def storey_named(storeys: Sequence[Storey], name: str) -> Storey:
    for storey in storeys:
        if storey.name.casefold() == name.casefold():
            return storey
    raise InputError(f"there is no storey {name!r}. {suggestion(name, [s.name for s in storeys])}")


def ground_storey(storeys: Sequence[Storey]) -> Storey:
    """Of those with doors to the outside, the nearest to elevation 0."""
    return min(storeys, key=lambda s: (s.floor.is_empty, not s.exits, abs(s.elevation)))


class Grounds:
    """The ground storey of each building on a site. Buildings are apart if none of their storeys overlap."""

    def __init__(self, storeys: Sequence[Storey]) -> None:
        self.main = ground_storey(storeys)
        self._buildings, self._grounds = [], []
        shapes = [shape for s in storeys for shape in (s.floor - s.outdoors, s.walls, *s.exits)]
        for building in planar.parts(planar.grown(planar.united(shapes), 0.01)):
            if own := [storey for storey in storeys if any(map(building.intersects, storey.exits))]:
                self._buildings.append(building)
                self._grounds.append(ground_storey(own))

    def at(self, place: Geometry) -> Storey:
        """That of the nearest building with an outer door."""
        return (
            self._grounds[np.argmin(shapely.distance(self._buildings, place))] if self._grounds else self.main
        )


def found_exits(
    storeys: Sequence[Storey], flights: Sequence[Flight], grounds: Grounds, notes: list[str]
) -> dict[str, list[Geometry]]:
    """For each storey, the outer doors that are not above the ground, and the feet of outside stairs."""
    found, below_a_storey = {}, {storey.name for storey in storeys}
    for flight in sorted(flights, key=lambda flight: -flight.top):
        if flight.levels[1] in below_a_storey:
            below_a_storey.add(flight.levels[0])
    for storey in storeys:
        doors = [
            area for area in storey.exits if storey.elevation <= grounds.at(area).elevation + _HIGHEST_DOOR
        ]
        if doors and storey.elevation > grounds.main.elevation + _HIGHEST_DOOR:
            notes.append(
                f"{storey.name}: {len(doors)} outer door(s) are the lowest of a separate building, and "
                "so are taken for exits. Override: --exit STOREY:X,Y for every exit"
            )
        rising = [f for f in flights if f.levels[0] == storey.name and f.levels[1] in below_a_storey]
        steps = planar.united(flight.ends[0].strip(0, EXIT_SIZE) for flight in rising)
        if feet := list(filter(steps.intersects, storey.stair_feet)):
            places = "; ".join("{:.1f},{:.1f}".format(*foot.centroid.coords[0]) for foot in feet)
            notes.append(
                f"Outside stairs reach the ground at {places}, and people are out at their foot. "
                "Override: --exit STOREY:X,Y for every exit"
            )
        found[storey.name] = doors + feet
    return found


def balcony_notes(storey: Storey, exits: list[Geometry]) -> list[str]:
    """On the outer doors that are not among a storey's exits, and lead to no outside stairs."""
    doors = [area for area in storey.exits if area not in exits and not area.dwithin(storey.outdoors, 0.1)]
    if not doors:
        return []
    x, y = doors[0].centroid.coords[0]
    return [
        f"{storey.name}: {len(doors)} outer door(s) are taken to lead to balconies, and are no exits. "
        f"Override: --exit {shlex.quote(f'{storey.name}:{x:.1f},{y:.1f}')}, and so for every exit"
    ]


def given_exits(
    storeys: Sequence[Storey], ground: Storey, places: tuple[Placed, ...]
) -> dict[str, list[Geometry]]:
    exits: dict[str, list[Geometry]] = {}
    for point, name in places:
        storey = storey_named(storeys, name) if name else ground
        exits.setdefault(storey.name, []).append(_exit_at(point, storey))
    return exits


def stair_heads(storey: Storey, flights: Sequence[Flight], ground: float) -> list[Geometry]:
    """The first step of each flight from a storey towards the ground, and the floor before it."""
    up, down = (
        [e.strip(-0.3, 0.4) for f in flights if abs((e := f.ends[k]).z - storey.elevation) < STEP]
        for k in (0, 1)
    )
    heads = [area for area in (up if storey.elevation < ground else down) if area.intersects(storey.floor)]
    # A model has no floor where its stairs are, so there the floor around them serves.
    marks = [
        m if m.intersection(storey.floor).area > m.area / 2 else planar.grown(m, 0.5)
        for m in planar.parts(storey.stairs)
    ]
    return heads or [
        max(parts, key=shapely.area) for m in marks if len(parts := planar.parts(m & storey.floor))
    ]


def made_up_exit(storey: Storey, notes: list[str]) -> Geometry:
    """In a far corner of the largest room."""
    largest = max(cores_of(storey.floor), key=shapely.area)
    corner = max(shapely.points(largest.exterior.coords), key=largest.centroid.distance)
    area = _square_on(corner, planar.grown(largest, CLEARANCE))
    x, y = area.centroid.coords[0]
    notes.append(
        f"Doubt: no door leads out of {storey.name}, so an exit is made up. Override: --exit {x:.1f},{y:.1f}"
    )
    return area


def _exit_at(point: XY, storey: Storey) -> Geometry:
    """The exit that was found there, or else a square on the nearest floor."""
    place = shapely.Point(point)
    known = (*storey.exits, *storey.stair_feet)
    if known and (found := min(known, key=place.distance)).distance(place) < EXIT_SIZE:
        return found
    way = shapely.shortest_line(shapely.MultiPolygon(cores_of(storey.floor)), place)
    if way is None or way.length > 2 * EXIT_SIZE:
        bounds = "x = {0:.1f} to {2:.1f}, y = {1:.1f} to {3:.1f}".format(*np.nan_to_num(storey.floor.bounds))
        raise InputError(
            f"--exit {point[0]:g},{point[1]:g} is not at the floor of {storey.name}, which spans {bounds} m"
        )
    return _square_on(shapely.get_point(way, 0), storey.floor)


def _square_on(centre: Geometry, floor: Geometry) -> Geometry:
    """Without what lies behind a wall."""
    return min(planar.parts(planar.grown(centre, EXIT_SIZE / 2) & floor), key=centre.distance)
