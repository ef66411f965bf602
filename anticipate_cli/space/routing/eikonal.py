"""Fast marching: the least cost from seeds to every node, where a metre costs the local index."""

import math
from typing import Any, NamedTuple

import numpy as np
import skfmm

from anticipate_cli.jit import inlined, kernel

UNREACHED: Any = np.float32(1e9)
MAX_INDEX = 1e4
"""The highest cost of a metre, in metres of free walking."""
_BUCKETS_PER_CELL = 8
DIRECTIONS, STOP = 15, 16
"""The marks of a node. Bits 0 to 3 forbid walking to the left, to the right, down and up. Bit 4 is a lift's
stop."""


class Connections(NamedTuple):
    """How nodes are joined, where that is not simply each to its four neighbours. Any part may be empty."""

    marks: np.ndarray = np.zeros(0, np.uint8)
    """For each node."""
    twins: np.ndarray = np.zeros(0, np.int32)
    """`Twins.following`."""
    stops: np.ndarray = np.zeros(0, np.int64)
    """The nodes between which lifts ride."""
    rides: np.ndarray = np.zeros((0, 0), np.float32)
    """[from, to]: the cost of each ride, or infinity."""


NO_LINKS = Connections()


def one_way_marks(x: float, y: float) -> int:
    """The marks of nodes that are passed only along a vector."""
    return int((1 << np.flatnonzero(np.array([-x, x, -y, y]) <= 1e-9)).sum())


class Seeds(NamedTuple):
    """Flat node numbers and their fixed costs, cheapest first."""

    nodes: np.ndarray
    costs: np.ndarray

    @classmethod
    def of(cls, nodes: np.ndarray, costs: np.ndarray) -> "Seeds":
        order = np.argsort(costs, kind="stable")
        return cls(nodes[order].astype(np.int64), costs[order].astype(np.float32))


class Medium(NamedTuple):
    """Flat arrays over a grid that is `nx` nodes wide. A march clears `unsettled` as it goes."""

    unsettled: np.ndarray
    cost_per_metre: np.ndarray
    links: Connections
    nx: int
    cell: float


class Buckets(NamedTuple):
    entries: np.ndarray
    heads: np.ndarray

    @classmethod
    def of(cls, index: np.ndarray, cell: float, seeds: int, rides: np.ndarray = NO_LINKS.rides) -> "Buckets":
        """Empty ones, for marches with this cost of a metre at each node. A whole march leaves them empty."""
        # Only the front's share of the entries is touched.
        entries = np.empty((4 * index.size + seeds + rides.size, 2), np.int32)
        # The buckets are used in a ring, which must span the costliest single step.
        longest_ride = rides.max(where=np.isfinite(rides), initial=0) / cell
        span = _BUCKETS_PER_CELL * (max(min(float(index.max()), MAX_INDEX), longest_ride) + 1)
        return cls(entries, np.full(2 ** math.ceil(math.log2(span)), -1, np.int32))


class _Front(NamedTuple):
    """Bucket k holds the costs from base + k / per_cost.

    Entries that can be used again are chained from `spare`.
    """

    base: np.float32
    per_cost: float
    bucket: int
    waiting: int
    used: int
    spare: int


def walking_distance(seeds: Seeds, free: np.ndarray, cell: float) -> np.ndarray:
    """Second-order distance from the zero contour of the seeds' costs, by scikit-fmm."""
    level = np.full(free.shape, 1e3)
    level.flat[seeds.nodes] = seeds.costs
    # scikit-fmm silently misreads arrays that are not contiguous, and wants a Python float.
    marched = skfmm.distance(np.ma.MaskedArray(level, np.ascontiguousarray(~free)), dx=float(cell))
    distance = np.ma.filled(marched, UNREACHED).astype(np.float32)
    distance.flat[seeds.nodes] = seeds.costs
    return distance


def march(
    seeds: Seeds,
    free: np.ndarray,
    index: np.ndarray,
    cell: float,
    cost: np.ndarray,
    limit: float = math.inf,
    links: Connections = NO_LINKS,
) -> None:
    """Fill `cost` to first order, up to a limit. Far quicker than scikit-fmm, for fields made over and over.

    The front is sorted into buckets instead of a heap (Yatziv, Bartesaghi and Sapiro 2006).
    The grid's outermost nodes must not be free.
    """
    cost.fill(UNREACHED)
    medium = Medium(free.flatten(), index.ravel(), links, free.shape[1], cell)
    march_through(seeds, medium, limit, cost.ravel(), Buckets.of(index, cell, len(seeds.nodes), links.rides))
    if len(links.marks):
        _bar_wrong_ways(links.marks, free.shape[1], cell, cost.ravel())


@inlined
def bar_wrong_way(node: int, marks: np.ndarray, nx: int, cell: float, cost: np.ndarray) -> None:
    """A one-way node that costs more than the floor behind it would draw people back onto that floor."""
    if marks[node] & DIRECTIONS:
        for bit, other in ((1, node - 1), (2, node + 1), (4, node - nx), (8, node + nx)):
            if marks[node] & bit and not marks[other] & DIRECTIONS and cost[other] < cost[node] - cell:
                cost[node] = UNREACHED


@kernel
def _bar_wrong_ways(marks: np.ndarray, nx: int, cell: float, cost: np.ndarray) -> None:
    for node in range(nx, len(marks) - nx):
        bar_wrong_way(node, marks, nx, cell, cost)


@inlined
def _upwind(cost: np.ndarray, node: int, nx: int, forbidden: int, step: np.float32) -> np.float32:
    left, right, below, above = cost[node - 1], cost[node + 1], cost[node - nx], cost[node + nx]
    if forbidden:
        left, right = UNREACHED if forbidden & 1 else left, UNREACHED if forbidden & 2 else right
        below, above = UNREACHED if forbidden & 4 else below, UNREACHED if forbidden & 8 else above
    a, b = min(left, right), min(below, above)
    spread = a - b
    if abs(spread) >= step:
        return min(a, b) + step
    return np.float32(0.5) * (a + b + np.sqrt(np.float32(2) * step * step - spread * spread))


@inlined
def _offer(node: int, value: np.float32, cost: np.ndarray, buckets: Buckets, front: _Front) -> _Front:
    """Lower a node's cost, and file it in the bucket of its new cost."""
    (entries, heads), (base, per_cost, bucket, waiting, used, spare) = buckets, front
    if value >= cost[node]:
        return front
    place = max(int((value - base) * per_cost), bucket)
    is_filed = cost[node] < UNREACHED and int((cost[node] - base) * per_cost) <= place
    cost[node] = value
    if is_filed:
        return front
    if spare >= 0:
        entry, spare = spare, entries[spare, 1]
    else:
        entry, used = used, used + 1
    entries[entry, 0], entries[entry, 1] = node, heads[place & (len(heads) - 1)]
    heads[place & (len(heads) - 1)] = entry
    return _Front(base, per_cost, bucket, waiting + 1, used, spare)


@inlined
def _spread_from(node: int, medium: Medium, cost: np.ndarray, buckets: Buckets, front: _Front) -> _Front:
    """Offer a settled node's cost to its neighbours, and to the stops from which a lift rides to it."""
    unsettled, index, (marks, _, stops, rides), nx, cell = medium
    for other in (node - 1, node + 1, node - nx, node + nx):
        if unsettled[other]:
            forbidden = marks[other] & DIRECTIONS if len(marks) else 0
            value = _upwind(cost, other, nx, forbidden, np.float32(min(index[other], MAX_INDEX) * cell))
            front = _offer(other, value, cost, buckets, front)
    if len(stops) and marks[node] & STOP:
        for end in range(len(stops)):
            for start in range(len(stops) if stops[end] == node else 0):
                if unsettled[stops[start]]:
                    front = _offer(stops[start], cost[node] + rides[start, end], cost, buckets, front)
    return front


@kernel
def march_through(seeds: Seeds, medium: Medium, limit: float, cost: np.ndarray, buckets: Buckets) -> None:
    """Each bucket is a linked list of entries (node, next). A node and its twins are settled together."""
    unsettled, twins, (entries, heads) = medium.unsettled, medium.links.twins, buckets
    if len(seeds.nodes) == 0:
        return
    for s in range(len(seeds.nodes)):
        cost[seeds.nodes[s]] = seeds.costs[s]
        unsettled[seeds.nodes[s]] = False
    base, per_cost = seeds.costs[0], _BUCKETS_PER_CELL / medium.cell
    bucket = next_seed = waiting = used = 0
    spare, ring = -1, len(heads) - 1
    while (waiting > 0 or next_seed < len(seeds.nodes)) and base + bucket / per_cost < limit:
        entry = heads[bucket & ring]
        if next_seed < len(seeds.nodes) and (seeds.costs[next_seed] - base) * per_cost < bucket + 1:
            node = seeds.nodes[next_seed]
            next_seed += 1
        elif entry < 0:
            bucket += 1
            continue
        else:
            node, heads[bucket & ring] = entries[entry, 0], entries[entry, 1]
            entries[entry, 1], spare = spare, entry
            waiting -= 1
            if not unsettled[node]:
                continue
        front, twin = _Front(base, per_cost, bucket, waiting, used, spare), node
        while True:
            cost[twin], unsettled[twin] = min(cost[twin], cost[node]), False
            front = _spread_from(twin, medium, cost, buckets, front)
            twin = twins[twin] if len(twins) else -1
            if twin < 0 or twin == node:
                break
        waiting, used, spare = front.waiting, front.used, front.spare
