"""From `levels`, flights and lifts as written to a `Building` whose surfaces meet exactly."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import Building, Flight, Kind, Lift, Surface
from anticipate_cli.network.areas import unite
from anticipate_cli.scenario.checks.headroom import check_headroom
from anticipate_cli.scenario.faults import Fault, Mark, Note, at, on_level
from anticipate_cli.scenario.geometry import flights
from anticipate_cli.scenario.geometry.edges import Edge, floor_to_add, outward_normal
from anticipate_cli.scenario.geometry.floor import read_floor
from anticipate_cli.scenario.language import building
from anticipate_cli.scenario.language.scenario import Scenario

_KINDS: dict[str, Kind] = {"stairs": "stairs", "ramps": "ramp", "escalators": "escalator"}
_WALKING_ON_A_SLOPE, _WALKING_ON_THE_LEVEL = 0.25, 0.75
_LEAST_CAR_AREA = 0.15
"""Square metres for each passenger, below which a car cannot be filled."""


class BuildingReader:
    """Reads a building, and keeps what it has so far. Notes are added to `notes`."""

    def __init__(self, scenario: Scenario, notes: list[Note]) -> None:
        self._scenario, self._notes = scenario, notes
        self._surfaces: list[Surface] = []
        self._flights: list[Flight] = []
        self._lifts: list[Lift] = []
        self._edges: list[Edge] = []
        self._taken: list[list[Geometry]] = [[] for _ in scenario.levels or ()]

    @property
    def so_far(self) -> Building:
        return Building(tuple(self._surfaces), tuple(self._flights), tuple(self._lifts))

    def read(self) -> Building:
        """The building, with flights and lifts taken out of its levels, and their edges joined to them."""
        self._read_levels()
        for section in building.FLIGHTS:
            for name, flight in (getattr(self._scenario, section) or {}).items():
                with at(section, name):
                    self._add_flight(section, name, flight)
        for name, lift in (self._scenario.lifts or {}).items():
            with at("lifts", name):
                self._add_lift(name, lift)
        # Flights that cross are refused first, since they also take the floor from each other's edges.
        check_headroom(self.so_far, first=len(self._taken))
        for level in range(len(self._taken)):
            self._join(level)
        check_headroom(self.so_far)
        return self.so_far

    def _read_levels(self) -> None:
        areas: dict[tuple, Geometry] = {}
        for name, level in (self._scenario.levels or {}).items():
            if (plan := (level.walkable, level.obstacles, level.raster)) not in areas:
                with at("levels", name):
                    areas[plan] = read_floor(level, self._scenario.folder).area
            self._surfaces.append(Surface(name, "level", areas[plan], level.elevation))

    def _add_flight(self, section: str, name: str, written: building.Flight) -> None:
        numbers = []
        for key, end in written.ends.items():
            with at(key, "level"):
                numbers.append(self._scenario.level_number(end.level))
        first, second = (self._surfaces[number] for number in numbers)
        kind, edges, rise = (
            _KINDS[section],
            flights.matched_edges(written),
            second.elevation - first.elevation,
        )
        flights.check_slope(kind, edges, rise, [first.name, second.name])
        flight = Flight(len(self._surfaces), (numbers[0], numbers[1]), edges, part_of=written.part_of or "")
        area = flights.footprint(edges)
        if written.flow is not None:
            flight = replace(flight, flow=written.flow)
        if isinstance(written, building.Escalator):
            usual = _WALKING_ON_THE_LEVEL if abs(rise) < flights.LEAST_RISE else _WALKING_ON_A_SLOPE
            walking = usual if written.walking is None else written.walking
            flight = replace(flight, speed=written.speed, walking_share=walking)
        self._flights.append(flight)
        self._surfaces.append(Surface(name, kind, area, first.elevation))
        for key, level, line in zip(written.ends, numbers, edges, strict=True):
            self._taken[level].append(area)
            outward = outward_normal(line, area)
            self._edges.append(
                Edge(
                    (section, name, key, "edge"), f"{kind} {name!r}", level, line, outward, flights.FLIGHT_GAP
                )
            )

    def _add_lift(self, name: str, written: building.Lift) -> None:
        stops, (car, door) = self._stops(written), flights.read_car(written, self._scenario.folder)
        heights = [self._surfaces[stop].elevation for stop in stops]
        motion = written.speed, written.acceleration, written.door_time
        self._lifts.append(Lift(len(self._surfaces), door, stops, written.capacity, *motion))
        self._surfaces.append(Surface(name, "lift", car, heights[0]))
        for level, taken in zip(self._surfaces, self._taken, strict=False):
            if min(heights) <= level.elevation <= max(heights):
                taken.append(car)
        key, outward = ("lifts", name, "door"), outward_normal(door, car)
        self._edges += [Edge(key, f"lift {name!r}", stop, door, outward, flights.LIFT_GAP) for stop in stops]
        if car.area < _LEAST_CAR_AREA * written.capacity:
            text = f"The car of lift {name!r} has {car.area:.2g} m2, too little for its `capacity`."
            self._notes.append(Note(text, [Mark(car, "too small for its capacity", stops[0])]))

    def _stops(self, written: building.Lift) -> tuple[int, ...]:
        stops: list[int] = []
        for index, name in enumerate(written.levels):
            with at("levels", index):
                new = self._surfaces[number := self._scenario.level_number(name)]
                for old in (self._surfaces[stop] for stop in stops):
                    if abs(old.elevation - new.elevation) < flights.LEAST_RISE:
                        same = "is listed twice" if old is new else f"has the same elevation as {old.name!r}"
                        raise Fault(f"level {new.name!r} {same}")
            stops.append(number)
        if len(stops) < 2:
            raise Fault(f"a lift needs at least two stops, but has only {written.levels[0]!r}", "levels")
        return tuple(stops)

    def _join(self, number: int) -> None:
        if not self._taken[number]:
            return
        level, taken = self._surfaces[number], shapely.union_all(self._taken[number])
        floor, added = unite([level.area.difference(taken)]), []
        if floor.is_empty:
            marks = [Mark(level.area, "no floor left", number)]
            raise Fault(
                "no floor is left once its flights and lifts are taken out", "levels", level.name, marks=marks
            )
        for edge in (edge for edge in self._edges if edge.level == number):
            with at(*edge.key), on_level(number, level.name):
                added.append(floor_to_add(edge, floor, taken, level.name, self._notes))
        whole = shapely.union_all(np.array([level.area, *added], object)).difference(taken)
        # A corner that misses a flight's by a rounding error can make GEOS take them for overlapping.
        area = shapely.snap(_without_slivers(unite([whole])), taken, 1e-9)
        self._surfaces[number] = replace(level, area=area)


def _without_slivers(area: Geometry) -> Geometry:
    """Rounding leaves slivers where a slanted flight is taken out along the outline of a floor."""
    kept = area.buffer(-1e-5, join_style="mitre").buffer(1e-5, join_style="mitre")
    return area if abs(kept.length - area.length) < 1e-3 else unite([kept])
