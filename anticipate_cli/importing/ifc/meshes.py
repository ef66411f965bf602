"""The elements of an IFC model as triangles, and their shapes seen from above."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.importing import planar
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.reading.text_file import read_bytes

MOST_ELEMENTS = 100_000
_SEAM = 0.002
"""Metres by which pieces are grown, so that they join, and so that an upright sheet has an area."""


class Meshes:
    """An IFC file, whose elements are meshed when they are first asked for.

    Attributes:
        file: The IfcOpenShell file.
        failed: How many elements of each class have a shape that cannot be built.
    """

    def __init__(self, path: Path, scale: float | None) -> None:
        try:
            import ifcopenshell
            import ifcopenshell.geom
            from ifcopenshell.util.unit import calculate_unit_scale
        except ImportError:
            raise InputError("reading IFC needs the extra `ifc`: pip install ifcopenshell") from None
        content = read_bytes(path)
        if b"ISO-10303-21" not in content[:4096]:
            raise InputError(f"{path} is not an IFC file")
        if b"END-ISO-10303-21" not in content[-4096:]:
            raise InputError(f"{path} is cut off: it lacks the END-ISO-10303-21 that ends an IFC file")
        try:
            self.file: Any = ifcopenshell.open(path, ".ifc")
            self.stated_unit = float(calculate_unit_scale(self.file))
            count = len(self.file.by_type("IfcElement"))
        except MemoryError:
            raise
        except Exception as error:  # IfcOpenShell raises errors of many kinds for a damaged file
            raise InputError(f"{path} is damaged, or is not an IFC file ({shortened(str(error))})") from None
        if count > MOST_ELEMENTS:
            raise InputError(f"{path} has {count:,} elements; the limit is {MOST_ELEMENTS:,}")
        self.unit = scale or self.stated_unit
        self.failed: Counter[str] = Counter()
        self._geom: Any = ifcopenshell.geom
        self._meshes: dict[int, np.ndarray] = {}

    def of_class(self, *classes: str) -> list[Any]:
        """The elements of these classes and, for one without a shape of its own, its parts."""
        return self.with_shapes([element for name in classes for element in self.file.by_type(name)])

    def with_shapes(self, elements: list[Any]) -> list[Any]:
        """These elements and, for one without a shape of its own, its parts."""
        found, waiting = {}, list(elements)
        while waiting:
            if (element := waiting.pop()).id() not in found:
                found[element.id()] = element
                if not element.Representation:
                    waiting += [part for whole in element.IsDecomposedBy for part in whole.RelatedObjects]
        return [element for _, element in sorted(found.items()) if element.Representation]

    def triangles(self, element: Any) -> np.ndarray:
        """(n, 3, 3) corners in metres. A wall comes without its openings, which are many and slow to cut."""
        if element.id() not in self._meshes:
            settings = self._geom.settings()
            settings.set("use-world-coords", True)
            settings.set("disable-opening-subtractions", element.is_a("IfcWall"))
            try:
                shape = self._geom.create_shape(settings, element)
                corners = np.reshape(shape.geometry.verts, (-1, 3)) * (self.unit / self.stated_unit)
                mesh = corners[np.reshape(shape.geometry.faces, (-1, 3)).astype(int)]
            except RuntimeError:
                mesh = np.empty((0, 3, 3))
            self.failed[element.is_a()] += not len(mesh)
            self._meshes[element.id()] = mesh
        return self._meshes[element.id()]


def heights(triangles: np.ndarray) -> tuple[float, float]:
    """The lowest and the highest z."""
    return triangles[..., 2].min(initial=np.inf), triangles[..., 2].max(initial=-np.inf)


def hull(triangles: np.ndarray) -> Geometry:
    return shapely.convex_hull(shapely.multipoints(triangles[..., :2].reshape(-1, 2)))


def shadow(triangles: np.ndarray) -> Geometry:
    """All that the triangles cover, seen from above."""
    flat = np.unique(triangles[..., :2].round(3), axis=0)
    return planar.united(planar.grown(shapely.convex_hull(shapely.multipoints(flat)), _SEAM)).simplify(_SEAM)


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
    return planar.united([shapely.build_area(lines), planar.grown(lines, _SEAM)]).simplify(_SEAM)
