"""Where people leave by an exit that is drawn over a doorway."""

import shapely
from shapely import Geometry

from anticipate_cli.constants import EXIT_OVERHANG

_HAIR = 0.02
"""Metres by which the exit is grown, so that one which only touches a doorway reaches into it."""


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
