"""The field that leads to each link within its room. All who head for that link share it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.grids.passages import Passages
from anticipate_cli.space.rooms.graph import Graph
from anticipate_cli.space.rooms.links import Links
from anticipate_cli.space.rooms.regions import Regions
from anticipate_cli.space.routing.eikonal import (
    UNREACHED,
    Buckets,
    Connections,
    Medium,
    Seeds,
    bar_wrong_way,
    march_through,
)
from anticipate_cli.space.routing.pages import PAGE, TILE, Field
from anticipate_cli.space.routing.routes import Each, Routes

_CROWDED = 1.02
"""A field is marched through the crowd only if that makes some metre dearer by this factor."""
_PAGES_PER_JOB = 500
_MOST_WHOLE_PAGES = 2000
"""The budget for marching whole rooms. The smallest come first, since a hall leaves room to walk round."""
_WHOLE_ROOM = 1e6
"""A reach, m. An infinite one stands for the march without the crowd."""

FIELD = np.dtype([("number", "i8"), ("room", "i8"), ("size", "i8"), ("seeds", "i8", 2), ("pages", "i8", 2)])
"""Its number among the fields of `Routes`, and the ranges of its seeds and of its rows of PAGE_ROW."""
PAGE_ROW = np.dtype([("row", "i8"), ("column", "i8"), ("still", "i8"), ("crowded", "i8"), ("least", "f4")])
"""A tile, its pages without the crowd and with it, and the least value on the first of them."""


class _Stock(NamedTuple):
    fields: np.ndarray
    pages: np.ndarray
    seeds: Seeds


class RoomFields:
    """`Routes.distance` has each field without the crowd, and `Routes.cost` has it with the crowd.

    The crowd is marched only as far out as a field has users. Beyond that, it keeps its still slope.
    """

    def __init__(self, links: Links, graph: Graph, regions: Regions, passages: Passages) -> None:
        self._links, self._regions, self._passages = links, regions, passages
        self._of_link, tiles = np.flatnonzero(graph.needs_field), regions.tiles(passages.free.max(axis=0))
        fields = np.zeros(len(self._of_link), FIELD)
        fields["room"], fields["size"] = links.table["room"][self._of_link], graph.sizes[self._of_link]
        seeds = [one for link in self._of_link if (one := links.seeds[link]) is not None]
        own = [tiles[room] for room in fields["room"]]
        for name, counts in (("seeds", [len(one.nodes) for one in seeds]), ("pages", list(map(len, own)))):
            fields[name] = np.column_stack([np.cumsum(counts) - counts, np.cumsum(counts)])
        pages = np.zeros(sum(map(len, own)), PAGE_ROW)
        pages["row"], pages["column"] = np.vstack([tiles[0], *own]).T
        none = Seeds.of(np.zeros(0), np.zeros(0))
        self._stock = _Stock(fields, pages, Seeds(*map(np.concatenate, zip(none, *seeds, strict=True))))
        self.count, self.page_count = len(fields), len(pages)
        self.size = self.count, 2 * self.page_count
        """The numbers of the fields and the pages that they need in `Routes`."""

    def build(
        self, routes: Routes, first: tuple[int, int], index: np.ndarray, marks: np.ndarray, each: Each
    ) -> None:
        """March every field without the crowd.

        Args:
            routes: They have room for `size` more fields and pages.
            first: The first of those fields, and the first of those pages.
            index: The cost of a metre at each node.
            marks: Those of `Connections`.
            each: Shares out the work.
        """
        (fields, pages, _), self._still_index, self._marks = self._stock, index, marks
        fields["number"] = self._links.table["field"][self._of_link] = first[0] + np.arange(self.count)
        for link, room, span in zip(self._of_link, fields["room"], fields["seeds"], strict=True):
            nodes = self._stock.seeds.nodes[slice(*span)]
            own = nodes[self._regions.of_node.flat[nodes] == room]
            self._links.table["metres"][link] = 1 / index.flat[own].max(initial=1)
        pages["still"] = first[1] + np.arange(self.page_count)
        pages["crowded"] = pages["still"] + self.page_count
        self._tiles = fields["number"].repeat(np.diff(fields["pages"])[:, 0]), pages["row"], pages["column"]
        routes.distance.tiles[self._tiles], routes.cost.tiles[self._tiles] = pages["still"], -pages["still"]
        if self.count:
            self._march(routes, np.arange(self.count), np.full(self.count, np.inf), index, each)

    def refresh(
        self, routes: Routes, reach: np.ndarray, standers: np.ndarray, index: np.ndarray, each: Each
    ) -> None:
        """March the fields through the crowd.

        Args:
            routes: As in `build`.
            reach: For each link, how many metres out its field has users.
            standers: (n, 2) places of those who have come to stay. They are in no queue, so only a field can
                tell what it costs to get past them. The fields of their rooms are therefore marched whole.
            index: The cost of a metre at each node, with the crowd.
            each: Shares out the work.
        """
        fields = self._stock.fields
        routes.cost.tiles[self._tiles], routes.cost.bias[fields["number"]] = -self._stock.pages["still"], 0
        pages = np.bincount(fields["room"], np.diff(fields["pages"])[:, 0], len(self._regions))
        rooms = np.unique(self._regions.rooms_of(routes.grid.nearest_nodes(standers)))
        rooms = rooms[np.argsort(pages[rooms], kind="stable")]
        is_obstructed = np.isin(fields["room"], rooms[np.cumsum(pages[rooms]) <= _MOST_WHOLE_PAGES])
        self._links.table["is_obstructed"][self._of_link] = is_obstructed
        if (reach := np.where(is_obstructed, _WHOLE_ROOM, reach[self._of_link])).any():
            self._march(routes, np.flatnonzero(reach), reach, index, each)

    def state(self, routes: Routes) -> dict[str, np.ndarray]:
        """A copy of the pages that hold the crowd now. `RouteTable.state` has the biases."""
        tiles, is_obstructed = routes.cost.tiles[self._tiles], self._links.table["is_obstructed"].copy()
        return {
            "room_tiles": tiles,
            "room_pages": routes.cost.pages[tiles[tiles > 0]],
            "obstructed": is_obstructed,
        }

    def restore(self, routes: Routes, state: dict[str, np.ndarray]) -> None:
        routes.cost.tiles[self._tiles] = tiles = state["room_tiles"]
        routes.cost.pages[tiles[tiles > 0]] = state["room_pages"]
        self._links.table["is_obstructed"] = state["obstructed"]

    def _march(
        self, routes: Routes, fields: np.ndarray, reach: np.ndarray, index: np.ndarray, each: Each
    ) -> None:
        grid, stock, floor = routes.grid, self._stock, (self._regions.of_node, self._passages.free)
        jobs = min(1 + int(np.diff(stock.fields["pages"][fields]).sum()) // _PAGES_PER_JOB, 4, len(fields))

        def job(number: int) -> None:
            medium = Medium(
                np.zeros(index.size, bool), index.ravel(), Connections(self._marks), grid.nx, grid.cell
            )
            scratch = np.full(index.size, UNREACHED), Buckets.of(index, grid.cell, len(stock.seeds.nodes))
            own = fields[number::jobs].copy()
            _march_fields(own, reach, stock, routes.cost, floor, self._still_index.ravel(), medium, *scratch)

        each(job, range(jobs))


@inlined
def _nodes_of(page: np.void, nx: int, ny: int) -> tuple[int, int, int, int]:
    """The ranges of the rows and the columns of a tile."""
    j, i = page["row"] * TILE, page["column"] * TILE
    return j, min(j + TILE, ny), i, min(i + TILE, nx)


@inlined
def _open_room(
    field: np.void,
    reach: float,
    stock: _Stock,
    values: np.ndarray,
    floor: tuple,
    still: np.ndarray,
    medium: Medium,
) -> bool:
    """Let a march enter the nodes of a field's room that are within reach. Returns whether any is crowded."""
    (regions, free), is_crowded = floor, False
    for number in range(field["pages"][0], field["pages"][1]):
        page = stock.pages[number]
        first_row, stop_row, first, stop = _nodes_of(page, medium.nx, len(regions))
        for j in range(first_row, stop_row if page["least"] < reach else 0):
            for i in range(first, stop):
                is_near = reach == np.inf or values[page["still"], j - first_row + 1, i - first + 1] < reach
                if is_near and regions[j, i] == field["room"] and free[field["size"], j, i]:
                    node = j * medium.nx + i
                    medium.unsettled[node] = True
                    is_crowded = is_crowded or medium.cost_per_metre[node] > _CROWDED * still[node]
    return is_crowded


@inlined
def _finish(field: np.void, reach: float, stock: _Stock, medium: Medium, cost: np.ndarray) -> np.float32:
    """Close the room again, and bar the wrong ways. Returns the highest cost that the march has reached."""
    highest = np.float32(0)
    for number in range(field["pages"][0], field["pages"][1]):
        page = stock.pages[number]
        first_row, stop_row, first, stop = _nodes_of(page, medium.nx, len(cost) // medium.nx)
        for j in range(first_row, stop_row if page["least"] < reach else 0):
            for node in range(j * medium.nx + first, j * medium.nx + stop):
                medium.unsettled[node] = False
                if cost[node] < UNREACHED:
                    highest = max(highest, cost[node])
                    if len(medium.links.marks):
                        bar_wrong_way(node, medium.links.marks, medium.nx, medium.cell, cost)
    return highest


@inlined
def _store(field: np.void, reach: float, stock: _Stock, store: Field, nx: int, cost: np.ndarray) -> None:
    """Copy a march into the pages: the still ones if its reach has no end, and else the crowded ones."""
    values, bias = store.pages, store.bias[field["number"]]
    for number in range(field["pages"][0], field["pages"][1]):
        page, least = stock.pages[number], UNREACHED
        if page["least"] >= reach:
            continue
        own = page["still"] if reach == np.inf else page["crowded"]
        for j in range(PAGE):
            for i in range(PAGE):
                row, column = page["row"] * TILE + j - 1, page["column"] * TILE + i - 1
                is_on_grid = 0 <= row < len(cost) // nx and 0 <= column < nx
                value = cost[row * nx + column] if is_on_grid else UNREACHED
                if value >= UNREACHED and reach < np.inf:
                    value = min(values[page["still"], j, i] + bias, UNREACHED)
                values[own, j, i], least = value, min(least, value)
        if reach == np.inf:
            page["least"] = least
        else:
            store.tiles[field["number"], page["row"], page["column"]] = own


@inlined
def _clear(field: np.void, reach: float, stock: _Stock, nx: int, cost: np.ndarray) -> None:
    for seed in range(field["seeds"][0], field["seeds"][1]):
        cost[stock.seeds.nodes[seed]] = UNREACHED
    for number in range(field["pages"][0], field["pages"][1]):
        page = stock.pages[number]
        first_row, stop_row, first, stop = _nodes_of(page, nx, len(cost) // nx)
        for j in range(first_row, stop_row if page["least"] < reach else 0):
            for node in range(j * nx + first, j * nx + stop):
                cost[node] = UNREACHED


@kernel
def _march_fields(
    numbers: Sequence[int], reaches: np.ndarray, stock: _Stock, store: Field, floor: tuple, still: np.ndarray,
    medium: Medium, cost: np.ndarray, buckets: Buckets,
) -> None:  # fmt: skip
    """`cost` is unreached and `medium` is settled everywhere, before each field and after it."""
    for number in numbers:
        field, reach = stock.fields[number], reaches[number]
        is_needed = _open_room(field, reach, stock, store.pages, floor, still, medium) or reach == np.inf
        if is_needed:
            first, stop = field["seeds"][0], field["seeds"][1]
            seeds = Seeds(stock.seeds.nodes[first:stop], stock.seeds.costs[first:stop])
            march_through(seeds, medium, np.inf, cost, buckets)
        highest = _finish(field, reach, stock, medium, cost)
        if is_needed:
            store.bias[field["number"]] = highest if reach < np.inf else 0
            _store(field, reach, stock, store, medium.nx, cost)
            _clear(field, reach, stock, medium.nx, cost)
