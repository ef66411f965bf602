"""Where a body of some size can get: the standing room of each surface, joined at the declared openings."""

import copy
from collections import deque
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from shapely import Geometry

from anticipate_cli.network.crossings import Crossing, StandingRoom, find_crossings, parting_doors
from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.network.standing import SizeClasses, Standing
from anticipate_cli.network.targets import can_reach
from anticipate_cli.scene import Target


class Walker(NamedTuple):
    """What decides which crossings someone can take."""

    radius: float
    takes_stairs: bool = True
    takes_lifts: bool = True
    keeps_to_one_way: bool = True
    shut: frozenset[str] = frozenset()
    """The names of doors that count as walls."""
    passes_lost: bool = True
    """Whether they take the doors, flights and lifts that are lost, as in the whole building."""

    def takes(self, crossing: Crossing) -> bool:
        return not (
            (crossing.kind in ("stairs", "escalator") and not self.takes_stairs)
            or (crossing.kind == "lift" and not self.takes_lifts)
            or (crossing.is_wrong_way and self.keeps_to_one_way)
            or (crossing.door and crossing.door.name in self.shut)
            or (crossing.is_lost and not self.passes_lost)
        )


Ways: TypeAlias = dict[StandingRoom, tuple[StandingRoom, Crossing] | None]
"""For each room that is reached, nearest first: the room before it and the crossing from there."""


class Reach:
    """The standing room of each surface, and the crossings between its rooms for each size of body."""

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
        self._crossings: dict[float, dict[StandingRoom, list[Crossing]]] = {}
        self._ways: dict[tuple[StandingRoom, Walker], Ways] = {}
        self._is_at: dict[tuple[StandingRoom, float, Target], bool] = {}

    def with_static(self, level: np.ndarray, position: np.ndarray, radius: np.ndarray) -> "Reach":
        """The same with static people as obstacles, given their levels, (n, 2) centres and radii."""
        blocked = copy.copy(self.walls_only)
        blocked._crossings, blocked._ways, blocked._is_at = {}, {}, {}
        blocked.standings = [
            standing.with_static(position[level == n], radius[level == n]) if n in level else standing
            for n, standing in enumerate(blocked.standings)
        ]
        return blocked

    def shape(self, room: StandingRoom, radius: float) -> Geometry:
        """Where the centre of a body can be in a room."""
        return self.standings[room[0]].rooms(radius)[room[1]]

    def ways(self, start: StandingRoom, walker: Walker) -> Ways:
        """The rooms that someone can get to from a room."""
        if (start, walker) not in self._ways:
            self._ways[start, walker] = self._search(start, walker, lambda _: False)
        return self._ways[start, walker]

    def is_at(self, room: StandingRoom, radius: float, target: Target) -> bool:
        """Whether a body reaches a target without leaving its room."""
        if room[0] != target.level:
            return False
        if (key := (room, radius, target)) not in self._is_at:
            self._is_at[key] = can_reach(self.standings[room[0]], self.shape(room, radius), radius, target)
        return self._is_at[key]

    def reaches(self, start: StandingRoom, walker: Walker, target: Target) -> bool:
        """Whether someone can get from a room to a target."""
        return any(self.is_at(room, walker.radius, target) for room in self.ways(start, walker))

    def way_to(self, start: StandingRoom, walker: Walker, target: Target) -> list[Crossing] | None:
        """The fewest crossings that lead to a target, or None if none do."""
        ways, crossings = self.ways(start, walker), []
        if (end := next((room for room in ways if self.is_at(room, walker.radius, target)), None)) is None:
            return None
        while step := ways[end]:
            end = step[0]
            crossings.append(step[1])
        return crossings[::-1]

    def arrivals(self, start: StandingRoom, walker: Walker, target: Target) -> list[StandingRoom]:
        """The rooms in which someone may first come to a target."""
        ends = {room for room in self.ways(start, walker) if self.is_at(room, walker.radius, target)}
        return [room for room in self._search(start, walker, ends.__contains__) if room in ends]

    def _search(self, start: StandingRoom, walker: Walker, is_end: Callable[[StandingRoom], bool]) -> Ways:
        if walker.radius not in self._crossings:
            self._crossings[walker.radius] = find_crossings(self.layout, self.standings, walker.radius)
        ways: Ways = {start: None} if start[1] >= 0 else {}
        pending = deque(ways)
        while pending:
            room = pending.popleft()
            for crossing in () if is_end(room) else self._crossings[walker.radius][room]:
                if crossing.to not in ways and walker.takes(crossing):
                    ways[crossing.to] = room, crossing
                    pending.append(crossing.to)
        return ways
