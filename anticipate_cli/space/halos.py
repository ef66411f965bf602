"""Gaussian halos that stop at walls."""

import math

import numpy as np

from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grid import Grid
from anticipate_cli.space.walls import locate

_REACH = 2.8
"""A halo is cut at so many widths."""


def spread(halos: np.ndarray, floor: np.ndarray, grid: Grid) -> np.ndarray:
    """Sum halos given as rows of (x, y, width, own). Returns (3, ny, nx) in people per m2:

    the density of all, the density of those with `own`, and the sum of the squares of theirs.
    """
    sums = np.zeros((3, *grid.shape), np.float32)
    runs = np.empty((grid.ny, 2), np.int64)
    _spread(halos, floor, grid, sums, np.empty(grid.nx + 1, np.float32), runs)
    return sums


@inlined
def _run(floor: np.ndarray, start: int, reach: int) -> tuple[int, int]:
    """The range of floor nodes around a start, along one row or column."""
    first, stop = start, start + 1
    while first > max(start - reach, 0) and floor[first - 1]:
        first -= 1
    while stop < min(start + reach + 1, len(floor)) and floor[stop]:
        stop += 1
    return first, stop


@kernel
def _spread(
    halos: np.ndarray, floor: np.ndarray, grid: Grid, sums: np.ndarray, profile: np.ndarray, runs: np.ndarray
) -> None:
    """A halo covers what can be reached up or down its column and then along a row. Its mass is one."""
    lap = round(grid.period / grid.cell)
    for h in range(len(halos)):
        j, i, up, across = locate(grid, halos[h, 0], halos[h, 1])
        width = max(halos[h, 2] / grid.cell, 0.6)
        reach, falloff = int(_REACH * width) + 1, -0.5 / width**2
        row = j + round(up)
        for shift in range(-lap, lap + 1, max(lap, 1)):
            column = i + round(across) + shift
            if not (0 <= column < grid.nx and floor[row, column]):
                continue
            for c in range(max(column - reach, 0), min(column + reach + 1, grid.nx)):
                profile[c] = math.exp(falloff * (c - shift - i - across) ** 2)
            first_row, stop_row = _run(floor[:, column], row, reach)
            mass = 0.0
            for r in range(first_row, stop_row):
                runs[r, 0], runs[r, 1] = _run(floor[r], column, reach)
                along = np.float32(0)
                for c in range(runs[r, 0], runs[r, 1]):
                    along += profile[c]
                mass += along * math.exp(falloff * (r - j - up) ** 2)
            for r in range(first_row, stop_row):
                scale = np.float32(math.exp(falloff * (r - j - up) ** 2) / (mass * grid.cell**2))
                own = np.float32(halos[h, 3])
                for c in range(np.uint64(runs[r, 0]), np.uint64(runs[r, 1])):
                    density = scale * profile[c]
                    sums[0, r, c] += density
                    sums[1, r, c] += own * density
                    sums[2, r, c] += own * density * density
