"""How fast people would walk where they are, if nobody were in their way."""

import numpy as np
import shapely

from anticipate_cli.analysis.inputs.intents import standing
from anticipate_cli.analysis.inputs.stages import planned_wait
from anticipate_cli.analysis.inputs.tracks import Tracks, wrapped
from anticipate_cli.analysis.times.travel import under_way
from anticipate_cli.building import Building, Flight
from anticipate_cli.constants import CLIMBING_SLOWNESS, DESCENDING_SLOWNESS
from anticipate_cli.results.run import Run

USUAL_FREE_SPEED = 1.34
"""Weidmann's mean, m/s, for recordings."""
CARRYING = ("escalator", "lift")
"""The kinds of surface on which people need not walk."""


def wanted_speeds(run: Run, tracks: Tracks, rows: np.ndarray) -> np.ndarray:
    """The free speed at these rows, m/s seen from above.

    It is 0 for those who stand, are not under way, are at a stop of their journey, queue for a server or a
    lift, or are being carried.
    """
    person, xy, level = tracks.person[rows], tracks.xy[rows], tracks.levels_at(rows)
    free = np.nan_to_num(run.agents["v0"], nan=USUAL_FREE_SPEED)[person]
    if building := run.whole.building:
        surface = np.full(len(rows), run.part_of.surface) if run.part_of else level
        for flight in building.flights:
            on = np.flatnonzero(surface == flight.surface)
            free[on] = _on_flight(
                building, flight, run.agents[person[on]], free[on], _moves(tracks, rows[on])
            )
        free[np.array([one.kind in CARRYING for one in building.surfaces])[surface]] = 0
    for zone in run.zones:
        free[(level == zone.level) & shapely.intersects_xy(zone.shape, wrapped(run, xy))] *= zone.speed_factor
    walks = ~standing(run, tracks)[person] & under_way(run, person, tracks.frame[rows])
    walks &= ~_on_a_visit(run, run.agents["id"][person], tracks.frame[rows] / run.fps)
    return free * (walks & (planned_wait(run, person, xy, level) == 0))


def belt_velocity(building: Building, flight: Flight) -> np.ndarray:
    """That of an escalator's steps, m/s seen from above; zero for other flights."""
    return flight.speed * flight.run / np.hypot(np.hypot(*flight.run), building.rise(flight))


def _on_a_visit(run: Run, ids: np.ndarray, time: np.ndarray) -> np.ndarray:
    """With this many seconds set apart for each person, one sorted array orders the events of all."""
    visits = run.whole.visits
    apart = 2 * np.nanmax(np.r_[0, visits["t_join"], visits["t_done"], time.max(initial=0)]) + 2
    begun, ended = (
        np.searchsorted(np.sort(visits["id"] * apart + at), ids * apart + time, "right")
        for at in (visits["t_join"], np.nan_to_num(visits["t_done"], nan=apart / 2))
    )
    return begun > ended


def _moves(tracks: Tracks, rows: np.ndarray) -> np.ndarray:
    """The steps that lead to these rows, or from them at the start of a track."""
    after = np.minimum(np.maximum(rows, tracks.bounds[tracks.person[rows]] + 1), len(tracks.xy) - 1)
    return tracks.xy[after] - tracks.xy[after - 1]


def _on_flight(
    building: Building, flight: Flight, agents: np.ndarray, v0: np.ndarray, moves: np.ndarray
) -> np.ndarray:
    gradient = building.rise(flight) / np.hypot(*flight.run)
    climbs = gradient * (moves @ flight.run) >= 0
    speed = v0 / (1 + np.where(climbs, CLIMBING_SLOWNESS, DESCENDING_SLOWNESS) * abs(gradient))
    if building.surfaces[flight.surface].kind == "stairs":
        own = np.where(climbs, agents["stairs_up"], agents["stairs_down"])
        speed = np.where(own > 0, own, speed)
    return speed / np.hypot(1, gradient)
