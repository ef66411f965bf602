"""The cars of lifts, under collective control: a car serves the calls in its direction, and then turns."""

import numpy as np

from anticipate_cli.constants import LIFT_PATIENCE, LIFT_TRANSFER_TIME, STALL_CHECK_INTERVAL, STUCK_TIME
from anticipate_cli.engine.chains.barriers import NO_DOOR
from anticipate_cli.engine.intent.crowd import CALLING, RIDING, SOON, Crowd
from anticipate_cli.engine.intent.journeys import Journeys
from anticipate_cli.engine.intent.lift_banks import Banks
from anticipate_cli.engine.intent.lift_passengers import Passengers
from anticipate_cli.engine.part import Part
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas

IDLE, OPENING, OPEN, CLOSING, MOVING = range(5)
CAR = np.dtype(
    [
        ("phase", "i4"),
        ("stop", "i4"),  # where it is, or has set off from
        ("next_stop", "i4"),
        ("direction", "i4"),  # 1 for up, -1 for down
        (
            "since",
            "f8",
        ),  # when the phase began; while it is open, when someone last passed or neared its door
        ("inside", "i4"),  # how many were in it at the last step
        ("is_loaded", "?"),  # somebody has failed to get in, so nobody else tries at this stop
        ("last_sound", "f8"),  # when it last moved, or had nothing to do
    ]
)


class Lifts(Part):
    """`cars` has a row of CAR for each lift.

    Nobody gets in without a permit, and all may get out while it is open.
    """

    saved = ("cars", "_passengers.rides")
    growing = ("_passengers.rides",)

    def __init__(
        self, scene: Scene, atlas: Atlas, crowd: Crowd, passengers: Passengers, journeys: Journeys
    ) -> None:
        self._lifts = scene.building.lifts if scene.building else ()
        self._stops, self._lines, self._crowd = atlas.stops, atlas.doors.lines, crowd
        self._passengers, self._journeys = passengers, journeys
        self._banks = Banks(atlas, crowd)
        self._first_door, self._dt = len(scene.doors), scene.model.dt
        self.cars = np.zeros(len(self._lifts), CAR)
        self.cars["stop"], self.cars["direction"] = (
            np.searchsorted(self._stops.lift, np.arange(len(self.cars))),
            1,
        )
        self._lines["closed"][self._lines["number"] >= self._first_door] = True

    def update(self, step: int) -> None:
        """Move the cars and their passengers. The other doors must have given their permits."""
        if not self._lifts:
            return
        time, permits = step * self._dt, self._crowd.people["permit"]
        permits[permits >= self._first_door] = NO_DOOR
        if step % max(round(STALL_CHECK_INTERVAL / self._dt), 1) == 0:
            self._passengers.note_calls(time)
        for number, (lift, car) in enumerate(zip(self._lifts, self.cars, strict=True)):
            elapsed = time - car["since"] + SOON
            if car["phase"] == MOVING:
                self._go_further(number, elapsed)
            if car["phase"] == MOVING and elapsed >= lift.travel_time(abs(self._climb(car))):
                self._passengers.carry(car["stop"], car["next_stop"], time)
                car["stop"], car["phase"], car["since"], elapsed = car["next_stop"], OPENING, time, SOON
            if car["phase"] == OPENING and elapsed >= lift.door_time:
                self._open(number, time)
            if car["phase"] == OPEN:
                self._load(number, time)
            if car["phase"] == CLOSING and time - car["since"] + SOON >= lift.door_time:
                car["phase"] = IDLE
            if car["phase"] == IDLE:
                self._dispatch(number, time)
            if car["phase"] in (IDLE, MOVING):
                car["last_sound"] = time
            self._lines["closed"][self._lines["number"] == self._first_door + car["stop"], 1] = (
                car["phase"] != OPEN
            )
        self._journeys.measure(time)

    def heights(self, time: float) -> np.ndarray:
        """The elevation of each car's floor, m."""
        heights = self._stops.height[self.cars["stop"]]
        for number in np.flatnonzero(self.cars["phase"] == MOVING).tolist():
            car, climb = self.cars[number], self._climb(self.cars[number])
            heights[number] += np.sign(climb) * self._lifts[number].travelled(abs(climb), time - car["since"])
        return heights

    def note_stuck(self, t_stuck: np.ndarray, time: float) -> None:
        """Those who wait for a lift are stuck only if it has stood for far longer than any stop takes."""
        for number, (lift, car) in enumerate(zip(self._lifts, self.cars, strict=True)):
            longest_stop = 2 * lift.door_time + lift.capacity * (LIFT_TRANSFER_TIME + LIFT_PATIENCE)
            for stage in (CALLING, RIDING) if time - car["last_sound"] > longest_stop + STUCK_TIME else ():
                t_stuck[self._crowd.people["id"][self._passengers.of(number, stage)[0]]] = car["last_sound"]

    def _climb(self, car: np.void) -> float:
        return float(self._stops.height[car["next_stop"]] - self._stops.height[car["stop"]])

    def _ways(self, rides: np.ndarray) -> np.ndarray:
        return np.sign(self._stops.height[rides["end"]] - self._stops.height[rides["start"]])

    def _next_stop(self, number: int, direction: int) -> int | None:
        """The nearest stop ahead that is wanted in this direction, or else the furthest call ahead."""
        car, heights = self.cars[number], self._stops.height
        (riders, rides), (_, calls) = (self._passengers.of(number, stage) for stage in (RIDING, CALLING))
        calls = calls[:0] if len(riders) >= self._lifts[number].capacity else calls
        calls = calls[calls["start"] != car["stop"]] if len(riders) else calls
        ahead = direction * (heights - heights[car["stop"]])
        wanted = np.r_[rides["end"], calls["start"][self._ways(calls) == direction]]
        wanted, others = wanted[ahead[wanted] >= 0], calls["start"][ahead[calls["start"]] > 0]
        if len(wanted):
            return int(wanted[ahead[wanted].argmin()])
        return int(others[ahead[others].argmax()]) if len(others) else None

    def _dispatch(self, number: int, time: float) -> None:
        """Set off in the present direction, or else in the other."""
        car = self.cars[number]
        for direction in (car["direction"], -car["direction"]):
            if (stop := self._next_stop(number, direction)) is not None:
                car["next_stop"], car["phase"] = stop, OPENING if stop == car["stop"] else MOVING
                car["direction"], car["since"] = direction, time
                self._passengers.note("t_served", self._passengers.of(number, RIDING)[0], time)
                return

    def _go_further(self, number: int, elapsed: float) -> None:
        """A car that has not begun to brake for the place where it would turn goes on to a call beyond it."""
        car, lift, heights = self.cars[number], self._lifts[number], self._stops.height
        climb = abs(self._climb(car))
        braking = lift.peak_speed(climb) / lift.acceleration
        if elapsed < lift.travel_time(climb) - braking:
            stop = self._next_stop(number, car["direction"])
            if stop is not None and abs(heights[stop] - heights[car["stop"]]) > climb:
                car["next_stop"] = stop

    def _open(self, number: int, time: float) -> None:
        car = self.cars[number]
        riders, rides = self._passengers.of(number, RIDING)
        self._passengers.let_out(riders[rides["end"] == car["stop"]], time)
        is_empty = (rides["end"] == car["stop"]).all()
        room = self._lifts[number].capacity - int((rides["end"] != car["stop"]).sum())
        self._banks.change_lifts(
            self._passengers.rides, int(car["stop"]), 0 if is_empty else int(car["direction"]), room
        )
        calls = self._passengers.of(number, CALLING)[1]
        ways = self._ways(calls[calls["start"] == car["stop"]])
        if is_empty and car["direction"] not in ways and len(ways):
            car["direction"] = -car["direction"]
        car["phase"], car["since"], car["is_loaded"] = OPEN, time, False

    def _load(self, number: int, time: float) -> None:
        """People get out, and then in one by one. If that stalls, whoever is in the way waits outside."""
        car, crowd, passengers = self.cars[number], self._crowd, self._passengers
        stop, people = int(car["stop"]), crowd.people
        in_car, riders = people["patch"] == self._stops.patch[stop], passengers.of(number, RIDING)[0]
        if in_car.sum() != car["inside"]:
            car["inside"], car["since"] = in_car.sum(), time
        depth = passengers.places(stop).depth(crowd.seen_from(np.zeros(2), self._stops.patch[stop]))
        leaving = np.flatnonzero(in_car & (crowd.progress["stage"] != RIDING))
        boarding = riders[~in_car[riders] | (depth[riders] < people["radius"][riders] - 0.05)]
        coming = boarding[crowd.progress["relocating"][boarding]]
        car["since"] = crowd.progress["headway_time"][coming].max(initial=car["since"])
        if time - car["since"] > LIFT_PATIENCE:
            car["since"] = time
            in_the_way = riders[depth[riders] < depth[leaving].max() + 0.1] if len(leaving) else boarding
            for row in in_the_way.tolist():
                passengers.wait_outside(row, stop, time)
            car["is_loaded"] |= len(leaving) == 0
            return
        people["permit"][boarding], people["permit_wait"][boarding] = self._first_door + stop, 0
        is_clear = len(leaving) == 0 and (depth[boarding] > -1.0).all() and (~in_car[boarding]).sum() < 2
        has_room = len(riders) < self._lifts[number].capacity and not car["is_loaded"]
        if is_clear and has_room and self._admit(number, len(riders), time):
            return
        if len(leaving) == len(boarding) == 0 and time - car["since"] + SOON >= LIFT_TRANSFER_TIME:
            car["phase"], car["since"] = CLOSING, time

    def _admit(self, number: int, riders: int, time: float) -> bool:
        """Of those who make up the load, whoever goes furthest gets in first, and so stands at the back."""
        car, (rows, calls) = self.cars[number], self._passengers.of(number, CALLING)
        here = (calls["start"] == car["stop"]) & (self._ways(calls) == car["direction"])
        due = np.flatnonzero(here)[: self._lifts[number].capacity - riders]
        for call in due[
            np.argsort(-car["direction"] * self._stops.height[calls["end"][due]], kind="stable")
        ].tolist():
            if self._passengers.let_in(rows[call], int(car["stop"]), time):
                car["since"] = time
                return True
        return False
