"""A storey from a DXF drawing as an architect draws it."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.importing import layers, planar
from anticipate_cli.importing.building import Backdrop, Storey
from anticipate_cli.importing.dxf.linework import Linework, storey_from_linework
from anticipate_cli.importing.dxf.text import labels_of
from anticipate_cli.importing.dxf.units import choose_scale
from anticipate_cli.importing.options import Options
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.geometry.dxf_drawing import Drawing, Entity, count_pieces, unread
from anticipate_cli.scenario.geometry.dxf_entities import FILLED
from anticipate_cli.scenario.geometry.dxf_file import reporting_damage
from anticipate_cli.scenario.language.section import FARTHEST

MOST_PIECES = 100_000
"""Straight pieces on the layers that are read."""
_MOST_PICTURED = 500_000
"""Pieces on the other layers, which only lie under the picture."""
_ABOUT_SCALE = re.compile(
    r"(?i)\b(scale|units?|ma(ss|ß)stab|einheit|[eé]chelle|escala)\b|^\w+ ?= ?\d+[.,]\d+$"
)


class _Drawn(NamedTuple):
    entity: Entity
    role: str | None
    lines: list[Geometry]
    band: list[Geometry]
    """The outline of a wide polyline."""


def list_layers(path: Path, options: Options) -> list[str]:
    """A table of the drawing's layers, with what each would be read as."""
    drawing = Drawing(path)
    kinds: dict[str, Counter[str]] = defaultdict(Counter)
    for entity in drawing.entities:
        kinds[entity.layer][entity.kind] += 1
    shown, roles = _roles(drawing, options)
    return layers.listing(kinds, roles, shown)


def read_dxf_plan(path: Path, options: Options) -> Storey:
    """Read a drawing of one storey. Its coordinates are kept, and turned into metres."""
    drawing = Drawing(path)
    shown, roles = _roles(drawing, options)
    entities = [e for e in drawing.entities if drawing.is_shown(e) or e.layer in roles.keys() - shown]
    cast = [(entity, _role_of(entity, roles, options)) for entity in entities]
    _limit_pieces(path, count_pieces(entity for entity, role in cast if role))
    is_all_pictured = count_pieces(entity for entity, role in cast if not role) <= _MOST_PICTURED
    with reporting_damage(path):
        drawn = [_drawn(entity, role) for entity, role in cast if role or is_all_pictured]
    left_out = unread(entities)
    if not (walls := _lines(drawn, "walls", "floor")):
        cause = f" It holds {left_out}, which cannot be read." if left_out else ""
        raise InputError(f"{path}: no walls are found.{cause} See its layers with --list, and give --walls")
    # The first count took each curve for one piece.
    _limit_pieces(path, len(planar.segments(_lines(drawn, *layers.ROLES, layers.OPENINGS))))
    scale, why = choose_scale(options.scale, drawing.unit, walls, _lines(drawn, "doors", layers.OPENINGS))
    if not (abs(shapely.total_bounds(walls)) * scale <= FARTHEST).all():
        raise InputError(f"{path} has coordinates that are not within {FARTHEST:g} m of the origin")
    notes = [why, *layers.describe_roles(roles, shown, options.layers)]
    texts = drawing.texts()
    written = ("\n".join(text.lines) for text in texts)
    if why.startswith("Doubt") and (hints := list(filter(_ABOUT_SCALE.search, written))):
        notes.insert(1, _scale_hint(hints[:3]))
    if left_out:
        notes.append(f"Left out, as it cannot be read: {left_out}.")
    if not is_all_pictured:
        notes.append(
            f"The picture omits the layers that are left out: they have over {_MOST_PICTURED:,} pieces."
        )
    storey = storey_from_linework(path.stem, _linework(drawn, scale, options), options)
    backdrop = Backdrop(_in_metres([line for item in drawn for line in item.lines], scale, options))
    labels = labels_of([text for text in texts if text.layer.casefold() not in drawing.hidden_layers], scale)
    return replace(storey, backdrop=backdrop, labels=labels, notes=notes + storey.notes)


def _limit_pieces(path: Path, count: int) -> None:
    if count > MOST_PIECES:
        limit = f"the limit is {MOST_PIECES:,}. See --list, and choose fewer with --walls"
        raise InputError(f"{path} has {count:,} straight pieces on the layers to read; {limit}")


def _drawn(entity: Entity, role: str | None) -> _Drawn:
    """Only what stands in the way is as wide as its polyline."""
    is_band = bool(entity.width) and role in ("walls", "obstacles")
    return _Drawn(entity, role, entity.lines(), entity.band().lines(keep_closed=True) if is_band else [])


def _scale_hint(texts: list[str]) -> str:
    number = re.search(r"= ?(\d+)[.,](\d+)$", texts[0])
    flag = f"If that is metres per unit: --scale {number[1]}.{number[2]}" if number else "Is it a --scale?"
    return f"The drawing says {', '.join(repr(shortened(text)) for text in texts)}. {flag}"


def _roles(drawing: Drawing, options: Options) -> tuple[set[str], dict[str, str]]:
    shown = {entity.layer for entity in drawing.entities if drawing.is_shown(entity)}
    hidden = {entity.layer for entity in drawing.entities} - shown
    return shown, layers.assign_roles(shown, hidden, options.layers)


def _role_of(entity: Entity, roles: dict[str, str], options: Options) -> str | None:
    """The name of a block, such as DOOR-900 or CHAIR, says more than a general layer that it lies on."""
    role = roles.get(entity.layer)
    named = next(filter(None, map(layers.role_by_name, reversed(entity.placement.blocks))), None)
    is_general = role == "walls" or layers.role_by_name(entity.layer) is None
    if named in ("doors", "windows") and named not in options.layers:
        return named if role == layers.OPENINGS or (is_general and role in ("walls", None)) else role
    return role


def _lines(drawn: list[_Drawn], *roles: str) -> list[Geometry]:
    return [line for item in drawn if item.role in roles for line in item.lines]


def _in_metres(lines: list[Geometry], scale: float, options: Options) -> list[Geometry]:
    scaled = shapely.transform(np.array(lines, object), lambda xy: xy * scale)
    if options.crop:
        scaled = shapely.get_parts(shapely.intersection(scaled, shapely.box(*options.crop)))
    return [line for line in scaled if line.length]


def _linework(drawn: list[_Drawn], scale: float, options: Options) -> Linework:
    work = Linework(defaultdict(list), [])
    for entity, role, lines, band in drawn:
        if role == "walls" and (band or entity.kind in FILLED):
            area = planar.within_rings(line for line in band or lines if line.is_closed)
            area = shapely.transform(area, lambda xy: xy * scale)
            work.filled.append(planar.united([area & shapely.box(*options.crop)]) if options.crop else area)
            lines = [line for line in band if not line.is_closed] if band else lines
        elif band and not any(line.is_closed for line in lines):
            lines = band
        elif band:  # a closed outline of an obstacle, up to its outer edge
            lines = [max(band, key=lambda line: line.envelope.area)]
        if role:
            work.lines[role] += _in_metres(lines, scale, options)
    return work
