"""Functions of Lanes that no CPU has an instruction for."""

import numpy as np

from anticipate_cli.engine.simd.lanes import (
    Lanes,
    bits_as_floats,
    floor,
    gather,
    maximum,
    minimum,
    sqrt,
    to_words,
)
from anticipate_cli.jit import inlined
from anticipate_cli.space.grids.grid import Grid

TINY = 1e-10
"""Added to squared lengths, so that two atoms at one point give no NaN."""


@inlined
def exp(x: Lanes) -> Lanes:
    """e^x within 4e-6, as a power of two times a polynomial."""
    twos = maximum(x * 1.4426950409, -60.0)
    whole = floor(twos)
    f = twos - whole
    fraction = 1.0 + f * (0.693043 + f * (0.241282 + f * (0.052241 + f * 0.013434)))
    return fraction * bits_as_floats(to_words(whole + 127.0) << 23)


@inlined
def length(x: Lanes, y: Lanes) -> Lanes:
    return sqrt(x * x + y * y + TINY)


@inlined
def clip(x: Lanes, low: float, high: float) -> Lanes:
    return minimum(maximum(x, low), high)


@inlined
def closest_approach(x0: Lanes, y0: Lanes, x1: Lanes, y1: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Where on the way from (x0, y0) to (x1, y1) the origin is nearest: the share u of the way, x and y."""
    along_x, along_y = x1 - x0, y1 - y0
    u = clip((0.0 - x0 * along_x - y0 * along_y) / (along_x * along_x + along_y * along_y + TINY), 0.0, 1.0)
    return u, x0 + u * along_x, y0 + u * along_y


@inlined
def interpolate(values: np.ndarray, grid: Grid, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """A field's bilinear value and gradient. Beyond the grid it keeps its value at the edge."""
    if grid.period > 0:  # periodic.wrapped, for Lanes
        x = x - grid.period * floor(x * (1 / grid.period) + 0.5)
    per_cell = 1 / grid.cell
    i, j = clip((x - grid.x0) * per_cell, 0.0, grid.nx - 1), clip((y - grid.y0) * per_cell, 0.0, grid.ny - 1)
    column, row = minimum(floor(i), grid.nx - 2), minimum(floor(j), grid.ny - 2)
    node = to_words(row) * grid.nx + to_words(column)
    low_left, low_right = gather(values, node), gather(values, node + 1)
    high_left, high_right = gather(values, node + grid.nx), gather(values, node + (grid.nx + 1))
    across, up = i - column, j - row
    low = low_left + across * (low_right - low_left)
    high = high_left + across * (high_right - high_left)
    slope_x = low_right - low_left + up * (high_right - high_left - low_right + low_left)
    return low + up * (high - low), slope_x * per_cell, (high - low) * per_cell
