"""The doors of an IFC model: what they are called, and how wide they are in the clear."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, Filling, ModelDoor, Opening
from anticipate_cli.importing.ifc.meshes import Meshes
from anticipate_cli.importing.ifc.openings import Hole, shape_of_door
from anticipate_cli.importing.ifc.properties import Properties, own_name
from anticipate_cli.importing.ifc.roles import Role
from anticipate_cli.importing.ifc.solids import hull
from anticipate_cli.importing.names import tidy
from anticipate_cli.importing.walls.lines import NARROWEST_WAY

_CLEAR_WIDTHS = (
    "clearwidth", "clearopeningwidth", "egresswidth", "lichtebreite", "lichtedurchgangsbreite",
    "durchgangsbreite", "largeurdepassage",
)  # fmt: skip
_MARKS = ("mark", "doornumber", "türnummer", "kennzeichen")
_LEAST_OF_THE_OPENING = 0.7
"""A stated width that is a smaller share of the opening is that of one leaf, or of something else."""
_SAME = 0.02
"""Metres."""


class _Widths(NamedTuple):
    """What a model states of a door, in metres; 0 where it is silent."""

    overall: float
    """Of the opening in the wall, with the lining."""
    clear: float
    lining: float
    """Its thickness at each jamb."""


def in_the_clear(meshes: Meshes, hole: Hole, frame: float) -> Hole:
    """The hole with its door narrowed to the clear width, and the rest of its opening as its `frame`.

    Args:
        meshes: The model.
        hole: As the wall's void, or the door's own shape, gives it.
        frame: Metres to take off at each jamb of a door that states neither a clear width nor a lining.
    """
    doors = [element for element in hole.elements if meshes.roles[element.id()] is Role.DOOR]
    if hole.opening is None or hole.opening.filling is not Filling.DOOR or not doors:
        return hole
    width = whole = hole.opening.line.length
    stated = [_widths(meshes, door, whole) for door in doors]
    if _LEAST_OF_THE_OPENING * whole < (overall := sum(one.overall for one in stated)) < whole - _SAME:
        width = overall
    if all(one.clear for one in stated) and whole / 2 < (clear := sum(one.clear for one in stated)) <= whole:
        width = clear
    else:
        width -= 2 * (max(one.lining for one in stated) or frame)
    # A door that is as narrow as a way can be stays a door.
    if (width := max(width, NARROWEST_WAY + 0.001)) >= whole:
        return hole
    middle, along, _ = planar.frame(hole.opening.line)
    line = shapely.LineString([middle - along * width / 2, middle + along * width / 2])
    opening = replace(hole.opening, line=line)
    jambs = hole.opening.area - line.buffer(opening.depth, cap_style="flat")
    return hole._replace(opening=opening, frame=planar.united([jambs]))


def read_doors(meshes: Meshes, holes: dict[str, list[Hole]], crop: Geometry | None) -> tuple[ModelDoor, ...]:
    """Every door, also those that nobody can pass.

    Args:
        meshes: The model.
        holes: Those in the walls of each storey, by its name.
        crop: The part of the plan that is read, if not all of it.
    """
    met: dict[int, list[tuple[str, Opening]]] = defaultdict(list)
    for storey, own in holes.items():
        for hole in own:
            for element in hole.elements:
                met[element.id()] += [(storey, hole.opening)] if hole.opening else []
    doors = meshes.wholes(Role.DOOR)
    doors += [door for door in meshes.file.by_type("IfcDoor") if meshes.roles[door.id()] is not Role.DOOR]
    names = [(Properties(door).text(*_MARKS), own_name(door)) for door in doors]
    uses = Counter(name for pair in names for name in set(pair))
    found = []
    for door, (mark, name) in zip(doors, names, strict=True):
        place = hull(mesh) if len(mesh := shape_of_door(meshes, door)) else NOTHING
        passed = {storey: one for storey, one in met[door.id()] if one.filling is Filling.DOOR}
        absence = ""
        if meshes.roles[door.id()] is not Role.DOOR:
            absence = "--leave-out or --obstacles names them"
        elif place.is_empty:
            absence = "the model gives them neither a shape nor an opening"
        elif crop is not None and not crop.covers(place.centroid):
            absence = "they lie outside --crop"
        elif not passed and met[door.id()]:
            absence = "they are hatches, or too narrow or too far above the floor to walk through"
        elif not passed:
            absence = "they stand in no wall at the height of an imported storey"
        read = max((one.line.length for one in passed.values()), default=0)
        stated, overall = _widths(meshes, door, read), _length(meshes, door, "OverallWidth")
        found.append(
            ModelDoor(
                # A name that several doors share is that of their type.
                next((text for text in (mark, name) if text and uses[text] == 1), ""),
                mark or tidy(door.Name) or door.is_a(),
                place,
                passed,
                overall,
                stated.clear or (read if stated.lining else 0.0),
                overall != stated.overall,
                absence,
                tidy(door.GlobalId),
            )
        )
    return tuple(found)


def _length(meshes: Meshes, door: Any, attribute: str) -> float:
    return float(getattr(door, attribute, None) or 0) * meshes.unit


def _widths(meshes: Meshes, door: Any, opening: float) -> _Widths:
    width, height = _length(meshes, door, "OverallWidth"), _length(meshes, door, "OverallHeight")
    if 0 < height < 1.5 * opening < width:  # some programs exchange the two
        width = height
    properties = Properties(door)
    lining = properties.number("liningthickness") * meshes.unit
    # Some programs give the lining's depth through the wall instead, which no frame is as thick as.
    return _Widths(width, properties.number(*_CLEAR_WIDTHS) * meshes.unit, lining if lining < 0.12 else 0.0)
