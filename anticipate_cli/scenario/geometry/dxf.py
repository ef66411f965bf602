"""A shape from chosen layers of a DXF drawing, seen from above."""

import math
import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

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
"""Metres. The width of a narrower polyline is only that of its pen."""
_BOLDEST_OUTLINE = 0.05
"""A closed polyline that is wider than this share of its size is a surface, as a donut is."""
_TOLERANCE = 0.002
"""Metres by which a polygon may miss a curve, and the ends of two lines each other."""


class _Drawn(NamedTuple):
    """One entity, in metres."""

    lines: list[Geometry]
    band: list[Geometry]
    """The outline of what a wide polyline covers; empty for all else."""
    width: float

    @property
    def is_closed(self) -> bool:
        return all(math.dist(line.coords[0], line.coords[-1]) <= _TOLERANCE for line in self.lines)

    @property
    def is_slender(self) -> bool:
        if not self.lines:
            return False
        left, bottom, right, top = shapely.total_bounds(self.lines)
        return bool(self.width <= _BOLDEST_OUTLINE * max(right - left, top - bottom))


def read_dxf(path: Path, choice: Dxf) -> Geometry:
    """Read a `dxf` shape. Entities that cannot be read are named on standard error.

    Args:
        path: The drawing.
        choice: Its layers, units and thickness, as the scenario gives them.

    Returns:
        The area within closed outlines or, given a thickness, the lines as walls. In metres.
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
        drawn = [
            _Drawn(
                lines_of(one, keep_closed=not choice.thickness),
                lines_of(one.band(), keep_closed=True) if one.width * metres > _WIDEST_PEN else [],
                one.width * metres,
            )
            for one in entities
        ]
    lines = [line for one in drawn for line in one.lines]
    _check_lines(path, lines, unread(entities), choice)
    if choice.thickness:
        merged = shapely.line_merge(shapely.union_all(lines))
        walls = merged.buffer(choice.thickness / 2, cap_style="flat", join_style="mitre", mitre_limit=2)
        bands = [shapely.build_area(shapely.multilinestrings(one.band)) for one in drawn if one.band]
        return shapely.union_all([walls, *bands])
    try:
        return _enclosed(path, drawn)
    except InputError as error:
        hint = (
            "Close it, choose other `layers`, or give a `thickness` to read lines as walls. "
            "`anticipate import` reads an architect's drawing as it is."
        )
        raise InputError(f"{path}: {error}. {hint}") from None


def _enclosed(path: Path, drawn: list[_Drawn]) -> Geometry:
    """A wide polyline is the band that it covers, unless it is an outline or a part of one, drawn bold."""

    def filled(is_outline: Callable[[_Drawn], bool]) -> Geometry:
        outlines = [one.band if one.band and not is_outline(one) else one.lines for one in drawn]
        area = fill_outlines(list(chain.from_iterable(outlines)), _TOLERANCE)
        if bold := sum(bool(one.band) and is_outline(one) for one in drawn):
            print(
                f"Warning: {path}: {bold} wide polyline(s) are read as outlines along their middle. "
                "To read them as walls, give a `thickness`.",
                file=sys.stderr,
            )
        return area

    if any(one.band and not one.is_closed for one in drawn):
        with suppress(InputError):
            return filled(lambda one: one.is_slender or not one.is_closed)
    return filled(lambda one: one.is_slender and one.is_closed)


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
