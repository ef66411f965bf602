"""The straight lines within one room that a shortest way can follow: its visibility graph."""

import functools

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.network.areas import polygons_of

_DETAIL = 0.02
"""Metres by which an outline may be simplified, and by which a line may graze a wall."""
_PAIRS_AT_ONCE = 200_000


class Sight:
    """A shortest way bends only at the corners that stick out into the room, and touches them sideways.

    Attributes:
        nodes: (n, 2): the points that it was given, and then those corners.
        pairs: (2, m): the nodes that see each other, both ways round.
    """

    def __init__(self, shape: Geometry, points: np.ndarray, least_width: float) -> None:
        self._floor = _without_cracks(shape, least_width)
        self._walls = self._floor.buffer(_DETAIL, join_style="mitre").boundary
        shapely.prepare([self._floor, self._walls])
        corners, sides = _inward_corners(self._floor)
        self.nodes = np.r_[points, corners]
        self._on_floor = np.r_[self._moved_in(points), corners]
        self._sides = np.r_[np.zeros((len(points), 2, 2)), sides]
        one, other = self._candidates(self._on_floor)
        is_kept = (one < other) & self._touches(one, self._on_floor[other])
        pairs = self._clear(self._on_floor, one[is_kept], other[is_kept])
        self.pairs = np.c_[pairs, pairs[::-1]]

    def seen_from(self, xy: np.ndarray) -> np.ndarray:
        """(2, m): rows of these positions, and the nodes to which a shortest way may lead from them."""
        xy = self._moved_in(xy)
        return self._clear(xy, *self._candidates(xy))

    def _moved_in(self, xy: np.ndarray) -> np.ndarray:
        """Each position, or the nearest point of the floor."""
        xy, is_off = xy.copy(), ~shapely.intersects_xy(self._floor, *xy.T)
        xy[is_off] = shapely.get_coordinates(shapely.shortest_line(self._floor, shapely.points(xy[is_off])))[
            ::2
        ]
        return xy

    def _candidates(self, xy: np.ndarray) -> np.ndarray:
        found, count = [np.zeros((2, 0), int)], len(self.nodes)
        for start in range(0, len(xy) * count, _PAIRS_AT_ONCE):
            row, node = np.divmod(np.arange(start, min(start + _PAIRS_AT_ONCE, len(xy) * count)), count)
            found.append(np.array([row, node])[:, self._touches(node, xy[row])])
        return np.concatenate(found, axis=1)

    def _touches(self, node: np.ndarray, xy: np.ndarray) -> np.ndarray:
        """Whether both walls that meet at each node lie on one side of the line from there to a position."""
        line, sides = (xy - self._on_floor[node])[:, None], self._sides[node]
        return _cross(line, sides).prod(axis=1) > -1e-9

    def _clear(self, xy: np.ndarray, row: np.ndarray, node: np.ndarray) -> np.ndarray:
        is_clear = np.ones(len(row), bool)
        for start in range(0, len(row), _PAIRS_AT_ONCE):
            part = slice(start, start + _PAIRS_AT_ONCE)
            lines = shapely.linestrings(np.stack([xy[row[part]], self._on_floor[node[part]]], axis=1))
            is_clear[part] = ~shapely.intersects(self._walls, lines)
        return np.array([row, node])[:, is_clear]


@functools.lru_cache(2048)  # Repeated storeys, other seeds and the cases of a study all have the same rooms.
def sight_in(shape: Geometry, points: tuple[tuple[float, float], ...], least_width: float) -> Sight:
    """The visibility graph of a room with these points in it. Gaps under `least_width` metres are shut."""
    return Sight(shape, np.reshape(points, (-1, 2)), least_width)


def _without_cracks(shape: Geometry, least_width: float) -> Geometry:
    half = least_width / 2 - _DETAIL / 2
    opened = shape.buffer(-half, join_style="mitre").buffer(half, join_style="mitre")
    floor = shape if opened.is_empty else polygons_of(opened.intersection(shape))
    return shapely.orient_polygons(floor.simplify(_DETAIL))


def _inward_corners(floor: Geometry) -> tuple[np.ndarray, np.ndarray]:
    """The (n, 2) corners, and the (n, 2, 2) vectors along their two walls. The floor is left of each ring."""
    rings = [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(shapely.get_parts(floor))]
    sides = np.concatenate(
        [np.stack([np.roll(xy, way, axis=0) - xy for way in (1, -1)], axis=1) for xy in rings]
    )
    sticks_out = _cross(sides[:, 0], sides[:, 1]) > 0
    return np.concatenate(rings)[sticks_out], sides[sticks_out]


def _cross(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]
