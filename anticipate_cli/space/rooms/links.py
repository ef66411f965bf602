"""The moves of which a way is made: through a portal, by lift to another stop, or into a target."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from anticipate_cli.building import Flight
from anticipate_cli.constants import BOUNDARY_LAYER, DENSITY_AT_CAPACITY
from anticipate_cli.network.portals import Portal
from anticipate_cli.network.rooms import Network
from anticipate_cli.scene import Scene
from anticipate_cli.space.grids.grid import Site
from anticipate_cli.space.grids.passages import Passages
from anticipate_cli.space.rooms.regions import Regions
from anticipate_cli.space.routing.eikonal import Seeds
from anticipate_cli.space.routing.entrances import cap_of, exit_caps
from anticipate_cli.space.routing.flights import LiftStops
from anticipate_cli.space.routing.followers import End

NONE = -1
PASSAGE, BOARDING, RIDE, ARRIVAL = range(4)
"""The kinds of link. BOARDING leads into a lift's car, and ARRIVAL into the target of one route."""
LINK = np.dtype(
    [
        ("kind", "i4"),
        ("owner", "i4"),  # the size class that it is for; for an ARRIVAL, the route
        ("room", "i4"),
        ("to", "i4"),  # the room that it leads into
        ("portal", "i4"),  # for an ARRIVAL, the part of an exit
        ("queue", "i4"),
        ("door", "i4"),  # a door on it that may be shut
        ("field", "i4"),  # the field that leads to it within its room; without one, the route's own does
        ("x", "f4"),  # its middle, in the patch of `room`
        ("y", "f4"),
        ("to_x", "f4"),  # where it puts people down, in the patch of `to`
        ("to_y", "f4"),
        ("half_width", "f4"),
        ("seconds", "f4"),  # the ride, or the wait for a car with nobody else there
        ("ends_sight", "?"),  # it leads onto a flight or into a car, so nobody sees what lies beyond
        ("metres", "f4"),  # walked for each metre of cost in its room: under 1 on a flight
        ("is_obstructed", "?"),  # people stand in its room, and its field holds the crowd throughout
    ]
)
QUEUE = np.dtype(
    [
        ("capacity", "f8"),  # people per second, as its cap or its width lets one expect
        ("cap", "f8"),  # the most that it can ever pass
        ("places", "f8"),  # how many it serves at a time
        ("is_watched", "?"),  # whether people correct the capacity by what they see it pass
    ]
)
"""What all who wait for one portal, lift, exit or server share, whichever way they come."""
_NEAR_PORTAL = 0.3
"""Metres. A step between two rooms belongs to each portal that it is abreast of within this distance."""


class Links:
    """`table` has a row of LINK for each link, sorted by owner and room, with the arrivals last.

    `seeds` are the nodes at which the field of each link ends, or None for a link that needs no field.
    """

    def __init__(
        self, scene: Scene, network: Network, site: Site, passages: Passages, regions: Regions,
        stops: LiftStops, speed: float, ends: Sequence[tuple[int, End]],
    ) -> None:  # fmt: skip
        """`speed` is the crowd's free speed, and `ends` has the target and the end of each route."""
        self._scene, self._portals, self._site, self._passages = scene, network.portals, site, passages
        self._regions, self._stops, self._speed, self._grid = regions, stops, speed, passages.grid
        self._queues: dict[object, tuple[int, tuple]] = {}
        sizes = sorted({end.size for _, end in ends})
        found = [link for size in sizes for link in (*self._passages_of(size), *self._rides(size))]
        found += [link for route, end in enumerate(ends) for link in self._arrivals(route, *end)]
        table = np.array([(*row, False, 1.0, False) for row, _ in found], LINK)
        if site.sheet:
            kinds = np.array([surface.kind for surface in site.sheet.building.surfaces])
            table["ends_sight"] = kinds[regions.level[table["to"]]] != "level"
        order = np.lexsort((table["room"], table["owner"], table["kind"] == ARRIVAL))
        self.table, self.seeds = table[order], [found[number][1] for number in order]
        self.queues = np.array([row for _, row in self._queues.values()], QUEUE)

    def _queue(self, key: object, by_width: float, cap: float = math.inf, places: int = 1) -> int:
        """The number of the queue with this key. Without the mean field, only a cap makes a queue."""
        by_width = by_width if self._scene.model.mean_field else math.inf
        if min(by_width, cap) == math.inf:
            return NONE
        row = (min(by_width, cap), cap, places, by_width < math.inf)
        return self._queues.setdefault(key, (len(self._queues), row))[0]

    def _capacity(self, width: float, level: int = 0) -> float:
        """People per second through an opening onto a surface."""
        patch = self._site.layout.patches[level]
        speed = self._speed * (patch["cosine"] / patch["slowness"].mean() if self._site.sheet else 1)
        return float(DENSITY_AT_CAPACITY * speed * max(width - BOUNDARY_LAYER, 2 * BOUNDARY_LAYER))

    def _steps(self, size: int) -> dict[tuple[int, int, tuple[int, ...]], np.ndarray]:
        """The (n, 2) pairs of nodes that lead from one room into another, by both rooms and the portals."""
        grid, regions, free = self._grid, self._regions, self._passages.free[size].ravel()
        labels, pairs = regions.of_node.ravel(), []
        for stride in (1, grid.nx):
            nodes = np.flatnonzero(free[:-stride] & free[stride:] & (labels[:-stride] != labels[stride:]))
            pairs += [np.c_[nodes, nodes + stride], np.c_[nodes + stride, nodes]]
        steps = np.vstack(pairs)
        rooms = regions.rooms_of(steps)
        is_own = (labels[steps[:, 0]] == rooms[:, 0]) & (rooms[:, 0] != rooms[:, 1]) & (rooms > 0).all(axis=1)
        steps, rooms = steps[is_own], rooms[is_own]
        start, end = (
            grid.positions(nodes) - self._site.offsets[regions.patch[rooms[:, 0]]] for nodes in steps.T
        )
        levels, crossed = regions.level[rooms], defaultdict[int, list[int]](list)
        on_level = {level: np.flatnonzero((levels == level).any(axis=1)) for level in np.unique(levels)}
        for number, portal in enumerate(self._portals):
            near = on_level.get(portal.beyond, np.zeros(0, int))
            near = near[(levels[near] == portal.level).any(axis=1)]
            normal, offset = portal.normal, (start[near] + end[near]) / 2 - np.mean(portal.line, axis=0)
            is_at = abs(offset @ normal) < _NEAR_PORTAL
            is_at &= abs(offset @ (normal[::-1] * (1, -1))) < math.dist(*portal.line) / 2
            for step in near[is_at & (abs((end - start)[near] @ normal) > 0.3 * grid.cell)].tolist():
                crossed[step].append(number)
        groups = defaultdict[tuple[int, int, tuple[int, ...]], list[int]](list)
        for step, portals in crossed.items():
            groups[int(rooms[step, 0]), int(rooms[step, 1]), tuple(portals)].append(step)
        return {key: steps[own] for key, own in groups.items()}

    def _passages_of(self, size: int) -> Iterator[tuple[tuple, Seeds | None]]:
        grid, regions = self._grid, self._regions
        for (room, to, numbers), steps in self._steps(size).items() if self._portals else ():
            heading = (grid.positions(steps[:, 1]) - grid.positions(steps[:, 0])).mean(axis=0)
            if any(self._is_wrong_way(number, heading) for number in numbers):
                continue
            portal = self._portals[numbers[-1]]  # of a door on the edge of a flight, the edge
            middle = np.mean(portal.line, axis=0) + self._site.offsets[regions.patch[room]]
            nodes, forward = np.unique(steps), portal.normal * np.sign(portal.normal @ heading)
            seeds = Seeds.of(nodes, (middle - grid.positions(nodes)) @ forward)
            beyond = grid.positions(steps[:, 1])
            central = np.hypot(*(beyond - beyond.mean(axis=0)).T).argmin()
            arrival = grid.positions(regions.originals(steps[central, 1:]))[0]
            kind, queue, seconds = PASSAGE, NONE, 0.0
            if portal.kind != "lift":
                queue = self._queue_at(numbers)
            elif regions.level[to] == portal.beyond:
                stop = int(np.searchsorted(self._stops.patch, regions.patch[to]))
                lift = int(self._stops.lift[stop])
                queue = self._queue(("lift", lift), math.inf, self._stops.capacity[lift])
                kind, seconds = BOARDING, self._stops.waits[stop]
            door = numbers[0] if self._portals[numbers[0]].kind == "door" else NONE
            half_width = np.hypot(*(beyond - beyond[central]).T).max()
            place = (*beyond[central], *arrival, half_width)
            yield (kind, size, room, to, numbers[-1], queue, door, NONE, *place, seconds), seeds

    def _is_wrong_way(self, number: int, heading: np.ndarray) -> bool:
        portal, only = self._portals[number], None
        if portal.kind == "door":
            only = self._scene.doors[number].one_way
        elif portal.kind == "flight" and (flight := self._flight_of(portal)).speed:
            only = tuple(flight.run)
        return only is not None and bool(heading @ only <= 0)

    def _flight_of(self, portal: Portal) -> Flight:
        assert self._scene.building is not None
        return next(flight for flight in self._scene.building.flights if flight.surface == portal.beyond)

    def _queue_at(self, numbers: tuple[int, ...]) -> int:
        by_width, cap = math.inf, math.inf
        for number, portal in ((number, self._portals[number]) for number in numbers):
            by_width = min(by_width, self._capacity(portal.width, portal.beyond))
            if portal.kind == "door":
                cap = min(cap, self._scene.doors[number].flow)
            elif portal.kind == "flight":
                cap = min(cap, cap_of(self._flight_of(portal)))
            elif portal.kind == "neck" and self._scene.design:
                cap = min(cap, self._scene.design.flow(portal.width))
        return self._queue(numbers[-1], by_width, cap)

    def _rides(self, size: int) -> Iterator[tuple[tuple, None]]:
        stops, is_free = self._stops, self._passages.free[size].flat[self._stops.nodes]
        rooms, middles = self._regions.rooms_of(stops.nodes), self._grid.positions(stops.nodes)
        for start, end in permutations(np.flatnonzero(is_free).tolist(), 2):
            if np.isfinite(seconds := stops.times[start, end]):
                place = (*middles[start], *middles[end], 0.0)
                yield (RIDE, size, rooms[start], rooms[end], NONE, NONE, NONE, NONE, *place, seconds), None

    def _arrivals(self, route: int, number: int, end: End) -> Iterator[tuple[tuple, Seeds | None]]:
        """One for each room in which a target lies. Each separate part of an exit has its own."""
        target, model = self._scene.targets[number], self._scene.model
        is_opening = target.exit and not (target.servers or end.is_point or target.shape is None)
        if not (is_opening and model.crowd_cost == "delay" and model.mean_field and not self._grid.period):
            nodes = end.seeds.nodes if target.shape is None else end.seeds.nodes[end.seeds.costs <= 0]
            queue = self._queue_of_servers(number) if target.servers else NONE
            for room in np.unique(self._regions.rooms_of(nodes)).tolist():
                yield (ARRIVAL, route, room, 0, NONE, queue, NONE, NONE, 0, 0, 0, 0, 0, 0), None
            return
        shapes = shapely.get_parts(self._site.moved(target.shape, target.level))
        caps = exit_caps(self._scene, number)
        for part, seeds in enumerate(self._separate(end.seeds)):
            inside = seeds.nodes[seeds.costs <= 0]
            if len(inside) == 0:
                continue
            around = inside[:, None] + [-1, 1, -self._grid.nx, self._grid.nx]
            rim = inside[np.isin(around, seeds.nodes[seeds.costs > 0]).any(axis=1)]
            width = (len(rim) - 1) * self._grid.cell + 2 * self._passages.radii[end.size]
            shape = shapes[
                shapely.distance(shapes, shapely.points(self._grid.positions(inside[:1]))).argmin()
            ]
            spot = shapely.Point(self._grid.positions(inside[:1])[0] - self._site.offsets[target.level])
            cap = min(caps, key=lambda one: one.shape.distance(spot)).flow if caps else math.inf
            queue = self._queue((shape, target.level), self._capacity(width), cap)
            for room in np.unique(self._regions.rooms_of(inside)).tolist():
                yield (ARRIVAL, route, room, 0, part, queue, NONE, NONE, 0, 0, 0, 0, 0, 0), seeds

    def _queue_of_servers(self, number: int) -> int:
        waits = [leg.wait for legs in self._scene.journeys for leg in legs if number in leg.targets]
        servers, service = self._scene.targets[number].servers, float(np.mean(waits or 0))
        return self._queue(("servers", number), math.inf, servers / service if service else math.inf, servers)

    def _separate(self, seeds: Seeds) -> list[Seeds]:
        """The seeds in sets that do not touch each other."""
        order = np.argsort(seeds.nodes)
        nodes = seeds.nodes[order]
        ahead = nodes[:, None] + [1, self._grid.nx]
        places = np.searchsorted(nodes, ahead).clip(max=len(nodes) - 1)
        one, side = np.nonzero(nodes[places] == ahead)
        touching = coo_array((np.ones(len(one)), (one, places[one, side])), shape=(len(nodes), len(nodes)))
        count, part = connected_components(touching, directed=False)
        return [Seeds.of(nodes[part == n], seeds.costs[order][part == n]) for n in range(count)]
