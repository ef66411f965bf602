"""From the lines of a drawing, sorted by what they show, to a storey."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.errors import InputError
from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, Filling, Opening, Storey
from anticipate_cli.importing.layers import OPENINGS
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.walls.enclosure import EXIT_DEPTH, enclosed, storey_within
from anticipate_cli.importing.walls.lines import NARROWEST_WAY, walls_from_lines
from anticipate_cli.importing.walls.openings import find_openings, gaps_around
from anticipate_cli.importing.walls.swings import (
    LEAF_WIDTHS,
    Swing,
    find_swings,
    has_leaf,
    shut_leaves,
    without_swings,
)
from anticipate_cli.scenario.geometry.outlines import fill_outlines

_WIDEST_STAIRS = 8.0
_SINGLE_LINE = 0.02
"""Metres. A wall of one line is kept thin, so that rooms keep the size that they are drawn with."""
_LEAST_CORE = 0.7
"""The share of a plan that double walls must enclose for single lines outside them to be no walls."""


class Linework(NamedTuple):
    lines: dict[str, list[Geometry]]
    """Line strings in metres, for every role of a layer."""
    filled: list[Geometry]
    """Walls that are drawn as areas."""


def storey_from_linework(name: str, work: Linework, options: Options) -> Storey:
    lines, notes = work.lines, []
    glazing = without_swings(lines["windows"], _with_leaves(lines["windows"]))
    obstacles, open_lines = _outlined(lines["obstacles"])
    swings_in_walls = _with_leaves(lines["walls"])
    solid = without_swings(lines["walls"], swings_in_walls) + glazing + open_lines
    double, single = walls_from_lines(solid, work.filled, options.gap)
    thickness = options.wall_thickness or _SINGLE_LINE
    walls = planar.united([double, obstacles, *planar.grown(single, thickness / 2)])
    if solid:
        notes.append(
            f"Gaps in walls of up to {options.gap:g} m are closed, and a wall of one line is "
            f"{thickness:g} m thick. Override: --gap METRES, --wall-thickness METRES"
        )
    openings = _openings(lines, swings_in_walls, walls)
    if not (outline := _outlined(lines["floor"])[0]).is_empty:
        storey = storey_within(name, outline, walls, [o for o in openings if o.filling is not Filling.NONE])
        storey = replace(storey, gaps=gaps_around(storey.floor))
    else:
        storey = storey_within(name, enclosed(walls, openings), walls, openings)
    if outline.is_empty and options.wall_thickness is None and len(single):
        glass = planar.grown(np.array(glazing, object), _SINGLE_LINE)
        core = enclosed(planar.united([double, obstacles, *glass]), openings)
        within = storey_within(name, core, planar.united([walls & planar.grown(core, thickness)]), openings)
        is_most = within.floor.area > _LEAST_CORE * storey.floor.area or not storey.exits
        if within.exits and is_most and within.floor.area < storey.floor.area - 1:
            storey = within
            notes.append(
                "Left out: single lines outside the double walls, as the edges of porches or of the sheet. "
                f"Override: --wall-thickness {_SINGLE_LINE:g}"
            )
    if unclear := sum(o.filling is Filling.UNCLEAR and o not in storey.doors for o in openings):
        notes.append(f"Taken for windows: {unclear} outer openings with no swing. Override: --exit X,Y")
    return replace(
        storey,
        windows=planar.united([storey.windows, *planar.grown(np.array(glazing, object), _SINGLE_LINE)]),
        exits=_marked_exits(lines["exits"], storey) or storey.exits,
        stairs=_stairs(lines["stairs"], storey),
        stair_lines=lines["stairs"],
        notes=notes,
    )


def _openings(
    lines: dict[str, list[Geometry]], swings_in_walls: list[Swing], walls: Geometry
) -> list[Opening]:
    door_lines = lines["doors"] + lines[OPENINGS]
    swings = _door_sized(door_lines) + swings_in_walls
    marks = {
        Filling.DOOR: without_swings(lines["doors"] + [e for e in lines["exits"] if not e.is_closed], swings),
        Filling.UNCLEAR: without_swings(lines[OPENINGS], swings),
    }
    return find_openings(walls, shut_leaves(swings, door_lines + lines["walls"], walls), marks)


def _door_sized(lines: list[Geometry]) -> list[Swing]:
    return [swing for swing in find_swings(lines) if LEAF_WIDTHS[0] <= swing.radius <= LEAF_WIDTHS[1]]


def _with_leaves(lines: list[Geometry]) -> list[Swing]:
    """The swings among other lines, where an arc without a leaf is a rounded corner."""
    pieces = shapely.STRtree(shapely.linestrings(planar.segments(lines)))
    return [swing for swing in _door_sized(lines) if has_leaf(swing, pieces).any()]


def _outlined(lines: list[Geometry]) -> tuple[Geometry, list[Geometry]]:
    """The area within closed outlines, and the lines that are no part of one."""
    if not lines:
        return NOTHING, []
    try:
        return fill_outlines(lines, 0.02), []
    except InputError:
        faces = shapely.polygonize(shapely.get_parts(shapely.union_all(lines, grid_size=1e-3)))
        rings = [line for line in lines if line.is_ring]
        area = planar.united(planar.parts(faces))
        if rings and (nested := fill_outlines(rings, 0.02)).area > area.area / 2:
            area = nested
        return area, [line for line in lines if not area.buffer(0.02).covers(line)]


def _marked_exits(lines: list[Geometry], storey: Storey) -> tuple[Geometry, ...]:
    areas = [
        shapely.Polygon(line.coords) if line.is_ring else line.buffer(EXIT_DEPTH, cap_style="flat")
        for line in lines
    ]
    return tuple(
        area for area in planar.parts(planar.united(areas)) if area.intersection(storey.floor).area > 0.05
    )


def _stairs(lines: list[Geometry], storey: Storey) -> Geometry:
    """Where treads lie close together, and the narrow rooms that have only a walking line."""
    if not lines:
        return NOTHING
    drawn = planar.closed(planar.united(planar.grown(np.array(lines, object), 0.005)), NARROWEST_WAY)
    treads = planar.opened(drawn, NARROWEST_WAY)
    walking_lines = shapely.union_all(lines).difference(treads.buffer(NARROWEST_WAY))
    rooms = _rooms(storey.floor, storey.doors)
    lengths = shapely.length(shapely.intersection(rooms, walking_lines))
    flights = rooms[(shapely.area(rooms) < _WIDEST_STAIRS * lengths) & (lengths > 0.4 * planar.span(rooms))]
    return planar.united([treads, *flights]).intersection(storey.floor)


def _rooms(floor: Geometry, doors: tuple[Opening, ...]) -> np.ndarray:
    return planar.parts(floor.difference(planar.united(planar.grown(door.area, 0.05) for door in doors)))
