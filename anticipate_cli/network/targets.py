"""Whether a body can get to a target within one room, decided on the exact shapes."""

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.model import POINT_REACH
from anticipate_cli.network.standing import Standing
from anticipate_cli.scene import Target

_TOUCH_TOLERANCE = 1e-3
"""Shapes within so many metres of each other touch."""
_TIE = 0.1
"""Two rooms are equally near to something if their distances differ by less than so many metres."""


def rooms_at(standing: Standing, positions: np.ndarray, radius: float) -> np.ndarray:
    """For each position, the index of its room in `standing.rooms(radius)`; -1 if it is in none."""
    rooms, found = standing.rooms(radius), np.full(len(positions), -1)
    points = shapely.points(positions)
    room, inside = shapely.STRtree(points).query(rooms, "intersects")
    found[inside] = room
    if len(rest := np.flatnonzero(found < 0)):
        near, room = shapely.STRtree(rooms).query_nearest(
            points[rest], max_distance=radius, all_matches=False
        )
        found[rest[near]] = room
    return found


def can_reach(standing: Standing, room: Geometry, radius: float, target: Target) -> bool:
    """Whether a body gets to a target.

    Args:
        standing: The standing room of the floor, with or without static people as obstacles.
        room: The one of `standing.rooms(radius)` in which the body starts.
        radius: The body's radius, m.
        target: A place, or a direction.
    """
    if target.shape is None:
        assert target.direction is not None
        return _can_follow(standing, room, radius, target.direction)
    shape = standing.laps(target.shape)
    if room.intersects(shape):
        return True
    return any(_comes_close(standing, room, radius, part) for part in shapely.get_parts(shape))


def _can_follow(standing: Standing, room: Geometry, radius: float, direction: tuple[float, float]) -> bool:
    """A direction leads round a periodic floor, or else to the floor's far end in x or in y."""
    short = np.reshape(abs(shapely.total_bounds(standing.rooms(radius)) - room.bounds), (2, 2))
    is_at_end = [step != 0 and short[int(step > 0), axis] < _TIE for axis, step in enumerate(direction)]
    if standing.floor.periodic and direction[0] != 0:
        return bool(is_at_end[0] or room.bounds[2] - room.bounds[0] > 2 * standing.floor.period)
    return any(is_at_end)


def _comes_close(standing: Standing, room: Geometry, radius: float, part: Geometry) -> bool:
    """Whether a body reaches a target that lies so near a wall or a person that no centre gets into it."""
    if shapely.dwithin(standing.static_bodies, part, radius) and _is_nearest(standing, room, radius, part):
        return True
    if not shapely.dwithin(room, part, radius + POINT_REACH):
        return False
    if standing.cuts.intersects(shapely.shortest_line(room, part)):
        return False
    if _width(part) < POINT_REACH:
        return _is_in_sight(standing, room, part, radius + POINT_REACH)
    # A body also bulges into a doorway that is too narrow for it, so touching is not enough.
    touched = room.intersection(part.buffer(2 * radius)).buffer(radius + _TOUCH_TOLERANCE).intersection(part)
    if touched.is_empty:
        return False
    return _width(touched) >= 2 * radius or touched.area > part.area / 2


def _is_nearest(standing: Standing, room: Geometry, radius: float, part: Geometry) -> bool:
    """A target on which a static person stands is reached from the nearest spot beside that person."""
    reach, rooms = 3 * radius + 2 * POINT_REACH, standing.rooms(radius)
    near = [r for r in rooms[shapely.dwithin(rooms, part, reach)] if _is_in_sight(standing, r, part, reach)]
    if room not in near or (least := shapely.distance(near, part).min()) == 0:
        return False
    return bool(room.distance(part) < least + _TIE)


def _is_in_sight(standing: Standing, room: Geometry, part: Geometry, reach: float) -> bool:
    """Whether no wall crosses the shortest line between the two, which is at most `reach` long."""
    around = standing.area.intersection(part.buffer(4 * reach)).buffer(_TOUCH_TOLERANCE)
    return room.intersects(part) or bool(around.covers(shapely.shortest_line(room, part)))


def _width(shape: Geometry) -> float:
    return 2 * float(shapely.minimum_bounding_radius(shape))
