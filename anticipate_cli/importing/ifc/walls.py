"""What stands in the way on one storey of an IFC model, and the doors and windows in it."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Filling, Opening
from anticipate_cli.importing.ifc.meshes import Meshes, heights, hull, section, shadow

_KNEE, _WAIST, _HEAD = 0.5, 1.1, 1.8
"""Metres above a storey's elevation, which may be that of the bare slab."""


class Walls(NamedTuple):
    area: Geometry
    """Walls, curtain walls and columns."""
    obstacles: Geometry
    """Railings, and stairs where they are too low to walk under. They enclose no building."""
    openings: list[Opening]


def walls_at(meshes: Meshes, elevation: float) -> Walls:
    knee, waist, head = elevation + np.array([_KNEE, _WAIST, _HEAD])
    areas, openings, placed = [], [], set()
    for element in meshes.of_class("IfcWall", "IfcColumn", "IfcCurtainWall", "IfcPlate"):
        if element.is_a("IfcDoor") or not _spans(mesh := meshes.triangles(element), knee, head):
            continue
        area = planar.united(section(mesh, z) for z in (knee, waist, head))
        outline = area.convex_hull
        for relation in getattr(element, "HasOpenings", ()):
            void = relation.RelatedOpeningElement
            fillings = [filled.RelatedBuildingElement for filled in getattr(void, "HasFillings", ())]
            if not void.Representation or not _spans(hole := meshes.triangles(void), knee, head):
                continue
            within = hull(hole) & outline
            low, high = heights(hole)
            # A door of a level half a storey away shows here as only its top or its bottom.
            is_door = low < knee and high > waist and any(filling.is_a("IfcDoor") for filling in fillings)
            if within.area and fillings:
                placed |= {filling.id() for filling in fillings}
                openings.append(_opening(within, Filling.DOOR if is_door else Filling.WINDOW))
            elif low < knee and high > head:
                area = area.difference(planar.grown(hull(hole), 0.005))
        areas.append(area)
    for name, filling in (("IfcDoor", Filling.DOOR), ("IfcWindow", Filling.WINDOW)):
        for element in meshes.of_class(name):
            if element.id() not in placed and not _is_in_a_void(meshes, element):
                mesh = meshes.triangles(element)
                if _spans(mesh, knee, waist) and (area := section(mesh, knee) or hull(mesh)).area:
                    openings.append(_opening(area, filling))
    low_parts = []
    for mesh in map(meshes.triangles, meshes.of_class("IfcRailing", "IfcStair", "IfcStairFlight")):
        if _spans(mesh, knee + 0.3, head):
            low_parts.append(
                shadow(
                    mesh[(mesh[..., 2].min(axis=1) < head) & (mesh[..., 2].max(axis=1) > elevation + 0.15)]
                )
            )
    return Walls(planar.united(areas), planar.united(low_parts), openings)


def _spans(mesh: np.ndarray, low: float, high: float) -> bool:
    """Whether any of it lies between two heights."""
    bottom, top = heights(mesh)
    return bottom < high and top > low


def _is_in_a_void(meshes: Meshes, element: Any) -> bool:
    """A void is far quicker to mesh than the door in it, and has been dealt with if it is on this storey."""
    voids = [relation.RelatingOpeningElement for relation in getattr(element, "FillsVoids", ())]
    hosts = [
        cut.RelatingBuildingElement for void in voids if void.Representation for cut in void.VoidsElements
    ]
    return any(host.Representation for host in hosts)


def _opening(area: Geometry, filling: Filling) -> Opening:
    """It runs along the longest side of the area, which a handle does not turn."""
    middle, along, across = planar.frame(max(planar.edges(area.simplify(0.005)), key=shapely.length))
    corners = shapely.get_coordinates(area) - middle
    lengthwise, crosswise = corners @ along, corners @ across
    middle = middle + across * (crosswise.min() + crosswise.max()) / 2
    line = shapely.LineString([middle + along * lengthwise.min(), middle + along * lengthwise.max()])
    return Opening(line, float(np.ptp(crosswise)), filling)
