"""Where a body can get: a directed graph of rooms, joined by doors, flights and lifts."""

import copy
from collections import deque
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from shapely import Geometry

from anticipate_cli.scenario.checks.links import Link, Room, find_links, parting_doors
from anticipate_cli.scenario.checks.reach import can_reach
from anticipate_cli.scenario.checks.standing import SizeClasses, Standing
from anticipate_cli.scenario.geometry.layout import BuiltGeometry
from anticipate_cli.scene import Target


class Walker(NamedTuple):
    """What decides which links someone can take."""

    radius: float
    takes_stairs: bool = True
    takes_lifts: bool = True
    keeps_to_one_way: bool = True
    shut: frozenset[str] = frozenset()
    """The names of doors that count as walls."""

    def takes(self, link: Link) -> bool:
        return not (
            (link.kind in ("stairs", "escalator") and not self.takes_stairs)
            or (link.kind == "lift" and not self.takes_lifts)
            or (link.is_wrong_way and self.keeps_to_one_way)
            or (link.door and link.door.name in self.shut)
        )


Ways: TypeAlias = dict[Room, tuple[Room, Link] | None]
"""For each room that is reached, nearest first: the room before it and the link from there."""


class Network:
    """The standing room of each surface, and the links between its rooms for each size of body."""

    def __init__(self, layout: BuiltGeometry) -> None:
        self.layout, self.sizes, self.walls_only = layout, SizeClasses(), self
        cuts = parting_doors(layout)
        self.standings = [
            Standing(
                floor,
                self.sizes,
                layout.edges(n),
                layout.barriers(n),
                [d.line for d in cuts if d.level == n],
            )
            for n, floor in enumerate(layout.floors)
        ]
        flights = layout.building.flights if layout.building else ()
        self.has_one_way = any(flight.speed for flight in flights) or any(door.one_way for door in cuts)
        self._links: dict[float, dict[Room, list[Link]]] = {}
        self._ways: dict[tuple[Room, Walker], Ways] = {}

    def with_static(self, level: np.ndarray, position: np.ndarray, radius: np.ndarray) -> "Network":
        """The same with static people as obstacles, given their levels, (n, 2) centres and radii."""
        blocked = copy.copy(self.walls_only)
        blocked._links, blocked._ways = {}, {}
        blocked.standings = [
            standing.with_static(position[level == n], radius[level == n]) if n in level else standing
            for n, standing in enumerate(blocked.standings)
        ]
        return blocked

    def shape(self, room: Room, radius: float) -> Geometry:
        """Where the centre of a body can be in a room."""
        return self.standings[room[0]].rooms(radius)[room[1]]

    def ways(self, start: Room, walker: Walker) -> Ways:
        """The rooms that someone can get to from a room."""
        if (start, walker) not in self._ways:
            self._ways[start, walker] = self._search(start, walker, lambda _: False)
        return self._ways[start, walker]

    def is_at(self, room: Room, radius: float, target: Target) -> bool:
        """Whether a body reaches a target without leaving its room."""
        return room[0] == target.level and can_reach(
            self.standings[room[0]], self.shape(room, radius), radius, target
        )

    def reaches(self, start: Room, walker: Walker, target: Target) -> bool:
        """Whether someone can get from a room to a target."""
        return any(self.is_at(room, walker.radius, target) for room in self.ways(start, walker))

    def way_to(self, start: Room, walker: Walker, target: Target) -> list[Link] | None:
        """The fewest links that lead to a target, or None if none do."""
        ways, links = self.ways(start, walker), []
        if (end := next((room for room in ways if self.is_at(room, walker.radius, target)), None)) is None:
            return None
        while step := ways[end]:
            end = step[0]
            links.append(step[1])
        return links[::-1]

    def arrivals(self, start: Room, walker: Walker, target: Target) -> list[Room]:
        """The rooms in which someone may first come to a target."""
        ends = {room for room in self.ways(start, walker) if self.is_at(room, walker.radius, target)}
        return [room for room in self._search(start, walker, ends.__contains__) if room in ends]

    def _search(self, start: Room, walker: Walker, is_end: Callable[[Room], bool]) -> Ways:
        if walker.radius not in self._links:
            self._links[walker.radius] = find_links(self.layout, self.standings, walker.radius)
        ways: Ways = {start: None} if start[1] >= 0 else {}
        pending = deque(ways)
        while pending:
            room = pending.popleft()
            for link in () if is_end(room) else self._links[walker.radius][room]:
                if link.to not in ways and walker.takes(link):
                    ways[link.to] = room, link
                    pending.append(link.to)
        return ways
