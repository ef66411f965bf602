"""What stands in the way on one storey of an IFC model, but encloses no room."""

from typing import NamedTuple

import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, STEP
from anticipate_cli.importing.ifc.floor import BODY, Floor
from anticipate_cli.importing.ifc.meshes import Meshes
from anticipate_cli.importing.ifc.roles import Role
from anticipate_cli.importing.ifc.solids import clipped, heights, hull, taken_between

_SMALL = 1.0
"""Metres across. Nobody walks into the hollows of a smaller thing, such as a basin or a valve."""
_MANY_TRIANGLES = 200


class Obstacles(NamedTuple):
    areas: dict[int, Geometry]
    """What each element takes up at the height of a person, by its id. Empty if it is far from the floor."""
    vast: set[int]
    """The proxies that are too large to be things in the building, such as the terrain or a zone."""


def obstacles_at(meshes: Meshes, floor: Floor, region: Geometry, walls: set[int]) -> Obstacles:
    """All other solids, and the slabs and stairs that are too high to step on and too low to walk under.

    Args:
        meshes: The model.
        floor: The storey's.
        region: Where people may walk.
        walls: The ids of the elements that are read as walls.
    """
    found, outline = Obstacles({}, set()), region.convex_hull
    shapely.prepare(region)
    for element in meshes.between(*floor.reach, Role.SOLID, Role.PROXY, Role.SLAB, Role.STAIRS):
        role, extent = meshes.roles[element.id()], hull(mesh := meshes.triangles(element))
        (bottom, top), (low, high) = heights(mesh), floor.height_at(extent) + BODY
        if role in (Role.SLAB, Role.STAIRS):
            low = floor.elevation + STEP
        if element.id() in walls or bottom >= high or top <= low:
            continue
        if not region.intersects(extent):
            area = NOTHING
        elif len(mesh) > _MANY_TRIANGLES and planar.span(extent) < _SMALL:
            area = planar.united([hull(clipped(mesh, low, high))])
        else:
            area = taken_between(mesh, low, high)
        is_vast = max(area.area, extent.difference(outline).area) > outline.area / 2
        if role is Role.PROXY and is_vast and region.intersects(area):
            found.vast.add(element.id())
        else:
            found.areas[element.id()] = area
    return found
