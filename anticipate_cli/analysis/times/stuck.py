"""Who is stuck when a run ends: free to go somewhere, and without headway for 30 s."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from anticipate_cli.analysis.inputs.intents import is_recording, standing
from anticipate_cli.analysis.inputs.stages import open_from, planned_wait
from anticipate_cli.analysis.inputs.tracks import TIME_SLACK, Tracks, tracks_of, wrapped
from anticipate_cli.errors import InputError
from anticipate_cli.results.clusters import SAME_PLACE, clusters
from anticipate_cli.results.run import Run

PATIENCE = 30.0
"""Seconds without headway."""
HEADWAY = 1.0
"""Metres. Less than this is jostling."""
QUEUE_SPEED = 0.5
"""Whoever is slower than this, m/s, is part of a queue and not passing it."""


class StuckPeople(NamedTuple):
    """One entry for each of them."""

    person: np.ndarray
    """Row of `Run.agents`."""
    since: np.ndarray
    """When they last made headway, s."""
    xy: np.ndarray
    """Where they were last seen, m; NaN for someone who entered after the last frame."""


def stuck_people(run: Run) -> StuckPeople:
    """Those whom the simulation found stuck, or for a file of release 0.1, those whose tracks show it."""
    if is_recording(run):
        raise InputError("a recording does not tell who has somewhere to go, so nobody can be called stuck")
    tracks = tracks_of(run)
    since = run.agents["t_stuck"] if run.has_verdicts else _judged_from_tracks(run, tracks)
    person = np.flatnonzero(np.isfinite(since))
    return StuckPeople(person, since[person], wrapped(run, tracks.last_positions()[person]))


def places_of(run: Run, xy: np.ndarray) -> np.ndarray:
    """A number for each position on one level, shared by those that are at one place."""
    return clusters(wrapped(run, xy), run.period_x)


def _judged_from_tracks(run: Run, tracks: Tracks) -> np.ndarray:
    """Since when each person has been stuck, or NaN.

    Tracks do not show which stage of a journey someone is at. So nobody counts as free while any of their
    stages has yet to open, nor for the length of a `wait` if they stand at its target.
    """
    agents, last = run.agents, tracks.last_positions()
    end = tracks.frame.max(initial=0) / run.fps
    going = ~standing(run, tracks) & np.isnan(agents["t_arrival"]) & np.isfinite(last[:, 0])
    away = np.hypot(*(tracks.xy - last[tracks.person]).T) > HEADWAY
    since = np.nan_to_num(agents["t_start"], nan=np.inf)
    np.maximum.at(since, tracks.person[away], tracks.frame[away] / run.fps)
    person = np.flatnonzero(going)
    since[person] += planned_wait(run, person, last[person], np.zeros(len(person)))
    since = np.maximum(since, open_from(run))
    still = going & (end - since >= PATIENCE - TIME_SLACK)
    if still.any():
        still &= ~_in_a_moving_queue(run, tracks, last, round((end - PATIENCE) * run.fps))
    return np.where(still, since, np.nan)


def _in_a_moving_queue(run: Run, tracks: Tracks, last: np.ndarray, frame: int) -> np.ndarray:
    """Whether each person was, in this frame, in a slow crowd from which someone has since got away."""
    rows = np.flatnonzero(tracks.frame == frame)
    person = tracks.person[rows]
    later = np.minimum(rows + max(round(run.fps), 1), tracks.bounds[person + 1] - 1)
    queues = np.hypot(*(tracks.xy[later] - tracks.xy[rows]).T) < QUEUE_SPEED * (later - rows) / run.fps
    arrival = run.agents["t_arrival"][person]
    queues &= (run.agents["t_start"][person] <= frame / run.fps) & ~(arrival <= frame / run.fps)
    person, xy, arrived = person[queues], tracks.xy[rows[queues]], np.isfinite(arrival[queues])
    moving = np.zeros(len(run.agents), bool)
    if len(person):
        place = places_of(run, xy)
        left = KDTree(xy).query(last[person])[0] > SAME_PLACE
        moving[person] = np.isin(place, place[arrived | left])
    return moving
