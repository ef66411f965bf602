"""Flights and lifts on the route grid: who may use them, which way, and at what cost."""

from itertools import combinations

import numpy as np
import shapely

from anticipate_cli.building import Building, Lift
from anticipate_cli.constants import LANDING_DEPTH, LIFT_TRANSFER_TIME, STAIR_EFFORT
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
        self.on_the_way = np.zeros(grid.shape, bool)
        """Flights, and the landings between them."""
        for number, patch in enumerate(sheet.patches):
            if sheet.kind_of(number) == "lift":
                self.cars.flat[nodes_within(sheet.moved(patch.own, number), grid)] = True
            edges = [joint.line for joint in patch.joints if sheet.kind_of(joint.beyond) != "lift"]
            near = shapely.buffer(np.array(edges, object), LANDING_DEPTH, cap_style="square")
            for first, second in combinations(near, 2):
                if not (landing := first & second & patch.own).is_empty:
                    self.on_the_way.flat[nodes_within(sheet.moved(landing, number), grid)] = True
        for flight in sheet.building.flights:
            row, kind = sheet.layout.patches[flight.surface], sheet.building.surfaces[flight.surface].kind
            nodes = nodes_within(sheet.moved(sheet.patches[flight.surface].own, flight.surface), grid)
            # A field has one cost for both directions.
            walking = speed / row["slowness"].mean() * row["walking_share"]
            effort = STAIR_EFFORT if kind == "stairs" else 1.0
            self.cost_per_metre.flat[nodes] = effort * speed / ((walking + flight.speed) * row["cosine"])
            self.on_the_way.flat[nodes] = True
            self.steps.flat[nodes] = row["has_steps"]
            if kind == "escalator":
                self.one_way.flat[nodes] = one_way_marks(*flight.run)
        for field in (self.cost_per_metre, self.steps, self.cars, self.one_way, self.on_the_way):
            twins.share(field, np.maximum)
        self.cost_per_metre[self.cost_per_metre == 0] = 1


class LiftStops:
    """The stops of all lifts, in the order of their patches. Routes ride from the middle of a car."""

    def __init__(self, sheet: Sheet | None, grid: Grid, speed: float) -> None:
        self._building, self._speed = sheet.building if sheet else Building(()), speed
        lifts = self._building.lifts
        self.lift = np.repeat(np.arange(len(lifts)), [len(lift.levels) for lift in lifts])
        self.level = np.array([level for lift in lifts for level in lift.levels], int)
        self.height = np.array([self._building.surfaces[level].elevation for level in self.level], float)
        self.patch = np.arange(len(self.lift)) + (len(sheet.patches) - len(self.lift) if sheet else 0)
        middles = [sheet.middle_of(patch).coords[0] for patch in self.patch.tolist()] if sheet else []
        self.nodes = grid.nearest_nodes(np.reshape(middles, (-1, 2)))
        self.rides = np.full((len(self.lift), len(self.lift)), np.inf, np.float32)
        """[from, to]: the wait and the ride, in metres of free walking."""
        self._unhindered, self._round_trip = self.rides.copy(), np.zeros(len(lifts))
        for number, lift in enumerate(lifts):
            self._time_rides(number, lift)
        self.price(np.zeros(len(lifts)))

    def price(self, waiting: np.ndarray) -> None:
        """Each car load of those who wait for a lift adds a round trip to the wait for it."""
        loads = waiting / [lift.capacity for lift in self._building.lifts]
        self.rides[...] = self._speed * (self._unhindered + (loads * self._round_trip)[self.lift, None])

    def _time_rides(self, number: int, lift: Lift) -> None:
        stops = np.flatnonzero(self.lift == number)
        travel = np.vectorize(lift.travel_time)(abs(self.height[stops, None] - self.height[stops]))
        # The car comes from any stop. Its door opens, closes, and opens again.
        seconds = travel.mean(axis=1)[:, None] + travel + 3 * lift.door_time + 2 * LIFT_TRANSFER_TIME
        self._unhindered[np.ix_(stops, stops)] = np.where(travel > 0, seconds, np.inf)
        self._round_trip[number] = 2 * (
            travel.max() + 2 * lift.door_time + lift.capacity * LIFT_TRANSFER_TIME
        )
