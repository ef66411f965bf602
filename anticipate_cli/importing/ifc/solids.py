"""The shapes of solids seen from above. A solid is (n, 3, 3) corners of triangles, in metres."""

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar

SEAM = 0.002
"""Metres by which pieces are grown, so that they join, and so that an upright sheet has an area."""
_HAIR = 0.001
"""Metres by which a cut keeps away from a level face."""


def heights(triangles: np.ndarray) -> tuple[float, float]:
    """The lowest and the highest z."""
    return triangles[..., 2].min(initial=np.inf), triangles[..., 2].max(initial=-np.inf)


def hull(triangles: np.ndarray) -> Geometry:
    """The convex hull, seen from above."""
    return shapely.convex_hull(shapely.linestrings(triangles[..., :2].reshape(-1, 2)))


def shadow(triangles: np.ndarray) -> Geometry:
    """All that the triangles, or other convex faces, cover when seen from above."""
    flat = np.unique(triangles[..., :2].round(3), axis=0)
    return planar.united(planar.grown(shapely.convex_hull(shapely.linestrings(flat)), SEAM)).simplify(SEAM)


def facing_up(triangles: np.ndarray) -> np.ndarray:
    """Those that can be walked on."""
    return triangles[tilts(triangles) < 25]


def tilts(triangles: np.ndarray) -> np.ndarray:
    """Degrees: 0 for one that faces straight up, and 180 for one that faces down or has no area."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    angles = np.degrees(np.arctan2(np.hypot(normals[:, 0], normals[:, 1]), normals[:, 2]))
    return np.where(normals.any(axis=1), angles, 180)


def section(triangles: np.ndarray, z: float) -> Geometry:
    """The area in which a horizontal plane cuts a solid."""
    above = triangles[..., 2] > z
    cut = above.any(axis=1) & ~above.all(axis=1)
    start, end = triangles[cut], np.roll(triangles[cut], 1, axis=1)
    crosses = (start[..., 2] > z) != (end[..., 2] > z)
    start, end = start[crosses], end[crosses]
    points = start + (end - start) * ((z - start[:, 2]) / (end[:, 2] - start[:, 2]))[:, None]
    lines = shapely.line_merge(
        shapely.union_all(shapely.linestrings(points[:, :2].reshape(-1, 2, 2)), grid_size=1e-4)
    )
    return planar.united([shapely.build_area(lines), planar.grown(lines, SEAM)]).simplify(SEAM)


def clipped(triangles: np.ndarray, low: float, high: float) -> np.ndarray:
    """(m, 6, 3): the corners, some repeated, of the triangles' parts between two heights."""
    start = triangles[(triangles[..., 2].max(axis=1) > low) & (triangles[..., 2].min(axis=1) < high)]
    side = np.roll(start, 1, axis=1) - start
    # The corners of a triangle's part lie on its sides.
    rises = np.where(side[..., 2] == 0, np.inf, side[..., 2])
    shares = np.clip([(z - start[..., 2]) / rises for z in (low, high)], 0, 1)
    corners = np.concatenate(list(start + side * shares[..., None]), axis=1)
    within = (corners[..., 2] > low - 1e-6) & (corners[..., 2] < high + 1e-6)
    first = corners[np.arange(len(corners)), within.argmax(axis=1)]
    return np.where(within[..., None], corners, first[:, None])


def taken_between(triangles: np.ndarray, low: float, high: float) -> Geometry:
    """The area over which a solid is at any height between two."""
    bottom, top = heights(triangles)
    low, high = low + _HAIR, high - _HAIR
    if bottom >= high or top <= low:
        return shapely.Polygon()
    cuts = np.linspace(max(low, bottom + _HAIR), min(high, top - _HAIR), 3)
    # Above a place, a solid either is cut or has a face that is not upright.
    faces = clipped(triangles[abs(tilts(triangles) - 90) > 0.01], low, high)
    return planar.united([*(section(triangles, z) for z in cuts), *([shadow(faces)] if len(faces) else [])])


def clear_between(voids: list[np.ndarray], low: float, high: float) -> Geometry:
    """The area over which some voids together take up every height between two."""
    low, high = low + _HAIR, high - _HAIR
    z = np.unique(np.concatenate([void[..., 2].ravel() for void in voids]).round(3))
    corners = z[(z > low) & (z < high)]
    area = planar.united(section(void, low) for void in voids)
    # A void is at its narrowest just below or above one of its corners.
    for height in (high, *(corners - _HAIR), *(corners + _HAIR)):
        if not area.is_empty:
            area = planar.united([area & planar.united(section(void, height) for void in voids)])
    return area
