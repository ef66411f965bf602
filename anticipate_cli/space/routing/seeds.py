"""Where the route to a target ends: its nodes on the grid, for bodies of one size."""

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.constants import POINT_REACH
from anticipate_cli.space.grids.passages import Passages
from anticipate_cli.space.routing.eikonal import Seeds

_LEAST_DEPTH = 0.1
"""An area is grown until a centre can get this far into it."""
_RIM_CELLS = 2.5
"""Exact distances are seeded this far around a target, where marching errs most."""


def standing_room(point: np.ndarray, passages: Passages, radius: float) -> np.ndarray:
    """The nearest spot to a point target at which a body fits."""
    centre = shapely.Point(point)
    around = centre.buffer(3 * radius + 2 * POINT_REACH)
    if passages.area.covers(centre.buffer(radius)):
        return point
    pieces = shapely.get_parts(passages.area.intersection(around))
    if len(pieces) == 0:
        return point
    room = min(pieces, key=centre.distance).buffer(-radius)
    return point if room.is_empty else shapely.get_coordinates(shapely.shortest_line(room, centre))[0]


def place_seeds(shape: Geometry, passages: Passages, size: int, doors: Geometry | None = None) -> Seeds:
    """Signed distances to points or areas: zero or less counts as reached. None reaches through a wall.

    A node that stops short of an area counts as within it, unless one of the lines `doors` lies between.
    """
    grid, radius = passages.grid, passages.radii[size]
    costs: dict[int, float] = {}
    for part in shapely.get_parts(shape):
        rim = _RIM_CELLS * grid.cell
        nodes = grid.nodes_in(part.bounds, radius + POINT_REACH + _LEAST_DEPTH + grid.cell + rim)
        nodes = nodes[passages.free[size].ravel()[nodes]]
        nodes, distance = _visible_distance(part, nodes, passages)
        if len(nodes) == 0:
            continue
        if part.geom_type == "Point":
            distance -= max(POINT_REACH, distance.min() + 0.01)
        else:
            distance -= max(distance.min() + _LEAST_DEPTH, 0)
            is_last = _is_dead_end(nodes, distance, passages.free[size], grid.cell) & (
                distance < 1.5 * grid.cell
            )
            is_before = np.zeros(len(nodes), bool)
            if doors is not None and is_last.any():
                ways = shapely.shortest_line(shapely.points(grid.positions(nodes)), part)
                is_before = shapely.intersects(ways, doors) & (distance > 0)
            if (is_last & is_before).any():  # the march finds the way from there round the jamb
                distance[is_before], is_last = np.inf, is_last & ~is_before
            distance[is_last] = np.minimum(distance[is_last], -_LEAST_DEPTH)
        for node, cost in zip(nodes[distance < rim].tolist(), distance[distance < rim].tolist(), strict=True):
            costs[node] = min(cost, costs.get(node, np.inf))
    return Seeds.of(np.array(list(costs), np.int64), np.array(list(costs.values())))


def _is_dead_end(nodes: np.ndarray, distance: np.ndarray, free: np.ndarray, cell: float) -> np.ndarray:
    """Which of these rising nodes lie at a wall, and have no neighbour that is clearly nearer to a target.

    Along a wall that runs askew, some rows of nodes end short of a shallow target. People would stop there.
    """
    neighbours = nodes[:, None] + [-1, 1, -free.shape[1], free.shape[1]]
    places = np.searchsorted(nodes, neighbours).clip(max=len(nodes) - 1)
    nearest = np.where(nodes[places] == neighbours, distance[places], np.inf).min(axis=1)
    return (nearest > distance - 0.3 * cell) & ~free.flat[neighbours].all(axis=1)


def _visible_distance(part: Geometry, nodes: np.ndarray, passages: Passages) -> tuple[np.ndarray, np.ndarray]:
    points = shapely.points(passages.grid.positions(nodes))
    if part.geom_type == "Point":
        seen = passages.area.covers(shapely.shortest_line(points, part))
        return nodes[seen], shapely.distance(points[seen], part)
    inside = shapely.intersects(part, points)
    # A gap of a micrometre keeps sight lines off the walls that the target touches.
    exposed = part.intersection(passages.area.intersection(part.buffer(1)).buffer(-1e-6))
    lines = shapely.shortest_line(points, part if exposed.is_empty else exposed)
    seen = inside | passages.area.covers(lines)
    if exposed.is_empty:  # drawn against a wall from outside: the line ends on that wall
        seen = passages.area.buffer(1e-6).covers(lines)
    # Depth counts from the edges that one can enter by, so that it grows all the way to a wall.
    entrance = part.boundary.intersection(passages.area).difference(passages.area.boundary.buffer(1e-6))
    depth = np.full(len(points), 1e2) if entrance.is_empty else shapely.distance(points, entrance)
    return nodes[seen], np.where(inside, -depth, shapely.length(lines))[seen]


def direction_seeds(direction: tuple[float, float], passages: Passages, size: int) -> Seeds:
    """The floor's far edge, with costs that fall along the direction: in the clear, the route is straight."""
    grid, free = passages.grid, passages.free[size]
    nodes = np.flatnonzero(free)
    xy = grid.positions(nodes)
    progress = xy @ np.array(direction)
    at_edge = np.zeros(len(nodes), bool)
    for axis, component in enumerate(direction):
        if abs(component) > 1e-9 and len(nodes):
            ahead = np.sign(component) * xy[:, axis]
            at_edge |= ahead > ahead.max() - grid.cell / 2
    return Seeds.of(nodes[at_edge], progress.max(initial=0) - progress[at_edge])
