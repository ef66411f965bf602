"""Which links lead to the target of each route, and at what cost if nobody else is there."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from anticipate_cli.constants import WAYS_WEIGHED_AHEAD
from anticipate_cli.jit import inlined
from anticipate_cli.space.rooms.links import ARRIVAL, BOARDING, NONE, RIDE, Links
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import look_up
from anticipate_cli.space.routing.routes import Routes

_LEAST_COST = 1e-3
"""SciPy takes an edge without a cost for none."""


class Map(NamedTuple):
    """The graph for kernels. Costs are in metres of free walking."""

    links: np.ndarray
    """Of LINK."""
    first_out: np.ndarray
    """[size class, room]: the first link out of a room. The next room's first ends the range."""
    first_arrival: np.ndarray
    """[route]: the same for the arrivals of a route."""
    onward: np.ndarray
    """[route, link]: the least cost from beyond a link to the target, or infinity."""
    following: np.ndarray
    """[route, link, n]: the links that can come next, the one with the cheapest way first. NONE fills up."""


@inlined
def links_out(graph: Map, room: int, size: int, route: int) -> int:
    """How many links `nth_link` gives."""
    arrivals = graph.first_arrival[route + 1] - graph.first_arrival[route]
    return int(graph.first_out[size, room + 1] - graph.first_out[size, room] + arrivals)


@inlined
def nth_link(graph: Map, room: int, size: int, route: int, n: int) -> int:
    """The links out of a room for one size class, and after them the arrivals of a route in any room."""
    number, stop = graph.first_out[size, room] + n, graph.first_out[size, room + 1]
    return int(number if number < stop else graph.first_arrival[route] + number - stop)


class Graph:
    """The links are the nodes of this graph. An edge is the walk across a room from one link to the next.

    No edge leads straight back, so a dead end leads nowhere.
    """

    def __init__(self, links: Links, sizes: list[int], classes: int, rooms: int) -> None:
        """`sizes` has the size class of each route. `classes` and `rooms` are how many there are."""
        self._links, table = links.table, links.table
        count = int((table["kind"] != ARRIVAL).sum())
        keys = table["owner"][:count] * rooms + table["room"][:count]
        first_out = np.searchsorted(keys, np.arange(classes)[:, None] * rooms + np.arange(rooms + 1))
        first_arrival = count + np.searchsorted(table["owner"][count:], np.arange(len(sizes) + 1))
        onward = np.zeros((len(sizes), len(table)), np.float32)
        self.map = Map(
            table, first_out, first_arrival, onward, np.zeros((*onward.shape, WAYS_WEIGHED_AHEAD), np.int32)
        )
        self.sizes = np.r_[table["owner"][:count], np.array(sizes, int)[table["owner"][count:]]]
        """The size class of each link."""
        self._edges = self._find_edges(rooms)
        self._search(np.ones(len(self._edges[0])))
        is_useful = np.isfinite(onward)
        self.needs_field = is_useful.any(axis=0) & np.array(
            [seeds is not None for seeds in links.seeds], bool
        )
        self.covers = np.array([self._without_choice(useful, rooms) for useful in is_useful], bool)
        self.covers.shape = (len(sizes), rooms)
        """`Ways.covers`."""
        self._walks = np.zeros(0)

    def measure(self, routes: Routes) -> None:
        """Take the cost of each edge from the fields, before any crowd has entered them."""
        start, end = (self._links[ends] for ends in self._edges)
        places = np.column_stack([start["to_x"], start["to_y"]])
        self._walks = np.where(end["kind"] == RIDE, 0.0, np.inf)
        own = np.where(end["kind"] == ARRIVAL, end["owner"], NONE)
        fields = np.where(end["field"] != NONE, end["field"], own)
        costs = look_up(routes.cost, fields[fields != NONE], routes.grid, places[fields != NONE])[:, 0]
        self._walks[fields != NONE] = np.where(costs < UNREACHED, costs, np.inf)
        to_middle = np.hypot(*(places - np.column_stack([end["x"], end["y"]])).T)
        is_portal = end["kind"] < RIDE
        self._walks[is_portal] = np.maximum(self._walks, to_middle)[is_portal]

    def price(self, waits: np.ndarray, speed: float) -> None:
        """Find the cheapest ways, given the seconds of waiting at each link and the crowd's speed."""
        seconds = self._links["seconds"] + waits
        self._search(np.maximum(self._walks + speed * seconds[self._edges[1]], _LEAST_COST))

    def _find_edges(self, rooms: int) -> tuple[np.ndarray, np.ndarray]:
        links, keys = self._links, self.sizes * rooms + self._links["room"]
        order = np.argsort(keys, kind="stable")
        starts = np.flatnonzero(links["kind"] != ARRIVAL)
        wanted = self.sizes[starts] * rooms + links["to"][starts]
        first, stop = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
        start = starts.repeat(stop - first)
        end = order[np.arange(len(start)) + (stop - np.cumsum(stop - first)).repeat(stop - first)]
        before, after = links[start], links[end]
        is_return = (before["portal"] == after["portal"]) & (before["room"] == after["to"])
        is_idle_ride = (after["kind"] == RIDE) & (before["kind"] != BOARDING)
        return start[~is_return & ~is_idle_ride], end[~is_return & ~is_idle_ride]

    def _search(self, costs: np.ndarray) -> None:
        _, _, first_arrival, onward, following = self.map
        (start, end), is_open = self._edges, np.isfinite(costs)
        ends = end[is_open].astype(np.int32), start[is_open].astype(np.int32)
        backward = csr_array((costs[is_open], ends), shape=(len(self._links), len(self._links)))
        onward[...], following[...] = np.inf, NONE
        for route in np.flatnonzero(np.diff(first_arrival)).tolist():
            arrivals = np.arange(*first_arrival[route : route + 2])
            if len(start) == 0:
                onward[route, arrivals] = 0
                continue
            least = dijkstra(backward, indices=arrivals, min_only=True)
            onward[route], totals = least, costs + least[end]
            edges = np.flatnonzero(np.isfinite(totals))
            edges = edges[np.lexsort((totals[edges], start[edges]))]
            ranks = np.arange(len(edges)) - np.searchsorted(start[edges], start[edges])
            edges, ranks = edges[ranks < WAYS_WEIGHED_AHEAD], ranks[ranks < WAYS_WEIGHED_AHEAD]
            following[route, start[edges], ranks] = end[edges]

    def _without_choice(self, is_useful: np.ndarray, rooms: int) -> np.ndarray:
        """The rooms of a target, and those from which only one way leads there. See `Ways.covers`."""
        links, covered = self._links[is_useful], np.zeros(rooms, bool)
        arrivals = links[links["kind"] == ARRIVAL]
        if len(np.unique(arrivals["portal"])) > 1:  # the separate parts of an exit are a choice too
            return covered
        covered[arrivals["room"]] = True
        only = links[np.bincount(links["room"], minlength=rooms)[links["room"]] == 1]
        while (joining := covered[only["to"]] & ~covered[only["room"]] & (only["kind"] != ARRIVAL)).any():
            covered[only["room"][joining]] = True
        covered[0] = covered[links["room"]].all()
        return covered | covered[0]
