"""Making clean areas out of the results of operations on shapes."""

from typing import Any

import shapely
from shapely import Geometry


def unite(areas: Any) -> Geometry:
    """The union, snapped to a micrometre to close gaps left by rounding, with corners in a standard order."""
    whole = polygons_of(shapely.union_all(areas, grid_size=1e-6))
    return shapely.normalize(shapely.simplify(shapely.set_precision(whole, 0), 0))


def polygons_of(shape: Geometry) -> Geometry:
    """The polygons of a shape, without the lines and points that are left where areas touch."""
    parts = [part for part in simple_parts(shape) if part.area > 0]
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)


def simple_parts(shape: Geometry) -> list[Geometry]:
    """The points, lines and polygons of a shape, however deeply they are nested."""
    if hasattr(shape, "geoms"):
        return [part for inner in shapely.get_parts(shape) for part in simple_parts(inner)]
    return [] if shape.is_empty else [shape]
