"""Flights and lifts on the route grid: who may use them, which way, and at what cost."""

import numpy as np

from anticipate_cli.building import Building, Lift
from anticipate_cli.constants import LIFT_TRANSFER_TIME, STAIR_EFFORT
from anticipate_cli.space.building.sheet import Sheet
from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.grids.twins import Twins, nodes_within
from anticipate_cli.space.routing.eikonal import one_way_marks


class FlightFields:
    """Fields on the route grid, for people with the free speed `speed`."""

    def __init__(self, sheet: Sheet, grid: Grid, twins: Twins, speed: float) -> None:
        self.cost_per_metre = np.zeros(grid.shape, np.float32)
        self.steps = np.zeros(grid.shape, bool)
        """Stairs and escalators."""
        self.cars = np.zeros(grid.shape, bool)
        """Those of lifts, at every stop."""
        self.one_way = np.zeros(grid.shape, np.uint8)
        for number, patch in enumerate(sheet.patches):
            if sheet.kind_of(number) == "lift":
                self.cars.flat[nodes_within(sheet.moved(patch.own, number), grid)] = True
        for flight in sheet.building.flights:
            row, kind = sheet.layout.patches[flight.surface], sheet.building.surfaces[flight.surface].kind
            nodes = nodes_within(sheet.moved(sheet.patches[flight.surface].own, flight.surface), grid)
            # A field has one cost for both directions.
            walking = speed / row["slowness"].mean() * row["walking_share"]
            effort = STAIR_EFFORT if kind == "stairs" else 1.0
            self.cost_per_metre.flat[nodes] = effort * speed / ((walking + flight.speed) * row["cosine"])
            self.steps.flat[nodes] = row["has_steps"]
            if kind == "escalator":
                self.one_way.flat[nodes] = one_way_marks(*flight.run)
        for field in (self.cost_per_metre, self.steps, self.cars, self.one_way):
            twins.share(field, np.maximum)
        self.cost_per_metre[self.cost_per_metre == 0] = 1


class LiftStops:
    """The stops of all lifts, in the order of their patches. Routes ride from the middle of a car.

    Time spent on a lift counts as much as time on stairs, so people take whichever of the two is quicker.
    """

    def __init__(self, sheet: Sheet | None, grid: Grid, speed: float) -> None:
        self._building = sheet.building if sheet else Building(())
        lifts = self._building.lifts
        self.lift = np.repeat(np.arange(len(lifts)), [len(lift.levels) for lift in lifts])
        self.level = np.array([level for lift in lifts for level in lift.levels], int)
        self.height = np.array([self._building.surfaces[level].elevation for level in self.level], float)
        self.patch = np.arange(len(self.lift)) + (len(sheet.patches) - len(self.lift) if sheet else 0)
        middles = [sheet.middle_of(patch).coords[0] for patch in self.patch.tolist()] if sheet else []
        self.nodes = grid.nearest_nodes(np.reshape(middles, (-1, 2)))
        self.times = np.full((len(self.lift), len(self.lift)), np.inf)
        """[from, to]: the seconds of each ride, with getting in and out."""
        self.waits = np.zeros(len(self.lift))
        """At each stop, the seconds for which the only caller can expect to wait."""
        self.capacity = np.zeros(len(lifts))
        """People per second that each lift carries, with full cars over its whole height."""
        for number, lift in enumerate(lifts):
            self._time_rides(number, lift)
        self.times, self.waits = STAIR_EFFORT * self.times, STAIR_EFFORT * self.waits
        self.capacity /= STAIR_EFFORT
        self.rides = (speed * (self.waits[:, None] + self.times)).astype(np.float32)
        """[from, to]: the wait and the ride, in metres of free walking."""

    def _time_rides(self, number: int, lift: Lift) -> None:
        stops = np.flatnonzero(self.lift == number)
        travel = np.vectorize(lift.travel_time)(abs(self.height[stops, None] - self.height[stops]))
        # The car may have to come from the furthest stop. Its door opens, closes, and opens again.
        self.waits[stops] = travel.max(axis=1) + lift.door_time
        seconds = travel + 2 * lift.door_time + 2 * LIFT_TRANSFER_TIME
        self.times[np.ix_(stops, stops)] = np.where(travel > 0, seconds, np.inf)
        round_trip = 2 * (travel.max() + 2 * lift.door_time + lift.capacity * LIFT_TRANSFER_TIME)
        self.capacity[number] = lift.capacity / round_trip
