"""The spaces of an IFC model, with their names, uses and areas."""

from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, Space
from anticipate_cli.importing.ifc.floor import BODY
from anticipate_cli.importing.ifc.meshes import Meshes
from anticipate_cli.importing.ifc.properties import Properties, meaningful
from anticipate_cli.importing.ifc.solids import SEAM, heights, shadow, taken_between
from anticipate_cli.importing.names import has_words, tidy, use_in

_USES = ("occupancytype", "occupancy", "roomtype", "spacetype", "nutzungsart", "raumnutzung", "nutzung")
_CATEGORIES = ("category", "categorydescription")
_AREAS = ("netfloorarea", "grossfloorarea", "area")


def read_spaces(meshes: Meshes, crop: Geometry | None) -> tuple[Space, ...]:
    """Every IfcSpace, also those that can be no room.

    Args:
        meshes: The model.
        crop: The part of the plan that is read, if not all of it.
    """
    from ifcopenshell.util.unit import calculate_unit_scale

    outer = {space.id() for space in meshes.outer_spaces}
    # Areas have a unit of their own, which is usually the square metre even in a model in millimetres.
    square_metres = calculate_unit_scale(meshes.file, "AREAUNIT") * meshes.stretch**2
    spaces = sorted(meshes.file.by_type("IfcSpace"), key=lambda space: space.id())
    stated, found = list(map(Properties, spaces)), []
    classes = list(map(_class_of, spaces, stated))
    if len(set(classes)) == 1 and spaces[2:]:  # a program's default, which tells no room from another
        classes = [""] * len(spaces)
    for space, properties, its_class in zip(spaces, stated, classes, strict=True):
        name, absence, (outline, bottom, top) = _name(space), "", _extent(meshes, space)
        if outline.is_empty:
            absence = "the model gives them no shape"
        elif crop is not None and not crop.intersects(outline):
            absence = "they lie outside --crop"
        elif getattr(space, "PredefinedType", None) == "GFA":
            absence = "they only measure a gross floor area"
        found.append(
            Space(
                name,
                properties.text(*_USES) or its_class or use_in(tidy(space.LongName)) or use_in(name),
                outline,
                bottom,
                top,
                properties.number(*_AREAS) * square_metres,
                space.id() in outer,
                absence,
                tidy(space.GlobalId),
            )
        )
    return tuple(found)


def _name(space: Any) -> str:
    """IFC has the room's number as `Name`, and what it is called as `LongName`. Words come first."""
    number, called = tidy(space.Name), tidy(space.LongName)
    if has_words(number) and not has_words(called):
        number, called = called, number
    for whole, part in ((called, number), (number, called)):
        if f" {part} ".casefold() in f" {whole} ".casefold():
            return whole
    return tidy(f"{called} {number}")


def _class_of(space: Any, properties: Properties) -> str:
    references = [
        relation.RelatingClassification
        for relation in space.HasAssociations
        if relation.is_a("IfcRelAssociatesClassification")
    ]
    stated = (
        *(meaningful(getattr(reference, "Name", None)) for reference in references),
        properties.text(*_CATEGORIES),
        meaningful(space.ObjectType),
    )
    return next(filter(has_words, stated), "")


def _extent(meshes: Meshes, space: Any) -> tuple[Geometry, float, float]:
    """What it covers up to the height of a person, and its lowest and highest z."""
    if len(mesh := meshes.triangles(space)):
        bottom, top = heights(mesh)
        area = taken_between(mesh, bottom, bottom + BODY[1]) if top > bottom + BODY[0] else shadow(mesh)
        return planar.united([planar.grown(area, -SEAM)]), bottom, top
    if not len(edges := meshes.footprint(space)):
        return NOTHING, 0.0, 0.0
    lines = shapely.union_all(shapely.linestrings(edges[..., :2]), grid_size=1e-4)
    z = float(np.min(edges[..., 2]))
    return planar.united([shapely.set_precision(shapely.build_area(lines), 0)]), z, z
