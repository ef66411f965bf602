"""The nodes of a grid that stand for the same place, because aprons copy it."""

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.space.building.sheet import Sheet
from anticipate_cli.space.grids.grid import Grid


def nodes_within(shape: Geometry, grid: Grid) -> np.ndarray:
    """The flat numbers of the nodes that a shape covers."""
    nodes = grid.nodes_in(shape.bounds, 0.0)
    return nodes[shapely.intersects_xy(shape, *grid.positions(nodes).T)]


class Twins:
    """`following[node]` is the next node in a ring of twins, or -1. It is empty on a floor without levels."""

    def __init__(self, sheet: Sheet | None, grid: Grid, clearance: np.ndarray) -> None:
        """`clearance` is each node's distance from the walls."""
        pairs = [np.zeros((2, 0), int)]
        for number, patch in enumerate(sheet.patches) if sheet else ():
            for owner, part in patch.apron:
                assert sheet is not None
                nodes = nodes_within(sheet.moved(part, number), grid)
                across, up = np.round((sheet.offsets[owner] - sheet.offsets[number]) / grid.cell).astype(int)
                originals = nodes + up * grid.nx + across
                # The neighbour of a node at a wall may lie behind it, on another level, and get its cost.
                is_clear = np.minimum(clearance.flat[nodes], clearance.flat[originals]) > 0.5 * grid.cell
                nodes, originals = nodes[is_clear], originals[is_clear]
                pairs += [np.array([originals, nodes]), np.array([originals, originals])]
        originals, self._nodes = np.unique(np.hstack(pairs), axis=1)
        _, self._starts, self._sizes = np.unique(originals, return_index=True, return_counts=True)
        self.following = np.full(grid.nx * grid.ny if sheet else 0, -1, np.int32)
        self.following[self._nodes] = np.roll(self._nodes, -1)
        self.following[self._nodes[self._starts + self._sizes - 1]] = self._nodes[self._starts]

    def share(self, field: np.ndarray, combine: np.ufunc) -> None:
        """Give all twins of a field one value, such as their sum with `np.add`."""
        if len(self._nodes):
            field.put(
                self._nodes, np.repeat(combine.reduceat(field.take(self._nodes), self._starts), self._sizes)
            )
