"""Doors on the route grid: which way they are passed, and what the wait at them costs."""

from typing import Any

import numpy as np
import shapely

from anticipate_cli import periodic
from anticipate_cli.constants import DOOR_MOUTH, DOOR_QUEUE_DENSITY, DOOR_QUEUE_RANGE
from anticipate_cli.jit import inlined
from anticipate_cli.scene import Door
from anticipate_cli.space.grids.grid import Site, wrapped
from anticipate_cli.space.grids.passages import Passages
from anticipate_cli.space.grids.twins import Twins
from anticipate_cli.space.routing.eikonal import (
    MAX_INDEX,
    UNREACHED,
    Connections,
    Seeds,
    march,
    one_way_marks,
)
from anticipate_cli.space.routing.flights import LiftStops
from anticipate_cli.space.routing.pages import look_up
from anticipate_cli.space.routing.routes import Routes

DOOR = np.dtype(
    [
        ("x", "f8"),  # the middle of its line
        ("y", "f8"),
        ("normal_x", "f8"),  # side 1 lies along the normal, and side 0 against it
        ("normal_y", "f8"),
        ("half_length", "f8"),
        ("number", "i4"),  # the row of the door that this is, or is a copy of
        ("patch", "i4"),
        ("closed", "u1", 2),  # its state for those who come from each side without a permit
    ],
    align=True,
)
CLOSED, CLOSED_TO_STRAYS = 1, 2
"""The states of a side that is not open. A one-way door keeps out those whose route does not lead through it,
since they could not come back."""
DOOR_PROBE = 0.3
"""Metres on either side of a door at which a route's costs are compared."""
_OVERLAP = 0.05
"""Metres by which a door's line is lengthened into the walls."""
_QUEUE_BIN = 0.5
"""Metres: the step in which the length of a queue is counted."""


def offsets_from(door: Any, points: np.ndarray, period: float) -> tuple[Any, Any]:
    """How far (n, 2) points lie along a door's normal, and whether they are abreast of its line."""
    dx, dy = periodic.wrapped(points[:, 0] - door["x"], period), points[:, 1] - door["y"]
    along = dx * door["normal_y"] - dy * door["normal_x"]
    return dx * door["normal_x"] + dy * door["normal_y"], abs(along) < door["half_length"]


@inlined
def across_door(door: Any, x: float, y: float, period: float) -> tuple[float, bool]:
    """`offsets_from`, for kernels."""
    dx, dy = wrapped(x - door.x, period), y - door.y
    return dx * door.normal_x + dy * door.normal_y, abs(
        dx * door.normal_y - dy * door.normal_x
    ) < door.half_length


class DoorFields:
    """`cost` is what shut doors add to the cost of a metre at each node.

    `lines` has a row of DOOR for each door of the scene, then for each stop of a lift, whose normal points
    into the car. The copies of these that aprons show come last.
    """

    def __init__(
        self, doors: tuple[Door, ...], site: Site, passages: Passages, twins: Twins, stops: LiftStops
    ) -> None:
        self._doors, self._grid = doors, passages.grid
        self.lines = _lines_of(doors, site, stops)
        self._bands = [self._band(line) for line in self.lines]
        shape = self._grid.shape if doors or site.sheet else (0, 0)
        self.cost = np.zeros(shape if doors else (0, 0), np.float32)
        self.barred = np.zeros(shape, bool)
        """The nodes of the doors that are not simply open."""
        self.one_way = np.zeros(shape, np.uint8)
        """The marks of `eikonal.Connections`."""
        for line, (nodes, _) in zip(self.lines, self._bands, strict=True):
            door = doors[line["number"]] if line["number"] < len(doors) else None
            self.barred.flat[nodes] = not door or door.holds_back or bool(door.one_way)
            if door and door.one_way:
                self.one_way.flat[nodes] = one_way_marks(*door.one_way)
        self._find_approaches(passages, Connections(twins=twins.following))

    def update(
        self, waits: np.ndarray, walkers: np.ndarray, routes: Routes, speed: float, share: float
    ) -> None:
        """Price the doors anew, in metres of walking at `speed`.

        Args:
            waits: Seconds until each door opens.
            walkers: A row for each who walks: x, y, the unit vector along their route, and its number.
            routes: Those that they follow.
            speed: The crowd's free speed, m/s.
            share: How far the queues' cost moves toward its present value, from 0 to 1.
        """
        self.cost[...] = 0
        if len(self._approach_nodes):
            self.queues += share * (self._queue_lengths(walkers, routes) - self.queues)
            seconds = self.queues / np.repeat([door.flow for door in self._doors], 2)[:, None]
            self._queue_cost = speed / _QUEUE_BIN * seconds.flat[self._approach_bins]
        for number, (nodes, thickness) in zip(self.lines["number"], self._bands, strict=True):
            if number < len(waits):
                self.cost.flat[nodes] += min(waits[number] * speed / thickness, MAX_INDEX)

    def add_to(self, index: np.ndarray, density: np.ndarray | None) -> None:
        """Add what doors cost to the cost of a metre at each node.

        Away from its door, a queue costs only where the crowd stands, so people walk round it to the next
        gate. `density` is the crowd's, or None if routes take no account of it.
        """
        if self.cost.size:
            index += self.cost
        if len(nodes := self._approach_nodes):
            filled = 1.0 if density is None else np.minimum(density.flat[nodes] / DOOR_QUEUE_DENSITY, 1)
            index.flat[nodes] += self._queue_cost * np.where(
                self._distance.flat[nodes] < DOOR_MOUTH, 1, filled
            )

    def _band(self, line: np.ndarray) -> tuple[np.ndarray, float]:
        """The nodes through which every path across a door leads, and the thickness of that band."""
        grid, found = self._grid, []
        thickness = 1.01 * grid.cell * float(abs(line["normal_x"]) + abs(line["normal_y"]))
        for x, y in np.array([line["x"], line["y"]]) + periodic.lap_shifts(grid.period):
            nodes = grid.nodes_in((x, y, x, y), line["half_length"] + thickness)
            across, is_within = offsets_from(line, grid.positions(nodes), grid.period)
            found.append(nodes[is_within & (abs(across) <= thickness / 2)])
        return np.concatenate(found), thickness

    def _find_approaches(self, passages: Passages, links: Connections) -> None:
        """Give each node near a capped door to the door and side that is nearest on foot."""
        grid, free = self._grid, passages.free[0]
        capped = [number for number, door in enumerate(self._doors) if door.flow < np.inf]
        self.queues = np.zeros((2 * len(self._doors), round(DOOR_QUEUE_RANGE / _QUEUE_BIN) + 2))
        """People in each approach, by their distance from the door."""
        self._approach_nodes = self._approach_bins = np.zeros(0, int)
        if not capped:
            return
        self._distance, self._approach = np.full(grid.shape, UNREACHED), np.full(grid.shape, -1, np.int32)
        walk, open_floor = np.empty_like(self._distance), free & ~self.barred
        for number in capped:
            band = self._bands[number][0]
            beside = np.unique(band[free.flat[band], None] + [-1, 1, -grid.nx, grid.nx])
            beside = beside[open_floor.flat[beside]]
            across = offsets_from(self.lines[number], grid.positions(beside), grid.period)[0]
            for side, own in enumerate((across < 0, across > 0)):
                seeds = Seeds.of(beside[own], abs(across[own]))
                march(seeds, open_floor, np.ones_like(walk), grid.cell, walk, DOOR_QUEUE_RANGE, links)
                nearer = (walk < self._distance) & (walk < DOOR_QUEUE_RANGE)
                self._distance[nearer], self._approach[nearer] = walk[nearer], 2 * number + side
        self._approach_nodes = nodes = np.flatnonzero(self._approach >= 0)
        bins = (self._distance.flat[nodes] / _QUEUE_BIN).astype(int)
        self._approach_bins = self._approach.flat[nodes] * self.queues.shape[1] + bins

    def _queue_lengths(self, walkers: np.ndarray, routes: Routes) -> np.ndarray:
        """Each who heads for a door counts one step behind their place, so nobody avoids their own wait."""
        here, ahead = (
            self._grid.nearest_nodes(walkers[:, :2] + reach * walkers[:, 2:4])
            for reach in (0, 2 * self._grid.cell)
        )
        approach, distance = self._approach.flat[here], self._distance.flat[here]
        heads_there = (approach >= 0) & ((self._distance.flat[ahead] < distance) | self.barred.flat[ahead])
        heads_there &= walkers[:, 4] >= 0
        heads_there[heads_there] = self._leads_through(approach[heads_there], walkers[heads_there, 4], routes)
        counts = np.zeros_like(self.queues)
        np.add.at(counts, (approach[heads_there], (distance[heads_there] / _QUEUE_BIN + 1.5).astype(int)), 1)
        return counts

    def _leads_through(self, approach: np.ndarray, route: np.ndarray, routes: Routes) -> np.ndarray:
        """Whether each route passes a door from one side. Those who go by it, as on a stair, are no queue."""
        lines, onward = self.lines[approach // 2], DOOR_PROBE * (1 - 2 * (approach % 2))[:, None]
        middles, normals = (
            np.column_stack([lines[x], lines[y]]) for x, y in (("x", "y"), ("normal_x", "normal_y"))
        )
        before, beyond = (
            look_up(routes.cost, route, routes.grid, middles + way * normals)[:, 0]
            for way in (-onward, onward)
        )
        return beyond <= before


def _lines_of(doors: tuple[Door, ...], site: Site, stops: LiftStops) -> np.ndarray:
    sheet, own = site.sheet, []
    for door in doors:
        along = np.subtract(*door.line[::-1])
        own.append(
            (
                shapely.LineString(door.line),
                door.one_way or door.first or along[::-1] * (1, -1) / np.hypot(*along),
                door.level,
            )
        )
    for joint in [sheet.patches[patch].joints[0] for patch in stops.patch] if sheet else ():
        own.append((joint.line, -joint.normal, joint.beyond))
    rows = [(number, patch, site.moved(line, patch)) for number, (line, _, patch) in enumerate(own)]
    for number, (line, _, patch) in enumerate(own):
        rows += [(number, *copy) for copy in (sheet.copies(line, patch, _OVERLAP) if sheet else ())]
    lines = np.zeros(len(rows), DOOR)
    for row, (number, patch, shape) in zip(lines, rows, strict=True):
        corners = np.reshape(shape.bounds, (2, 2))
        row["number"], row["patch"], row["half_length"] = (
            number,
            patch,
            np.hypot(*np.ptp(corners, axis=0)) / 2 + _OVERLAP,
        )
        (row["x"], row["y"]), (row["normal_x"], row["normal_y"]) = corners.mean(axis=0), own[number][1]
    return lines
