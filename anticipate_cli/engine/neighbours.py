"""Cell lists over blocks of plan time: who comes near whom, during which eight links."""

import math
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.engine.lane_math import closest_approach
from anticipate_cli.engine.lanes import WIDTH, any_of, first_true, lane_numbers, load
from anticipate_cli.engine.loads import links_of
from anticipate_cli.engine.tables import NEIGHBOUR, Neighbours, Physics, X, Y, blocks_for
from anticipate_cli.engine.team import Team, take_task
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.walls import Walls, in_sight

_LEAST_REACH = 0.8
"""Plans move between two searches. Beyond this gap they cannot come to touch; any term is faint there."""
_CELL = 1.0
_PEOPLE_PER_TASK = 32
_LAYOUT = np.dtype([("x0", "f8"), ("y0", "f8"), ("cell", "f8"), ("nx", "i8"), ("ny", "i8"), ("extent", "f8")])
_EXTENT = 2


class Cells(NamedTuple):
    """For each block, the plans sorted by the cell in which their middle atom lies."""

    layout: np.ndarray
    starts: np.ndarray
    """(blocks, cells + 2): where each cell begins in the two arrays below."""
    rows: np.ndarray
    middles: np.ndarray
    """(blocks, 3, people + WIDTH): x, y, and how far the block's atoms and body reach from there."""


class NeighbourSearch:
    """Owns the lists, and lengthens them when a crush overflows them."""

    def __init__(self, walls: Walls, physics: Physics, team: Team) -> None:
        self._walls, self._physics, self._team = walls, physics, team
        self._blocks = blocks_for(physics.links)
        self._lists = np.empty((0, self._blocks, 24), NEIGHBOUR)

    def __call__(self, plans: np.ndarray, people: np.ndarray) -> Neighbours:
        count, blocks = len(people), self._blocks
        cells = Cells(
            np.empty(blocks, _LAYOUT),
            np.zeros((blocks, 4 * count + 256), np.int32),
            np.empty((blocks, count), np.int32),
            np.zeros((blocks, 3, count + WIDTH), np.float32),
        )
        self._team.run(_sort_into_cells, count, plans, people, self._walls.grid.period, cells)
        counts, room = np.empty((count, blocks), np.int32), self._lists.shape[2]
        while True:
            if count > len(self._lists) or room > self._lists.shape[2]:
                self._lists = np.empty((count + count // 4, blocks, room), NEIGHBOUR)
            found = Neighbours(counts, self._lists)
            self._team.run(_list_neighbours, count, plans, people, cells, self._walls, self._physics, found)
            if (longest := counts.max(initial=0)) <= room:
                return found
            room = longest + 8


@inlined
def _middle(plans: np.ndarray, row: int, block: int, period: float) -> tuple[float, float]:
    """The middle atom of a block, wrapped into one lap."""
    x, y = plans[row, X, block * WIDTH + WIDTH // 2], plans[row, Y, block * WIDTH + WIDTH // 2]
    return (x - period * math.floor(x / period + 0.5) if period > 0 else x), y


@inlined
def _extent(plans: np.ndarray, people: np.ndarray, row: int, block: int) -> float:
    x, y = _middle(plans, row, block, 0.0)
    furthest = 0.0
    for n in range(block * WIDTH, (block + 1) * WIDTH + 1):
        furthest = max(furthest, (plans[row, X, n] - x) ** 2 + (plans[row, Y, n] - y) ** 2)
    return math.sqrt(furthest) + people[row].radius


@inlined
def _cell(layout: Any, x: float, y: float) -> tuple[int, int]:
    column, row = int((x - layout.x0) / layout.cell), int((y - layout.y0) / layout.cell)
    return min(max(row, 0), layout.ny - 1), min(max(column, 0), layout.nx - 1)


@kernel
def _sort_into_cells(
    tally: np.ndarray, thread: int, plans: np.ndarray, people: np.ndarray, period: float, cells: Cells
) -> None:
    while True:
        block = take_task(tally)
        if block >= len(cells.layout):
            return
        layout, starts = cells.layout[block], cells.starts[block]
        left = bottom = 1e9
        right = top = -1e9
        for row in range(len(people)):
            x, y = _middle(plans, row, block, period)
            left, right, bottom, top = min(left, x), max(right, x), min(bottom, y), max(top, y)
        width, height, cell = max(right - left, 0.0), max(top - bottom, 0.0), _CELL
        while (width / cell + 1) * (height / cell + 1) > len(starts) - 2:
            cell *= 1.25
        layout.x0, layout.y0, layout.cell, layout.extent = left, bottom, cell, 0.0
        layout.nx, layout.ny = int(width / cell) + 1, int(height / cell) + 1

        for row in range(len(people)):
            if people[row].links > block * WIDTH:
                x, y = _middle(plans, row, block, period)
                j, i = _cell(layout, x, y)
                starts[j * layout.nx + i + 2] += 1
        for place in range(2, layout.nx * layout.ny + 2):
            starts[place] += starts[place - 1]
        for row in range(len(people)):
            if people[row].links > block * WIDTH:
                x, y = _middle(plans, row, block, period)
                j, i = _cell(layout, x, y)
                place = starts[j * layout.nx + i + 1]
                starts[j * layout.nx + i + 1] += 1
                extent = _extent(plans, people, row, block)
                cells.rows[block, place], layout.extent = row, max(layout.extent, extent)
                cells.middles[block, X, place], cells.middles[block, Y, place] = x, y
                cells.middles[block, _EXTENT, place] = extent


@inlined
def _consider(
    row: int, other: int, block: int, shift: float, reach: float, plans: np.ndarray, people: np.ndarray,
    walls: Walls, found: Neighbours,
) -> None:  # fmt: skip
    """List the other if the two come within reach at equal times, with no wall between them."""
    me, first = people[row], block * WIDTH
    mine, theirs = links_of(plans, row, first), links_of(plans, other, first)
    x0, x1 = mine.x0 - shift - theirs.x0, mine.x1 - shift - theirs.x1
    _, x, y = closest_approach(x0, mine.y0 - theirs.y0, x1, mine.y1 - theirs.y1)
    touch, distance2 = me.radius + people[other].radius, x * x + y * y
    near = distance2 < (touch + reach) ** 2
    if not any_of(near):
        return
    # Hidden means hidden at every link that is near; those about to touch need no look.
    while not any_of(distance2 < (0.9 * touch) ** 2):
        lane = first_true(near)
        if lane == WIDTH:
            return
        n = first + lane
        if in_sight(
            walls, plans[row, X, n], plans[row, Y, n], plans[other, X, n] + shift, plans[other, Y, n]
        ):
            break
        near = near & (lane_numbers() > lane)
    place = found.counts[row, block]
    found.counts[row, block] += 1
    if place < found.lists.shape[2]:
        to_x, to_y = plans[other, X, 0] + shift - plans[row, X, 0], plans[other, Y, 0] - plans[row, Y, 0]
        entry = found.lists[row, block, place]
        entry.row, entry.shift = other, shift
        entry.cone = max(me.heading_x * to_x + me.heading_y * to_y, 0.0) / math.sqrt(to_x**2 + to_y**2 + 1e-9)


@inlined
def _search_block(
    row: int, block: int, reach: float, plans: np.ndarray, people: np.ndarray, cells: Cells, walls: Walls,
    found: Neighbours,
) -> None:  # fmt: skip
    layout, period = cells.layout[block], walls.grid.period
    own_x, y = _middle(plans, row, block, 0.0)
    around = reach + _extent(plans, people, row, block)
    furthest = around + layout.extent
    first_lap = last_lap = 0
    if period > 0:
        first_lap = math.floor((own_x - furthest) / period + 0.5)
        last_lap = math.floor((own_x + furthest) / period + 0.5)
    for lap in range(first_lap, last_lap + 1):
        x = own_x - lap * period
        first_j, first_i = _cell(layout, x - furthest, y - furthest)
        last_j, last_i = _cell(layout, x + furthest, y + furthest)
        for j in range(first_j, last_j + 1):
            stop = cells.starts[block, j * layout.nx + last_i + 1]
            for start in range(cells.starts[block, j * layout.nx + first_i], stop, WIDTH):
                dx, dy = (
                    load(cells.middles, (block, X, start)) - x,
                    load(cells.middles, (block, Y, start)) - y,
                )
                within = load(cells.middles, (block, _EXTENT, start)) + around
                close = (dx * dx + dy * dy < within * within) & (lane_numbers() < stop - start)
                while any_of(close):
                    lane = first_true(close)
                    close = close & (lane_numbers() > lane)
                    other = cells.rows[block, start + lane]
                    if other != row:
                        unwrapped = _middle(plans, other, block, 0.0)[0]
                        shift = lap * period + cells.middles[block, X, start + lane] - unwrapped
                        _consider(row, other, block, shift, reach, plans, people, walls, found)


@kernel
def _list_neighbours(
    tally: np.ndarray, thread: int, plans: np.ndarray, people: np.ndarray, cells: Cells, walls: Walls,
    physics: Physics, found: Neighbours,
) -> None:  # fmt: skip
    reach = max(physics.social_reach, physics.drag_reach, _LEAST_REACH)
    while True:
        first = take_task(tally) * _PEOPLE_PER_TASK
        if first >= len(people):
            return
        for row in range(first, min(first + _PEOPLE_PER_TASK, len(people))):
            for block in range(len(cells.layout)):
                found.counts[row, block] = 0
                if people[row].links > block * WIDTH and not people[row].pinned:
                    _search_block(row, block, reach, plans, people, cells, walls, found)
