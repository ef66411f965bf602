"""The unit of a drawing: the one that it states, unless its doors or its size then come out absurd."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.options import UNITS
from anticipate_cli.importing.walls.swings import find_swings, has_leaf

_FLAGS = "--units mm|cm|dm|m|in|ft|yd, --scale METRES or --distance X0,Y0,X1,Y1,METRES"
_USUAL = ("m", "mm", "cm", "in", "ft")


class _Yardstick(NamedTuple):
    """Something in the drawing whose real size is roughly known."""

    sentence: str
    drawn: float
    """Its size in the drawing's units; the other sizes are in metres."""
    least: float
    typical: float
    most: float
    possible: float = 0.0

    def fits(self, scale: float) -> bool:
        return self.least <= self.drawn * scale <= self.most

    def at(self, scale: float) -> str:
        return self.sentence.format(
            f"{self.drawn * scale:,.3g} m" if self.drawn * scale < 999 else f"{self.drawn * scale:,.0f} m"
        )


def choose_scale(
    given: float | None, stated: float | None, walls: list[Geometry], doors: list[Geometry]
) -> tuple[float, str]:
    """Metres per unit of a drawing, and a note on why.

    Args:
        given: What the user says. It is obeyed even if it is doubted.
        stated: What the file says.
        walls: The lines of walls, in the drawing's units.
        doors: Those of doors.
    """
    stick = _yardstick(walls, doors)
    if given is not None and stick.fits(given):
        return given, f"Unit: {_name(given)}, as given: {stick.at(given)}."
    if given is None and stated is not None and stick.fits(stated):
        return stated, f"Unit: {_name(stated)}, as the file states: {stick.at(stated)}. Override: {_FLAGS}"
    ranked = sorted(_USUAL, key=lambda unit: abs(math.log(stick.drawn * UNITS[unit] / stick.typical)))
    fitting = [unit for unit in ranked if stick.fits(UNITS[unit])]
    best = UNITS[fitting[0]] if fitting else float(f"{stick.typical / stick.drawn:.2g}")
    flag = f"--units {fitting[0]}" if fitting else f"--scale {best:g}"
    other = f"With {flag}, {stick.at(best)}."
    if given is not None:
        return given, f"Doubt: with the unit given, {stick.at(given)}. {other}"
    # A plan that is merely large, with no door to measure, may well be what it says.
    if stated is not None and (not fitting or stick.most < stick.drawn * stated < stick.possible):
        return (
            stated,
            f"Doubt: in {_name(stated)}, as the file states, {stick.at(stated)}. {other} Override: {_FLAGS}",
        )
    why = (
        f"the file states {_name(stated)}, but then {stick.at(stated)}"
        if stated
        else "the file states no unit"
    )
    return best, f"Doubt: {why}. Guessed {flag}: {stick.at(best)}. Check a known length. Override: {_FLAGS}"


def _yardstick(walls: list[Geometry], doors: list[Geometry]) -> _Yardstick:
    size = float(planar.span(shapely.MultiLineString(walls)))
    lines = doors or walls
    pieces = shapely.STRtree(shapely.linestrings(planar.segments(lines)))
    # Without a leaf, an arc may be a rounded corner or a handle.
    leaves = [
        s.radius
        for s in find_swings(lines)
        if size / 2000 < s.radius < size / 4 and has_leaf(s, pieces).any()
    ]
    if len(leaves) > (0 if doors else 1):
        return _Yardstick("door leaves are about {} wide", float(np.median(leaves)), 0.5, 0.85, 1.5)
    if doors:
        symbols = planar.parts(planar.united(shapely.buffer(doors, size / 5000, quad_segs=1)))
        # Symbols that touch are measured by their longest line.
        symbol, piece = pieces.query(symbols, "intersects")
        widths = np.zeros(len(symbols))
        np.maximum.at(widths, symbol, shapely.length(pieces.geometries[piece]))
        if size / 2000 < (width := float(np.median(widths))):
            return _Yardstick("doors are about {} wide", width, 0.55, 1.4, 6)
    return _Yardstick("the plan is {} across", size, 2, 40, 600, possible=2500)


def _name(scale: float) -> str:
    return next((unit for unit, metres in UNITS.items() if math.isclose(metres, scale)), f"{scale:.6g} m")
