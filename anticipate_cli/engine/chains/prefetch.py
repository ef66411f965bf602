"""Asking the CPU for a person's data while it works on the rows before. No result depends on it.

From a few thousand people up, a sweep outgrows the core's own cache and would spend half its time waiting.
"""

import numpy as np

from anticipate_cli.engine.chains.arrays import BODY_STOP, NEIGHBOUR, Chains, Neighbours, World, X
from anticipate_cli.engine.chains.loads import on_sheet
from anticipate_cli.engine.simd.lanes import WIDTH
from anticipate_cli.engine.simd.prefetch import CACHE_LINE, prefetch
from anticipate_cli.jit import inlined
from anticipate_cli.space.grids.walls import Walls, locate
from anticipate_cli.space.routing.pages import page_at
from anticipate_cli.space.routing.routes import Routes
from anticipate_cli.space.routing.ways import has_choice

_FLOATS_PER_LINE, _NEIGHBOURS_PER_LINE = CACHE_LINE // 4, CACHE_LINE // NEIGHBOUR.itemsize
_AHEAD = 2
"""Rows. One takes longer to work on than memory takes to answer."""
_NEAR_WALL = 1.5
"""Metres. A block whose middle is further from every wall seldom looks one up."""


@inlined
def fetch_plan(plans: np.ndarray, row: int, with_footing: bool) -> None:
    for n in range(0, (plans.shape[1] if with_footing else 2) * plans.shape[2], _FLOATS_PER_LINE):
        prefetch(plans, (row, X, n))


@inlined
def _fetch_walls(plans: np.ndarray, row: int, block: int, walls: Walls) -> None:
    """The nodes around the end of each link. A wrong one does no harm, so this skips the care of `locate`."""
    grid, per_cell = walls.grid, 1 / walls.grid.cell
    for n in range(block * WIDTH + 1, (block + 1) * WIDTH + 1):
        x, y = on_sheet(plans, row, n)
        j, i = int((y - grid.y0) * per_cell), int((x - grid.x0) * per_cell)
        prefetch(walls.clearance, (j, i))
        prefetch(walls.clearance, (j + 1, i))


@inlined
def fetch_list(neighbours: Neighbours, row: int, block: int, entries: int) -> None:
    for k in range(0, entries + 1, _NEIGHBOURS_PER_LINE):
        prefetch(neighbours.lists, (row, block, k))


@inlined
def fetch_next_steps(row: int, chains: Chains) -> None:
    """For a pass over everyone's first link and first list."""
    (plans, _, neighbours), later = chains, row + 4 * _AHEAD
    if later < len(plans):
        fetch_plan(plans, later, False)
        fetch_list(neighbours, later, 0, neighbours.counts[later, 0])


@inlined
def _fetch_fields(routes: Routes, person: int, route: int, followed: int, x: float, y: float) -> None:
    """The nodes that `end_pull` reads."""
    j, i, _, _ = locate(routes.grid, x, y)
    for field, number in ((routes.distance, route), (routes.cost, followed)):
        page, row, column, _ = page_at(field, number, j, i)
        for line in range(row - 1, row + 3):
            prefetch(field.pages, (page, line, column))
    if has_choice(routes.ways, route):
        prefetch(routes.ways.region_of_node, (j, i))
        prefetch(routes.ways.region_of_node, (j + 1, i))
        prefetch(routes.ways.by_id, (person,))
    for line in range(j, j + 2 if len(routes.pull) else j):
        prefetch(routes.pull, (min(route, len(routes.pull) - 1), line, i))


@inlined
def fetch_ahead(row: int, chains: Chains, new: np.ndarray, world: World) -> None:
    """In two stages, since the plan tells which part of the fields is needed."""
    old, people, neighbours = chains
    soon, later = row + _AHEAD, row + 2 * _AHEAD
    prefetch(people, (later,))
    fetch_plan(old, later, True)
    if soon >= len(people):
        return
    fetch_plan(new, soon, False)
    for block in range(neighbours.counts.shape[1]):
        fetch_list(neighbours, soon, block, neighbours.spans[soon, block, BODY_STOP])
        if neighbours.clearings[soon, block, 2] < _NEAR_WALL:
            _fetch_walls(old, soon, block, world.walls)
    them = people[soon]
    if them.goal.route >= 0 and them.field >= 0:
        _fetch_fields(world.routes, them.id, them.goal.route, them.field, *on_sheet(old, soon, them.links))
