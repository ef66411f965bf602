"""Where bodies of each size fit, on a grid fine enough to keep every passage and to invent none."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry

from anticipate_cli.space.grids.grid import Grid, Site
from anticipate_cli.space.grids.joints import keeps_joints
from anticipate_cli.space.grids.tight_gaps import with_tight_gaps
from anticipate_cli.space.grids.walls import signed_distance

CELLS = (0.2, 0.1, 0.05, 0.025)
_CHEAP_NODES = 60e3
"""Up to this many nodes in all fields together, the coarsest cell is not worth its error."""
_DEAR_NODES = 1e6
"""Before refining to more than this, nodes are placed in the gaps that the grid misses."""
_MOST_NODES = 100e6
"""Refining stops before all fields together exceed this."""
_POCKET = 0.05
"""m2. A free island with less than this area is a sliver between obstacles, and no room."""
_RADIUS_STEP = 0.01
_WIDEST_CLASS = 0.1
"""Metres of radius. A much smaller body gets to places near walls at which a class's routes are unknown."""


@dataclass(frozen=True)
class Passages:
    """People share a size class when the same gaps are open to them."""

    grid: Grid
    area: Geometry
    """The floor less the people who never move."""
    clearance: np.ndarray
    radii: np.ndarray
    """The largest radius of each class, rising."""
    free: np.ndarray
    """(class, ny, nx): where a centre can be."""

    def class_of(self, radius: np.ndarray) -> np.ndarray:
        return np.minimum(np.searchsorted(self.radii, radius), len(self.radii) - 1)


def coarsest_cell(site: Site, fields: int) -> float:
    extent = 4 * site.bounds[2] * site.bounds[3]
    if not site.has_walls:
        return max(CELLS[0], (extent / 1e6) ** 0.5)
    return CELLS[1] if fields * extent / CELLS[1] ** 2 < 2 * _CHEAP_NODES else CELLS[0]


def find_passages(
    site: Site, statics: list[Geometry], radii: np.ndarray, fields: int, spots: np.ndarray
) -> Passages:
    """`fields` is the number of routes to come, and `spots` are (n, 2) places that they must serve."""
    area = site.area.difference(shapely.union_all(statics)) if statics else site.area
    shapely.prepare(area)
    classes = _size_classes(area, radii)
    demands, cell = _Demands(site, area, classes, spots), coarsest_cell(site, fields)
    while True:
        grid = site.grid(cell)
        clearance = signed_distance(area, grid, radii.max() + 4 * grid.cell)
        refined_nodes = 4 * len(classes) * clearance.size * fields
        free = demands.nodes_on(grid, clearance, with_gaps=False)
        if free is None and refined_nodes > _DEAR_NODES:
            free = demands.nodes_on(grid, clearance, with_gaps=True)
        if free is None and (cell <= CELLS[-1] or refined_nodes > _MOST_NODES):
            # Out of resolution: better to admit a gap that is a little tight than to lose a door.
            free = np.array([_roomy(clearance, radius - 0.71 * cell, grid) for radius in classes])
        if free is not None:
            return Passages(grid, area, clearance, np.array(list(classes)), free)
        cell /= 2


class _Demands:
    """What a grid must get right. Aprons end anywhere, so the narrow places in them do not count."""

    def __init__(
        self, site: Site, area: Geometry, classes: dict[float, tuple[int, int]], spots: np.ndarray
    ) -> None:
        self._sheet, self._area, self._radii, self._spots = site.sheet, area, list(classes), spots
        self._judged = site.sheet.own_area.intersection(area) if site.sheet else area
        self._topologies = [
            _exact_topology(self._judged, size) if site.sheet else classes[size] for size in classes
        ]

    def nodes_on(self, grid: Grid, clearance: np.ndarray, with_gaps: bool) -> np.ndarray | None:
        """`Passages.free`, or None if it would lose a passage or invent one."""
        own_clearance = (
            signed_distance(self._judged, grid, max(self._radii) + grid.cell) if self._sheet else clearance
        )
        found: list[np.ndarray] = []
        for radius, topology in zip(self._radii, self._topologies, strict=True):
            plain = own = _roomy(own_clearance, radius - 1e-4, grid)
            if with_gaps:
                own = _inner(with_tight_gaps(plain, self._judged, radius, grid, own_clearance))
            if _grid_topology(own, grid.cell) != topology:
                return None
            if not found and not _serves(own, grid, self._spots, own_clearance, radius):
                return None
            found.append(np.where(own == plain, _roomy(clearance, radius - 1e-4, grid), own))
            if self._sheet and not keeps_joints(self._sheet, self._area, radius, found[-1], grid):
                return None
        return np.array(found)


def _roomy(clearance: np.ndarray, least: float, grid: Grid) -> np.ndarray:
    """A node half a cell from a wall is never free, as it could be the neighbour of one behind it."""
    return _inner(clearance >= max(least, 0.51 * grid.cell))


def _serves(free: np.ndarray, grid: Grid, spots: np.ndarray, clearance: np.ndarray, radius: float) -> bool:
    """Whether a room of the grid comes near each spot.

    A narrow dead end can vanish and change no topology.
    """
    labels, _ = ndimage.label(free)
    is_room = np.bincount(labels.ravel()) * grid.cell**2 > _POCKET
    is_room[0] = False
    column, row = np.round((spots - (grid.x0, grid.y0)) / grid.cell).astype(int).T
    around = np.arange(-(reach := int(radius / grid.cell) + 1), reach + 1)
    rows = np.clip(row[:, None, None] + around[:, None], 0, grid.ny - 1)
    columns = np.clip(column[:, None, None] + around, 0, grid.nx - 1)
    on_floor = clearance[rows[:, reach, 0], columns[:, 0, reach]] > radius / 2
    return bool(is_room[labels[rows, columns]].any(axis=(1, 2))[on_floor].all())


def _inner(mask: np.ndarray) -> np.ndarray:
    mask[[0, -1]] = mask[:, [0, -1]] = False
    return mask


def _size_classes(area: Geometry, radii: np.ndarray) -> dict[float, tuple[int, int]]:
    """Each class's largest radius, and the topology of the space that it has."""
    steps = np.ceil(radii / _RADIUS_STEP - 1e-6)
    sizes = [float(radii[steps == step].max()) for step in np.unique(steps)]
    topologies = [_exact_topology(area, size) for size in sizes]
    classes: list[tuple[float, tuple[int, int]]] = []
    for size, own in zip(sizes[::-1], topologies[::-1], strict=True):
        if not classes or own != classes[0][1] or classes[0][0] - size > _WIDEST_CLASS:
            classes.insert(0, (size, own))
    return dict(classes)


def _exact_topology(area: Geometry, radius: float) -> tuple[int, int]:
    """The numbers of separate rooms, and of obstacles that one can walk around."""
    rooms = [part for part in shapely.get_parts(area.buffer(1e-4 - radius)) if part.area > _POCKET]
    return len(rooms), sum(len(room.interiors) for room in rooms)


def _grid_topology(free: np.ndarray, cell: float) -> tuple[int, int]:
    labels, _ = ndimage.label(free)
    rooms = np.bincount(labels.ravel())[1:] * cell**2 > _POCKET
    return int(rooms.sum()), ndimage.label(~free, np.ones((3, 3)))[1] - 1
