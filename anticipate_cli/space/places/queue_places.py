"""Where the people in a queue stand."""

import math

import numpy as np
import shapely

from anticipate_cli.constants import QUEUE_GAP, QUEUE_HEAD_DISTANCE, SERVED_DENSITY
from anticipate_cli.scene import Target
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.grids.walls import clearances, is_clear_between
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import look_up

_TURNS = np.exp(2j * np.pi * np.arange(24) / 24)
_PASSING_ROOM = 0.9
"""Metres. A queue would rather keep this far from walls, from other queues and from the way out."""


class QueuePlaces:
    """Places along a drawn line. Beyond its end, or without one, the queue grows by one place at a time.

    It goes straight on where it can, and turns to keep off walls, itself, and the places in `keep_clear`.
    """

    def __init__(
        self,
        atlas: Atlas,
        route: int,
        radius: float,
        target: Target,
        origin: np.ndarray,
        keep_clear: np.ndarray,
    ) -> None:
        """`route` leads to the target, and people come from about `origin`.

        Points are in the engine's coordinates.
        """
        self._atlas, self._route, self._radius, self._keep_clear = atlas, route, radius, keep_clear @ [1, 1j]
        self._spacing = 2 * radius + QUEUE_GAP
        sheet = atlas.site.sheet
        self._floor = sheet.moved(sheet.patches[target.level].own, target.level) if sheet else atlas.site.area
        # Those who are served stand round a target that is too small to hold them.
        overflow = math.sqrt((target.servers - 1) / SERVED_DENSITY / math.pi) - math.sqrt(
            shapely.area(target.shape) / math.pi
        )
        self._served_within = max(overflow, 0.0)
        if target.queue is not None:
            line = atlas.site.moved(target.queue, target.level)
            drawn = shapely.line_interpolate_point(line, np.arange(0, line.length + 1e-9, self._spacing))
            self._places = (shapely.get_coordinates(drawn) @ [1, 1j]).tolist()
            self._heading = np.diff(shapely.get_coordinates(line)[-2:] @ [1, 1j])[0]
        else:
            self._places, self._heading = self._head(origin @ [1, 1j])

    def __getitem__(self, number: int) -> np.ndarray:
        while len(self._places) <= number:
            self._grow()
        return np.array([self._places[number].real, self._places[number].imag])

    def _head(self, origin: complex) -> tuple[list[complex], complex]:
        routes = self._atlas.routes
        distance = routes.distance.whole(self._route, routes.grid)
        nodes = np.flatnonzero(abs(distance - self._served_within - QUEUE_HEAD_DISTANCE) < routes.grid.cell)
        xy = routes.grid.positions(
            nodes if len(nodes) else np.array([np.where(distance < UNREACHED, distance, -np.inf).argmax()])
        )
        points = xy @ [1, 1j]
        nearness = abs(points - origin)
        best = int(
            (self._crowding(points, []) + (nearness - nearness.min()) / (np.ptp(nearness) + 1)).argmin()
        )
        toward = look_up(routes.distance, np.array([self._route]), routes.grid, xy[best : best + 1])[0, 1:]
        return [points[best]], -(toward @ [1, 1j])

    def _grow(self) -> None:
        last, walls = self._places[-1], self._atlas.walls
        steps = self._spacing * _TURNS * np.exp(1j * np.angle(self._heading))
        points = last + steps
        price = (1 - _TURNS.real) + self._crowding(points, self._places[:-2])
        price += 0.5 * self._crowding(points + steps, self._places[:-2])
        price += 100 * (abs(points[:, None] - np.array(self._places[-3:])).min(axis=1) < 0.99 * self._spacing)
        for turn, point in enumerate(points):
            price[turn] += 1000 * (
                not is_clear_between(walls, last.real, last.imag, point.real, point.imag, self._radius)
            )
        # A queue stays on its level, and goes through no one-way door by which it could not move up.
        walks = self._walks(np.r_[last, points])
        price += 1000 * (walks[1:] > walks[0] + 2 * self._spacing)
        price += 1000 * ~shapely.intersects_xy(self._floor, points.real, points.imag)
        best = int(price.argmin())
        self._heading = steps[best]
        self._places.append(points[best] if price[best] < 1000 else last)

    def _walks(self, points: np.ndarray) -> np.ndarray:
        """How far it is from each point to the servers."""
        xy, routes = np.column_stack([points.real, points.imag]), self._atlas.routes
        return look_up(routes.distance, np.full(len(xy), self._route), routes.grid, xy)[:, 0]

    def _crowding(self, points: np.ndarray, own: list[complex]) -> np.ndarray:
        """From 0 for a point with passing room all round, to about 3 for one in the way."""
        xy, to_servers = np.column_stack([points.real, points.imag]), self._walks(points)
        others = np.r_[self._keep_clear, own, np.inf]
        to_walls, to_others = clearances(self._atlas.walls, xy), abs(points[:, None] - others).min(axis=1)
        shortfall = np.maximum(
            1 - np.array([to_walls, to_others, to_servers - self._served_within + 0.2]) / _PASSING_ROOM, 0
        )
        return np.array([1.0, 3.0, 3.0]) @ shortfall
