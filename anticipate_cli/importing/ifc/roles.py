"""What each element of an IFC model is read as: by its class, as the whole that it is in, or as given."""

from collections.abc import Iterator
from enum import Enum, auto
from fnmatch import fnmatchcase
from typing import Any

from anticipate_cli.errors import InputError
from anticipate_cli.importing.layers import role_by_name
from anticipate_cli.importing.options import Options
from anticipate_cli.scenario.faults import suggestion


class Role(Enum):
    WALL = auto()
    DOOR = auto()
    WINDOW = auto()
    VOID = auto()
    SLAB = auto()
    STAIRS = auto()
    """Ramps too."""
    SOLID = auto()
    """An obstacle wherever it is in the way. Every class that is not listed has this role."""
    PROXY = auto()
    """A solid of no stated kind, which may also be a wall or the terrain."""
    FURNITURE = auto()
    FIXING = auto()
    TERRAIN = auto()
    IMMATERIAL = auto()
    UNWANTED = auto()


_BY_CLASS = {
    Role.WALL: ("IfcWall", "IfcColumn", "IfcCurtainWall", "IfcChimney"),
    Role.DOOR: ("IfcDoor",),
    Role.WINDOW: ("IfcWindow",),
    Role.VOID: ("IfcFeatureElementSubtraction",),
    Role.SLAB: ("IfcSlab", "IfcPavement"),
    Role.STAIRS: ("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight"),
    Role.SOLID: ("IfcRailing", "IfcRoof"),
    Role.FURNITURE: ("IfcFurnishingElement",),
    Role.FIXING: ("IfcReinforcingElement", "IfcFastener", "IfcMechanicalFastener"),
    Role.TERRAIN: ("IfcGeotechnicalElement", "IfcEarthworksElement"),
    Role.IMMATERIAL: ("IfcVirtualElement", "IfcSurfaceFeature"),
}
_BY_TYPE = {
    "FLOORING": Role.SLAB,
    "TERRAIN": Role.TERRAIN,
    "PROVISIONFORVOID": Role.IMMATERIAL,
    "PROVISIONFORSPACE": Role.IMMATERIAL,
}


def roles_of(elements: list[Any], options: Options) -> dict[int, Role]:
    """Each element's role, by its id. A part of a general class, such as a layer, has that of its whole."""
    given = dict.fromkeys(_matching("obstacles", options.layers.get("obstacles", ()), elements), Role.SOLID)
    given |= dict.fromkeys(_matching("leave-out", options.leave_out, elements), Role.UNWANTED)
    roles = {}
    for element in elements:
        line = list(with_wholes(element))
        found = [given.get(one.id()) for one in line] + list(map(_stated_role, line))
        roles[element.id()] = next(filter(None, found), None) or _default_role(element)
    return roles


def with_wholes(element: Any) -> Iterator[Any]:
    """The element, the one that it is a part of, and so on."""
    seen = set()
    while element and element.is_a("IfcElement") and element.id() not in seen:
        yield element
        seen.add(element.id())
        element = next((relation.RelatingObject for relation in element.Decomposes), None)


def _stated_role(element: Any) -> Role | None:
    from ifcopenshell.util.element import get_predefined_type

    for role, classes in _BY_CLASS.items():
        if any(map(element.is_a, classes)):
            return role
    named = role_by_name(element.Name or "") if element.is_a("IfcBuildingElementProxy") else None
    if named == "stairs":
        return Role.STAIRS
    if named == "doors" and element.FillsVoids:  # cupboards are named by their doors too
        return Role.DOOR
    return _BY_TYPE.get(str(get_predefined_type(element)).upper())


def _default_role(element: Any) -> Role:
    if element.is_a("IfcPlate"):  # the glass of a facade, unless it is a part of something else
        return Role.WALL
    return Role.PROXY if element.is_a("IfcBuildingElementProxy") else Role.SOLID


def _matching(flag: str, patterns: Any, elements: list[Any]) -> Iterator[int]:
    """The elements whose class, name or GlobalId one of a flag's values matches."""
    for written in patterns:
        is_a_name = any(written == element.Name for element in elements)
        for pattern in filter(None, [written] if is_a_name else map(str.strip, written.split(","))):
            if not (found := [element.id() for element in elements if _matches(element, pattern)]):
                names = sorted({name for e in elements for name in (e.is_a(), e.Name) if name})
                raise InputError(f"--{flag} {pattern!r} matches no element. {suggestion(pattern, names)}")
            yield from found


def _matches(element: Any, pattern: str) -> bool:
    if pattern in (element.GlobalId, element.Name) or (pattern.isascii() and element.is_a(pattern)):
        return True
    return any(
        fnmatchcase(name.casefold(), pattern.casefold()) for name in (element.is_a(), element.Name or "")
    )
