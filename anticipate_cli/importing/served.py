"""From where a body can get to an exit, over any flights."""

import functools
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli import building
from anticipate_cli.building import Surface
from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Flight, Storey
from anticipate_cli.model import Model
from anticipate_cli.network.crossings import StandingRoom
from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.network.reach import Reach, Walker
from anticipate_cli.network.targets import rooms_at
from anticipate_cli.scene import Floor

CLEARANCE = Model.model_validate({"preset": "calibrated"}).radius + 0.02
_SMALLEST_ROOM = 1.0
"""Square metres. Anything smaller is the inside of a column or a duct."""


class Served(NamedTuple):
    served: dict[str, np.ndarray]
    """For each level, the areas within which the centre of a body has a way out."""
    closed_off: dict[str, np.ndarray]
    flights: list[Flight]
    """Those that can be walked from end to end, and have a way out."""


@functools.lru_cache(512)  # asked again for every level whenever one of them changes
def cores_of(floor: Geometry, smallest: float = _SMALLEST_ROOM) -> np.ndarray:
    """The areas within each of which the centre of a body can move freely."""
    cores = planar.parts(planar.grown(floor, -CLEARANCE))
    return cores[shapely.area(planar.grown(cores, CLEARANCE)) >= smallest]


def served_by(levels: list[Storey], flights: list[Flight], exits: dict[str, list[Geometry]]) -> Served:
    """What has a way to the exits of some levels, by the same test that a scenario's routes must pass."""
    names = [level.name for level in levels]
    flights = [one for one in flights if _meets_floors(one, levels)]
    reach, walker, found = _reach_of(levels, flights), Walker(CLEARANCE), set[StandingRoom]()
    for number, name in enumerate(names):
        rooms = reach.standings[number].rooms(CLEARANCE)
        for area in exits.get(name, []):
            for room in np.flatnonzero(shapely.dwithin(rooms, area, 0.01)).tolist():
                found.update(() if (number, room) in found else reach.ways((number, room), walker))
    served, closed_off = {}, {}
    for number, level in enumerate(levels):
        floor = reach.layout.floors[number].area
        cores = cores_of(floor, 0) if level.is_landing else cores_of(floor)
        points = shapely.get_coordinates(shapely.point_on_surface(cores))
        rooms = rooms_at(reach.standings[number], points, CLEARANCE).tolist()
        is_served = np.array([(number, room) in found for room in rooms], bool)
        served[level.name], closed_off[level.name] = cores[is_served], cores[~is_served]
    reached = {surface for surface, _ in found}
    used = [
        flight
        for surface, flight in enumerate(flights, len(levels))
        if surface in reached and all(len(served[name]) for name in flight.levels)
    ]
    return Served(served, closed_off, used)


def _meets_floors(flight: Flight, levels: list[Storey]) -> bool:
    own = {level.name: level for level in levels}
    ends = zip(flight.levels, flight.ends, strict=False)
    return sum(name in own and _has_floor(own[name], end.strip(0, 0.1)) for name, end in ends) == 2


def _reach_of(levels: list[Storey], flights: list[Flight]) -> Reach:
    surfaces, joined, names = [], [], [level.name for level in levels]
    for level in levels:
        # The first steps of each flight count as floor, since a body stands partly on them.
        ends = [one.ends[one.levels.index(level.name)] for one in flights if level.name in one.levels]
        steps = [end.strip(-3 * CLEARANCE, 0.005) for end in ends]
        surfaces.append(
            Surface(level.name, "level", planar.united([level.floor, *steps]) if steps else level.floor)
        )
    for one in flights:
        foot, head = (((x0, y0), (x1, y1)) for (x0, y0), (x1, y1) in (one.foot.tolist(), one.head.tolist()))
        lower, upper = map(names.index, one.levels)
        joined.append(building.Flight(len(surfaces), (lower, upper), (foot, head)))
        surfaces.append(Surface(one.place, "stairs", one.footprint))
    return Reach(BuiltGeometry(Floor(surfaces[0].area), building.Building(tuple(surfaces), tuple(joined))))


def _has_floor(level: Storey, area: Geometry) -> bool:
    return bool(level.floor.intersection(area).area > area.area / 2)
