"""Cutting a floor into rooms: at its doors, at the ends of its flights, at its lifts, and at its necks."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
import shapely
import shapely.ops
from shapely import Geometry

from anticipate_cli.building import Building, Line
from anticipate_cli.network.exits import exit_openings
from anticipate_cli.network.necks import INSET, Mouth, find_gaps_between_piers, find_narrowings, find_necks
from anticipate_cli.network.portals import INTO_WALLS, Opening, Portal, declared_openings, normal_of

if TYPE_CHECKING:
    from anticipate_cli.scene import Door, Floor, Target

NO_ROOM = -1
_CUT = 0.002
"""Metres: half the thickness of the gap that a portal leaves between two rooms."""
_BESIDE = 0.3
"""Metres. A room lies at a portal if it comes this close to the portal's side."""


class Room(NamedTuple):
    """A part of one surface within which people pass no portal. A flight or a lift's car is one too."""

    level: int
    shape: Geometry


@dataclass(frozen=True)
class Network:
    """The portals are those of `declared_openings`, in that order, and then the necks."""

    rooms: tuple[Room, ...] = ()
    portals: tuple[Portal, ...] = ()

    @classmethod
    def of(
        cls,
        floor: "Floor",
        building: Building | None,
        doors: "tuple[Door, ...]",
        targets: "Sequence[Target]" = (),
        necks: Literal["none", "clear", "all"] = "all",
    ) -> "Network":
        """Cut a floor or a building into rooms. A periodic floor stays one room.

        Args:
            floor: The floor, which is used if there is no building.
            building: Its levels, flights and lifts.
            doors: The doors that the scenario declares.
            targets: The floor before a wide exit among these may have a slight neck.
            necks: The necks to cut at. Slight ones count only with "all".
        """
        areas = [surface.area for surface in building.surfaces] if building else [floor.area]
        declared = declared_openings(building, doors)
        rooms: list[Room] = []
        for level, area in enumerate(areas):
            is_level = building is None or building.surfaces[level].kind == "level"
            lines = tuple(door.line for door in doors if door.level == level)
            if floor.periodic:
                shapes, cuts = [area], list[Line]()
            elif is_level and necks == "all":
                shapes, cuts = _cut_finely(area, lines, _mouths(level, area, declared, targets))
            else:
                shapes, cuts = _cut(area, lines, is_level and necks == "clear")
            rooms += [Room(level, shape) for shape in shapes]
            declared += [Opening("neck", "", level, level, line) for line in cuts]
        levels, shapes_of_all = np.array([room.level for room in rooms]), np.array([r.shape for r in rooms])
        portals = []
        for kind, name, level, beyond, line in declared:
            opening = open_part(line, areas[level])
            behind, forward = (
                _room_beside(opening, way * normal_of(line), shapes_of_all, levels == surface)
                for way, surface in ((-1, level), (1, beyond))
            )
            portals.append(Portal(kind, name, level, beyond, line, (behind, forward), opening.length))
        return cls(tuple(rooms), tuple(portals))


@functools.lru_cache(64)  # repeated storeys are cut once
def _cut(area: Geometry, doors: tuple[Line, ...], with_necks: bool) -> tuple[list[Geometry], list[Line]]:
    """The rooms of one surface, and the necks that part two of them."""
    parted, necks = _less(area, list(doors)), list[Line]()
    for find in (find_gaps_between_piers, find_necks) if with_necks else ():
        found = _parting(parted, find(parted))
        parted, necks = _less(parted, found), necks + found
    return _parts(parted), necks


@functools.lru_cache(64)
def _cut_finely(
    area: Geometry, doors: tuple[Line, ...], mouths: tuple[Mouth, ...]
) -> tuple[list[Geometry], list[Line]]:
    """The same, with the slight necks after the clear ones. Only necks from wall to wall count."""
    # The outline of a cut floor also runs along its doors and the edges of its flights, which are no walls.
    edges = [shapely.ops.substring(shape, INSET, -INSET) for shape, _ in mouths if shape.area == 0]
    walls = area.boundary
    shapely.prepare(walls)

    def between_walls(lines: list[Line]) -> list[Line]:
        on_outline = [line for line in lines if shapely.dwithin(walls, shapely.points(line), 2 * _CUT).all()]
        return [
            line for line in on_outline if not shapely.dwithin(edges, shapely.MultiPoint(line), _CUT).any()
        ]

    rooms, clear = _cut(area, doors, True)
    necks = between_walls(clear)
    parted = _less(area, [*doors, *necks])
    slight = _parting(parted, between_walls(find_narrowings(parted, mouths)))
    return (rooms, clear) if necks + slight == clear else (_parts(_less(parted, slight)), necks + slight)


def _mouths(
    level: int, area: Geometry, declared: list[Opening], targets: "Sequence[Target]"
) -> tuple[Mouth, ...]:
    lines = [shapely.LineString(one.line) for one in declared if one.level == level and one.kind == "flight"]
    exits = [
        opening for target in targets if target.level == level for opening in exit_openings(target, area)
    ]
    return (*dict.fromkeys((line, line.length) for line in lines), *exits)


def _parting(area: Geometry, lines: list[Line]) -> list[Line]:
    """Those lines that have different rooms on their two sides, if the floor is cut at all of them."""
    rooms = np.array(_parts(_less(area, lines)) if lines else [])
    sides = [
        {
            _room_beside(open_part(line, area), way * normal_of(line), rooms, np.ones(len(rooms), bool))
            for way in (-1, 1)
        }
        for line in lines
    ]
    return [line for line, beside in zip(lines, sides, strict=True) if len(beside - {NO_ROOM}) == 2]


def _less(area: Geometry, lines: list[Line]) -> Geometry:
    if not lines:
        return area
    ends = np.array(lines, float)
    along = np.diff(ends, axis=1) / np.linalg.norm(np.diff(ends, axis=1), axis=2, keepdims=True)
    longer = shapely.linestrings(ends + INTO_WALLS * along * np.array([-1, 1])[:, None])
    return area.difference(shapely.union_all(shapely.buffer(longer, _CUT, cap_style="flat")))


def _parts(area: Geometry) -> list[Geometry]:
    """The parts of a floor that are joined by nothing wider than a crack, from the south-west on."""
    cores = shapely.get_parts(area.buffer(-INSET, join_style="mitre", mitre_limit=1.5))
    cores = cores[~shapely.is_empty(cores)]
    if len(cores) <= 1 and shapely.get_num_geometries(area) == 1:
        return [area]
    rooms = []
    for core in cores:
        grown = core.buffer(INSET + _CUT / 2, join_style="mitre", mitre_limit=1.5)
        rooms.append(max(shapely.get_parts(area.intersection(grown)), key=shapely.area))
    return sorted(rooms, key=lambda room: room.bounds) or [area]


def open_part(line: Line, area: Geometry) -> Geometry:
    """The part of a line that is floor. The whole of it, if it lies along the floor's edge."""
    whole = shapely.LineString(line)
    near = area.intersection(whole.buffer(INTO_WALLS)).buffer(_CUT, join_style="mitre")
    part = whole.intersection(near)
    return part if part.length > 0 else whole


def _room_beside(opening: Geometry, normal: np.ndarray, shapes: np.ndarray, is_allowed: np.ndarray) -> int:
    longest = max(shapely.get_parts(opening), key=shapely.length)
    probe = shapely.Point(shapely.get_coordinates(longest.centroid)[0] + 1.5 * INSET * normal)
    allowed = np.flatnonzero(is_allowed)
    distance = shapely.distance(shapes[allowed], probe)
    return int(allowed[distance.argmin()]) if distance.min(initial=np.inf) < _BESIDE else NO_ROOM
