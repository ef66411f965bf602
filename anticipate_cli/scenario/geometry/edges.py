"""Joining the edge of a flight, or the door of a lift, to the floor before it."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import Line
from anticipate_cli.scenario.faults import Fault, Key, Mark, Note, coordinates

_SILL = 0.005
"""Metres of floor that are laid along every edge, so that all of it lies on the level's outline."""
_LEAST_OPEN = 2 / 3
"""The share of an edge that must have floor before it. The rest may face a wall, as beside a door."""
_NOTED = 0.02
"""Metres. A smaller gap or overhang is taken for rounding."""


class Edge(NamedTuple):
    """A line at which a flight or a lift meets a level."""

    key: Key
    owner: str
    """Such as "stairs 'main'"."""
    level: int
    line: Line
    outward: np.ndarray
    """The unit normal that points toward the level's floor."""
    widest_gap: float
    """Floor that begins within so many metres is joined to it."""

    def shifted(self, distance: float) -> Geometry:
        """The line, so many metres toward the floor."""
        return shapely.LineString(self.line + distance * self.outward)


def outward_normal(line: Line, behind: Geometry) -> np.ndarray:
    """The unit normal of a line on the outline of the area `behind`, pointing away from that area."""
    start, end = np.array(line)
    normal = (end - start)[::-1] * (1, -1) / np.hypot(*(end - start))
    return -normal if shapely.intersects_xy(behind, *((start + end) / 2 + 1e-3 * normal)) else normal


def floor_to_add(edge: Edge, floor: Geometry, taken: Geometry, name: str, notes: list[Note]) -> Geometry:
    """What closes the gap between an edge and its floor.

    Args:
        edge: The edge.
        floor: The floor of its level, without flights and lifts.
        taken: The flights and lifts that were taken out of that floor.
        name: The level's name.
        notes: Gets a note if the floor changes visibly, or a part of the edge faces a wall.
    """
    line, where = edge.shifted(0), f"from {coordinates(edge.line[0])} to {coordinates(edge.line[1])}"
    touching = edge.shifted(_SILL).intersection(floor)
    beyond = edge.shifted(edge.widest_gap + _SILL).intersection(floor)
    bridges = _swept(beyond, -(edge.widest_gap + _SILL) * edge.outward).difference(taken)
    if not bridges.is_valid:  # GEOS can leave a sliver outside its shell where a flight stands askew
        bridges = shapely.make_valid(bridges, method="structure", keep_collapsed=False)
    open_length = edge.shifted(_SILL).intersection(floor.union(bridges)).length
    marks = [Mark(line, "no floor before this edge", edge.level)]
    if edge.shifted(_SILL).intersection(taken).length > _NOTED:
        raise Fault(
            f"another flight or lift is in the way before it, {where}; leave floor between them", marks=marks
        )
    if open_length < _LEAST_OPEN * line.length:
        raise Fault(_without_floor(edge, floor, open_length, where), marks=marks)
    of = f"{edge.owner} on level {name!r}, {where}"
    gaps = bridges.difference(floor)
    gaps = shapely.union_all([gap for gap in shapely.get_parts(gaps) if gap.distance(line) < _SILL])
    if gaps.area > _NOTED * line.length and touching.length < open_length:
        text = f"Added floor, {gaps.area / line.length:.2f} m deep, to close the gap before {of}."
        notes.append(Note(text, [Mark(gaps, "floor added", edge.level)]))
    if (walled := line.length - open_length) > _NOTED:
        marks = [Mark(line, "partly walled off", edge.level)]
        notes.append(Note(f"A wall closes {walled:.2f} m of the way onto {of}.", marks))
    # Each addition reaches into the floor, so that rounding leaves no crack between them.
    return shapely.union(
        gaps.buffer(1e-4, join_style="mitre").intersection(bridges), _swept(line, _SILL * edge.outward)
    )


def _swept(lines: Geometry, by: np.ndarray) -> Geometry:
    """The area that straight lines cover as they move by a vector."""
    pieces = [shapely.get_coordinates(part) for part in shapely.get_parts(lines) if part.length > 0]
    return shapely.union_all([shapely.Polygon([*xy[[0, -1]], *(xy[[-1, 0]] + by)]) for xy in pieces])


def _without_floor(edge: Edge, floor: Geometry, open_length: float, where: str) -> str:
    line = edge.shifted(0)
    if open_length > _NOTED:
        return f"only {open_length:.2f} m of its {line.length:.2f} m, {where}, have floor before them"
    if (distance := line.distance(floor)) > edge.widest_gap:
        return f"it lies {distance:.2f} m off the floor, {where}"
    side = coordinates(edge.shifted(0.5).centroid.coords[0])
    return f"there is no floor before it, {where}: people would step off toward {side}"
