"""A shape from chosen layers of a DXF drawing, seen from above."""

import sys
from itertools import chain
from pathlib import Path

import shapely
from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.scenario.faults import Fault, suggestion
from anticipate_cli.scenario.geometry.dxf_drawing import Drawing, Entity, count_pieces, unread
from anticipate_cli.scenario.geometry.dxf_file import METRES, reporting_damage
from anticipate_cli.scenario.geometry.outlines import fill_outlines
from anticipate_cli.scenario.language.places import Dxf
from anticipate_cli.scenario.language.section import FARTHEST, listed

MOST_PIECES = 1_000_000
"""Lines and curves on the chosen layers, with every block written out."""
_WIDEST_PEN = 0.05
"""Metres. A wider polyline is a surface, and a narrower one is a line that is drawn bold."""
_TOLERANCE = 0.002
"""Metres by which a polygon may miss a curve, and the ends of two lines each other."""


def read_dxf(path: Path, choice: Dxf) -> Geometry:
    """Read a `dxf` shape. Entities that cannot be read are named on standard error.

    Args:
        path: The drawing.
        choice: Its layers, units and thickness, as the scenario gives them.

    Returns:
        The area within closed outlines or, given a thickness, the lines as walls. In metres. A wide
        polyline is the band that it covers.
    """
    drawing = Drawing(path)
    entities = _chosen(drawing, choice)
    if (count := count_pieces(entities)) > MOST_PIECES:
        raise InputError(
            f"{path} has {count:,} pieces of lines; the limit is {MOST_PIECES:,}. Choose fewer `layers`"
        )
    metres = _scale(drawing, choice) if entities else 1

    def lines_of(entity: Entity, *, keep_closed: bool) -> list[Geometry]:
        lines = entity.lines(_TOLERANCE / metres, keep_closed=keep_closed)
        return list(shapely.transform(lines, lambda xy: xy * metres))

    with reporting_damage(path):
        wide = [one for one in entities if one.width * metres > _WIDEST_PEN]
        bands = [lines_of(one.band(), keep_closed=True) for one in wide]
        narrow = entities if choice.thickness else [e for e in entities if e.width * metres <= _WIDEST_PEN]
        lines = [line for one in narrow for line in lines_of(one, keep_closed=not choice.thickness)]
    outlines = [*lines, *chain.from_iterable(bands)]
    _check_lines(path, outlines, unread(entities), choice)
    if choice.thickness:
        merged = shapely.line_merge(shapely.union_all(lines))
        walls = merged.buffer(choice.thickness / 2, cap_style="flat", join_style="mitre", mitre_limit=2)
        return shapely.union_all([walls, *(shapely.build_area(shapely.multilinestrings(b)) for b in bands)])
    try:
        area = fill_outlines(outlines, _TOLERANCE)
    except InputError as error:
        hint = (
            "Close it, choose other `layers`, or give a `thickness` to read lines as walls. "
            "`anticipate import` reads an architect's drawing as it is."
        )
        raise InputError(f"{path}: {error}. {hint}") from None
    if rings := sum(sum(line.is_closed for line in band) > 1 for band in bands):
        print(
            f"Warning: {path}: {rings} closed wide polyline(s) are read as the band that they cover, "
            "without what they enclose. To read one as an outline, set its width to 0.",
            file=sys.stderr,
        )
    return area


def _check_lines(path: Path, lines: list[Geometry], left_out: str, choice: Dxf) -> None:
    if not lines:
        cause = f"; it holds {left_out}, which cannot be read" if left_out else ""
        raise InputError(f"{path} has no lines or curves{' on these layers' if choice.layers else ''}{cause}")
    if not (abs(shapely.total_bounds(lines)) <= FARTHEST).all():
        raise InputError(f"{path} has coordinates that are not within {FARTHEST:g} m of the origin")
    if left_out:
        print(f"Warning: {path}: cannot read, and so left out: {left_out}.", file=sys.stderr)


def _scale(drawing: Drawing, choice: Dxf) -> float:
    if (metres := METRES[choice.units] if choice.units else drawing.unit) is None:
        example = f"dxf: {{file: {choice.file}, units: mm}}"
        raise InputError(f"{drawing.path} does not state its units; give them, as in `{example}`")
    return metres


def _chosen(drawing: Drawing, choice: Dxf) -> list[Entity]:
    """A layer that is named is read even if it is off or frozen."""
    if not choice.layers:
        return [entity for entity in drawing.entities if drawing.is_shown(entity)]
    drawn_on = {entity.layer for entity in drawing.entities}
    wanted = set()
    for index, name in listed(choice.layers):
        # A layer of an external reference also goes by the name that it has in its own file.
        found = {a for a in map(str.casefold, drawn_on) if name.casefold() in (a, a.rpartition("|")[2])}
        placed_on = any(name.casefold() in entity.placement.frozen for entity in drawing.entities)
        if not found and not placed_on:
            hint = suggestion(name, sorted(drawn_on))
            raise Fault(f"{drawing.path} has no lines on a layer {name!r}. {hint}", "layers", *index)
        wanted |= found | {name.casefold()}
    return [one for one in drawing.entities if {one.layer.casefold(), *one.placement.frozen} <= wanted]
