"""Which kind of plan a file holds, and reading it with the reader for that kind."""

import codecs
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from anticipate_cli.errors import InputError
from anticipate_cli.importing import planar
from anticipate_cli.importing.archives import unpacked
from anticipate_cli.importing.building import Building, Storey
from anticipate_cli.importing.dxf.plan import list_layers, read_dxf_plan
from anticipate_cli.importing.dxf.units import choose_scale
from anticipate_cli.importing.ifc.plan import read_ifc_plan
from anticipate_cli.importing.image.plan import read_image_plan
from anticipate_cli.importing.layers import ROLES
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.stacking import stacked
from anticipate_cli.importing.stairs.declared import with_declared_stairs
from anticipate_cli.importing.stairs.drawn import with_drawn_stairs
from anticipate_cli.importing.walls.openings import gaps_around
from anticipate_cli.scenario.geometry.shapes import read_shape
from anticipate_cli.scenario.language.places import Shape
from anticipate_cli.scenario.reading.text_file import read_bytes, read_text

_FOREIGN = {b"AC10": "DWG", b"%PDF": "PDF", b"\xd0\xcf\x11\xe0": "Revit or Office", b"<": "SVG or XML"}
_SUFFIXES = {".dxf": "DXF", ".ifc": "IFC", ".wkt": "WKT"}
_IMAGE = re.compile(rb"\x89PNG|\xff\xd8\xff|GIF8|BM|II[*+]\0|MM\0[*+]|RIFF|P[1-6]\s")
_ONLY_FOR: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(ROLES, ("DXF",)),
    "obstacles": ("DXF", "IFC"),
    "leave_out": ("IFC",),
    "door_frame": ("IFC",),
    "threshold": ("image",),
    "wall_colour": ("image",),
    "thinnest": ("image",),
}
_ONLY_FOR |= dict.fromkeys(("elevations", "align"), ("DXF", "WKT", "image"))


def read_building(paths: list[Path], options: Options) -> Building:
    """Read one IFC model, or one drawing, image or WKT file for each storey."""
    storeys: list[Storey] = []
    for given in paths:
        with unpacked(given) as path:
            kind = _kind(path)
            _refuse_idle_flags(kind, options)
            if kind == "IFC" and len(paths) > 1:
                raise InputError(f"{path} holds a whole building; import it by itself")
            if kind == "IFC":
                return with_declared_stairs(read_ifc_plan(path, options), options.flights)
            storey = {"DXF": read_dxf_plan, "image": read_image_plan, "WKT": _read_wkt}[kind](path, options)
        if any(other.name == storey.name for other in storeys):
            storey = replace(storey, name=f"{storey.name}-{len(storeys) + 1}")
        storeys.append(storey)
    return with_declared_stairs(with_drawn_stairs(stacked(storeys, options)), options.flights)


@np.errstate(all="ignore")  # as for an import
def contents(given: Path, options: Options) -> list[str]:
    """The layers of a drawing, or the storeys of any other plan, as lines of text."""
    with unpacked(given) as path:
        if _kind(path) == "DXF":
            return list_layers(path, options)
    storeys = read_building([given], replace(options, elevations=(), align=(), flights=())).storeys
    return [f"{s.name}: at {s.elevation:g} m, {s.floor.area:,.1f} m2, {len(s.exits)} exits" for s in storeys]


def _kind(path: Path) -> str:
    start = read_bytes(path)[:4096]
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        start = start.decode("utf-16", "ignore").encode()
    start = start.removeprefix(codecs.BOM_UTF8).lstrip()
    if start.startswith(b"<") and re.search(rb"(?i)ifcxml|iso_10303_28", start):
        raise InputError(f"{path} is ifcXML, which cannot be read; export the model as .ifc or .ifczip")
    for mark, name in _FOREIGN.items():
        if start.startswith(mark):
            raise InputError(f"{path} is a {name} file, which cannot be read; export it as DXF, IFC or PNG")
    if not start:
        raise InputError(f"{path} is empty")
    if _IMAGE.match(start):
        return "image"
    if b"ISO-10303-21" in start:
        return "IFC"
    if re.search(rb"(?m)^SECTION\s|^AutoCAD Binary DXF", start):
        return "DXF"
    if b"POLYGON" in start.upper().replace(b"\0", b""):
        return "WKT"
    if kind := _SUFFIXES.get(path.suffix.lower()):
        return kind
    raise InputError(f"{path} is damaged, or is none of DXF, IFC, WKT and an image such as PNG or JPEG")


def _refuse_idle_flags(kind: str, options: Options) -> None:
    for name, kinds in _ONLY_FOR.items():
        value = options.layers.get(name) if name in ROLES else getattr(options, name)
        if value not in (None, ()) and kind not in kinds:
            raise InputError(
                f"--{name.replace('_', '-')} is for {' and '.join(kinds)} files, but this is {kind}"
            )


def _read_wkt(path: Path, options: Options) -> Storey:
    floor = read_shape(Shape.model_validate({"wkt": read_text(path)}), path.parent)
    scale, note = choose_scale(options.scale, 1.0, list(shapely.get_rings(planar.parts(floor))), [])
    floor = shapely.transform(floor, lambda xy: xy * scale)
    if options.crop:
        floor = planar.united([floor & shapely.box(*options.crop)])
    return Storey(
        path.stem, floor, gaps=gaps_around(floor), notes=[note.replace("the file states", "WKT is read in")]
    )
