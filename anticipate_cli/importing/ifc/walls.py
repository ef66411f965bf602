"""What encloses the rooms on one storey of an IFC model."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.ifc.doors import in_the_clear
from anticipate_cli.importing.ifc.floor import BODY, Floor
from anticipate_cli.importing.ifc.meshes import Meshes, with_parts
from anticipate_cli.importing.ifc.openings import Hole, holes_in, loose_holes
from anticipate_cli.importing.ifc.roles import Role, with_wholes
from anticipate_cli.importing.ifc.solids import heights, hull, taken_between

_TOUCH = 0.05
"""Metres."""


class Walls(NamedTuple):
    area: Geometry
    """With the passages cut out. Doors and windows are not."""
    holes: list[Hole]
    elements: set[int]
    """The ids of those that are read as walls."""


def walls_at(meshes: Meshes, floor: Floor, door_frame: float) -> Walls:
    """Walls, columns and curtain walls, and the other solids that do the job of a wall.

    Args:
        meshes: The model.
        floor: The storey's.
        door_frame: Metres at each jamb of the doors whose clear width is not stated.
    """
    elements = meshes.between(*floor.reach, Role.WALL)
    elements += [e for e in meshes.between(*floor.reach, Role.SOLID, Role.PROXY) if _has_a_door(meshes, e)]
    areas = {element.id(): area for element in elements if (area := _taken(meshes, element, floor))}
    areas |= _proxies_in_line(meshes, floor, areas)
    hosts = {h.id(): h for id_ in areas for h in with_wholes(meshes.file.by_id(id_)) if h.HasOpenings}
    holes: list[Hole] = []
    for host in hosts.values():
        parts = [part for part in with_parts(host) if part.id() in areas]
        whole = planar.united(areas[part.id()] for part in parts)
        found = list(holes_in(meshes, host, meshes.joined(parts), whole, floor))
        if passages := planar.united(hole.passage for hole in found):
            # A void is often exactly as deep as its wall, and must leave no skin.
            cut = planar.grown(passages, 0.005)
            areas |= {part.id(): areas[part.id()] - cut for part in parts}
        holes += found
    area = planar.united(areas.values())
    holes = [in_the_clear(meshes, hole, door_frame) for hole in (*holes, *loose_holes(meshes, area, floor))]
    return Walls(planar.united([area, *(hole.frame for hole in holes)]), holes, set(areas))


def _taken(meshes: Meshes, element: Any, floor: Floor) -> Geometry:
    mesh = meshes.triangles(element)
    return taken_between(mesh, *(floor.height_at(hull(mesh)) + BODY))


def _has_a_door(meshes: Meshes, element: Any) -> bool:
    voids = [
        relation.RelatedOpeningElement for whole in with_wholes(element) for relation in whole.HasOpenings
    ]
    fillings = [
        filled.RelatedBuildingElement for void in voids for filled in getattr(void, "HasFillings", ())
    ]
    return any(meshes.roles[filling.id()] is Role.DOOR for filling in fillings)


def _proxies_in_line(meshes: Meshes, floor: Floor, walls: dict[int, Geometry]) -> dict[int, Geometry]:
    """The proxies as tall as a person that join the walls. Some programs export a wall as one."""
    known = planar.united(walls.values())
    largest, tall, outlines = known.convex_hull.area / 2 or np.inf, [], []
    for element in meshes.between(*floor.reach, Role.PROXY):
        bottom, top = heights(mesh := meshes.triangles(element))
        low, high = floor.height_at(outline := hull(mesh)) + BODY
        if bottom < low and top > high and outline.area < largest and element.id() not in walls:
            tall.append(element)
            outlines.append(outline)
    # Outlines come first, since the exact shape of a tree or a car takes long to find.
    tall = [tall[index] for index in _joining(outlines, known)]
    areas = [_taken(meshes, element, floor) for element in tall]
    return {tall[index].id(): areas[index] for index in _joining(areas, known)}


def _joining(areas: list[Geometry], walls: Geometry) -> np.ndarray:
    """The indices of those that touch the walls, also by way of one another; all if there are no walls."""
    shapes = np.array([*areas, walls], object)
    groups = planar.groups(len(shapes), shapely.STRtree(shapes).query(shapes, "dwithin", _TOUCH).T)
    return next(group[:-1] for group in groups if len(areas) in group) if walls else np.arange(len(areas))
