"""Lifts that stand side by side are a bank: people take whichever of them opens first."""

import numpy as np

from anticipate_cli.constants import LIFT_BANK
from anticipate_cli.engine.intent.crowd import CALLING, Crowd
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.local import Window


class Banks:
    def __init__(self, atlas: Atlas, crowd: Crowd) -> None:
        self._atlas, self._crowd, self._stops = atlas, crowd, atlas.stops
        self._banks: dict[tuple[int, int, int], bool] = {}

    def change_lifts(self, rides: np.ndarray, stop: int, direction: int, room: int) -> None:
        """A car opens. Those who wait for another lift of its bank take it, if it suits them.

        `rides` is `Passengers.rides`. `direction` is 1 for up, -1 for down, and 0 for either way.
        """
        crowd, stops = self._crowd, self._stops
        rows = np.flatnonzero(crowd.progress["stage"] == CALLING)
        rows = rows[np.argsort(crowd.progress["ride"][rows])]
        own = np.flatnonzero(stops.lift == stops.lift[stop])
        for ride in crowd.progress["ride"][
            rows[rides["start"][crowd.progress["ride"][rows]] == stop]
        ].tolist():
            way = np.sign(stops.height[rides["end"][ride]] - stops.height[stop])
            direction = direction or way
            room -= way == direction
        for row, ride in zip(rows.tolist(), crowd.progress["ride"][rows].tolist(), strict=True):
            start, end = rides["start"][ride], rides["end"][ride]
            ends, way = (
                own[stops.level[own] == stops.level[end]],
                np.sign(stops.height[end] - stops.height[start]),
            )
            if room > 0 and start != stop and len(ends) and direction in (0, way):
                size = self._atlas.size[crowd.people["id"][row]]
                if self._is_beside(start, stop, size) and self._is_beside(ends[0], end, size):
                    rides["start"][ride], rides["end"][ride], direction = stop, ends[0], way
                    rides["visit"]["lift"][ride], room = stops.lift[stop], room - 1

    def _is_beside(self, first: int, second: int, size: int) -> bool:
        """Whether a body of this size class has a short walk between the cars at two stops."""
        stops, offsets, grid = self._stops, self._atlas.site.offsets, self._atlas.routes.grid
        if stops.level[first] != stops.level[second]:
            return False
        if (first, second, size) not in self._banks:
            pair = [first, second]
            cars = grid.positions(stops.nodes[pair]) + offsets[stops.level[pair]] - offsets[stops.patch[pair]]
            window = Window(grid, cars[0], LIFT_BANK)
            free = window.cut(self._atlas.passages.free[size])
            walk = window.walk_from(cars[0], free, np.ones(free.shape, np.float32))
            is_near = abs(cars[1] - cars[0]).max() < LIFT_BANK
            self._banks[first, second, size] = (
                is_near and walk.flat[window.grid.nearest_nodes(cars[1:])[0]] < LIFT_BANK
            )
        return self._banks[first, second, size]
