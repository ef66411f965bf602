"""Cell lists over blocks of plan time."""

from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.engine.chains.arrays import (
    ON_PATCH,
    X,
    Y,
)
from anticipate_cli.engine.chains.loads import (
    in_building,
    links_present,
    on_sheet,
)
from anticipate_cli.engine.simd.lanes import (
    WIDTH,
)
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grids.grid import wrapped

_CELL = 1.0
_LAYOUT = np.dtype(
    [
        ("x0", "f8"),
        ("y0", "f8"),
        ("cell", "f8"),
        ("nx", "i8"),
        ("ny", "i8"),
        ("extent", "f8"),
        ("speed", "f8"),
    ]
)
HALF_X, HALF_Y, THICKNESS, PATCH = range(2, 6)


class Cells(NamedTuple):
    """For each block, the plans sorted by the cell in which their middle atom lies."""

    layout: np.ndarray
    starts: np.ndarray
    """(blocks, cells + 2): where each cell begins in the two arrays below."""
    rows: np.ndarray
    middles: np.ndarray
    """(blocks, 6, people + WIDTH): x and y of the middle atom, the `Course` from there, and its patch."""


class Course(NamedTuple):
    """A block as a straight and even walk through its middle atom."""

    half_x: float
    """Half of the move from its first atom to its last."""
    half_y: float
    thickness: float
    """The body stays within this distance of where that walk would have it."""
    extent: float
    """And within this distance of the middle."""


def sort_into_cells(plans: np.ndarray, people: np.ndarray, period: float) -> Cells:
    count, blocks = len(people), plans.shape[2] // WIDTH - 1
    cells = Cells(
        np.empty(blocks, _LAYOUT),
        np.zeros((blocks, 4 * count + 256), np.int32),
        np.empty((blocks, count), np.int32),
        np.zeros((blocks, PATCH + 1, count + WIDTH), np.float32),
    )
    _sort_into_cells(plans, people, period, cells)
    return cells


@inlined
def middle_of(plans: np.ndarray, row: int, block: int, period: float) -> tuple[float, float]:
    """The middle atom of a block, in its own patch and wrapped into one lap."""
    x, y = on_sheet(plans, row, block * WIDTH + WIDTH // 2)
    return wrapped(x, period), y


@inlined
def patch_of(plans: np.ndarray, row: int, atom: int) -> int:
    return int(plans[row, ON_PATCH, atom]) if in_building(plans) else 0


@inlined
def course_of(plans: np.ndarray, people: np.ndarray, row: int, block: int) -> Course:
    first, half = block * WIDTH, WIDTH // 2
    x, y = plans[row, X, first + half], plans[row, Y, first + half]
    half_x = np.float32(0.5) * (plans[row, X, first + WIDTH] - plans[row, X, first])
    half_y = np.float32(0.5) * (plans[row, Y, first + WIDTH] - plans[row, Y, first])
    furthest = furthest_off = np.float32(0)
    for n in range(WIDTH + 1):
        dx, dy, share = plans[row, X, first + n] - x, plans[row, Y, first + n] - y, np.float32(n / half - 1)
        off_x, off_y = dx - share * half_x, dy - share * half_y
        furthest, furthest_off = (
            max(furthest, dx * dx + dy * dy),
            max(furthest_off, off_x * off_x + off_y * off_y),
        )
    radius = people[row].radius
    return Course(half_x, half_y, np.sqrt(furthest_off) + radius, np.sqrt(furthest) + radius)


@inlined
def cell_of(layout: Any, x: float, y: float) -> tuple[int, int]:
    column, row = int((x - layout.x0) / layout.cell), int((y - layout.y0) / layout.cell)
    return min(max(row, 0), layout.ny - 1), min(max(column, 0), layout.nx - 1)


@kernel
def _sort_into_cells(plans: np.ndarray, people: np.ndarray, period: float, cells: Cells) -> None:
    for block in range(len(cells.layout)):
        layout, starts = cells.layout[block], cells.starts[block]
        left = bottom = 1e9
        right = top = -1e9
        for row in range(len(people)):
            x, y = middle_of(plans, row, block, period)
            left, right, bottom, top = min(left, x), max(right, x), min(bottom, y), max(top, y)
        width, height, cell = max(right - left, 0.0), max(top - bottom, 0.0), _CELL
        while (width / cell + 1) * (height / cell + 1) > len(starts) - 2:
            cell *= 1.25
        layout.x0, layout.y0, layout.cell, layout.extent, layout.speed = left, bottom, cell, 0.0, 0.0
        layout.nx, layout.ny = int(width / cell) + 1, int(height / cell) + 1

        for row in range(len(people)):
            if links_present(people[row]) > block * WIDTH:
                x, y = middle_of(plans, row, block, period)
                j, i = cell_of(layout, x, y)
                starts[j * layout.nx + i + 2] += 1
        for place in range(2, layout.nx * layout.ny + 2):
            starts[place] += starts[place - 1]
        for row in range(len(people)):
            if links_present(people[row]) > block * WIDTH:
                x, y = middle_of(plans, row, block, period)
                j, i = cell_of(layout, x, y)
                place = starts[j * layout.nx + i + 1]
                starts[j * layout.nx + i + 1] += 1
                course = course_of(plans, people, row, block)
                cells.rows[block, place], layout.extent = row, max(layout.extent, course.extent)
                layout.speed = max(layout.speed, people[row].v0 * people[row].urgency)
                cells.middles[block, X, place], cells.middles[block, Y, place] = x, y
                cells.middles[block, HALF_X, place], cells.middles[block, HALF_Y, place] = (
                    course.half_x,
                    course.half_y,
                )
                cells.middles[block, THICKNESS, place] = course.thickness
                cells.middles[block, PATCH, place] = patch_of(plans, row, block * WIDTH + WIDTH // 2)
