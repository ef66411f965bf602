"""Shapes as written, turned into valid shapely areas."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.network.areas import simple_parts, unite
from anticipate_cli.scenario.faults import Fault, at, shortened
from anticipate_cli.scenario.language.places import Dxf, Shape
from anticipate_cli.scenario.language.section import FARTHEST, listed
from anticipate_cli.scenario.reading.text_file import find_file, read_text

MOST_CORNERS = 500_000
_MOST_BRACKETS = 20


def read_shapes(shapes: Any, folder: Path) -> Geometry:
    """The union of a shape or a list of them."""
    areas = []
    for index, shape in listed(shapes):
        with at(*index):
            areas.append(read_shape(shape, folder))
    return unite(areas)


def read_shape(shape: Shape, folder: Path) -> Geometry:
    """Read one shape of a scenario.

    Args:
        shape: The shape as written.
        folder: What its file name, if any, is relative to.

    Returns:
        A valid polygon or multipolygon with some area, in metres.
    """
    with at(shape.one_of(*Shape.KINDS)):
        area = _as_written(shape, folder)
        corners = shapely.get_coordinates(area)
        if len(corners) > MOST_CORNERS:
            raise InputError(f"has {len(corners):,} corners; the limit is {MOST_CORNERS:,}")
        if not (abs(corners) <= FARTHEST).all():
            raise InputError(f"coordinates must be numbers within {FARTHEST:g} m of the origin")
        area = shapely.transform(area, lambda xy: xy.round(9))  # denormal numbers overflow in GEOS
        area = unite([_valid(part) for part in simple_parts(area)])
        if area.is_empty:
            raise InputError("has no area")
        return area


def _as_written(shape: Shape, folder: Path) -> Geometry:
    if shape.rectangle:
        return shapely.box(*shape.rectangle)
    if shape.polygon:
        return shapely.Polygon(shape.polygon)
    if shape.circle:
        return shapely.Point(shape.circle.center).buffer(shape.circle.radius)
    if shape.file and not shape.file.lower().endswith(".dxf"):
        if shape.file.lower().endswith((".png", ".jpg", ".jpeg")):
            raise InputError("an image goes under geometry.raster, with its pixel_size")
        path = find_file(folder, shape.file)
        return _from_wkt(read_text(path), f"{path} is ")
    if shape.wkt is not None:
        return _from_wkt(shape.wkt, "")
    from anticipate_cli.scenario.geometry.dxf import read_dxf

    drawing = shape.dxf or Dxf.model_validate({"file": shape.file})
    return read_dxf(find_file(folder, drawing.file), drawing)


def _from_wkt(text: str, subject: str) -> Geometry:
    """Several shapes may follow each other, and lines that begin with # are comments."""
    text = re.sub(r"(?m)^[ \t]*(#.*|SRID=\d+;)", "", text).strip().strip('"')
    if not text:
        raise Fault(f"{subject}empty")
    letters = np.frombuffer(text.encode(errors="replace"), np.uint8)
    brackets = letters[(letters == ord("(")) | (letters == ord(")"))]
    if np.cumsum(np.where(brackets == ord("("), 1, -1)).max(initial=0) > _MOST_BRACKETS:
        raise Fault(f"{subject}nested deeper than the limit of {_MOST_BRACKETS} brackets")
    try:
        with np.errstate(all="ignore"):
            shapes = shapely.from_wkt(re.split(r"(?<=\))\s+(?=[A-Za-z])", text))
        return shapely.force_2d(shapely.geometrycollections(shapes))
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError) as error:
        cause = shortened(str(error).split("Exception: ")[-1].strip(), 120)
        raise Fault(f"{subject}not valid WKT ({cause}). Example: POLYGON ((0 0, 4 0, 4 2.5, 0 0))") from None


def _valid(part: Geometry) -> Geometry:
    if part.geom_type != "Polygon":
        raise InputError(f"holds a {part.geom_type}, but only polygons have an area")
    if part.is_valid:
        return part
    if part.convex_hull.area == 0:
        raise InputError("has no area")
    # A ring that only touches itself or another ring is repaired. One that crosses itself is ambiguous.
    rings = [shapely.Polygon(ring) for ring in shapely.get_rings(part)]
    mended = [shapely.make_valid(ring, method="structure", keep_collapsed=False) for ring in rings]
    for ring, whole in zip(rings, mended, strict=True):
        if abs(whole.area - ring.area) > 1e-9 * whole.area:
            place = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(ring))
            where = f" at ({float(place[1]):g}, {float(place[2]):g})" if place else ""
            raise InputError(f"the outline crosses itself{where}; list the corners in order around the shape")
    return mended[0].difference(shapely.union_all(mended[1:]))
