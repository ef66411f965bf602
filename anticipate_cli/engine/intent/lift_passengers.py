"""The people who use lifts: they call one when their route leads into its car, wait, get in and get out."""

import numpy as np

from anticipate_cli.constants import LIFT_CALLING_DISTANCE
from anticipate_cli.engine.intent.crowd import CALLING, RIDING, Crowd
from anticipate_cli.engine.intent.journeys import Journeys
from anticipate_cli.engine.intent.relocation import Relocation
from anticipate_cli.engine.intent.stalls import trace_way
from anticipate_cli.records import VISIT
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.places.lift_places import LiftPlaces
from anticipate_cli.space.routing.local import discs_at

RIDE = np.dtype([("visit", VISIT), ("start", "i4"), ("end", "i4")])
"""The stop at which someone gets in next, and the one at which they get out."""
_AT_MIDDLE = 0.4
"""m. Someone calls a lift if their route, traced on foot, ends this close to the middle of its car."""


class Passengers:
    """`progress["ride"]` is someone's row in `rides`. Rising rows are the order in which they are let in."""

    def __init__(
        self, scene: Scene, atlas: Atlas, crowd: Crowd, relocation: Relocation, journeys: Journeys
    ) -> None:
        self._scene, self._atlas, self._crowd = scene, atlas, crowd
        self._relocation, self._journeys = relocation, journeys
        self._stops, self._places = atlas.stops, dict[int, LiftPlaces]()
        self.rides = np.zeros(0, RIDE)

    def of(self, lift: int, stage: int) -> tuple[np.ndarray, np.ndarray]:
        """The rows of those who are CALLING or RIDING a lift, first call first, and their rides."""
        progress = self._crowd.progress
        rows = np.flatnonzero(progress["stage"] == stage)
        rows = rows[self.rides["visit"]["lift"][progress["ride"][rows]] == lift]
        rows = rows[np.argsort(progress["ride"][rows])]
        return rows, self.rides[progress["ride"][rows]]

    def queue_lengths(self) -> np.ndarray:
        """How many wait for each lift."""
        rides = self._crowd.progress["ride"][self._crowd.progress["stage"] == CALLING]
        return np.bincount(self.rides["visit"]["lift"][rides], minlength=self._stops.lift.max(initial=-1) + 1)

    def places(self, stop: int) -> LiftPlaces:
        if stop not in self._places:
            assert self._scene.building is not None
            line, lift = self._atlas.doors.lines[len(self._scene.doors) + stop], self._stops.lift[stop]
            self._places[stop] = LiftPlaces(
                self._atlas, stop, line, self._scene.building.lifts[lift].capacity
            )
        return self._places[stop]

    def note_calls(self, time: float) -> None:
        """Those near a lift whose route leads into it begin to wait for it."""
        self._end_abandoned(time)
        crowd, stops, routes = self._crowd, self._stops, self._atlas.routes
        people, waiting = (
            crowd.people,
            self.rides["start"][crowd.progress["ride"][crowd.progress["stage"] == CALLING]],
        )
        walkers = np.flatnonzero(crowd.under_way & ~crowd.goals.on_detour & (people["goal"]["route"] >= 0))
        for stop, (level, car) in enumerate(zip(stops.level.tolist(), stops.patch.tolist(), strict=True)):
            reach = LIFT_CALLING_DISTANCE + np.sqrt((waiting == stop).sum())
            rows = walkers[(people["patch"][walkers] == level) | (people["patch"][walkers] == car)]
            middles = (
                routes.grid.positions(stops.nodes[[stop]]) + self._atlas.site.offsets[people["patch"][rows]]
            )
            middles -= self._atlas.site.offsets[car]
            apart = np.hypot(*(middles - crowd.positions[rows]).T)
            for k in np.argsort(apart, kind="stable")[: (apart < reach + 1).sum()].tolist():
                way, ends = trace_way(
                    people[rows[k] : rows[k] + 1], crowd.positions[rows[k]], routes, 2 * reach
                )
                if (
                    ends
                    and np.hypot(*(way[-1] - middles[k])) < _AT_MIDDLE
                    and self._is_direct(rows[k], way, stop)
                ):
                    self._call(rows[k], stop, time)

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

    def _is_direct(self, row: int, way: np.ndarray, stop: int) -> bool:
        """Whether a way to a car passes no other door, at which a passenger would keep the lift waiting."""
        atlas = self._atlas
        shift = (
            atlas.site.offsets[self._stops.patch[stop]] - atlas.site.offsets[self._crowd.people["patch"][row]]
        )
        outside = way[self.places(stop).depth(way + shift) < -2 * atlas.routes.grid.cell]
        return not atlas.doors.barred.flat[atlas.routes.grid.nearest_nodes(outside)].any()

    def _end_abandoned(self, time: float) -> None:
        """Someone who is sent elsewhere while they wait no longer counts as waiting."""
        progress, times = self._crowd.progress, self.rides["visit"]["t_done"]
        is_over = np.isnan(times)
        is_over[progress["ride"][(progress["stage"] == CALLING) | (progress["stage"] == RIDING)]] = False
        times[is_over] = time

    def _call(self, row: int, stop: int, time: float) -> None:
        crowd, stops = self._crowd, self._stops
        onward = self._atlas.routes.cost.at(
            crowd.people["goal"]["route"][row], stops.nodes, self._atlas.routes.grid
        )
        end = int((onward + stops.rides[stop]).argmin())
        if onward[end] >= onward[stop]:
            return
        visit = (-1, stops.lift[stop], crowd.people["id"][row], time, np.nan, np.nan, np.nan)
        crowd.progress["ride"][row] = len(self.rides)
        self.rides = np.concatenate([self.rides, np.array([(visit, stop, end)], RIDE)])
        if crowd.people["patch"][row] == stops.patch[stop]:
            self._journeys.interrupt(row, RIDING)
            self.note("t_called", np.array([row]), time)
            self._relocation.stay(row)
        else:
            self.wait_outside(row, stop, time)
