"""The openings that an exit stands for: where people leave by it, and how wide it is there."""

import math
from typing import TYPE_CHECKING, NamedTuple

import shapely
from shapely import Geometry

from anticipate_cli.constants import EXIT_OVERHANG

if TYPE_CHECKING:
    from anticipate_cli.scene import Target

_HAIR = 0.02
"""Metres by which the exit is grown, so that one which only touches a doorway reaches into it."""
_BODY_RADIUS = 0.2
"""m. A width is that for a body of this usual size, so that it does not depend on who is in the scene."""


class ExitOpening(NamedTuple):
    shape: Geometry
    width: float
    """The clear width, m."""


def exit_openings(target: "Target", floor_area: Geometry) -> list[ExitOpening]:
    """The separate parts of an exit, with their widths.

    The width is measured from wall to wall where people enter the exit, and is at most its longer side. So a
    strip along a wall stands for a door of its own length.

    Args:
        target: Any target. Only an exit that is an area has openings.
        floor_area: The floor of its level.
    """
    if not target.exit or target.shape is None or target.shape.area == 0:
        return []
    parts = (_trimmed(part, floor_area, _BODY_RADIUS)[1] for part in shapely.get_parts(target.shape))
    return [ExitOpening(part, width) for part in parts if (width := _width(part, floor_area)) > 0]


def _width(part: Geometry, floor: Geometry) -> float:
    near = floor.intersection(part.envelope.buffer(1, join_style="mitre"))
    inside = part.intersection(near)
    if inside.area < _HAIR * _HAIR:  # it only touches the floor
        return float(part.buffer(1e-3, join_style="mitre").intersection(near.boundary).length)
    edges = shapely.get_parts(shapely.line_merge(_lines(part.boundary.intersection(near.buffer(-1e-6)))))
    across = sum(math.inf if edge.is_closed else math.dist(edge.coords[0], edge.coords[-1]) for edge in edges)
    first, corner, last = shapely.oriented_envelope(inside).exterior.coords[:3]
    return round(min(across or math.inf, max(math.dist(first, corner), math.dist(corner, last))), 4)


def _lines(shape: Geometry) -> Geometry:
    return shapely.MultiLineString([part for part in shapely.get_parts(shape) if part.length > 0])


def doorway_part(exit_area: Geometry, floor: Geometry, radius: float) -> Geometry:
    """The exit without the parts that stand out from a doorway into a room.

    People would vanish along the whole outline of such a part, which is longer than the door is wide, and the
    door would not limit the flow. An exit that covers no doorway is returned as it is.
    """
    parts = [_trimmed(part, floor, radius) for part in shapely.get_parts(exit_area)]
    return (
        exit_area if all(old is new for old, new in parts) else shapely.union_all([new for _, new in parts])
    )


def _trimmed(part: Geometry, floor: Geometry, radius: float) -> tuple[Geometry, Geometry]:
    grown = part.buffer(_HAIR, join_style="mitre")
    near = floor.intersection(grown.envelope.buffer(1, join_style="mitre"))
    edges = shapely.get_parts(shapely.line_merge(grown.boundary.intersection(near.buffer(-1e-6))))
    overhangs = [(edge, edge.convex_hull) for edge in edges if edge.convex_hull.area > _HAIR * edge.length]
    if not overhangs:
        return part, part
    rest = grown.intersection(near).difference(
        shapely.union_all([hull.buffer(1e-4) for _, hull in overhangs])
    )
    fits = near.buffer(-radius)
    doorway = shapely.union_all([piece for piece in shapely.get_parts(rest) if piece.intersects(fits)])
    # The jambs of a door make the floor around it concave. The corner of a room does not.
    around = near.intersection(doorway.buffer(radius, cap_style="square", join_style="mitre"))
    if doorway.is_empty or around.convex_hull.area < around.area + 1e-3:
        return part, part
    is_shallow = all(doorway.buffer(EXIT_OVERHANG).covers(edge) for edge, _ in overhangs)
    return part, doorway if is_shallow else part
