"""What changes on a site: which doors are open, how long queues are, where lift cars stand, who waits."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from anticipate_cli.building import Building
from anticipate_cli.plotting.assistance import waits_until
from anticipate_cli.plotting.floor import spot_of
from anticipate_cli.plotting.site.doors import AT_TIMES, OPEN, SHUT, planned_state
from anticipate_cli.plotting.site.site import Scenery, working_lifts
from anticipate_cli.plotting.timeline import SAME_TIME, rows_between
from anticipate_cli.results.run import Run


class Ride(NamedTuple):
    """A lift car's elevation, m, at rising times. It moves evenly between them."""

    time: np.ndarray
    z: np.ndarray


class Queue(NamedTuple):
    spot: np.ndarray
    """Where its length is written."""
    visits: np.ndarray
    """Which of the run's visits belong to it."""
    always: bool
    """Whether a length of 0 is written too."""


class States:
    """Doors, targets and lifts go by their index in the run."""

    def __init__(self, run: Run) -> None:
        self.run = run

    @cached_property
    def switches(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each door, the times from which it has a new state, and whether it is then open."""
        found, rows = [], self.run.door_switches
        for index, door in enumerate(self.run.doors):
            own = rows[rows["door"] == index]
            unrecorded = np.zeros(1), np.array([door.wait_at(0) == 0])
            found.append((own["time"], own["open"]) if len(own) else unrecorded)
        return found

    def doors(self, start: float = 0.0, end: float = math.inf) -> dict[int, str]:
        """Each door's state throughout a span of time, as a key of `doors.LOOKS`.

        The floor under a map of several runs has no switches, and shows its doors as they are planned.
        """
        if len(self.run.door_switches) == 0:
            return dict(enumerate(map(planned_state, self.run.doors)))
        states = {}
        for door, (times, is_open) in enumerate(self.switches):
            first, last = np.searchsorted(times, [start + SAME_TIME, end + SAME_TIME], "right")
            seen = is_open[max(first - 1, 0) : max(last, 1)]
            states[door] = OPEN if seen.all() else AT_TIMES if seen.any() else SHUT
        return states

    @cached_property
    def waits(self) -> tuple[np.ndarray, np.ndarray]:
        """When each of the run's visits joined its queue, and left it by being called or by giving up."""
        left = np.fmin(self.run.visits["t_called"], self.run.visits["t_done"])
        return self.run.visits["t_join"], np.where(np.isnan(left), np.inf, left)

    def queues(self, site: Scenery) -> list[Queue]:
        """Those of a site's served targets, and those for a lift on its levels."""
        visits = self.run.visits
        found = [
            Queue(spot_of(target.shape), visits["target"] == index, always=True)
            for index, target in site.targets.items()
            if target.servers
        ]
        for index, lift in working_lifts(self.run.building).items():
            if stops := [level for level in lift.levels if site.storey.shows(level)]:
                here = (visits["lift"] == index) & np.isin(self._called_from, stops)
                found.append(Queue(np.mean(lift.door, axis=0), here, always=False))
        return found

    def length(self, queue: Queue, time: float) -> int:
        joined, left = self.waits
        return int(np.count_nonzero(queue.visits & (joined <= time + SAME_TIME) & (time + SAME_TIME < left)))

    @cached_property
    def _called_from(self) -> np.ndarray:
        """For each visit to a lift, the level on which it began; -1 for the others."""
        levels = np.full(len(self.run.visits), -1)
        for index in np.flatnonzero(self.run.visits["lift"] >= 0):
            visit = self.run.visits[index]
            rows = rows_between(self.run, visit["t_join"], visit["t_join"] + 1 / self.run.fps)
            levels[index] = next(iter(rows["level"][rows["id"] == visit["id"]]), -1)
        return levels

    @cached_property
    def helped_at(self) -> np.ndarray:
        """As `waits_until`."""
        return waits_until(self.run)

    @cached_property
    def rides(self) -> list[Ride]:
        building = self.run.building
        return [_ride(self.run, building, lift) for lift in range(len(building.lifts))] if building else []


def _ride(run: Run, building: Building, index: int) -> Ride:
    """A result has a car's elevation only while someone is in it.

    Empty, it is taken to wait where it was left, and to set off just in time for its next passenger.
    """
    lift, visits = building.lifts[index], run.visits[run.visits["lift"] == index]
    rows = run.trajectory[run.trajectory["level"] == lift.surface]
    frames, first = np.unique(rows["frame"], return_index=True)
    time = np.r_[-1 / run.fps, frames / run.fps]
    z = np.r_[building.surfaces[lift.levels[0]].elevation, rows["z"][first]]
    known = [np.c_[time, z]]
    for before in np.flatnonzero((np.diff(time) > 1.5 / run.fps) & (np.diff(z) != 0)):
        (left, entered), rise = time[before : before + 2], z[before + 1] - z[before]
        called = visits["t_called"][(left < visits["t_called"]) & (visits["t_called"] <= entered)]
        needed = lift.travel_time(abs(rise))
        arrival = min(max(called.max(initial=left) - lift.door_time, left + needed), entered)
        since = np.linspace(0, needed, 16)
        covered = np.array([lift.travelled(abs(rise), moment) for moment in since])
        when = np.linspace(max(arrival - needed, left), arrival, len(since))
        known.append(np.c_[when, z[before] + np.sign(rise) * covered])
    points = np.vstack(known)
    time, z = points[np.argsort(points[:, 0], kind="stable")].T
    moves = np.diff(z) != 0
    needed_points = np.r_[True, moves] | np.r_[moves, False]
    return Ride(time[needed_points], z[needed_points])
