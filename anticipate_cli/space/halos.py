"""Gaussian halos that are mirrored at walls."""

import math

import numpy as np

from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.grids.walls import locate

_REACH = 2.8
"""The distance at which a halo is cut off, in multiples of its width."""


def spread(halos: np.ndarray, floor: np.ndarray, grid: Grid) -> np.ndarray:
    """Sum halos given as rows of (x, y, width, own). Returns (3, ny, nx) in people per m2:

    the density of all, the density of those with `own`, and the sum of the squares of theirs.
    """
    sums = np.zeros((3, *grid.shape), np.float32)
    widest = int(2 * _REACH * max(halos[:, 2].max(initial=0) / grid.cell, 1)) + 4
    _spread(halos, floor, grid, sums, np.empty((4, max(widest, *grid.shape)), np.float32))
    return sums


@inlined
def _floor_span(floor: np.ndarray, start: int, reach: int) -> tuple[int, int]:
    """The range of floor nodes around a start, along one row or column."""
    first, stop = start, start + 1
    while first > max(start - reach, 0) and floor[first - 1]:
        first -= 1
    while stop < min(start + reach + 1, len(floor)) and floor[stop]:
        stop += 1
    return first, stop


@inlined
def _mirror(
    gaussian: np.ndarray, middle: int, reach: int, first: int, stop: int, mirrored: np.ndarray
) -> None:
    """Mirror a Gaussian at the ends of a span of floor, and scale it to a sum of one.

    Cut off instead, an even crowd would look thinner along the walls, and everyone would head for them.
    """
    total = np.float32(0)
    for node in range(first, stop):
        value = gaussian[node - middle + reach]
        for image in (2 * first - 1 - node, 2 * stop - 1 - node):
            if abs(image - middle) <= reach:
                value += gaussian[image - middle + reach]
        mirrored[node] = value
        total += value
    for node in range(first, stop):
        mirrored[node] /= total


@kernel
def _spread(halos: np.ndarray, floor: np.ndarray, grid: Grid, sums: np.ndarray, scratch: np.ndarray) -> None:
    """A halo covers what can be reached up or down its column and then along a row. Its mass is one."""
    lap = round(grid.period / grid.cell)
    gaussian_x, gaussian_y, along, upward = scratch[0], scratch[1], scratch[2], scratch[3]
    for h in range(len(halos)):
        j, i, up, across = locate(grid, halos[h, 0], halos[h, 1])
        width, own = max(halos[h, 2] / grid.cell, 0.6), np.float32(halos[h, 3])
        reach, falloff = int(_REACH * width) + 1, -0.5 / width**2
        for k in range(2 * reach + 1):
            gaussian_x[k] = math.exp(falloff * (k - reach + round(across) - across) ** 2)
            gaussian_y[k] = math.exp(falloff * (k - reach + round(up) - up) ** 2)
        row = j + round(up)
        for shift in range(-lap, lap + 1, max(lap, 1)):
            column = i + round(across) + shift
            if not (0 <= column < grid.nx and floor[row, column]):
                continue
            first_row, stop_row = _floor_span(floor[:, column], row, reach)
            _mirror(gaussian_y, row, reach, first_row, stop_row, upward)
            first = stop = -1
            for r in range(first_row, stop_row):
                span = _floor_span(floor[r], column, reach)
                if span != (first, stop):
                    first, stop = span
                    _mirror(gaussian_x, column, reach, first, stop, along)
                scale = np.float32(upward[r] / grid.cell**2)
                for c in range(np.uint64(first), np.uint64(stop)):
                    density = scale * along[c]
                    sums[0, r, c] += density
                    sums[1, r, c] += own * density
                    sums[2, r, c] += own * density * density
