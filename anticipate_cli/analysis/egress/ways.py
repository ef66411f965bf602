"""The shortest ways from where people start to the exits and refuges: round walls, and along slopes."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely import Geometry

from anticipate_cli.analysis.egress.openings import Opening
from anticipate_cli.analysis.egress.plan import floor_of, nearest_room, network_of
from anticipate_cli.analysis.egress.sight import sight_in
from anticipate_cli.analysis.inputs.ends import first_spots
from anticipate_cli.network.areas import simple_parts
from anticipate_cli.network.portals import Portal
from anticipate_cli.network.rooms import NO_ROOM
from anticipate_cli.results.run import Run

STEPPED = ("stairs", "escalator")
NO_OPENING = -1
LINK = np.dtype([("tail", "i4"), ("head", "i4"), ("level", "f8"), ("stairs", "f8"), ("opening", "i4")])
"""A straight stretch between two nodes: its metres on the level or on ramps, its metres along the slope of
stairs, and the opening that it passes."""
_LANE = 1.5
"""Metres. A way leads through the middle of a portal, or of one of the lanes of this width in a wide one."""
_ALONG_TARGET, _MOST_ALONG_TARGET = 0.5, 60
"""The metres between the points at which a way may enter a target, and the most of them in one room."""
_BESIDE = 0.3
"""Metres. A strip of floor this thin is no room, so what lies on either side of it counts as adjoining."""
_HAIR = 0.02
"""Metres. Anything thinner comes from rounding, and is no wall."""
_USUAL_RADIUS = 0.2
"""Metres. A gap is open if a body of this radius fits through, or the smallest body in the run."""


class Tree(NamedTuple):
    """The cheapest way of everyone to a set of targets."""

    cost: np.ndarray
    """For each of `Run.agents`. It is infinite for those who have no way."""
    onward: np.ndarray
    """For each node, the link that leads on from it; -1 at a target."""


class Ways:
    """A graph of everyone's start, the corners of the rooms, their portals, and the exits and refuges.

    It has no way through what is lost, through a door that never opens, or against a door or an escalator
    that leads one way. Node n is the start of row n of `Run.agents`.

    Attributes:
        links: Rows of `LINK`. Their `opening` is an index into the openings that it was given.
    """

    def __init__(self, run: Run, openings: Sequence[Opening]) -> None:
        self._run, self._openings, self._network = run, openings, network_of(run)
        self._nodes, self._people = len(run.agents), len(run.agents)
        self._points: dict[int, dict[int, tuple[float, float]]] = defaultdict(dict)
        self._ends: dict[int, list[int]] = defaultdict(list)
        self._joints: list[tuple[int, int, float, float, int]] = []
        self._entrances: list[tuple[int, str]] = []
        radii = run.agents["radius"][np.isfinite(run.agents["radius"])]
        self._least_width = max(math.floor(40 * radii.min(initial=_USUAL_RADIUS) + 1e-6) / 20, 0.1)
        self._loose_doors = [
            number
            for number, portal in enumerate(self._network.portals[: len(run.doors)])
            if len({*portal.rooms} - {NO_ROOM}) < 2
        ]
        self._join_rooms()
        self._join_targets()
        self.links = np.concatenate([np.array(self._joints, LINK), *self._within_rooms()])
        self._numbers = self._matrix(np.arange(len(self.links)), np.ones(len(self.links), bool))

    def tree(self, targets: Collection[int], costs: np.ndarray, without: Collection[str] = ()) -> Tree:
        """Everyone's cheapest way to any of these exits and refuges.

        Args:
            targets: Indices into `Run.targets`.
            costs: That of each link, such as its length.
            without: The kinds of surface that are not entered, such as "lift".
        """
        is_open = np.ones(len(self.links), bool)
        is_open[[link for link, kind in self._entrances if kind in without]] = False
        onward, cost = np.full(self._nodes, -1), np.full(self._nodes, np.inf)
        if ends := [end for target in targets for end in self._ends[target]]:
            # The search runs backward from the targets. A link that cost nothing would be taken for none.
            graph = self._matrix(costs + 1e-9, is_open)
            cost, after, _ = dijkstra(graph, indices=ends, min_only=True, return_predecessors=True)
            if len(led := np.flatnonzero(after >= 0)):
                onward[led] = self._numbers[after[led], led]
        return Tree(cost[: self._people], onward)

    def _matrix(self, values: np.ndarray, is_kept: np.ndarray) -> csr_array:
        links = self.links[is_kept]
        return csr_array((values[is_kept], (links["head"], links["tail"])), shape=(self._nodes,) * 2)

    def _node(self, room: int = NO_ROOM, xy: Sequence[float] = ()) -> int:
        if room != NO_ROOM:
            self._points[room][self._nodes] = xy[0], xy[1]
        self._nodes += 1
        return self._nodes - 1

    def _join_rooms(self) -> None:
        building = self._run.building
        index = {(one.is_portal, one.number): n for n, one in enumerate(self._openings) if one.kind != "exit"}
        flights = {one.surface: (n, one) for n, one in enumerate(building.flights if building else ())}
        for number, portal in enumerate(self._network.portals):
            beyond = building.surfaces[portal.beyond] if building and portal.beyond != portal.level else None
            if number in self._loose_doors or portal.width < self._least_width or (beyond and beyond.lost):
                continue
            onto = off = index.get((True, number), NO_OPENING)
            may_enter = True
            if portal.kind == "flight":
                flight_number, flight = flights[portal.beyond]
                onto = index[False, flight_number]
                is_first_edge = np.allclose(np.mean(portal.line, axis=0), np.mean(flight.edges[0], axis=0))
                may_enter = is_first_edge or not flight.speed
            xy = self._lanes(portal)
            behind = self._rooms_beside(portal.level, xy, -portal.normal)
            forward = self._rooms_beside(portal.beyond, xy, portal.normal)
            for point, *sides in zip(xy.tolist(), behind, forward, strict=True):
                if NO_ROOM in sides or sides[0] == sides[1]:
                    continue
                back, front = (self._node(room, point) for room in sides)
                doors = self._doors_at(portal.level, point) if beyond else []
                if may_enter and self._join(back, front, [*doors, onto], portal.normal) and beyond:
                    self._entrances.append((len(self._joints) - 1, beyond.kind))
                self._join(front, back, [off, *doors], -portal.normal)

    def _lanes(self, portal: Portal) -> np.ndarray:
        """The middles of the lanes of a portal. Its line may run on into walls, and across piers."""
        line = shapely.LineString(portal.line)
        parts = (
            simple_parts(line.intersection(floor_of(self._run, portal.level)))
            if portal.kind == "door"
            else []
        )
        middles = [
            shapely.line_interpolate_point(part, (np.arange(count) + 0.5) / count, normalized=True)
            for part in [part for part in parts if part.length >= self._least_width] or [line]
            for count in [max(round(part.length / _LANE), 1)]
        ]
        return shapely.get_coordinates(np.concatenate(middles))

    def _rooms_beside(self, level: int, xy: np.ndarray, side: np.ndarray) -> list[int]:
        """The room on one side of each of these points of a portal. One behind a thin wall does not count."""
        rooms = self._network.rooms
        found = nearest_room(rooms, np.full(len(xy), level), xy + _BESIDE / 2 * side, _BESIDE)
        for row in np.flatnonzero(found != NO_ROOM):
            gap = shapely.shortest_line(rooms[found[row]].shape, shapely.Point(xy[row]))
            if gap.length > _HAIR and gap.difference(floor_of(self._run, level)).length > _HAIR:
                found[row] = NO_ROOM
        return list(found.tolist())

    def _doors_at(self, level: int, xy: Sequence[float]) -> list[int]:
        """The doors that part no two rooms because they stand on the edge of a flight, a lift or an exit."""
        doors = ((number, self._openings[number]) for number in self._loose_doors)
        return [
            n for n, door in doors if door.level == level and door.shape.distance(shapely.Point(xy)) < _BESIDE
        ]

    def _join(self, tail: int, head: int, openings: list[int], heading: np.ndarray | None = None) -> bool:
        """Join two nodes at one spot through these openings in turn. Returns False if a door bars that."""
        for door in (self._run.doors[n] for n in openings if 0 <= n < len(self._run.doors)):
            is_wrong_way = door.one_way and heading is not None and heading @ door.one_way < 0
            if door.lost or door.open == () or is_wrong_way:
                return False
        nodes = [tail, *(self._node() for _ in openings[1:]), head]
        self._joints += [(*nodes[n : n + 2], 0, 0, one) for n, one in enumerate(openings)]  # type: ignore[misc]
        return True

    def _join_targets(self) -> None:
        exits = [(n, one) for n, one in enumerate(self._openings) if one.kind == "exit" and not one.lost]
        places = [(one.number, one.level, one.shape, n) for n, one in exits]
        places += [
            (n, one.level, one.shape, NO_OPENING) for n, one in enumerate(self._run.targets) if one.refuge
        ]
        for target, level, shape, opening in places:
            self._ends[target].append(end := self._node())
            for room, points in self._entry_points(level, shape):
                for xy in points.tolist():
                    self._join(self._node(room, xy), end, [*self._doors_at(level, xy), opening])

    def _entry_points(self, level: int, shape: Geometry) -> Iterator[tuple[int, np.ndarray]]:
        """Points round the part of a target in each room. One that is in none adjoins the nearest."""
        rooms = {n: room.shape for n, room in enumerate(self._network.rooms) if room.level == level}
        gaps = shapely.distance(list(rooms.values()), shape)
        for (number, room), gap in zip(rooms.items(), gaps.tolist(), strict=True):
            if gap <= min(gaps.min(), 2 * _BESIDE):
                part = shape.intersection(room.buffer(gap + _HAIR))
                spacing = max(_ALONG_TARGET, part.length / _MOST_ALONG_TARGET)
                outline = shapely.segmentize(shapely.simplify(part, 0.05), spacing)
                yield number, np.unique(shapely.get_coordinates(outline), axis=0)

    def _within_rooms(self) -> Iterator[np.ndarray]:
        starts = first_spots(self._run)
        start_rooms = nearest_room(self._network.rooms, *starts, within=2 * _BESIDE)
        for number, points in self._points.items():
            room, people = self._network.rooms[number], np.flatnonzero(start_rooms == number)
            sight = sight_in(room.shape, tuple(points.values()), self._least_width)
            nodes = np.array([*points, *(self._node() for _ in sight.nodes[len(points) :])])
            one, other = sight.pairs
            yield self._links(room.level, nodes[one], nodes[other], sight.nodes[one], sight.nodes[other])
            row, node = sight.seen_from(starts.xy[people])
            yield self._links(room.level, people[row], nodes[node], starts.xy[people[row]], sight.nodes[node])

    def _links(
        self, level: int, tail: np.ndarray, head: np.ndarray, start: np.ndarray, end: np.ndarray
    ) -> np.ndarray:
        building, length = self._run.building, np.hypot(*(end - start).T)
        kind = building.surfaces[level].kind if building else "level"
        if building and kind not in ("level", "lift"):
            levels = np.full(len(tail), level)
            length = np.hypot(length, building.heights(levels, end) - building.heights(levels, start))
        links = np.zeros(len(tail), LINK)
        links["tail"], links["head"], links["opening"] = tail, head, NO_OPENING
        links["stairs" if kind in STEPPED else "level"] = length
        return links
