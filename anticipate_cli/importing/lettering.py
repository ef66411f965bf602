"""The names in the picture of an import, placed so that none hides another."""

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Flight
from anticipate_cli.importing.layout import Level
from anticipate_cli.plotting import style

_LETTER_WIDTH, _LINE_HEIGHT = 0.62, 1.2
"""In sizes of the font."""
_ROOM, _DOOR = 7.0, 5.5
"""Sizes of the font, in points."""
_DOOR_INK, _EXIT_INK, _STAIR_INK = "#9c3d00", "#14602f", "#6b5000"
_MOST_IN_THE_KEY = 120


def letter(ax: Axes, level: Level, flights: list[Flight], point: float) -> list[str]:
    """Write the names on a storey's panel. One that does not fit there gets a number instead.

    Args:
        ax: The panel, in metres.
        level: The storey.
        flights: Those that the panel shows.
        point: The metres that a typographic point covers.

    Returns:
        The key to the numbers.
    """
    page = _Page(ax, point, [door.opening.line.centroid.buffer(3 * point) for door in level.doors])
    for name, area in level.exits.items():
        page.beside(name, area.centroid, _ROOM, _EXIT_INK)
    for room in sorted(level.rooms, key=lambda room: room.outline.area):
        page.within(room.name, room.outline & level.floor)
    for name, flight in {flight.part_of: flight for flight in flights}.items():
        page.beside(name, flight.footprint.centroid, _DOOR, _STAIR_INK)
    for door in level.doors:
        page.beside(
            f"{door.name}, {door.width:.2f}\N{NO-BREAK SPACE}m", door.opening.line.centroid, _DOOR, _DOOR_INK
        )
    return page.key


class _Page:
    def __init__(self, ax: Axes, point: float, kept_free: list[Geometry]) -> None:
        self._ax, self._point = ax, point
        self._taken = shapely.bounds(np.array(kept_free, object)).reshape(-1, 4)
        self.key: list[str] = []

    def within(self, name: str, floor: Geometry) -> None:
        if not len(parts := planar.parts(floor)):
            return
        part = max(parts, key=shapely.area)
        widest = shapely.get_point(shapely.maximum_inscribed_circle(part, 0.05), 0)
        places = [place.coords[0] for place in (part.centroid, widest)]
        for size in (_ROOM, _DOOR):
            for text, half in self._wrappings(name, size):
                for place in np.array(places):
                    if part.covers(shapely.box(*place - half, *place + half)) and self._take(place, half):
                        self._write(text, place, size, style.INK)
                        return
        self.beside(name, widest, _DOOR, style.INK)

    def beside(self, name: str, thing: Geometry, size: float, colour: str) -> None:
        at = np.array(thing.coords[0])
        ways = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (0.7, 1), (-0.7, 1), (0.7, -1), (-0.7, -1)])
        for reach in (5, 14):
            for text, half in list(self._wrappings(name, size))[1:]:
                for place in at + ways * (half + reach * self._point):
                    if self._take(place, half):
                        line = np.array([at, np.clip(at, place - half, place + half)])
                        self._ax.plot(*line.T, color=colour, linewidth=0.4, zorder=3)
                        self._write(text, place, size, colour)
                        return
        if len(self.key) < _MOST_IN_THE_KEY:
            self.key.append(f"[{len(self.key) + 1}]\N{NO-BREAK SPACE}{name}")
            self._write(f"[{len(self.key)}]", at, _DOOR, colour)

    def _wrappings(self, name: str, size: float) -> Iterator[tuple[str, np.ndarray]]:
        """The name in ever shorter lines, and half the width and height that it then takes, in metres."""
        for letters in (30, 20, 13):
            lines = textwrap.wrap(name, letters, break_long_words=False, break_on_hyphens=False)
            extent = np.array([_LETTER_WIDTH * max(map(len, lines)), _LINE_HEIGHT * len(lines)])
            yield "\n".join(lines), extent * size * self._point / 2

    def _take(self, place: np.ndarray, half: np.ndarray) -> bool:
        """Claim a box, if it is free."""
        low, high = place - half, place + half
        if ((self._taken[:, :2] < high) & (self._taken[:, 2:] > low)).all(axis=1).any():
            return False
        self._taken = np.vstack([self._taken, [*low, *high]])
        return True

    def _write(self, text: str, place: Any, size: float, colour: str) -> None:
        halo = [withStroke(linewidth=1.8, foreground="white")]
        look: Any = {"size": size, "color": colour, "ha": "center", "va": "center", "path_effects": halo}
        self._ax.text(place[0], place[1], style.literal(text), zorder=4, in_layout=False, **look)
