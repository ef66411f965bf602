"""What became of every element of an IFC model: each is read, or is left out for a reason."""

import shlex
from collections import Counter, defaultdict
from enum import Enum
from typing import Any

import shapely

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Filling
from anticipate_cli.importing.ifc.meshes import Meshes, bodies_of, with_parts
from anticipate_cli.importing.ifc.openings import Hole, shape_of_door
from anticipate_cli.importing.ifc.roles import Role, with_wholes
from anticipate_cli.importing.ifc.solids import heights, hull
from anticipate_cli.importing.ifc.stairs import Stairs
from anticipate_cli.importing.ifc.storey import Reading
from anticipate_cli.scenario.faults import shortened

_MOST_NAMED = 5


class Fate(Enum):
    """With its line in the account. An element that fares differently on two storeys has the earlier one."""

    READ = "Read as floor, walls, openings and stairs: {}."
    OBSTACLE = "Read as obstacles, where they are in the way: {}. Override: --leave-out CLASS or NAME"
    SHUT = "Read as wall, since nobody can walk through them: {}."
    VAST = "Left out, as they are as large as the building: {}."
    ASIDE = "Left out, as they stand within walls or away from the floor: {}."
    FURNITURE = "Left out, as furniture: {}. Override: --obstacles CLASS or NAME"
    FIXING = "Left out, as reinforcement or fasteners: {}."
    TERRAIN = "Left out, as terrain: {}."
    IMMATERIAL = "Left out, as they mark a place and are no solids: {}."
    UNWANTED = "Left out, as asked: {}."
    CLEAR = "Left out, as they are above people's heads or below their feet on every storey: {}."
    SHAPELESS = "Left out, as they have no readable shape: {}."


_ORDER = list(Fate)
_BY_ROLE = {
    Role.FURNITURE: Fate.FURNITURE,
    Role.FIXING: Fate.FIXING,
    Role.TERRAIN: Fate.TERRAIN,
    Role.IMMATERIAL: Fate.IMMATERIAL,
    Role.UNWANTED: Fate.UNWANTED,
}


def account_of(meshes: Meshes, readings: list[Reading], stairs: Stairs) -> list[str]:
    """Lines that count every element once, by its class, and the doubts about single ones."""
    own = _fates_on_storeys(meshes, readings) | dict.fromkeys(stairs.elements, Fate.READ)
    by_fate: dict[Fate, list[Any]] = defaultdict(list)
    for element in meshes.elements:
        by_fate[_fate_of(meshes, element, own)].append(element)
    lines = [fate.value.format(_counted(by_fate[fate])) for fate in Fate if by_fate[fate]]
    others = [
        p for p in meshes.file.by_type("IfcProduct") if p.id() not in meshes.roles and not p.is_a("IfcSpace")
    ]
    if others := list(filter(bodies_of, others)):
        lines.append(f"Left out, as they are neither elements of the building nor rooms: {_counted(others)}.")
    if carriers := [element for element in meshes.elements if element.is_a("IfcTransportElement")]:
        lines.append(f"Lifts and escalators carry nobody until you add them: {_counted(carriers)}.")
    if outer := meshes.outer_spaces:
        lines.append(f"Taken to be out of doors, unless walls enclose them: {_counted(outer)}.")
    if doors := [e for e in by_fate[Fate.SHUT] if meshes.roles[e.id()] is Role.DOOR and e.id() in own]:
        places = "; ".join(_place(meshes, door) for door in doors[:_MOST_NAMED])
        lines.append(
            f"Doubt: {len(doors)} door(s) are too low, too narrow or too far above the floor to walk "
            f"through, and are taken for wall: at {places}{'; ...' * (len(doors) > _MOST_NAMED)}."
        )
    lines += [
        f"Doubt: {shortened(element.Name or element.is_a())!r} is taken for terrain or a zone, and for no "
        f"obstacle. Override: --obstacles {shlex.quote(shortened(str(element.GlobalId)))}"
        for element in by_fate[Fate.VAST][:_MOST_NAMED]
    ]
    return lines


def _fates_on_storeys(meshes: Meshes, readings: list[Reading]) -> dict[int, Fate]:
    found: list[tuple[int, Fate]] = []
    for reading in readings:
        found += [(id_, Fate.READ) for id_ in reading.floor.elements | reading.walls.elements]
        found += [
            (e.id(), _fate_of_hole(meshes, hole)) for hole in reading.walls.holes for e in hole.elements
        ]
        found += [(id_, Fate.VAST) for id_ in reading.obstacles.vast]
        floor = planar.grown(reading.storey.floor, 0.01)
        shapely.prepare(floor)
        for id_, area in reading.obstacles.areas.items():
            found.append((id_, Fate.OBSTACLE if floor.intersects(area) else Fate.ASIDE))
    return dict(sorted(found, key=lambda pair: -_ORDER.index(pair[1])))


def _fate_of_hole(meshes: Meshes, hole: Hole) -> Fate:
    if hole.opening is None:
        return Fate.READ if hole.passage else Fate.SHUT
    has_door = any(meshes.roles[element.id()] is Role.DOOR for element in hole.elements)
    return Fate.SHUT if has_door and hole.opening.filling is not Filling.DOOR else Fate.READ


def _fate_of(meshes: Meshes, element: Any, own: dict[int, Fate]) -> Fate:
    """A whole fares as the best of its parts, the part of a door as the door, and a void as what it cuts."""
    role = meshes.roles[element.id()]
    if role in _BY_ROLE:
        return _BY_ROLE[role]
    if element.id() in own:
        return own[element.id()]
    if element.id() in meshes.failed:
        return Fate.SHAPELESS
    related = [] if bodies_of(element) else with_parts(element)
    if role in (Role.DOOR, Role.WINDOW):
        related += [whole for whole in with_wholes(element) if meshes.roles[whole.id()] is role]
    if role is Role.VOID:
        hosts = [relation.RelatingBuildingElement for relation in element.VoidsElements]
        # The voids of walls are judged one by one; those of other elements are part of their shapes.
        if hosts and meshes.roles[hosts[0].id()] not in (Role.WALL, Role.VOID):
            return _fate_of(meshes, hosts[0], own)
    fates = [own.get(one.id()) or _BY_ROLE.get(meshes.roles.get(one.id(), role)) for one in related]
    has_shape = any(bodies_of(one) and one.id() not in meshes.failed for one in (element, *related))
    return min(filter(None, fates), key=_ORDER.index, default=Fate.CLEAR if has_shape else Fate.SHAPELESS)


def _counted(elements: list[Any]) -> str:
    return ", ".join(f"{n} {name}" for name, n in Counter(e.is_a() for e in elements).most_common())


def _place(meshes: Meshes, door: Any) -> str:
    x, y = hull(mesh := shape_of_door(meshes, door)).centroid.coords[0]
    return "{:.1f},{:.1f} from {:.1f} to {:.1f} m up".format(x, y, *heights(mesh))
