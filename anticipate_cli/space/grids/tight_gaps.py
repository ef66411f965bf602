"""Keeping tight gaps on a coarse grid, by placing nodes in them instead of refining the whole floor."""

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.grids.walls import signed_distance

_DEAD_END = 0.5
"""A thin part that joins nothing is a dead end if it is longer than this, in metres, and else only a
corner."""


def with_tight_gaps(
    free: np.ndarray, area: Geometry, radius: float, grid: Grid, clearance: np.ndarray
) -> np.ndarray:
    """`free` without the steps that no body can take, and with nodes along each gap that it misses.

    Those nodes may lie up to half a cell's diagonal from where a centre can be. A route only guides the end
    of a plan, and the walls themselves then lead the plan through the gap.
    """
    free = free & ~_pinched(free, area, radius, grid, clearance)
    centres, cell = area.buffer(1e-4 - radius), grid.cell
    roomy = centres.buffer(-0.75 * cell).buffer(0.76 * cell)
    for thin in shapely.get_parts(centres.difference(roomy)):
        joins = shapely.get_num_geometries(shapely.line_merge(thin.boundary.intersection(roomy.buffer(1e-6))))
        if joins != 1 or shapely.minimum_bounding_radius(thin) > _DEAD_END / 2:
            reach = thin.buffer(cell).intersection(centres)
            nodes = grid.nodes_in(reach.bounds, cell)
            x, y = grid.positions(nodes).T
            cells = shapely.box(x - cell / 2, y - cell / 2, x + cell / 2, y + cell / 2)
            shapely.prepare(reach)
            free.flat[nodes[shapely.intersects(reach, cells) & (clearance.flat[nodes] > 0.25 * cell)]] = True
    return free


def _pinched(
    free: np.ndarray, area: Geometry, radius: float, grid: Grid, clearance: np.ndarray
) -> np.ndarray:
    """Of two free neighbours with too little room halfway between them, the one nearer to a wall."""
    pinched = np.zeros_like(free)
    for axis, halfway in enumerate(
        (grid._replace(y0=grid.y0 + grid.cell / 2), grid._replace(x0=grid.x0 + grid.cell / 2))
    ):
        is_tight = (
            free & np.roll(free, -1, axis) & (signed_distance(area, halfway, 2 * radius) < radius - 1e-4)
        )
        is_nearer = clearance <= np.roll(clearance, -1, axis)
        pinched |= (is_tight & is_nearer) | np.roll(is_tight & ~is_nearer, 1, axis)
    return pinched
