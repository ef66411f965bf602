"""Where people stand in a lift's car, and while they wait for it."""

import numpy as np

from anticipate_cli.constants import LIFT_LANE, LIFT_WAITING_SPACING
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.grids.twins import nodes_within
from anticipate_cli.space.grids.walls import clearances
from anticipate_cli.space.routing.doors import offsets_from
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.local import Window

_WAITING_RANGE = 15.0
"""Metres from the door within which waiting places are sought."""
_CAR_GAPS = (0.25, 0.1, 0.0)
"""Metres between bodies in a car. A smaller gap is taken only if the larger would not let a full load in."""


class LiftPlaces:
    """The places at one stop.

    Those in the car are in the car's patch, and the others in that of the level.
    """

    def __init__(self, atlas: Atlas, stop: int, line: np.ndarray, capacity: int) -> None:
        """`line` is the stop's row of `DoorFields.lines`."""
        sheet, patch, level = atlas.site.sheet, atlas.stops.patch[stop], atlas.stops.level[stop]
        assert sheet is not None
        self._capacity, self._shift = capacity, atlas.site.offsets[level] - atlas.site.offsets[patch]
        self._line, self._car = (
            line,
            atlas.walls.grid.positions(
                nodes_within(sheet.moved(sheet.patches[patch].own, patch), atlas.walls.grid)
            ),
        )
        depth = self.depth(self._car)
        order = np.argsort(-depth, kind="stable")
        self._car, self._room = self._car[order], np.minimum(clearances(atlas.walls, self._car), depth)[order]
        self.waiting = self._waiting_places(atlas, level)
        """(n, 2), nearest to the door first."""

    def depth(self, points: np.ndarray) -> np.ndarray:
        """How far (n, 2) points of the car's patch lie inside its door."""
        return offsets_from(self._line, points + self._shift, 0.0)[0]

    def in_car(self, taken: np.ndarray, radius: float) -> np.ndarray | None:
        """The free spot that is furthest in, or None. `taken` has rows of x, y and radius."""
        spots = self._car[self._room >= radius + 0.02]
        gaps = (np.linalg.norm(spots[:, None] - taken[:, :2], axis=2) - taken[:, 2]).min(
            axis=1, initial=np.inf
        ) - radius
        for gap in _CAR_GAPS:
            found = _spread(spots[gaps >= gap], 2 * radius + gap, self._capacity - len(taken))
            if len(found) >= self._capacity - len(taken):
                break
        return found[0] if len(found) else None

    def _waiting_places(self, atlas: Atlas, level: int) -> np.ndarray:
        line, sheet, radius = self._line, atlas.site.sheet, float(atlas.passages.radii[0])
        assert sheet is not None
        before = np.array([line["x"] - 0.4 * line["normal_x"], line["y"] - 0.4 * line["normal_y"]])
        window = Window(atlas.routes.grid, before, _WAITING_RANGE)
        free = window.cut(atlas.without_doors.free[0])
        walk = window.walk_from(before, free, np.ones(free.shape, np.float32))
        nodes = nodes_within(sheet.moved(sheet.patches[level].own.buffer(-radius - 0.05), level), window.grid)
        nodes = nodes[walk.flat[nodes] < UNREACHED]
        points = window.grid.positions(nodes[np.argsort(walk.flat[nodes], kind="stable")])
        # Nobody waits in front of a lift's door, any other door, or the end of a flight.
        ways = atlas.site.layout.joints[slice(*atlas.site.layout.patches["joints"][level])]
        for way in [*ways, *atlas.doors.lines[atlas.doors.lines["patch"] == level]]:
            dx, dy = (points - (way["x"], way["y"])).T
            across, aside = (
                dx * way["normal_x"] + dy * way["normal_y"],
                dx * way["normal_y"] - dy * way["normal_x"],
            )
            points = points[(abs(across) > LIFT_LANE) | (abs(aside) > way["half_length"] + radius)]
        return _spread(points, LIFT_WAITING_SPACING, len(points))


def _spread(points: np.ndarray, spacing: float, most: int) -> np.ndarray:
    """The first points that keep a distance from those before them."""
    chosen: list[np.ndarray] = []
    while len(points) and len(chosen) < most:
        chosen.append(points[0])
        points = points[np.hypot(*(points - points[0]).T) >= spacing - 1e-6]
    return np.reshape(chosen, (-1, 2))
