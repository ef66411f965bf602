"""Doors on the route grid: which way they are passed, and what it costs to wait until they open."""

from typing import Any

import numpy as np
import shapely

from anticipate_cli import periodic
from anticipate_cli.jit import inlined
from anticipate_cli.network.portals import INTO_WALLS
from anticipate_cli.scene import Door
from anticipate_cli.space.grids.grid import Grid, Site, wrapped
from anticipate_cli.space.routing.eikonal import MAX_INDEX, one_way_marks
from anticipate_cli.space.routing.flights import LiftStops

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
        ("takes_any_permit", "?"),  # it lets the holder of another door's permit come up to its line
    ],
    align=True,
)
CLOSED, CLOSED_TO_STRAYS = 1, 2
"""The states of a side that is not open. A one-way door keeps out those whose route does not lead through it,
since they could not come back."""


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

    def __init__(self, doors: tuple[Door, ...], site: Site, grid: Grid, stops: LiftStops) -> None:
        self._grid = grid
        self.lines = _lines_of(doors, site, stops)
        self._bands = [self._band(line) for line in self.lines]
        shape = self._grid.shape if doors or site.sheet else (0, 0)
        self.cost = np.zeros(shape if doors else (0, 0), np.float32)
        self.barred = np.zeros(shape, bool)
        """The nodes of the doors that are not simply open."""
        self.lost = np.zeros(shape, bool)
        """Those of the doors that no route leads through."""
        self.one_way = np.zeros(shape, np.uint8)
        """The marks of `eikonal.Connections`."""
        for line, (nodes, _) in zip(self.lines, self._bands, strict=True):
            door = doors[line["number"]] if line["number"] < len(doors) else None
            self.barred.flat[nodes] = not door or door.is_barrier
            self.lost.flat[nodes] |= bool(door and door.lost)
            if door and door.one_way:
                self.one_way.flat[nodes] = one_way_marks(*door.one_way)

    def update(self, waits: np.ndarray, speed: float) -> None:
        """Price the doors anew, from the seconds until each opens, in metres of walking at `speed`."""
        self.cost[...] = 0
        for number, (nodes, thickness) in zip(self.lines["number"], self._bands, strict=True):
            if number < len(waits):
                self.cost.flat[nodes] += min(waits[number] * speed / thickness, MAX_INDEX)

    def _band(self, line: np.ndarray) -> tuple[np.ndarray, float]:
        """The nodes through which every path across a door leads, and the thickness of that band."""
        grid, found = self._grid, []
        thickness = 1.01 * grid.cell * float(abs(line["normal_x"]) + abs(line["normal_y"]))
        for x, y in np.array([line["x"], line["y"]]) + periodic.lap_shifts(grid.period):
            nodes = grid.nodes_in((x, y, x, y), line["half_length"] + thickness)
            across, is_within = offsets_from(line, grid.positions(nodes), grid.period)
            found.append(nodes[is_within & (abs(across) <= thickness / 2)])
        return np.concatenate(found), thickness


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
        rows += [(number, *copy) for copy in (sheet.copies(line, patch, INTO_WALLS) if sheet else ())]
    lines = np.zeros(len(rows), DOOR)
    for row, (number, patch, shape) in zip(lines, rows, strict=True):
        corners = np.reshape(shape.bounds, (2, 2))
        row["number"], row["patch"], row["half_length"] = (
            number,
            patch,
            np.hypot(*np.ptp(corners, axis=0)) / 2 + INTO_WALLS,
        )
        (row["x"], row["y"]), (row["normal_x"], row["normal_y"]) = corners.mean(axis=0), own[number][1]
    return lines
