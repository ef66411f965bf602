"""Door lines as written, fitted to the openings that they span."""

import math

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli import periodic
from anticipate_cli.building import Line
from anticipate_cli.network.areas import unite
from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.scenario.faults import Fault, Mark, at, coordinates
from anticipate_cli.scenario.language import doors
from anticipate_cli.scene import Door

_SHORT_OF_A_JAMB = 0.1
"""A line that stops up to so many metres from a wall is taken to reach it."""
_ON_A_WALL = 1e-4
"""Metres."""


def read_door(name: str, written: doors.Door, layout: BuiltGeometry, level: int) -> Door:
    """Make a door of the scene.

    Args:
        name: The door's name.
        written: Its keys.
        layout: The floors. A door may lie on the edge of a flight, which is on the outline of one.
        level: The number of its level.

    Returns:
        The door, with its line cut or lengthened so that it ends at walls.
    """
    floor = layout.floors[level]
    area = unite(periodic.copies(floor.area, floor.period)) if floor.periodic else floor.area
    with at("line"):
        line = _fitted(np.array(written.line, float), area, layout.edges(level))
    flow = math.inf if written.flow is None else written.flow
    spans = None if written.open is None else _joined(written.open)
    fitted = written.model_copy(update={"line": line})
    one_way, first = (None if way is None else fitted.normal(way) for way in (written.one_way, written.first))
    return Door(name, line, flow, one_way, spans, written.every or 0.0, level, first)


def _fitted(ends: np.ndarray, area: Geometry, edges: Geometry) -> Line:
    drawn = shapely.LineString(ends)
    near = area.intersection(drawn.buffer(1.0))
    inner = near.buffer(-_ON_A_WALL, join_style="mitre").union(edges.buffer(_ON_A_WALL, cap_style="flat"))
    if drawn.intersection(inner).length < 10 * _ON_A_WALL:
        cause = "lies outside the walkable area, or inside a wall"
        if drawn.intersection(near.buffer(_ON_A_WALL)).length > 10 * _ON_A_WALL:
            cause = "runs along a wall. A door needs floor on both sides: add some beyond it"
        place = f"from {coordinates(ends[0])} to {coordinates(ends[1])}"
        raise Fault(f"spans no opening: {place} it {cause}", marks=[Mark(drawn, "door without an opening")])
    along = (ends[1] - ends[0]) / drawn.length
    crossed = (shapely.get_coordinates(drawn.intersection(inner)) - ends[0]) @ along
    first, last = (
        _at_a_wall(ends[0] + distance * along, sign * along, area, drawn)
        for distance, sign in ((crossed.min(), -1), (crossed.max(), 1))
    )
    if math.dist(first, last) < 10 * _ON_A_WALL:
        message = f"spans no opening: it only touches the wall at {coordinates(first)}"
        raise Fault(message, marks=[Mark(drawn, "door without an opening")])
    return first, last


def _at_a_wall(end: np.ndarray, outward: np.ndarray, area: Geometry, drawn: Geometry) -> tuple[float, float]:
    """The wall straight ahead of one end of a line, or else the nearest."""
    point, walls = shapely.Point(end), area.boundary
    ahead = walls.intersection(shapely.LineString([end, end + (_SHORT_OF_A_JAMB + _ON_A_WALL) * outward]))
    way = shapely.shortest_line(point, walls if ahead.is_empty else ahead)
    if way.length > _SHORT_OF_A_JAMB + _ON_A_WALL:
        gap = f"{way.length:.2f} m from the nearest wall" if way.length < 1e3 else "far from any wall"
        raise Fault(
            f"does not span an opening: its end at {coordinates(end)} is {gap}, so people would walk "
            "round it. Draw it from wall to wall",
            marks=[Mark(drawn, "door without an opening"), Mark(point, "its loose end")],
        )
    x, y = np.round(way.coords[1], 6).tolist()
    return x + 0.0, y + 0.0


def _joined(spans: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, float], ...]:
    """The spans, with those that follow each other without a break made one."""
    joined: list[tuple[float, float]] = []
    for start, end in spans:
        joined.append((joined.pop()[0] if joined and joined[-1][1] == start else start, end))
    return tuple(joined)
