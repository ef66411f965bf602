"""Operations on shapes that all the readers share. Corners stay sharp in each."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely import Geometry

from anticipate_cli.network.areas import polygons_of


def grown(shape: Any, by: float) -> Any:
    """A shape, or an array of them, grown by a distance in metres, or shrunk by a negative one."""
    if not isinstance(shape, shapely.Polygon | shapely.MultiPolygon):
        return _mitred(shape, by)
    # Where edges nearly coincide, GEOS now and then loses a whole ring. Dropping the needless corners makes
    # that rare, and a buffer with round corners, which fails elsewhere, shows when to try again.
    shape = shape.simplify(1e-5)
    for distance in (by, by * 1.001, by * 0.999):
        result = _mitred(shape, distance)
        if abs(by) < 0.05 or _agree(result, shape.buffer(distance, quad_segs=2), abs(by)):
            break
    return result


def _mitred(shape: Any, by: float) -> Any:
    with np.errstate(invalid="ignore"):  # GEOS divides by zero at a corner that turns right back
        return shapely.buffer(shape, by, cap_style="square", join_style="mitre", mitre_limit=2)


def _agree(one: Geometry, other: Geometry, tolerance: float) -> bool:
    """Whether two areas differ only at their corners."""
    if not (one.is_valid and other.is_valid):
        return False
    pieces = parts(one.symmetric_difference(other))
    return bool(shapely.is_empty(shapely.buffer(pieces[shapely.area(pieces) > 0.5], -tolerance)).all())


def closed(area: Geometry, width: float) -> Geometry:
    """The area with its slots and holes narrower than `width` filled."""
    # Narrow holes are filled first, since mitred corners turn a small one inside out instead of closing it.
    inner = holes(area)
    area = united([area, *inner[shapely.is_empty(shapely.buffer(inner, -width / 2, quad_segs=2))]])
    return united([area, grown(grown(area, width / 2), -width / 2)])


def opened(area: Geometry, width: float) -> Geometry:
    """The area without its parts that are narrower than `width`."""
    return united([grown(grown(area, -width / 2), width / 2)])


def united(areas: Iterable[Geometry]) -> Geometry:
    valid = shapely.make_valid(np.array(list(areas), object), method="structure", keep_collapsed=False)
    return polygons_of(shapely.union_all(valid))


def shared(one: Geometry, other: Geometry) -> Geometry:
    """The area that two have in common, without the lines along which they only touch."""
    return polygons_of(one & other)


def parts(shape: Geometry) -> np.ndarray:
    """The polygons of a shape."""
    return shapely.get_parts(polygons_of(shape))


def holes(area: Geometry) -> np.ndarray:
    """The holes of an area, as polygons."""
    return np.array([shapely.Polygon(ring) for part in parts(area) for ring in part.interiors], object)


def segments(lines: Any) -> np.ndarray:
    """(n, 2, 2): the start and end of each straight piece of some line strings."""
    corners, line = shapely.get_coordinates(lines, return_index=True)
    pieces = np.stack([corners[:-1], corners[1:]], axis=1)[line[:-1] == line[1:]]
    return pieces[(pieces[:, 0] != pieces[:, 1]).any(axis=1)]


def edges(area: Geometry) -> np.ndarray:
    """The straight pieces of an outline as line strings, each with the area on its left."""
    return np.asarray(shapely.linestrings(segments(shapely.get_rings(shapely.orient_polygons(parts(area))))))


def within_rings(lines: Iterable[Geometry]) -> Geometry:
    """What closed lines enclose, where one within another is a hole."""
    area = shapely.Polygon()
    for line in lines:
        if len(line.coords) > 2:
            area = area.symmetric_difference(united([shapely.Polygon(line.coords)]))
    return polygons_of(area)


def frame(line: Geometry) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The middle of a straight line, the unit vector along it, and the one to its left."""
    start, end = shapely.get_coordinates(line)[[0, -1]]
    along = (end - start) / line.length
    return (start + end) / 2, along, np.array([-along[1], along[0]])


def span(shape: Any) -> Any:
    """The diameter of the smallest circle around a shape, or around each of an array of them."""
    return 2 * shapely.minimum_bounding_radius(shape)


def groups(count: int, pairs: Any) -> list[np.ndarray]:
    """The sets of indices below `count` that (n, 2) pairs of them link."""
    one, other = np.reshape(pairs, (-1, 2)).astype(np.int32).T
    number, labels = connected_components(coo_array((np.ones(len(one)), (one, other)), (count, count)), False)
    return [np.flatnonzero(labels == label) for label in range(number)]
