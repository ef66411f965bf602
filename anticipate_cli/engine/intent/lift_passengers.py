"""The people who use lifts: they call one when their way leads into its car, wait, get in and get out."""

import numpy as np

from anticipate_cli.constants import LIFT_CALLING_DISTANCE
from anticipate_cli.engine.intent.crowd import CALLING, RIDING, Crowd
from anticipate_cli.engine.intent.journeys import Journeys
from anticipate_cli.engine.intent.relocation import Relocation
from anticipate_cli.engine.intent.wayfinding.wayfinder import Wayfinder
from anticipate_cli.records import VISIT
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.places.lift_places import LiftPlaces
from anticipate_cli.space.routing.local import discs_at

RIDE = np.dtype([("visit", VISIT), ("start", "i4"), ("end", "i4")])
"""The stop at which someone gets in next, and the one at which they get out."""


class Passengers:
    """`progress["ride"]` is someone's row in `rides`. Rising rows are the order in which they are let in."""

    def __init__(
        self, scene: Scene, atlas: Atlas, crowd: Crowd, relocation: Relocation, journeys: Journeys,
        wayfinder: Wayfinder,
    ) -> None:  # fmt: skip
        self._scene, self._atlas, self._crowd = scene, atlas, crowd
        self._relocation, self._journeys, self._wayfinder = relocation, journeys, wayfinder
        self._stops, self._places = atlas.stops, dict[int, LiftPlaces]()
        self.rides = np.zeros(0, RIDE)

    def of(self, lift: int, stage: int) -> tuple[np.ndarray, np.ndarray]:
        """The rows of those who are CALLING or RIDING a lift, first call first, and their rides."""
        progress = self._crowd.progress
        rows = np.flatnonzero(progress["stage"] == stage)
        rows = rows[self.rides["visit"]["lift"][progress["ride"][rows]] == lift]
        rows = rows[np.argsort(progress["ride"][rows])]
        return rows, self.rides[progress["ride"][rows]]

    def places(self, stop: int) -> LiftPlaces:
        if stop not in self._places:
            assert self._scene.building is not None
            line, lift = self._atlas.doors.lines[len(self._scene.doors) + stop], self._stops.lift[stop]
            self._places[stop] = LiftPlaces(
                self._atlas, stop, line, self._scene.building.lifts[lift].capacity
            )
        return self._places[stop]

    def note_calls(self, time: float) -> None:
        """Those near a lift whose way leads into it begin to wait for it."""
        self._end_abandoned(time)
        crowd, progress = self._crowd, self._crowd.progress
        waiting = np.bincount(
            self.rides["start"][progress["ride"][progress["stage"] == CALLING]],
            minlength=len(self._stops.lift),
        )
        rows = np.flatnonzero(crowd.under_way & ~crowd.goals.on_detour)
        ahead = self._wayfinder.boardings(rows)
        is_near = ahead["walk"] < LIFT_CALLING_DISTANCE + np.sqrt(waiting[ahead["start"]])
        calling = np.flatnonzero((ahead["start"] >= 0) & ahead["is_direct"] & is_near)
        for k in calling[np.argsort(ahead["walk"][calling], kind="stable")].tolist():
            self._call(int(rows[k]), int(ahead["start"][k]), int(ahead["end"][k]), time)

    def wait_outside(self, row: int, stop: int, time: float) -> None:
        """Send someone to the first free waiting place."""
        crowd, progress, places = self._crowd, self._crowd.progress, self.places(stop).waiting
        self.rides["start"][progress["ride"][row]] = stop
        others = np.flatnonzero(progress["stage"] == CALLING)
        others = others[
            self._stops.level[self.rides["start"][progress["ride"][others]]] == self._stops.level[stop]
        ]
        goals = crowd.goals.of_journeys[others]
        apart = np.hypot(places[:, :1] - goals["x"], places[:, 1:] - goals["y"]).min(axis=1, initial=np.inf)
        free = np.flatnonzero(apart > 2 * crowd.people["radius"][row] + 0.1)
        self._journeys.interrupt(row, CALLING)
        if len(free):
            self._relocation.move(row, places[free[0]], time, self._stops.level[stop])
        else:
            self._relocation.stay(row)

    def let_in(self, row: int, stop: int, time: float) -> bool:
        """Send someone to a spot in the car. Returns whether there is one."""
        crowd, riders = self._crowd, self.of(self._stops.lift[stop], RIDING)[0]
        goals = crowd.goals.of_journeys[riders]
        taken = discs_at(np.column_stack([goals["x"], goals["y"]]), crowd.people["radius"][riders])
        if (spot := self.places(stop).in_car(taken, float(crowd.people["radius"][row]))) is None:
            return False
        if crowd.goals.on_detour[row]:
            self._relocation.end_detour(row, time)
        self._journeys.interrupt(row, RIDING)
        self.note("t_called", np.array([row]), time)
        self._relocation.move(row, spot, time, self._stops.patch[stop])
        return True

    def let_out(self, rows: np.ndarray, time: float) -> None:
        self.note("t_done", rows, time)
        for row in rows.tolist():
            self._journeys.resume(row, time)

    def carry(self, start: int, end: int, time: float) -> None:
        """Move everyone in the car from one stop's patch to another's."""
        crowd, old, new = self._crowd, self._stops.patch[start], self._stops.patch[end]
        rows = np.flatnonzero(crowd.people["patch"] == old)
        crowd.positions[rows] += self._atlas.site.offsets[new] - self._atlas.site.offsets[old]
        crowd.ensemble.put_on_patch(rows, new)
        for row in rows.tolist():
            if crowd.goals.on_detour[row]:
                crowd.goals.pop(row)
            if crowd.progress["stage"][row] == RIDING:
                self._relocation.stay(row)
            else:
                self._journeys.resume(row, time)

    def note(self, event: str, rows: np.ndarray, time: float) -> None:
        """Give these people's rides a time of VISIT, unless they have it already."""
        times, rides = self.rides["visit"][event], self._crowd.progress["ride"][rows]
        times[rides] = np.fmin(times[rides], time)

    def _end_abandoned(self, time: float) -> None:
        """Someone who is sent elsewhere while they wait no longer counts as waiting."""
        progress, times = self._crowd.progress, self.rides["visit"]["t_done"]
        is_over = np.isnan(times)
        is_over[progress["ride"][(progress["stage"] == CALLING) | (progress["stage"] == RIDING)]] = False
        times[is_over] = time

    def _call(self, row: int, stop: int, end: int, time: float) -> None:
        crowd, stops = self._crowd, self._stops
        visit = (-1, stops.lift[stop], crowd.people["id"][row], time, np.nan, np.nan, np.nan)
        crowd.progress["ride"][row] = len(self.rides)
        self.rides = np.concatenate([self.rides, np.array([(visit, stop, end)], RIDE)])
        if crowd.people["patch"][row] == stops.patch[stop]:
            self._journeys.interrupt(row, RIDING)
            self.note("t_called", np.array([row]), time)
            self._relocation.stay(row)
        else:
            self.wait_outside(row, stop, time)
