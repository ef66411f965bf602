"""Standing room: the part of the floor where the centre of a body can be."""

import copy

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli import periodic
from anticipate_cli.building import Line
from anticipate_cli.network.areas import polygons_of, unite
from anticipate_cli.scene import Floor

_FIT_TOLERANCE = 1e-5
"""Metres taken off a radius, so that a body fits a gap of exactly its own width."""
_SIZE_STEP = 0.01
"""Radii within one step of so many metres are checked together, as the largest of them."""
_POCKET_AREA = 0.5
"""Closed-off standing room under so many m2 is the inside of a hollow pillar or wall, not a room."""
CUT = 1e-4
"""Rooms end so many metres from the line of a door that parts them."""
APRON = 0.01
"""Rooms reach so many metres across the edge of a flight or a lift."""


class SizeClasses:
    """The largest radius in each centimetre of radius."""

    def __init__(self) -> None:
        self._largest: dict[float, float] = {}

    def add(self, radii: np.ndarray) -> None:
        """Extend the classes to these radii."""
        steps = _size_step(radii)
        for step in np.unique(steps):
            self._largest[step] = max(self._largest.get(step, 0.0), float(radii[steps == step].max()))

    def of(self, radius: np.ndarray) -> list[tuple[float, np.ndarray]]:
        """For each class of these radii: the scene's largest radius in it, and the rows that are in it."""
        steps = _size_step(radius)
        return [(self._largest[step], np.flatnonzero(steps == step)) for step in np.unique(steps)]


class Standing:
    """The standing room of a floor for each radius. A periodic floor is laid out over several laps.

    Args:
        floor: The floor of one surface.
        sizes: The sizes of the scene's bodies.
        edges: The parts of its outline that are no walls.
        barriers: Lines across which nobody may be put, by name.
        cuts: The lines of doors that part its rooms.
    """

    def __init__(
        self,
        floor: Floor,
        sizes: SizeClasses,
        edges: Geometry,
        barriers: dict[str, Geometry],
        cuts: list[Line],
    ) -> None:
        self.floor, self.size_classes, self.barriers, self._edges = floor, sizes.of, barriers, edges
        self.area = self.laps(floor.area)
        shapely.prepare(self.area)
        self.cuts = self.laps(shapely.MultiLineString(cuts))
        self._lines = self.laps(shapely.union_all([edges, *barriers.values()]))
        self._walls = self.area.boundary
        if not edges.is_empty:
            # The ends of an edge are walls too, also where two flights lie side by side.
            ends = shapely.points(shapely.get_coordinates(edges))
            walls = self._walls.difference(edges.buffer(CUT, cap_style="flat"))
            self._walls = shapely.GeometryCollection([*shapely.get_parts(walls), *ends])
        self._rooms: dict[float, np.ndarray] = {}
        self._across_lines: dict[float, Geometry] = {}
        self.walls_only = self
        self.static_bodies: Geometry = shapely.Polygon()
        self._static = np.empty(0, object), np.empty(0)

    def with_static(self, position: np.ndarray, radius: np.ndarray) -> "Standing":
        """The same floor with static people as obstacles, given their (n, 2) centres and their radii."""
        blocked, shifts = copy.copy(self.walls_only), periodic.lap_shifts(self.floor.period)
        blocked._rooms = {}
        blocked._static = shapely.points(np.vstack(position + shifts[:, None])), np.tile(radius, len(shifts))
        blocked.static_bodies = shapely.geometrycollections(shapely.buffer(*blocked._static))
        shapely.prepare(blocked.static_bodies)
        return blocked

    def laps(self, shape: Geometry) -> Geometry:
        """The shape in every lap that is laid out."""
        if not self.floor.periodic or shape.is_empty:
            return shape
        copies = periodic.copies(shape, self.floor.period)
        return unite(copies) if shape.area else shapely.union_all(copies)

    def rooms(self, radius: float) -> np.ndarray:
        """Polygons within each of which a centre can move freely, and between which it cannot."""
        if radius not in self._rooms:
            if self.walls_only is self:
                room = self._between_walls(radius - _FIT_TOLERANCE)
            else:
                centres, radii = self._static
                taken = shapely.union_all(shapely.buffer(centres, radii + radius - _FIT_TOLERANCE))
                room = polygons_of(self.walls_only.all_rooms(radius).difference(taken))
            self._rooms[radius] = shapely.get_parts(room)
            shapely.prepare(self._rooms[radius])
        return self._rooms[radius]

    def all_rooms(self, radius: float) -> Geometry:
        """The rooms as one shape."""
        whole = shapely.MultiPolygon(list(self.rooms(radius)))
        shapely.prepare(whole)
        return whole

    def off_lines(self, room: Geometry, radius: float) -> Geometry:
        """The part of some standing room in which a body lies across no door and no edge."""
        if not self._lines.is_empty:
            if radius not in self._across_lines:
                self._across_lines[radius] = self._lines.buffer(radius)
            room = polygons_of(room.difference(self._across_lines[radius]))
        shapely.prepare(room)
        return room

    def within(self, region: Geometry, radius: float) -> Geometry:
        """The part of a region where a centre can be, pockets left out. It may be empty."""
        if self.floor.periodic:
            region = region.intersection(self.floor.area.envelope)
        rooms = self.rooms(radius)[self.rooms_and_pockets(region, radius)[0]]
        room = polygons_of(shapely.GeometryCollection(list(shapely.intersection(rooms, region))))
        return self.off_lines(room, radius)

    def for_entering(self, region: Geometry, radius: float) -> Geometry:
        """The region less its pockets and its doorways, so that nobody enters in one."""
        if len(pockets := self.rooms(radius)[self.rooms_and_pockets(region, radius)[1]]):
            region = region.difference(shapely.union_all(pockets).buffer(radius / 2))
        return self.off_lines(region, radius)

    def rooms_and_pockets(self, region: Geometry, radius: float) -> tuple[np.ndarray, np.ndarray]:
        """The indices of the rooms and the pockets that a region covers. Pockets alone count as rooms."""
        rooms = self.rooms(radius)
        found = np.flatnonzero(shapely.intersects(rooms, region))
        found = found[~shapely.touches(rooms[found], region)]
        is_pocket = shapely.area(rooms[found]) <= _POCKET_AREA
        is_pocket &= ~shapely.dwithin(rooms[found], self._lines, 2 * CUT)
        is_pocket &= not is_pocket.all()
        return found[~is_pocket], found[is_pocket]

    def clearance(self, positions: np.ndarray) -> np.ndarray:
        """Metres from each of the (n, 2) positions to the nearest wall; -1 off the floor."""
        edge = self._walls
        shapely.prepare(edge)
        distance = shapely.length(shapely.shortest_line(edge, shapely.points(positions)))
        return np.where(shapely.intersects_xy(self.floor.area, *positions.T), distance, -1)

    def _between_walls(self, radius: float) -> Geometry:
        if self._edges.is_empty:
            room = _shrunk(self.area, radius)
        else:
            floor = self.area.union(self._edges.buffer(APRON, cap_style="flat"))
            room = floor.difference(
                shapely.union_all(shapely.buffer(shapely.get_parts(self._walls), radius, quad_segs=16))
            )
        return polygons_of(room if self.cuts.is_empty else room.difference(self.cuts.buffer(CUT)))


def _size_step(radius: np.ndarray) -> np.ndarray:
    return np.ceil(radius / _SIZE_STEP - 1e-6)


def _shrunk(area: Geometry, by: float) -> Geometry:
    """A negative buffer. Ring by ring is several times quicker for a floor with many obstacles."""
    parts = []
    for part in shapely.get_parts(area):
        shell, *holes = shapely.polygons(shapely.get_rings(part))
        parts.append(shell.buffer(-by).difference(shapely.union_all([hole.buffer(by) for hole in holes])))
    return polygons_of(shapely.GeometryCollection(parts))
