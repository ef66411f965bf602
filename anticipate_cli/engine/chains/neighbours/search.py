"""Who comes near whom, during which eight links."""

import math
from typing import NamedTuple

import numpy as np

from anticipate_cli.engine.chains.arrays import (
    NEIGHBOUR,
    Chains,
    Neighbours,
    Physics,
    World,
    X,
    Y,
    blocks_for,
)
from anticipate_cli.engine.chains.loads import block_of, direction_of, is_idle
from anticipate_cli.engine.chains.neighbours.candidates import Candidates, candidates_for
from anticipate_cli.engine.chains.neighbours.cells import (
    HALF_X,
    HALF_Y,
    PATCH,
    THICKNESS,
    Cells,
    cell_of,
    course_of,
    middle_of,
    patch_of,
    sort_into_cells,
)
from anticipate_cli.engine.chains.neighbours.listing import Search, list_candidates, longest_reach
from anticipate_cli.engine.chains.prefetch import fetch_plan
from anticipate_cli.engine.simd.lane_math import closest_approach
from anticipate_cli.engine.simd.lanes import (
    WIDTH,
    absolute,
    any_of,
    first_true,
    lane_numbers,
    load,
    where,
)
from anticipate_cli.engine.simd.team import Team, take_rows
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grids.grid import lap_of
from anticipate_cli.space.grids.walls import clearance_at

_DRIFT = 0.3
"""Metres by which a plan may move between two searches, beside its uncertainty."""
_PEOPLE_PER_TASK = 32


class _Image(NamedTuple):
    """The middle of the searching block, in the coordinates of one lap or patch."""

    x: float
    y: float
    lap_shift: float
    patch: int


class NeighbourSearch:
    """Owns the lists, and lengthens them when a crush overflows them."""

    def __init__(self, physics: Physics, team: Team) -> None:
        self._physics, self._team = physics, team
        self._blocks = blocks_for(physics.links)
        self._lists = np.empty((0, self._blocks, 24), NEIGHBOUR)
        self._candidates = candidates_for(team.size, 96)

    def __call__(self, plans: np.ndarray, people: np.ndarray, world: World) -> Neighbours:
        count, blocks = len(people), self._blocks
        cells = sort_into_cells(plans, people, world.walls.grid.period)
        counts, room = np.empty((count, blocks), np.int32), self._lists.shape[2]
        spans, clearings = np.zeros((count, blocks, 3), np.int32), np.zeros((count, blocks, 3), np.float32)
        while True:
            if count > len(self._lists) or room > self._lists.shape[2]:
                self._lists = np.empty((count + min(count // 4, 1000), blocks, room), NEIGHBOUR)
            found = Neighbours(counts, self._lists, spans, clearings)
            chains = Chains(plans, people, found)
            self._team.run(_list_neighbours, count, chains, cells, self._candidates, world, self._physics)
            if (most := -counts.min(initial=0)) > 0:
                self._candidates = candidates_for(self._team.size, 2 * most)
            elif (longest := counts.max(initial=0)) > room:
                room = longest + 8
            else:
                return found


@inlined
def _search_cells(
    search: Search, image: _Image, chains: Chains, cells: Cells, world: World, entries: np.ndarray, count: int
) -> int:
    """Add to `count` entries those whose course comes within reach of this one's at equal times.

    Returns the new count, which includes any for whom there was no room.
    """
    (row, block, _, (reach, all_round), course, _), (x, y, lap_shift, patch) = search, image
    plans, layout, patches = chains.plans, cells.layout[block], world.layout.patches
    furthest, home = reach + course.extent + layout.extent, patches[chains.people[row].patch]
    half = math.sqrt(course.half_x**2 + course.half_y**2)
    # Only a plan that runs straight has a behind.
    per_half = 1 / half if half > 4 * (course.thickness - chains.people[row].radius) + 0.05 else 0.0
    first_j, first_i = cell_of(layout, x - furthest, y - furthest)
    last_j, last_i = cell_of(layout, x + furthest, y + furthest)
    for j in range(first_j, last_j + 1):
        stop = cells.starts[block, j * layout.nx + last_i + 1]
        for start in range(cells.starts[block, j * layout.nx + first_i], stop, WIDTH):
            dx, dy = load(cells.middles, (block, X, start)) - x, load(cells.middles, (block, Y, start)) - y
            half_x = load(cells.middles, (block, HALF_X, start)) - course.half_x
            half_y = load(cells.middles, (block, HALF_Y, start)) - course.half_y
            ahead = (
                dx * course.half_x
                + dy * course.half_y
                + absolute(half_x * course.half_x + half_y * course.half_y)
            )
            _, dx, dy = closest_approach(dx - half_x, dy - half_y, dx + half_x, dy + half_y)
            within = load(cells.middles, (block, THICKNESS, start)) + course.thickness
            within += where(ahead * per_half < -0.5 * within, all_round, reach)
            close = (dx * dx + dy * dy < within * within) & (lane_numbers() < stop - start)
            close = close & (absolute(load(cells.middles, (block, PATCH, start)) - patch) < 0.5)
            while any_of(close):
                lane = first_true(close)
                close = close & (lane_numbers() > lane)
                other = cells.rows[block, start + lane]
                if other != row:
                    theirs = patches[chains.people[other].patch]
                    laps = (
                        lap_shift
                        + cells.middles[block, X, start + lane]
                        - middle_of(plans, other, block, 0.0)[X]
                    )
                    entry, count = entries[min(count, len(entries) - 1)], count + 1
                    entry.row, entry.shift_x, entry.shift_y = (
                        other,
                        laps + (home.x - theirs.x),
                        home.y - theirs.y,
                    )
                    fetch_plan(plans, other, False)
    return count


@inlined
def _search_block(
    row: int, block: int, chains: Chains, cells: Cells, candidates: Candidates, world: World, physics: Physics
) -> None:
    """Search each lap that is near, or the block's own patch and each that its apron shows nearby."""
    (plans, people, found), patches, views = chains, world.layout.patches, world.layout.views
    me, period, middle = people[row], world.walls.grid.period, block * WIDTH + WIDTH // 2
    x, y = middle_of(plans, row, block, 0.0)
    drift = _DRIFT + physics.inverse_Pe * me.v0 * physics.dt * (block + 1) * WIDTH
    reach = longest_reach(me, drift, cells.layout[block].speed, physics)
    course, clearing = course_of(plans, people, row, block), found.clearings[row, block]
    clearing[X], clearing[Y] = plans[row, X, middle], plans[row, Y, middle]
    clearing[2], count = clearance_at(world.walls, x, y), 0
    forward = direction_of(block_of(plans, row, block), plans, me, physics)
    search = Search(row, block, drift, reach, course, forward)
    furthest, number = reach[0] + course.extent + cells.layout[block].extent, patch_of(plans, row, middle)
    first_lap, laps = int(lap_of(x - furthest, period)), int(lap_of(x + furthest, period)) + 1
    own, laps = patches[number], laps - first_lap
    for k in range(laps + own.views[1] - own.views[0]):
        image = _Image(x - (first_lap + k) * period, np.float64(y), (first_lap + k) * period, number)
        if k >= laps:
            view = views[own.views[0] + k - laps]
            if max(view.left - x, x - view.right, view.bottom - y, y - view.top) > furthest:
                continue
            image = _Image(
                x + (patches[view.patch].x - own.x), y + (patches[view.patch].y - own.y), 0.0, view.patch
            )
        count = _search_cells(search, image, chains, cells, world, candidates.entries, count)
    if count > len(candidates.entries):  # a count below zero asks for room for this many candidates
        found.counts[row, block] = -count
    else:
        list_candidates(search, candidates, count, chains, world, physics)


@kernel
def _list_neighbours(
    counters: np.ndarray,
    thread: int,
    chains: Chains,
    cells: Cells,
    scratch: Candidates,
    world: World,
    physics: Physics,
) -> None:
    _, people, found = chains
    candidates = Candidates(scratch.entries[thread], scratch.approaches[thread], scratch.order[thread])
    while True:
        first, stop = take_rows(counters, thread, len(people), _PEOPLE_PER_TASK, 0)
        if first == stop:
            break
        for row in range(first, stop):
            fetch_plan(chains.plans, row + 1, True)
            for block in range(len(cells.layout)):
                found.counts[row, block] = 0
                if people[row].links > block * WIDTH and not is_idle(people[row]):
                    _search_block(row, block, chains, cells, candidates, world, physics)
