"""The wall distance field: exact at the nodes, so that no wall is too thin to count."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grids.grid import Grid, Site, wrapped

WALL_RANGE = 4.0
"""The field is capped at this many metres."""
_CELL = 0.05
_MANY_NODES = 20e6


class Walls(NamedTuple):
    """Distance to the nearest wall, negative inside one."""

    clearance: np.ndarray
    grid: Grid


def wall_cell(site: Site, least_radius: float) -> float:
    width, height = 2 * site.bounds[2], 2 * site.bounds[3]
    if not site.has_walls:
        return max(width, height)
    return min(_CELL if width * height < _MANY_NODES * _CELL**2 else 2 * _CELL, least_radius / 2)


def build_walls(site: Site, least_radius: float) -> Walls:
    grid = site.grid(wall_cell(site, least_radius))
    if not site.has_walls:
        return Walls(np.full(grid.shape, WALL_RANGE, np.float32), grid)
    return Walls(signed_distance(site.area, grid, WALL_RANGE), grid)


def signed_distance(area: Geometry, grid: Grid, cap: float) -> np.ndarray:
    """Distance from each node to the area's edge, positive inside, up to a cap."""
    rings = shapely.get_rings(shapely.get_parts(shapely.segmentize(area, 2 * cap)))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    edges = np.hstack([corners[:-1], corners[1:]])[ring[:-1] == ring[1:]]
    distance = np.full(grid.shape, cap, np.float32)
    _distance_to_edges(edges, grid, cap, distance, np.zeros(grid.shape, np.bool_))
    return distance


@kernel
def _distance_to_edges(
    edges: np.ndarray, grid: Grid, cap: float, distance: np.ndarray, flips: np.ndarray
) -> None:
    for e in range(len(edges)):
        x, y = edges[e, 0] - grid.x0, edges[e, 1] - grid.y0
        end_x, end_y = edges[e, 2] - grid.x0, edges[e, 3] - grid.y0
        dx, dy = end_x - x, end_y - y
        per_length2 = 1 / (dx * dx + dy * dy + 1e-30)
        first, stop = node_span(min(x, end_x) - cap, max(x, end_x) + cap, grid.cell, grid.nx)
        first_row, stop_row = node_span(min(y, end_y) - cap, max(y, end_y) + cap, grid.cell, grid.ny)
        for j in range(first_row, stop_row):
            py = j * grid.cell - y
            for i in range(first, stop):
                px = i * grid.cell - x
                u = min(max((px * dx + py * dy) * per_length2, 0.0), 1.0)
                distance[j, i] = min(distance[j, i], math.sqrt((px - u * dx) ** 2 + (py - u * dy) ** 2))
            if (y > j * grid.cell) != (end_y > j * grid.cell):
                crossing = max(math.ceil((x + dx * py / dy) / grid.cell), 0)
                if crossing < grid.nx:
                    flips[j, crossing] = not flips[j, crossing]
    for j in range(grid.ny):
        inside = False
        for i in range(grid.nx):
            inside = inside != flips[j, i]
            if not inside:
                distance[j, i] = -distance[j, i]


@inlined
def node_span(low: float, high: float, cell: float, count: int) -> tuple[int, int]:
    """The range of nodes between two distances from node 0."""
    return max(math.ceil(low / cell), 0), min(math.floor(high / cell) + 1, count)


@inlined
def locate(grid: Grid, x: float, y: float) -> tuple[int, int, float, float]:
    """Row and column of the cell that holds a point, and how far up and across it the point lies."""
    x = wrapped(x, grid.period)
    i = min(max((x - grid.x0) / grid.cell, 0.0), grid.nx - 1.001)
    j = min(max((y - grid.y0) / grid.cell, 0.0), grid.ny - 1.001)
    return int(j), int(i), j - int(j), i - int(i)


@inlined
def bilinear(values: np.ndarray, grid: Grid, x: float, y: float) -> tuple[float, float, float]:
    """A field's value and gradient at one point."""
    j, i, up, across = locate(grid, x, y)
    low_slope, high_slope = values[j, i + 1] - values[j, i], values[j + 1, i + 1] - values[j + 1, i]
    low, high = values[j, i] + across * low_slope, values[j + 1, i] + across * high_slope
    slope_x = low_slope + up * (high_slope - low_slope)
    return low + up * (high - low), slope_x / grid.cell, (high - low) / grid.cell


@inlined
def clearance_at(walls: Walls, x: float, y: float) -> float:
    return bilinear(walls.clearance, walls.grid, x, y)[0]


@inlined
def in_sight(walls: Walls, x: float, y: float, to_x: float, to_y: float) -> bool:
    """Whether no wall stands between two points. Each stride is as long as the clearance allows."""
    distance = math.sqrt((to_x - x) ** 2 + (to_y - y) ** 2)
    travelled = 0.0
    while travelled < distance:
        share = travelled / distance
        clearance = clearance_at(walls, x + share * (to_x - x), y + share * (to_y - y))
        if clearance < min(0.75 * walls.grid.cell, 2 * _CELL):
            return False
        travelled += clearance
    return True


@inlined
def distance_to_wall(
    walls: Walls, x: float, y: float, toward_x: float, toward_y: float, most: float
) -> float:
    """How far a ray along a unit vector goes until it meets a wall, or at least `most` if it meets none."""
    travelled = 0.0
    while travelled < most:
        clearance = clearance_at(walls, x + travelled * toward_x, y + travelled * toward_y)
        travelled += clearance
        if clearance < 2 * _CELL:
            break
    return travelled


@kernel
def narrowest_width(walls: Walls, points: np.ndarray, across_x: float, across_y: float, most: float) -> float:
    """The least distance from wall to wall along a unit vector, through any of the points on the floor."""
    for point in range(len(points)):
        x, y = points[point, 0], points[point, 1]
        if clearance_at(walls, x, y) > 2 * _CELL:
            one = distance_to_wall(walls, x, y, across_x, across_y, most)
            most = min(most, one + distance_to_wall(walls, x, y, -across_x, -across_y, most))
    return most


@kernel
def is_clear_between(walls: Walls, x: float, y: float, to_x: float, to_y: float, radius: float) -> bool:
    """Whether a disc of this radius can go straight from one point to another."""
    samples = int(math.hypot(to_x - x, to_y - y) / (0.5 * radius)) + 1
    for sample in range(1, samples + 1):
        share = sample / samples
        if clearance_at(walls, x + share * (to_x - x), y + share * (to_y - y)) < radius:
            return False
    return True


def clearances(walls: Walls, points: np.ndarray) -> np.ndarray:
    """The distance to the nearest wall at the nodes nearest to (n, 2) points."""
    return walls.clearance.flat[walls.grid.nearest_nodes(points)]
