"""Each person's trip: its time, its length, and the side on which it passes."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.analysis.inputs.intents import is_recording, standing
from anticipate_cli.analysis.inputs.tracks import TIME_SLACK, Tracks, tracks_of
from anticipate_cli.analysis.statistics import ratio
from anticipate_cli.results.levels import stay_on
from anticipate_cli.results.run import Run

TRIM = 0.5
"""The metres at either end that the antipode experiments leave off the clock."""
STRAIGHT = 1e-3
"""A route this close to the straight line, in metres, passes on neither side."""
ANTIPODE_SLACK = 0.15
"""The share of a circle's radius by which starts and ends may miss their places on it."""


class Trips(NamedTuple):
    """One entry for each row of `Run.agents`. Time, detour and side are NaN without an arrival."""

    walks: np.ndarray
    """Whether they had somewhere to go."""
    arrived: np.ndarray
    travel_time: np.ndarray
    route_length: np.ndarray
    detour_ratio: np.ndarray
    speed: np.ndarray
    right_share: np.ndarray
    """1 if halfway there they were to the right of the straight line, 0 if to the left."""
    origin: np.ndarray
    destination: np.ndarray


def under_way(run: Run, person: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """Whether each of these frames lies between that person's start and their arrival."""
    time = frame / run.fps
    started = time >= run.agents["t_start"][person] - TIME_SLACK
    return started & ~(time > run.agents["t_arrival"][person] + TIME_SLACK)


def trips(run: Run, *, trim: float = TRIM) -> Trips:
    """Time and speed leave out `trim` metres around the start and around the goal.

    A recorded trip is the whole track. In a building, lengths include the height. On one of its surfaces, a
    trip is someone's first stay there.
    """
    tracks = tracks_of(run)
    walks, z = ~standing(run, tracks), _heights(run, tracks)
    if run.part_of:
        run = replace(run, agents=_first_stays(run))
    arrived = walks & (is_recording(run) | np.isfinite(run.agents["t_arrival"]))
    counts = ~walks[tracks.person] | under_way(run, tracks.person, tracks.frame)
    time, length, straight, speed, right = np.full((5, len(walks)), np.nan)
    origin, destination = np.full((2, len(walks), 2), np.nan)
    if not (trim or is_recording(run)):
        time[arrived] = (run.agents["t_arrival"] - run.agents["t_start"])[arrived]
    for person, agent in enumerate(run.agents):
        rows = np.arange(*tracks.bounds[person : person + 2])
        rows = rows[counts[rows]]
        if not len(rows):
            continue
        xy, clock = tracks.xy[rows], tracks.frame[rows] / run.fps
        path = np.c_[xy, z[rows]]
        walked = np.r_[0, np.cumsum(_lengths(np.diff(path, axis=0)))]
        origin[person], destination[person], length[person] = xy[0], xy[-1], walked[-1]
        straight[person] = _lengths(path[-1] - path[0])
        since, until = clock[0], clock[-1]
        if arrived[person]:
            right[person] = math.nan if np.ptp(tracks.levels_at(rows)) else _passes_right(xy)
        if arrived[person] and is_recording(run):
            time[person] = until - since
        if arrived[person] and trim:
            since = _first_reaching(clock, _lengths(path - path[0]), trim)
            goal = np.r_[_goal(run, agent["target"], xy[-1]), path[-1, 2]]
            until = _first_reaching(clock, -_lengths(path - goal), -trim)
            time[person] = until - since if until > since else math.nan
        if until > since:
            speed[person] = np.ptp(np.interp([since, until], clock, walked)) / (until - since)
    detour = np.where(arrived, ratio(length, straight), np.nan)
    return Trips(walks, arrived, time, length, detour, speed, right, origin, destination)


def _lengths(vectors: np.ndarray) -> np.ndarray:
    return np.linalg.norm(vectors, axis=-1)


def _heights(run: Run, tracks: Tracks) -> np.ndarray:
    if run.part_of:
        rows = run.whole.trajectory[run.whole.trajectory["level"] == run.part_of.surface]
        return rows["z"][np.argsort(rows["id"], kind="stable")]
    return np.zeros(len(tracks.xy)) if tracks.z is None else tracks.z


def _first_stays(run: Run) -> np.ndarray:
    """The agents of one surface, who start as they step on to it and arrive as they first step off it."""
    agents, stays = run.agents.copy(), stay_on(run, last=False)
    goes_on = np.isfinite(stays["until"]) & ~(agents["t_arrival"] < stays["until"] - TIME_SLACK)
    agents["t_start"] = np.maximum(agents["t_start"], stays["since"])
    agents["t_arrival"][goes_on], agents["target"][goes_on] = stays["until"][goes_on], -1
    return agents


def antipode_radius(trips: Trips) -> float:
    """The radius of the circle if people start on one and end opposite; otherwise NaN."""
    if trips.arrived.sum() < 2:
        return math.nan
    centre = np.nanmean(trips.origin[trips.walks], axis=0)
    starts, ends = trips.origin[trips.arrived] - centre, trips.destination[trips.arrived] - centre
    radii = np.hypot(*starts.T)
    misses = np.r_[np.abs(radii - radii.mean()), np.hypot(*(starts + ends).T)]
    return float(radii.mean()) if misses.max() < ANTIPODE_SLACK * radii.mean() else math.nan


def _goal(run: Run, target: int, last_seen: np.ndarray) -> np.ndarray:
    """People arrive a little short of a point target, so the point itself is the end of the trip."""
    shape = run.targets[target].shape if target >= 0 else None
    return np.array(shape.coords[0]) if isinstance(shape, shapely.Point) else last_seen


def _first_reaching(values: np.ndarray, progress: np.ndarray, level: float) -> float:
    """`values`, interpolated where `progress` first reaches `level`; the last one if it never does."""
    reached = np.flatnonzero(progress >= level)
    if not len(reached):
        return float(values[-1])
    step = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.interp(level, progress[step], values[step]))


def _passes_right(xy: np.ndarray) -> float:
    chord = xy[-1] - xy[0]
    if not chord.any():
        return math.nan
    ahead, right = (xy - xy[0]) @ chord, (xy - xy[0]) @ [chord[1], -chord[0]] / np.hypot(*chord)
    offset = _first_reaching(right, ahead, chord @ chord / 2)
    return float(offset > 0) if abs(offset) > STRAIGHT else math.nan
