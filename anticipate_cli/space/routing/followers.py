"""Where there are many point targets, such as seats, those close together share one field for the way from
afar.

One of them leads, and has a whole field. A follower has pages of its own only around its point. Everywhere it
takes the lesser of its own cost, and the cost of going by way of the leader's point, so it has no false
minimum.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.grids.passages import Passages
from anticipate_cli.space.routing.eikonal import DIRECTIONS, UNREACHED, Connections, Seeds, march
from anticipate_cli.space.routing.local import Window
from anticipate_cli.space.routing.pages import TILE, Field

MANY_ROUTES = 32
"""With no more routes than this, each has all its own pages, and none shares those of another."""
_FOLLOWING_DISTANCE = 4.0
"""Metres of walking from a leader's point to a follower's, at most. A far route is wrong by twice that at
most."""
_OWN_RANGE = 6.0
"""Metres from its point, along each axis, that a follower's own pages cover at least."""


class End(NamedTuple):
    """Where a route leads, for one size class."""

    seeds: Seeds
    size: int
    is_point: bool


def own_tiles(end: End, grid: Grid) -> tuple[slice, slice]:
    """The rows and columns of the tiles for which a follower has pages."""
    reach = math.ceil(_OWN_RANGE / grid.cell)
    rows, columns = (
        slice(max(node - reach, 0) // TILE, min(node + reach, count - 1) // TILE + 1)
        for node, count in zip(divmod(int(end.seeds.nodes[0]), grid.nx), grid.shape, strict=True)
    )
    return rows, columns


def find_leaders(ends: list[End], covers: np.ndarray, passages: Passages, links: Connections) -> np.ndarray:
    """For each route, its leader, whose field covers the same rooms. A whole route leads itself."""
    grid, leaders = passages.grid, np.arange(len(ends))
    points = np.flatnonzero([end.is_point and len(end.seeds.nodes) > 0 for end in ends])
    is_small = grid.nx * grid.ny < 4 * (2 * _OWN_RANGE / grid.cell + TILE) ** 2
    if len(points) <= MANY_ROUTES or grid.period or is_small:
        return leaders
    places = grid.positions(np.array([ends[route].seeds.nodes[0] for route in points]))
    tree, is_placed = KDTree(places), np.zeros(len(points), bool)
    for first in range(len(points)):
        if is_placed[first]:
            continue
        end, window = ends[points[first]], Window(grid, places[first], _FOLLOWING_DISTANCE + 1)
        free = window.cut(passages.free[end.size])
        if len(links.marks):  # the way between two of them must be open in both directions
            free &= window.cut(links.marks.reshape(grid.shape)) & DIRECTIONS == 0
        walk = window.walk_from(places[first], free, np.ones(free.shape, np.float32))
        near = np.array(tree.query_ball_point(places[first], _FOLLOWING_DISTANCE, return_sorted=True))
        is_alike = np.array([ends[route].size == end.size for route in points[near]]) & ~is_placed[near]
        is_alike &= (covers[points[near]] == covers[points[first]]).all(axis=1)
        near = near[is_alike & (walk.flat[window.grid.nearest_nodes(places[near])] <= _FOLLOWING_DISTANCE)]
        leaders[points[near]], is_placed[near], is_placed[first] = points[first], True, True
    return leaders


def follow(
    field: Field,
    routes: tuple[int, int],
    ends: list[End],
    passages: Passages,
    index: np.ndarray,
    links: Connections,
) -> None:
    """Fill a follower's own pages and its bias.

    `routes` are the follower and its leader, which is up to date.
    """
    (route, leader), grid = routes, passages.grid
    end = ends[route]
    rows, columns = (
        slice(max(tiles.start * TILE - 1, 0), min(tiles.stop * TILE + 2, count))
        for tiles, count in zip(own_tiles(end, grid), grid.shape, strict=True)
    )
    window = Window.of_nodes(grid, rows, columns)
    seeds = Seeds(window.grid.nearest_nodes(grid.positions(end.seeds.nodes)), end.seeds.costs)
    marks = (
        window.cut(links.marks.reshape(grid.shape)).ravel() & DIRECTIONS if len(links.marks) else links.marks
    )
    own = np.empty(window.grid.shape, np.float32)
    march(
        seeds,
        window.cut(passages.free[end.size]),
        window.cut(index, 1),
        grid.cell,
        own,
        links=Connections(marks),
    )
    theirs = ends[leader].seeds
    at_leader = own.flat[window.grid.nearest_nodes(grid.positions(theirs.nodes[:1]))[0]]
    # The margin lifts the whole of the leader's well above the follower's own cost there.
    field.bias[route] = at_leader - theirs.costs[0] + 2 * grid.cell if at_leader < UNREACHED else 0
    by_leader = field.part(leader, rows, columns) + field.bias[route]
    field.fill(route, np.minimum(own[1:-1, 1:-1], by_leader), rows.start, columns.start)
