"""Route fields kept in square pages, so that they take memory only where there is floor, and can share
pages."""

import math
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.grids.walls import locate
from anticipate_cli.space.routing.eikonal import UNREACHED

TILE = 32
"""The side of the square tile that a page covers, in nodes."""
PAGE = TILE + 3
"""It also holds one node before the tile and two after it, so that a look-up needs one page."""
_OFF_ROUTE_REACH = 0.3
"""m. A point still finds the route if it lies within this distance of a node at which a centre can be."""


class Field(NamedTuple):
    """One quantity for every route, in metres. It is UNREACHED where a centre cannot be, or cannot get."""

    pages: np.ndarray
    """(pages, PAGE, PAGE). Page 0 is UNREACHED throughout."""
    tiles: np.ndarray
    """(routes, rows, columns): the page of each tile. Below zero, it is minus the page of another route."""
    bias: np.ndarray
    """For each route, what is added to the pages of another."""

    def part(self, route: int, rows: slice, columns: slice) -> np.ndarray:
        """A copy of one route's values on a block of the grid."""
        values = np.empty((rows.stop - rows.start, columns.stop - columns.start), np.float32)
        _read(self, route, rows.start, columns.start, values)
        return values

    def whole(self, route: int, grid: Grid) -> np.ndarray:
        return self.part(route, slice(0, grid.ny), slice(0, grid.nx))

    def at(self, route: int, nodes: np.ndarray, grid: Grid) -> np.ndarray:
        """One route's values at flat node numbers."""
        j, i = np.divmod(nodes, grid.nx)
        page = self.tiles[route, j // TILE, i // TILE]
        return self.pages[abs(page), j % TILE + 1, i % TILE + 1] + (page < 0) * self.bias[route]

    def fill(self, route: int, values: np.ndarray, first_row: int = 0, first_column: int = 0) -> None:
        """Write a route's own pages from a block of the grid that covers them."""
        _write(self, route, first_row, first_column, values)


def least_in_tiles(values: np.ndarray) -> np.ndarray:
    """For each tile of a field on the whole grid, the least value at the corners of its cells."""
    least = np.full([-(-nodes // TILE) for nodes in values.shape], UNREACHED, np.float32)
    _least_in_tiles(values, least)
    return least


@kernel
def _least_in_tiles(values: np.ndarray, least: np.ndarray) -> None:
    for row in range(least.shape[0]):
        for column in range(least.shape[1]):
            for j in range(row * TILE, min((row + 1) * TILE + 1, values.shape[0])):
                for i in range(column * TILE, min((column + 1) * TILE + 1, values.shape[1])):
                    least[row, column] = min(least[row, column], values[j, i])


@inlined
def page_at(field: Field, route: int, j: int, i: int) -> tuple[int, int, int, Any]:
    """A node's page, its row and column there, and what is added to the values of that page."""
    page = field.tiles[route, j // TILE, i // TILE]
    return abs(page), j % TILE + 1, i % TILE + 1, field.bias[route] if page < 0 else np.float32(0)


@kernel
def _read(field: Field, route: int, first_row: int, first_column: int, values: np.ndarray) -> None:
    for row in range(values.shape[0]):
        for column in range(values.shape[1]):
            page, j, i, bias = page_at(field, route, first_row + row, first_column + column)
            values[row, column] = field.pages[page, j, i] + bias


@kernel
def _write(field: Field, route: int, first_row: int, first_column: int, values: np.ndarray) -> None:
    for row in range(field.tiles.shape[1]):
        for column in range(field.tiles.shape[2]):
            page = field.tiles[route, row, column]
            for j in range(PAGE if page > 0 else 0):
                for i in range(PAGE):
                    y, x = row * TILE + j - 1 - first_row, column * TILE + i - 1 - first_column
                    is_given = 0 <= y < values.shape[0] and 0 <= x < values.shape[1]
                    field.pages[page, j, i] = values[y, x] if is_given else UNREACHED


@inlined
def least_near(field: Field, route: int, grid: Grid, x: float, y: float) -> float:
    """The least value at the corners of the cell that holds a point. It is quicker than `descend`."""
    row, column, _, _ = locate(grid, x, y)
    page, j, i, bias = page_at(field, route, row, column)
    values = field.pages
    return (
        min(values[page, j, i], values[page, j, i + 1], values[page, j + 1, i], values[page, j + 1, i + 1])
        + bias
    )


@inlined
def _upwind_slope(here: float, before: float, after: float) -> float:
    """The slope toward the cheaper neighbour. On a ridge it takes a side, where a central one would stall."""
    if min(before, after) >= here:
        return 0.0
    return here - before if before <= after else after - here


@inlined
def _slope(pages: np.ndarray, page: int, j: int, i: int) -> tuple[float, float]:
    here = pages[page, j, i]
    across = _upwind_slope(here, pages[page, j, i - 1], pages[page, j, i + 1])
    return across, _upwind_slope(here, pages[page, j - 1, i], pages[page, j + 1, i])


@inlined
def descend(field: Field, route: int, grid: Grid, x: float, y: float) -> tuple[float, float, float]:
    """A route field's value at a point, and the unit vector down it. Nodes in walls do not count."""
    row, column, up, across = locate(grid, x, y)
    page, page_row, page_column, bias = page_at(field, route, row, column)
    weights = value = slope_x = slope_y = 0.0
    for corner in range(4):
        high, right = corner // 2, corner % 2
        j, i = page_row + high, page_column + right
        here = field.pages[page, j, i]
        if here < UNREACHED:
            weight = (up if high else 1 - up) * (across if right else 1 - across) + 1e-6
            weights += weight
            value += weight * here
            own_x, own_y = _slope(field.pages, page, j, i)
            slope_x, slope_y = slope_x + weight * own_x, slope_y + weight * own_y
    if weights == 0:
        return _back_to_route(field, route, grid, row + up, column + across)
    steepness = math.sqrt(slope_x * slope_x + slope_y * slope_y) + 1e-12
    return value / weights + bias, -slope_x / steepness, -slope_y / steepness


@inlined
def _back_to_route(field: Field, route: int, grid: Grid, j: float, i: float) -> tuple[float, float, float]:
    """For a point pressed against a wall: the direction at the nearest node, bent toward that node."""
    best, near_j, near_i = 1e9, -1, -1
    reach = int(_OFF_ROUTE_REACH / grid.cell) + 1
    for row in range(max(int(j) - reach + 1, 0), min(int(j) + reach + 1, grid.ny)):
        for column in range(max(int(i) - reach + 1, 0), min(int(i) + reach + 1, grid.nx)):
            apart = (row - j) ** 2 + (column - i) ** 2
            page, page_row, page_column, _ = page_at(field, route, row, column)
            if apart < best and field.pages[page, page_row, page_column] < UNREACHED:
                best, near_j, near_i = apart, row, column
    if near_j < 0:
        return float(UNREACHED), 0.0, 0.0
    page, page_row, page_column, bias = page_at(field, route, near_j, near_i)
    slope_x, slope_y = _slope(field.pages, page, page_row, page_column)
    steepness, apart = math.sqrt(slope_x * slope_x + slope_y * slope_y) + 1e-12, math.sqrt(best) * grid.cell
    back = apart * grid.cell / _OFF_ROUTE_REACH**2
    x, y = back * (near_i - i) - slope_x / steepness, back * (near_j - j) - slope_y / steepness
    size = math.sqrt(x * x + y * y) + 1e-12
    return field.pages[page, page_row, page_column] + bias + apart, x / size, y / size


@kernel
def _look_up(field: Field, routes: np.ndarray, grid: Grid, xy: np.ndarray, result: np.ndarray) -> None:
    for p in range(len(routes)):
        result[p, 0], result[p, 1], result[p, 2] = descend(field, routes[p], grid, xy[p, 0], xy[p, 1])


def look_up(field: Field, routes: np.ndarray, grid: Grid, xy: np.ndarray) -> np.ndarray:
    """Rows of `descend` for pairs of a route and a point."""
    result = np.empty((len(routes), 3))
    _look_up(field, np.ascontiguousarray(routes, np.int64), grid, np.ascontiguousarray(xy, float), result)
    return result
