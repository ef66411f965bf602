"""Square grids, and the floor in the engine's own coordinates."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli import periodic
from anticipate_cli.building import Building
from anticipate_cli.jit import inlined
from anticipate_cli.scene import Floor
from anticipate_cli.space.building.layout import Layout
from anticipate_cli.space.building.sheet import Sheet, sheet_of

lap_of, wrapped = inlined(periodic.lap_of), inlined(periodic.wrapped)
"""For kernels."""


class Grid(NamedTuple):
    """Node [j, i] lies at (x0 + i * cell, y0 + j * cell). Periodic look-ups wrap into the middle lap."""

    x0: float
    y0: float
    cell: float
    nx: int
    ny: int
    period: float

    @property
    def shape(self) -> tuple[int, int]:
        return self.ny, self.nx

    @property
    def middle_lap(self) -> slice:
        """The columns of the one lap in which people are kept. All of them, if the floor is not periodic."""
        skipped = round(self.period / self.cell) * (periodic.LAPS // 2)
        return slice(skipped, self.nx - skipped)

    def positions(self, nodes: np.ndarray) -> np.ndarray:
        """(n, 2) coordinates of flat node numbers."""
        row, column = np.divmod(nodes, self.nx)
        return np.column_stack([self.x0 + column * self.cell, self.y0 + row * self.cell])

    def nearest_nodes(self, points: np.ndarray) -> np.ndarray:
        """Flat numbers of the nodes nearest to (n, 2) points."""
        column, row = np.rint((points - (self.x0, self.y0)) / self.cell).astype(int).T
        return np.ravel_multi_index((row, column), self.shape, mode="clip")

    def nodes_in(self, bounds: tuple[float, ...], margin: float) -> np.ndarray:
        """Flat numbers of the nodes in a box, widened by a margin."""
        left, bottom, right, top = bounds

        def span(low: float, high: float, count: int) -> np.ndarray:
            first, last = math.ceil((low - margin) / self.cell), math.floor((high + margin) / self.cell)
            return np.arange(max(first, 0), min(last + 1, count))

        rows = span(bottom - self.y0, top - self.y0, self.ny)
        return (rows[:, None] * self.nx + span(left - self.x0, right - self.x0, self.nx)).ravel()


@dataclass(frozen=True)
class Site:
    """The floor centred on zero, where float32 is finest, and with its laps or its levels laid out."""

    area: Geometry
    bounds: tuple[float, float, float, float]
    period: float
    has_walls: bool
    offsets: np.ndarray
    """(patches, 2): added to the scenario's coordinates, they give these. A level's patch has its number."""
    layout: Layout
    sheet: Sheet | None = None

    @classmethod
    def of(cls, floor: Floor, building: Building | None = None) -> "Site":
        if building:
            sheet = sheet_of(building)
            shapely.prepare(sheet.area)
            x, y = abs(np.reshape(sheet.area.bounds, (2, 2))).max(axis=0)
            return cls(sheet.area, (-x, -y, x, y), 0.0, True, sheet.offsets, sheet.layout, sheet)
        left, bottom, right, top = floor.area.bounds
        offset = -np.array([left + right, bottom + top]) / 2
        area = _lay_out(floor.area, offset, floor.period)
        bounds = area.bounds
        holes = shapely.box(*bounds).difference(area)
        if not floor.walled:
            area = shapely.box(*bounds).buffer(1e3, join_style="mitre").difference(holes)
        shapely.prepare(area)
        has_walls = floor.walled or holes.area > 0
        return cls(area, bounds, floor.period, has_walls, offset[None], Layout.of_one_floor(offset))

    @property
    def surface_of(self) -> np.ndarray:
        """For each patch, its surface in the building; 0 on one level."""
        return self.sheet.surface_of if self.sheet else np.zeros(1, int)

    def moved(self, shape: Geometry, level: int) -> Geometry:
        """A shape of the scene in these coordinates."""
        return shapely.transform(shape, self.offsets[level].__add__)

    def place(self, shape: Geometry, level: int) -> Geometry:
        """An area of the scene in these coordinates, once per lap, and only on its own level."""
        if self.sheet:
            return self.sheet.clipped(shape, level)
        return _lay_out(shape, self.offsets[0], self.period)

    def everywhere(self, shape: Geometry, level: int) -> Geometry:
        """As `place`, with the copies that aprons show."""
        if not self.sheet:
            return self.place(shape, level)
        return shapely.union_all(
            [self.place(shape, level), *(part for _, part in self.sheet.copies(shape, level))]
        )

    def grid(self, cell: float) -> Grid:
        """Nodes over the floor and a rim around it. A lap is a whole number of cells."""
        if self.period:
            cell = self.period / math.ceil(self.period / cell - 1e-9)
        half_x, half_y = (math.ceil(edge / cell) + 2 for edge in self.bounds[2:])
        return Grid(-half_x * cell, -half_y * cell, cell, 2 * half_x + 1, 2 * half_y + 1, float(self.period))


def _lay_out(shape: Geometry, offset: np.ndarray, period: float) -> Geometry:
    if not period:
        return shapely.transform(shape, offset.__add__)
    shifts = periodic.lap_shifts(period) + offset
    # Snapping welds the seams that rounding would leave open.
    return shapely.union_all([shapely.transform(shape, shift.__add__) for shift in shifts], grid_size=1e-7)
