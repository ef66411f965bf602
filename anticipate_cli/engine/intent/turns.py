"""Two crowds that block each other take turns.

Asking people aside one by one does not open a crowd. So all who head for the blockage from one side leave the
other side's lane free and wait, for as long as people come through it. They share one route, which leads out
of the lane and ends in a flat well: each is content anywhere beside the lane, and so makes room for the rest.
"""

import numpy as np

from anticipate_cli import periodic
from anticipate_cli.constants import (
    CROWD_SIZE,
    LONGEST_TURN,
    NARROW_PASSAGE,
    TURN_LANE_GAP,
    TURN_PAUSE,
    TURN_RANGE,
    WELL_DEPTH,
)
from anticipate_cli.engine.chains.arrays import AREA
from anticipate_cli.engine.chains.goal import along_ways
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.engine.intent.goals import WAITING_TURN, Detour, Goal
from anticipate_cli.engine.intent.relocation import Relocation
from anticipate_cli.engine.intent.stalls import WAY_SPACING
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.grids.walls import narrowest_width
from anticipate_cli.space.places.refuge import way_out_of_lane
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import look_up

_ALONG_LANE = 1.0
"""The length in metres over which the direction of a lane is taken."""


class Turns:
    """A turn has no state but the detours of those who wait.

    Their `until` is the place of the blockage, and the x and y of their goal lie further along the lane.
    """

    def __init__(self, atlas: Atlas, crowd: Crowd, relocation: Relocation) -> None:
        self._atlas, self._crowd, self._relocation = atlas, crowd, relocation

    def _walkers_near(self, place: np.ndarray, patch: int, reach: float) -> tuple[np.ndarray, np.ndarray]:
        """The rows of those who walk, on no detour, within `reach` metres of a place, and the ways to it."""
        crowd = self._crowd
        rows, positions = crowd.near(place, patch, reach)
        to = place - positions
        walks = crowd.people["walking"][rows] & ~crowd.goals.on_detour[rows] & (np.hypot(*to.T) < reach)
        return rows[walks], to[walks]

    def _heading_for(self, place: np.ndarray, patch: int, reach: float) -> tuple[np.ndarray, np.ndarray]:
        """The same for those among them who walk toward it."""
        people, (rows, to) = self._crowd.people, self._walkers_near(place, patch, reach)
        toward = to[:, 0] * people["way_x"][rows] + to[:, 1] * people["way_y"][rows] > 0.3 * np.hypot(*to.T)
        return rows[toward], to[toward]

    def is_crowd_behind(self, row: int, facing: int) -> bool:
        """Whether a crowd follows someone toward the person whom they face."""
        place, patch = self._crowd.positions[facing], self._crowd.people["patch"][facing]
        _, to = self._heading_for(place, patch, TURN_RANGE / 2)
        if len(to) < CROWD_SIZE:
            return False
        own_way = place - self._crowd.seen_from(place, patch, 2 * TURN_RANGE)[row]
        return int((to @ own_way > 0).sum()) >= CROWD_SIZE

    def narrows(self, ways: list[np.ndarray]) -> np.ndarray | None:
        """The narrowest place on the first metres of these ways, unless there is room for two lanes."""
        place, least = None, NARROW_PASSAGE
        for way in ways:
            way = way[: round(TURN_RANGE / 2 / WAY_SPACING)]
            for point, (x, y) in zip(way, np.diff(way, axis=0) / WAY_SPACING, strict=False):
                if (x or y) and (
                    width := narrowest_width(self._atlas.walls, point[None], y, -x, least)
                ) < least:
                    place, least = point, width
        return place

    def is_near_one(self, row: int) -> bool:
        """Whether a turn is under way near someone."""
        detours = self._crowd.goals.detours
        places = detours["until"][detours["purpose"] == WAITING_TURN]
        apart = periodic.apart(places, self._crowd.positions[row], self._crowd.period)
        return bool((np.hypot(*apart.T) < TURN_RANGE / 2).any())

    def begin(self, passer: int, way: np.ndarray, time: float) -> bool:
        """Give the turn to the passer's side, whose route from the blockage on is `way`.

        Returns whether the other has room to wait.
        """
        crowd, atlas = self._crowd, self._atlas
        route = atlas.table.unused_spare(crowd.goals.routes_in_use())
        if route < 0 or len(way) < 2:
            return False
        place, radius = way[0], float(crowd.people["radius"][passer])
        patch = int(crowd.people["patch"][passer])
        start = way[min(round(_ALONG_LANE / WAY_SPACING), len(way) - 1)]
        free = atlas.without_doors.free[atlas.size[crowd.people["id"][passer]]]
        field = np.empty(free.shape, np.float32)
        if not way_out_of_lane(way, 2 * radius + TURN_LANE_GAP, start, free, atlas.routes.grid, field):
            return False
        atlas.twins.share(field, np.minimum)
        atlas.table.set_spare(route, field)
        goal = Goal(AREA, route, start[0], start[1], WELL_DEPTH / 3, patch)
        return self._join(Detour(goal, WAITING_TURN, -1, place, time + LONGEST_TURN), time) > 0

    def update(self, time: float) -> None:
        """End the turns that nobody uses any more, and let newcomers wait with the others."""
        crowd, detours = self._crowd, self._crowd.goals.detours
        waiting = detours["purpose"] == WAITING_TURN
        for route in np.unique(detours["goal"]["route"][waiting]).tolist():
            rows = np.flatnonzero(waiting & (detours["goal"]["route"] == route))
            first = detours[rows[0]]
            detour = Detour(
                Goal(*first["goal"].item()), WAITING_TURN, -1, first["until"].copy(), first["deadline"]
            )
            self._join(detour, time)
            near, _ = self._walkers_near(detour.until, detour.goal.patch, TURN_RANGE / 2)
            near = near[~self._are_against(near, np.array([detour.until, (detour.goal.x, detour.goal.y)]))]
            since = np.maximum(crowd.progress["headway_time"][near], detour.deadline - LONGEST_TURN)
            is_used = (~crowd.progress["door_is_shut"][near] & (time - since < TURN_PAUSE)).any()
            if time >= detour.deadline or not is_used:
                for row in np.flatnonzero(
                    (detours["purpose"] == WAITING_TURN) & (detours["goal"]["route"] == route)
                ):
                    self._relocation.end_detour(int(row), time)

    def _join(self, detour: Detour, time: float) -> int:
        """Let those wait who would walk against the lane. Returns how many they are."""
        crowd, routes = self._crowd, self._atlas.routes
        rows, to = self._heading_for(detour.until, detour.goal.patch, TURN_RANGE)
        rows = rows[np.hypot(*to.T) > 0.3]
        rows = rows[self._are_against(rows, np.array([detour.until, (detour.goal.x, detour.goal.y)]))]
        costs = look_up(
            routes.cost, np.full(len(rows), detour.goal.route), routes.grid, crowd.positions[rows]
        )[:, 0]
        for row in rows[costs < UNREACHED].tolist():
            self._relocation.begin_detour(row, detour, time)
        return int((costs < UNREACHED).sum())

    def _are_against(self, rows: np.ndarray, lane: np.ndarray) -> np.ndarray:
        """Whose journey gets longer from the first of two points to the second.

        The way that someone faces does not tell, since those who have come through wind among those who wait.
        """
        goals, routes = self._crowd.goals.of_journeys[rows], self._atlas.routes
        ways = np.column_stack([self._crowd.people["way_x"][rows], self._crowd.people["way_y"][rows]])
        longer, known = ways @ (lane[0] - lane[1]), goals["route"] >= 0
        people = self._crowd.people[rows[known]]
        people["goal"] = goals[known]
        before, after = (along_ways(people, routes, np.tile(point, (len(people), 1)))[:, 0] for point in lane)
        longer[known] = after - before
        return longer > 0
