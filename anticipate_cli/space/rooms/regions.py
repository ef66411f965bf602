"""Which room each node of the route grid lies in."""

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry

from anticipate_cli.network.rooms import Network
from anticipate_cli.space.grids.grid import Grid, Site
from anticipate_cli.space.grids.walls import signed_distance
from anticipate_cli.space.routing.local import Window
from anticipate_cli.space.routing.pages import TILE
from anticipate_cli.space.routing.ways import REGION

_MARGIN = 0.3
"""Metres. A node in a wall belongs to the nearest room within this distance."""


class Regions:
    """A region is a room as one patch shows it: the room itself, or its copy in an apron.

    Rooms are numbered from 1, in the order of their patches, so a lift's car is a room at each stop. The
    first regions are those rooms. Region 0 and room 0 are the rest of the grid.
    """

    def __init__(self, network: Network, site: Site, grid: Grid) -> None:
        self._site, self._grid = site, grid
        surfaces = site.sheet.surface_of.tolist() if site.sheet else [0]
        own = [
            (patch, room.shape)
            for patch, surface in enumerate(surfaces)
            for room in network.rooms
            if room.level == surface
        ]
        self.patch = np.array([0, *(patch for patch, _ in own)])
        """Of each room."""
        self.level = np.array(surfaces)[self.patch]
        self._rows = [(room, 0.0, 0.0) for room in range(len(self.patch))]
        self.of_node = np.ones(grid.shape, np.int32)
        """(ny, nx)."""
        if len(own) > 1:
            self._label(own)
        self.table = np.array(self._rows, REGION)

    def __len__(self) -> int:
        """The number of rooms, room 0 included."""
        return len(self.patch)

    def rooms_of(self, nodes: np.ndarray) -> np.ndarray:
        return self.table["room"][self.of_node.flat[nodes]]

    def originals(self, nodes: np.ndarray) -> np.ndarray:
        """The nodes that these are copies of, or else they themselves."""
        region = self.table[self.of_node.flat[nodes]]
        return self._grid.nearest_nodes(self._grid.positions(nodes) + np.c_[region["x"], region["y"]])

    def tiles(self, is_free: np.ndarray) -> list[np.ndarray]:
        """For each room, the (n, 2) rows and columns of the tiles that a look-up within it may read."""
        found = [np.zeros((0, 2), int)]
        for room, part in enumerate(ndimage.find_objects(self.of_node, len(self) - 1), 1):
            rows, columns = part or (slice(0, 0), slice(0, 0))
            j, i = np.nonzero((self.of_node[rows, columns] == room) & is_free[rows, columns])
            is_read = np.zeros([-(-nodes // TILE) for nodes in self._grid.shape], bool)
            for down, left in np.ndindex(2, 2):
                is_read[
                    (j + rows.start - down).clip(0) // TILE, (i + columns.start - left).clip(0) // TILE
                ] = 1
            found.append(np.argwhere(is_read))
        return found

    def _label(self, rooms: list[tuple[int, Geometry]]) -> None:
        site, depth = self._site, np.full(self._grid.shape, -_MARGIN, np.float32)
        self.of_node[...] = 0
        for room, (patch, shape) in enumerate(rooms, 1):
            self.of_node.flat[self._claim(site.moved(shape, patch), depth)] = room
        own, copies = self.of_node.copy(), dict[tuple[int, int], int]()
        for patch, shown in enumerate(site.sheet.patches) if site.sheet else ():
            for owner, part in shown.apron:
                nodes, shift = (
                    self._claim(site.moved(part, patch), depth),
                    site.offsets[owner] - site.offsets[patch],
                )
                theirs = own.flat[self._grid.nearest_nodes(self._grid.positions(nodes) + shift)]
                for room in np.setdiff1d(theirs, 0).tolist():
                    if (room, patch) not in copies:
                        copies[room, patch] = len(self._rows)
                        self._rows.append((room, *shift))
                    self.of_node.flat[nodes[theirs == room]] = copies[room, patch]

    def _claim(self, shape: Geometry, depth: np.ndarray) -> np.ndarray:
        """The nodes that lie deeper in a shape than in any before it. `depth` is brought up to date."""
        grid = self._grid
        corners = np.reshape(shapely.bounds(shape), (2, 2)) + np.array([[-_MARGIN], [_MARGIN]])
        (bottom, top), (left, right) = np.divmod(grid.nearest_nodes(corners), grid.nx)
        window = Window.of_nodes(grid, slice(int(bottom), int(top) + 1), slice(int(left), int(right) + 1))
        own = signed_distance(shape, window.grid, _MARGIN)[1:-1, 1:-1]
        j, i = np.nonzero(own > depth[window.part])
        np.maximum(depth[window.part], own, out=depth[window.part])
        return (j + bottom) * grid.nx + i + left
