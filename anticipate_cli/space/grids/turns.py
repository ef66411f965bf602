"""The turns between two flights of a stair, at which people keep their lanes under a design flow.

Left to themselves, all cut the inner corner, and a wide stair passes no more than a narrow one. A design flow
counts on the whole width. If the cost of a metre falls as 1 / r from that corner, every lane round it costs
the same.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
import shapely

from anticipate_cli.building import Building
from anticipate_cli.space.grids.grid import Grid, Site
from anticipate_cli.space.grids.twins import Twins, nodes_within

_INNERMOST_LANE = 0.3
"""m. No centre comes much nearer to the corner than this."""


def cost_of_turns(site: Site, grid: Grid, twins: Twins) -> np.ndarray | None:
    """For each node, the metres that a metre counts as. None if no stair has a turn."""
    if site.sheet is None or not (turns := list(_turns(site.sheet.building))):
        return None
    index = np.ones(grid.shape, np.float32)
    for level, corner, width in turns:
        floor = site.sheet.building.surfaces[level].area.intersection(corner.buffer(width))
        nodes = nodes_within(site.moved(floor, level), grid)
        radii = shapely.distance(site.moved(corner, level), shapely.points(grid.positions(nodes)))
        index.flat[nodes] = np.maximum(index.flat[nodes], width / np.maximum(radii, _INNERMOST_LANE))
    twins.share(index, np.maximum)
    return index


def _turns(building: Building) -> Iterator[tuple[int, shapely.Geometry, float]]:
    """The level, the inner corner and the width of each place where a flight up begins beside one down."""
    heads, feet = [], []
    for flight in (one for one in building.flights if building.rise(one) and not one.speed):
        ends = [(level, edge, flight.width) for level, edge in zip(flight.levels, flight.edges, strict=True)]
        foot, head = ends if building.rise(flight) > 0 else ends[::-1]
        feet.append(foot)
        heads.append(head)
    for (level, down, one), (other_level, up, other) in product(heads, feet):
        if level == other_level:
            corner, width = min(product(down, up), key=lambda ends: math.dist(*ends)), min(one, other)
            if math.dist(*corner) < width / 2:
                yield level, shapely.MultiPoint(corner).convex_hull, width
