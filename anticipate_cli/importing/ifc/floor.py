"""The surfaces that carry people on one storey of an IFC model, and the heights that people take up."""

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import STEP, Platform
from anticipate_cli.importing.ifc.meshes import Meshes
from anticipate_cli.importing.ifc.roles import Role
from anticipate_cli.importing.ifc.solids import facing_up, heights, shadow

BODY = np.array([0.3, 1.8])
"""Metres above the floor. People step over what is lower, and walk under what is higher."""
STOOPING = np.array([0.5, 1.5])
"""The same in a door, where people also take a high threshold and duck."""
_BESIDE = 0.15
"""Metres around an element at which the height of its floor is taken."""


class Floor:
    """The slabs, floor finishes, steps and low ramps within a step of a storey's elevation.

    Attributes:
        elevation: The storey's, which may be that of the bare slab.
        area: All that they cover, indoors and out.
        elements: Their ids.
        reach: The lowest and the highest z at which something may be in the way of people on them.
    """

    def __init__(self, meshes: Meshes, elevation: float, landings: list[Platform]) -> None:
        tops = {}
        for element in meshes.between(elevation - STEP, elevation + STEP, Role.SLAB, Role.STAIRS):
            mesh = meshes.triangles(element)
            is_a_flight = meshes.roles[element.id()] is Role.STAIRS and np.ptp(heights(mesh)) >= 2 * STEP
            faces = facing_up(mesh)
            if not is_a_flight and len(near := faces[(abs(faces[..., 2] - elevation) < STEP).all(axis=1)]):
                tops[element.id()] = near
        landings = [landing for landing in landings if abs(landing.z - elevation) < STEP]
        self.elevation, self.elements = elevation, set(tops)
        self.area = planar.united([*map(shadow, tops.values()), *(landing.area for landing in landings)])
        self.reach = (elevation - STEP + BODY[0], elevation + STEP + BODY[1])
        faces = np.concatenate([np.empty((0, 3, 3)), *tops.values()])
        self._faces, self._z = shapely.STRtree(shapely.polygons(faces[..., :2])), faces[..., 2].mean(axis=1)

    def height_at(self, place: Geometry) -> float:
        """That of most of the floor around a place."""
        found = np.sort(self._heights_around(place))
        return float(found[len(found) // 2])

    def highest_at(self, place: Geometry) -> float:
        """An opening between two floors a step apart begins at the higher one."""
        return float(self._heights_around(place).max())

    def _heights_around(self, place: Geometry) -> np.ndarray:
        ring = shapely.boundary(place.buffer(_BESIDE, quad_segs=1))
        points = shapely.line_interpolate_point(ring, np.arange(16) / 16, normalized=True)
        point, face = self._faces.query(points, "intersects")
        z = np.full(len(points), -np.inf)
        np.maximum.at(z, point, self._z[face])
        return z[np.isfinite(z)] if len(face) else np.array([self.elevation])
