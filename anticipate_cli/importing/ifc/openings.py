"""The doors, windows and passages on one storey of an IFC model, judged at the height of a walking person."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, Filling, Opening
from anticipate_cli.importing.ifc.floor import BODY, STOOPING, Floor
from anticipate_cli.importing.ifc.meshes import Meshes, bodies_of, shaped_parts
from anticipate_cli.importing.ifc.roles import Role
from anticipate_cli.importing.ifc.solids import clear_between, heights, hull, section
from anticipate_cli.importing.walls.lines import NARROWEST_WAY


class Hole(NamedTuple):
    """One or more voids of a wall that overlap, or a door or window that stands by itself."""

    elements: list[Any]
    """The voids, and what fills them."""
    opening: Opening | None = None
    """The door or window, if it is one."""
    passage: Geometry = NOTHING
    """Where people can pass, if nothing fills it."""
    frame: Geometry = NOTHING
    """What a door's lining takes of the opening."""


def holes_in(meshes: Meshes, host: Any, mesh: np.ndarray, area: Geometry, floor: Floor) -> Iterator[Hole]:
    """What the voids of a wall are to people on a floor.

    Args:
        meshes: The model.
        host: The wall.
        mesh: Its triangles, with those of its parts.
        area: What it takes up on this floor, before its voids are cut.
        floor: The storey's.
    """
    outline, (bottom, top), voids = hull(mesh), heights(mesh), []
    for void in (relation.RelatedOpeningElement for relation in host.HasOpenings):
        if meshes.roles[void.id()] is Role.UNWANTED or not len(shape := meshes.triangles(void)):
            continue
        if not _spans(shape, *floor.reach) or not (within := planar.united([hull(shape) & outline])).area:
            continue
        if not _spans(shape, *(floor.highest_at(within) + BODY)):
            continue
        if all(_lets_through(meshes, filling) for filling in _fillings(void)):
            voids.append(void)
        else:
            yield Hole([void, *_fillings(void)], _opening(within, Filling.WINDOW, area))
    places = np.array([hull(meshes.triangles(void)) & outline for void in voids], object)
    for group in planar.groups(len(voids), shapely.STRtree(places).query(places, "intersects").T):
        fillings = [filling for index in group for filling in _fillings(voids[index])]
        has_door = any(meshes.roles[filling.id()] is Role.DOOR for filling in fillings)
        low, high = floor.highest_at(planar.united(places[group]).convex_hull) + (
            STOOPING if has_door else BODY
        )
        # Above a low wall, as at the gate in a counter, there is nothing to cut.
        clear = clear_between([meshes.triangles(voids[i]) for i in group], max(low, bottom), min(high, top))
        elements = [*(voids[index] for index in group), *fillings]
        if not has_door:
            yield Hole(elements, passage=planar.united([clear & planar.grown(outline, 0.01)]))
            continue
        doors = [_opening(part, Filling.DOOR, area - part) for part in planar.parts(clear & outline)]
        doors = [door for door in doors if door.line.length >= NARROWEST_WAY]
        # A door that nobody can pass still closes a wall whose shape has a gap for it.
        for opening in doors or [_opening(planar.united(places[group]), Filling.WINDOW, area)]:
            yield Hole(elements, opening)


def loose_holes(meshes: Meshes, walls: Geometry, floor: Floor) -> Iterator[Hole]:
    """The doors and windows that fill no void of a wall, as in a curtain wall."""
    for element in meshes.loose_fillings:
        if not _spans(mesh := meshes.joined(shaped_parts(element)), *floor.reach):
            continue
        (bottom, top), (low, high) = heights(mesh), floor.highest_at(hull(mesh)) + STOOPING
        if not (bottom < high and top > low and (area := section(mesh, low) or hull(mesh)).area):
            continue
        is_a_gate = area.intersection(walls).area < area.area / 2
        is_a_door = meshes.roles[element.id()] is Role.DOOR and bottom < low and (top > high or is_a_gate)
        yield Hole([element], _opening(area, Filling.DOOR if is_a_door else Filling.WINDOW, NOTHING))


def shape_of_door(meshes: Meshes, door: Any) -> np.ndarray:
    """Its void, which is far quicker to mesh, or else the door itself."""
    voids = meshes.joined([relation.RelatingOpeningElement for relation in door.FillsVoids])
    return voids if len(voids) else meshes.joined(shaped_parts(door))


def _fillings(void: Any) -> list[Any]:
    return [relation.RelatedBuildingElement for relation in getattr(void, "HasFillings", ())]


def _lets_through(meshes: Meshes, filling: Any) -> bool:
    """A curtain wall is read as the panels and doors that it is made of."""
    is_of_parts = filling.is_a("IfcCurtainWall") and not bodies_of(filling) and shaped_parts(filling)
    return bool(is_of_parts) or meshes.roles[filling.id()] in (Role.DOOR, Role.UNWANTED)


def _spans(mesh: np.ndarray, low: float, high: float) -> bool:
    """Whether any of it lies between two heights."""
    bottom, top = heights(mesh)
    return bottom < high and top > low


def _opening(area: Geometry, filling: Filling, wall: Geometry) -> Opening:
    """It runs along the longest side of the area that is no jamb of the wall. A handle does not turn it."""

    def rank(side: Geometry) -> tuple[bool, float]:
        middle, _, inward = planar.frame(side)
        return side.length > 0.1 and not shapely.contains_xy(wall, *(middle - 0.03 * inward)), side.length

    middle, along, across = planar.frame(max(planar.edges(area.simplify(0.005)), key=rank))
    corners = shapely.get_coordinates(area) - middle
    lengthwise, crosswise = corners @ along, corners @ across
    middle = middle + across * (crosswise.min() + crosswise.max()) / 2
    line = shapely.LineString([middle + along * lengthwise.min(), middle + along * lengthwise.max()])
    return Opening(line, float(np.ptp(crosswise)), filling)
