"""Searches on a small window of the route grid: who can walk where from here, and by which path."""

import math

import numpy as np

from anticipate_cli.jit import kernel
from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.grids.walls import node_span
from anticipate_cli.space.routing.eikonal import Seeds, march


class Window:
    """The nodes within `reach` metres of a centre, along each axis, and a rim that is never free."""

    def __init__(self, whole: Grid, centre: np.ndarray, reach: float) -> None:
        low = np.maximum((centre - reach - (whole.x0, whole.y0)) // whole.cell, 0).astype(int)
        high = np.minimum((centre + reach - (whole.x0, whole.y0)) // whole.cell + 2, (whole.nx, whole.ny))
        self._cover(whole, slice(int(low[1]), int(high[1])), slice(int(low[0]), int(high[0])))

    @classmethod
    def of_nodes(cls, whole: Grid, rows: slice, columns: slice) -> "Window":
        window = cls.__new__(cls)
        window._cover(whole, rows, columns)
        return window

    def around(self, centre: np.ndarray, reach: float) -> "Window":
        """The part of this window that is within reach of a centre. All of it, if none is."""
        parts = zip(self.part, Window(self._whole, centre, reach).part, strict=True)
        rows, columns = (
            slice(max(one.start, other.start), min(one.stop, other.stop)) for one, other in parts
        )
        is_empty = rows.start >= rows.stop or columns.start >= columns.stop
        return self if is_empty else Window.of_nodes(self._whole, rows, columns)

    def _cover(self, whole: Grid, rows: slice, columns: slice) -> None:
        self._whole, self.part = whole, (rows, columns)
        x0, y0 = whole.x0 + (columns.start - 1) * whole.cell, whole.y0 + (rows.start - 1) * whole.cell
        self.grid = Grid(
            x0, y0, whole.cell, columns.stop - columns.start + 2, rows.stop - rows.start + 2, 0.0
        )

    def cut(self, field: np.ndarray, rim: float = 0) -> np.ndarray:
        """A copy of the window's part of a field on the whole grid."""
        part = np.full(self.grid.shape, rim, field.dtype)
        part[1:-1, 1:-1] = field[self.part]
        return part

    def paste(self, part: np.ndarray, field: np.ndarray, elsewhere: float) -> None:
        """Fill a field on the whole grid from one on the window."""
        field.fill(elsewhere)
        field[self.part] = part[1:-1, 1:-1]

    def walk_from(self, start: np.ndarray, free: np.ndarray, cost_per_metre: np.ndarray) -> np.ndarray:
        """The least cost of walking to each node."""
        cost = np.empty(self.grid.shape, np.float32)
        march(seeds_at(start, free, self.grid), free, cost_per_metre, self.grid.cell, cost)
        return cost

    def path_to(self, node: int, cost: np.ndarray) -> np.ndarray:
        """(n, 2) points from the start of `walk_from` to a node."""
        nodes = np.empty(4 * sum(cost.shape), np.int64)
        count = _descend_nodes(cost.ravel(), self.grid.nx, node, nodes)
        return self.grid.positions(nodes[:count][::-1])


def seeds_at(spot: np.ndarray, free: np.ndarray, grid: Grid) -> Seeds:
    """The free node nearest to a spot where a body stands, if there is one close by."""
    nodes = grid.nodes_in((*spot, *spot), max(2 * grid.cell, 0.1))
    nodes = nodes[free.ravel()[nodes]]
    nearest = np.argsort(np.hypot(*(grid.positions(nodes) - spot).T))[:1]
    return Seeds.of(nodes[nearest], np.zeros(len(nearest)))


def gaps_to_discs(discs: np.ndarray, grid: Grid, cap: float) -> np.ndarray:
    """The distance from each node to the edge of the nearest disc, up to a cap.

    Discs are rows of x, y, radius.
    """
    gaps = np.full(grid.shape, cap, np.float32)
    _lower_gaps(np.ascontiguousarray(discs, float), grid, float(cap), gaps)
    return gaps


def discs_at(points: np.ndarray, radius: float | np.ndarray) -> np.ndarray:
    """Rows of x, y and radius."""
    discs = np.empty((np.size(points) // 2, 3))
    discs[:, :2], discs[:, 2] = points, radius
    return discs


@kernel
def _lower_gaps(discs: np.ndarray, grid: Grid, cap: float, gaps: np.ndarray) -> None:
    for disc in range(len(discs)):
        x, y, radius = discs[disc, 0] - grid.x0, discs[disc, 1] - grid.y0, discs[disc, 2]
        first, stop = node_span(x - radius - cap, x + radius + cap, grid.cell, grid.nx)
        first_row, stop_row = node_span(y - radius - cap, y + radius + cap, grid.cell, grid.ny)
        for j in range(first_row, stop_row):
            for i in range(first, stop):
                gap = math.sqrt((i * grid.cell - x) ** 2 + (j * grid.cell - y) ** 2) - radius
                gaps[j, i] = min(gaps[j, i], gap)


@kernel
def _descend_nodes(cost: np.ndarray, nx: int, node: int, nodes: np.ndarray) -> int:
    """Follow the steepest of the eight neighbours until none is cheaper. Returns the number of nodes."""
    for count in range(len(nodes)):
        nodes[count], steepest, following = node, 0.0, node
        for down in range(-1, 2):
            for across in range(-1, 2):
                other = node + down * nx + across
                fall = (cost[node] - cost[other]) * (0.7071 if down and across else 1.0)
                if fall > steepest:
                    steepest, following = fall, other
        if following == node:
            return count + 1
        node = following
    return len(nodes)
