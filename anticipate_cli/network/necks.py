"""Finding necks: places at which the floor narrows between two parts that are clearly wider.

The floor is triangulated between close points on its walls, so each inner edge is a chord from wall to wall.
Triangles are then joined across their chords, longest first, as in a watershed. A chord that would join two
far wider parts is a neck.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import shapely
from scipy.spatial import Delaunay
from shapely import Geometry

from anticipate_cli.building import Line
from anticipate_cli.constants import FURNITURE_SIZE, NARROWING_RATIO, NECK_RATIO, OPEN_FLOOR, WIDEST_NECK

INSET = 0.1
"""Metres by which the walls are thickened. That closes the gaps which are too narrow to count as floor."""
_SPACING = 2 * INSET
"""Metres between the points on a wall. No edge then passes through a thickened wall."""
_MOST_POINTS = 100_000
_SAME_WIDTH = 1.1
"""A passage goes on for as long as it is no wider than this multiple of its narrowest place."""
_TOLERANCE = 0.03
"""Metres by which the floor may widen beside a chord without being wider."""

Mouth: TypeAlias = tuple[Geometry, float]
"""The edge of a flight, or an exit, with its width. The floor there counts as that wide."""


def find_necks(area: Geometry) -> list[Line]:
    """The lines across the necks of a floor, each from wall to wall.

    Args:
        area: The floor, in metres. Holes of the size of furniture are left out of account.

    Returns:
        One line for each neck. In a passage of even width, it lies in the middle.
    """
    return _necks(_without_furniture(area), 0.0)


def find_narrowings(area: Geometry, mouths: Sequence[Mouth]) -> list[Line]:
    """The lines across slighter necks, such as a doorway into a corridor that is hardly wider.

    They matter little to the choice of a way, but a design flow is that of the narrowest place.
    """
    return _necks(_without_furniture(area), 0.0, mouths, is_slight=True)


def _without_furniture(area: Geometry) -> Geometry:
    parts = [
        shapely.Polygon(part.exterior, [hole for hole in part.interiors if _size(hole) > FURNITURE_SIZE])
        for part in shapely.get_parts(area)
    ]
    return shapely.union_all(parts)


def find_gaps_between_piers(area: Geometry) -> list[Line]:
    """The necks of a floor on which small obstacles may be piers, as in a wall with doors side by side.

    A pier is no smaller than the gaps beside it, which a pillar is. Those gaps lead from open floor to open
    floor, which the gaps between desks do not.
    """
    rings = shapely.get_rings(shapely.get_parts(area))
    small = rings[_size(rings) <= FURNITURE_SIZE]
    one, other = shapely.STRtree(rings).query(small, "dwithin", _size(small))
    if (np.bincount(one, ~shapely.equals(small[one], rings[other])) < 1).all():
        return []
    necks, tree = _necks(area, OPEN_FLOOR), shapely.STRtree(small)
    beside = [small[tree.query(shapely.LineString(neck), "dwithin", 1e-3)] for neck in necks]
    return [
        neck for neck, piers in zip(necks, beside, strict=True) if (_size(piers) >= math.dist(*neck)).all()
    ]


def _size(shapes: Any) -> Any:
    return 2 * shapely.minimum_bounding_radius(shapes)


def _necks(
    floor: Geometry, least_side: float, mouths: Sequence[Mouth] = (), is_slight: bool = False
) -> list[Line]:
    inner = floor.buffer(-INSET, join_style="mitre", mitre_limit=1.5)
    if inner.is_empty:
        return []
    chords, triangles, corners = _chords(inner)
    widths = np.hypot(*(chords[:, 1] - chords[:, 0]).T) + 2 * INSET
    chords_of: dict[int, list[int]] = {}
    for chord, pair in enumerate(triangles.tolist()):
        for triangle in pair:
            chords_of.setdefault(triangle, []).append(chord)
    if is_slight:
        sides = np.hypot(widths, _SPACING) + _TOLERANCE, NARROWING_RATIO * widths
    else:
        sides = (np.maximum(NECK_RATIO * widths, least_side),) * 2
    necks = _watershed(widths, triangles, np.column_stack(sides), *_basins(mouths, corners))
    middles = [_middle(neck, widths, triangles, chords_of) for neck in necks]
    walls = floor.boundary
    lines = {_between_walls(chords[middle], walls) for middle in middles}
    return sorted(line for line in lines if math.dist(*line) >= INSET)  # both ends may find the same wall


def _chords(area: Geometry) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Triangulate an area.

    Returns:
        The (n, 2, 2) ends of the inner edges, the (n, 2) triangles beside them, and the corners of each
        triangle.
    """
    spacing = max(_SPACING, area.length / _MOST_POINTS)
    points = np.unique(shapely.get_coordinates(shapely.segmentize(area, spacing)), axis=0)
    # Qhull is slow on points that lie exactly on one line or one circle, and on many points in its hull.
    centred = points - points.mean(axis=0) + np.random.default_rng(0).uniform(-1e-5, 1e-5, points.shape)
    frame = 3 * abs(centred).max() * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    mesh = Delaunay(np.vstack([centred, frame]))
    is_inside = (mesh.simplices < len(points)).all(axis=1)
    shapely.prepare(area)
    is_inside[is_inside] = shapely.contains_xy(area, *points[mesh.simplices[is_inside]].mean(axis=1).T)
    is_once = mesh.neighbors > np.arange(len(is_inside))[:, None]
    triangle, corner = np.nonzero(is_once & is_inside[:, None] & is_inside[mesh.neighbors])
    ends = mesh.simplices[triangle[:, None], (corner[:, None] + [1, 2]) % 3]
    beside = (np.cumsum(is_inside) - 1)[np.column_stack([triangle, mesh.neighbors[triangle, corner]])]
    return points[ends], beside, points[mesh.simplices[is_inside]]


def _basins(mouths: Sequence[Mouth], corners: np.ndarray) -> tuple[list[int], list[float]]:
    """The part of the floor that each triangle begins in, and the width of each part.

    Each triangle is a part of its own, without width, but those that lie at one mouth are one.
    """
    parent, widest = np.arange(len(corners) + len(mouths)), [0.0] * len(corners)
    if mouths:
        shapes, widths = zip(*mouths, strict=True)
        mouth, triangle = shapely.STRtree(shapely.polygons(corners)).query(shapes, "dwithin", 1.1 * INSET)
        parent[triangle], widest = len(corners) + mouth, [*widest, *widths]
    return parent.tolist(), widest


def _watershed(
    widths: np.ndarray, triangles: np.ndarray, sides: np.ndarray, parent: list[int], widest: list[float]
) -> list[int]:
    """The chords that are necks.

    `sides` has for each chord the least width of the floor on its narrower side and on its wider one.
    `parent` and `widest` are as `_basins` gives them.
    """
    least, necks = sides.tolist(), []

    def root(triangle: int) -> int:
        while parent[triangle] != triangle:
            parent[triangle] = parent[parent[triangle]]
            triangle = parent[triangle]
        return triangle

    order = np.argsort(-widths, kind="stable")
    for chord, width, pair in zip(
        order.tolist(), widths[order].tolist(), triangles[order].tolist(), strict=True
    ):
        one, other = map(root, pair)
        if one == other:
            continue
        narrower, wider = sorted((widest[one], widest[other]))
        if width <= WIDEST_NECK and narrower >= least[chord][0] and wider >= least[chord][1]:
            necks.append(chord)
        else:
            parent[other], widest[one] = one, max(widest[one], widest[other], width)
    return necks


def _middle(neck: int, widths: np.ndarray, triangles: np.ndarray, chords_of: dict[int, list[int]]) -> int:
    """The chord in the middle of the passage that a neck lies in."""
    most = _SAME_WIDTH * np.hypot(widths[neck], _SPACING)
    halves: list[list[int]] = [[], []]
    for half, triangle in zip(halves, triangles[neck].tolist(), strict=True):
        chord = neck
        while len(chords_of[triangle]) == 2:
            chord = sum(chords_of[triangle]) - chord
            if widths[chord] > most or chord == neck:
                break
            half.append(chord)
            triangle = int(triangles[chord].sum()) - triangle
    passage = [*halves[0][::-1], neck, *halves[1]]
    return passage[len(passage) // 2]


def _between_walls(chord: np.ndarray, walls: Geometry) -> Line:
    """A chord drawn out to the true walls, and set square to them."""
    sides = [walls.intersection(end.buffer(2 * _SPACING)) for end in shapely.points(chord)]
    if sides[0].intersects(sides[1]):  # the gap is so narrow that each circle takes in both walls
        sides = [walls.intersection(end.buffer(1.6 * INSET)) for end in shapely.points(chord)]
    ends = shapely.points(chord)
    for moved, toward in ((0, 0), (1, 0), (0, 1)):
        if not sides[moved].is_empty:
            ends[moved] = shapely.get_point(shapely.shortest_line(sides[moved], ends[toward]), 0)
    start, end = sorted(map(tuple, shapely.get_coordinates(ends).tolist()))
    return start, end
