"""Each room's load, when it is empty, and how far its people have to walk."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.analysis.egress.openings import openings_of
from anticipate_cli.analysis.egress.plan import level_name, nearest_room, network_of, rooms_of
from anticipate_cli.analysis.egress.ways import STEPPED, Ways
from anticipate_cli.analysis.inputs.ends import Spots, first_spots, last_spots
from anticipate_cli.analysis.inputs.intents import bound_for_a_place, is_recording
from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.analysis.times.evacuation import places_at
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.results.run import Run
from anticipate_cli.results.whereabouts import INSIDE, OUTSIDE

IN_A_DOORWAY = 0.6
"""Metres. Someone who stands in no room, as in a doorway, counts for the nearest within this distance."""
_AT_ITS_WALL = 0.25
"""Metres. A portal whose middle is this close to a room is one of its doors."""


class RoomFigures(NamedTuple):
    """Of one room in one run. What is not known, or never happens, is NaN."""

    name: str
    level: str
    use: str
    x: float
    y: float
    """A point within it, m."""
    area: float
    """m2."""
    people: int
    """Those who start in it."""
    remain: int
    """Those who are in it when the run ends, wherever they started."""
    last_out: float
    """When the last person leaves it, including those who only come through, s."""
    last_safe: float
    """When the last of those who start in it is outside or in a refuge, s."""
    longest_walk: float
    """The longest of their `travel_distances`, m."""


def room_figures(run: Run) -> list[RoomFigures]:
    """The figures of each of `rooms_of(run)`."""
    rooms, places, walks = rooms_of(run), places_at(run), travel_distances(run)
    starts_in, ends_in = (room_at(rooms, spots(run)) for spots in (first_spots, last_spots))
    safe_at = np.where(places == INSIDE, np.nan, np.fmin(run.agents["t_arrival"], run.agents["t_removed"]))
    found = []
    for index, (room, last_seen) in enumerate(zip(rooms, _last_seen(run, rooms), strict=True)):
        own, remain = starts_in == index, int(((ends_in == index) & (places != OUTSIDE)).sum())
        point = room.shape.point_on_surface()
        longest = float(np.fmax.reduce(walks[own], initial=-np.inf))
        found.append(
            RoomFigures(
                name=room.name,
                level=level_name(run, room.level),
                use=room.use,
                x=point.x,
                y=point.y,
                area=room.shape.area,
                people=int(own.sum()),
                remain=remain,
                last_out=math.nan if remain else last_seen,
                last_safe=float(safe_at[own].max()) if own.any() else math.nan,
                longest_walk=longest if math.isfinite(longest) else math.nan,
            )
        )
    return found


def room_at(rooms: tuple[NamedRoom, ...], spots: Spots) -> np.ndarray:
    """The index of the room at each spot; -1 on a flight or in a lift."""
    return nearest_room(rooms, *spots, within=IN_A_DOORWAY)


def travel_distances(run: Run) -> np.ndarray:
    """The length of each person's shortest way from their start to their exit or refuge, m.

    It leads round walls, through the middle of doors and along the slope of stairs. It takes stairs or a lift
    only if that person did, and the ride adds nothing. So queues, detours and errands do not lengthen it.

    Returns:
        A value for each of `run.agents`. Someone who is still on their way has that to the nearest exit, and
        someone without a route has infinity. It is NaN for those who head for neither an exit nor a refuge.
    """
    agents, distances = run.agents, np.full(len(run.agents), np.nan)
    exits = [number for number, target in enumerate(run.targets) if target.exit]
    if is_recording(run) or not any(target.exit or target.refuge for target in run.targets):
        return distances
    has_arrived = np.isfinite(agents["t_arrival"])
    goal = np.where(has_arrived, agents["target"], agents["turned_away"])
    counts = np.where(has_arrived, places_at(run) != INSIDE, bound_for_a_place(run, tracks_of(run)))
    needs = np.c_[goal, _has_been_on(run, STEPPED) | (goal < 0), _has_been_on(run, ("lift",))]
    ways = Ways(run, openings_of(run))
    for need in np.unique(needs[counts], axis=0):
        target, takes_stairs, takes_lifts = need.tolist()
        without = (*(() if takes_stairs else STEPPED), *(() if takes_lifts else ("lift",)))
        tree = ways.tree(
            exits if target < 0 else [target], ways.links["level"] + ways.links["stairs"], without
        )
        own = counts & (needs == need).all(axis=1)
        distances[own] = tree.cost[own]
    distances[counts & (agents["t_arrival"] <= agents["t_enter"])] = 0
    distances[np.isfinite(agents["t_no_route"])] = np.inf
    return distances


def _has_been_on(run: Run, kinds: tuple[str, ...]) -> np.ndarray:
    if run.building is None:
        return np.zeros(len(run.agents), bool)
    is_such = np.array([surface.kind in kinds for surface in run.building.surfaces])
    return np.isin(run.agents["id"], run.stays["id"][is_such[run.stays["level"]]])


def _last_seen(run: Run, rooms: tuple[NamedRoom, ...]) -> list[float]:
    """The last moment at which anyone is in each room, or passes one of its doors, s."""
    portals = network_of(run).portals
    passed = np.full(len(portals), np.nan)
    np.fmax.at(passed, run.passages["portal"], run.passages["time"])
    middles = np.reshape([np.mean(portal.line, axis=0) for portal in portals], (-1, 2))
    levels, found = np.array([portal.level for portal in portals], int), {}
    for level in {room.level for room in rooms}:
        frames, points = (
            rows[rows["level"] == level] if run.building else rows for rows in (run.trajectory, run.waypoints)
        )
        x, y = (np.r_[frames[axis], points[axis]] for axis in "xy")
        time = np.r_[frames["frame"] / run.fps, points["time"]]
        for room in (room for room in rooms if room.level == level):
            left, bottom, right, top = room.shape.bounds
            near = np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
            shapely.prepare(room.shape)
            is_door = (levels == level) & shapely.dwithin(room.shape, shapely.points(middles), _AT_ITS_WALL)
            times = time[near[shapely.intersects_xy(room.shape, x[near], y[near])]]
            found[room] = float(np.fmax.reduce(np.r_[np.nan, times, passed[is_door]]))
    return [found[room] for room in rooms]
