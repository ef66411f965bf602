"""Generated layouts with doors, levels, flights and lifts. They are drawn along the axes, and then turned."""

import cmath
import math
from collections import defaultdict
from typing import Any

from validation.everyday.parts import Place, Section, xy

_POINTS = {"point", "center", "run", "one_way", "edge", "line", "door", "queue", "polygon", "positions"}
"""The keys whose values are a point, a vector or a list of points."""


class Layout(Place):
    """A place with any further sections, as in `layout["doors"]["gate"] = {...}`."""

    def __init__(self, duration: float) -> None:
        super().__init__(duration)
        self._sections: dict[str, Any] = defaultdict(dict)
        self.degrees = 0.0
        """By how much the whole is turned about the origin."""

    def __getitem__(self, section: str) -> Section:
        return self._sections[section]

    def __setitem__(self, section: str, value: Any) -> None:
        self._sections[section] = value

    def scenario(self, name: str, seed: int) -> Section:
        own = {key: section for key, section in self._sections.items() if section}
        return _turned(super().scenario(name, seed) | own, cmath.exp(1j * math.radians(self.degrees)))


def line(x0: float, y0: float, x1: float, y1: float) -> list[list[float]]:
    return [xy(x0, y0), xy(x1, y1)]


def flight(start: str, first: list[list[float]], end: str, second: list[list[float]], **keys: Any) -> Section:
    """Stairs, a ramp or an escalator, from an edge on one level to an edge on another."""
    return {"from": {"level": start, "edge": first}, "to": {"level": end, "edge": second}, **keys}


def _turned(part: Any, turn: complex, is_points: bool = False) -> Any:
    """A copy of a part of a scenario. Rectangles become polygons."""
    if isinstance(part, dict):
        if "rectangle" in part and turn != 1:
            x0, y0, x1, y1 = part["rectangle"]
            part = {key: value for key, value in part.items() if key != "rectangle"}
            part["polygon"] = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
        return {key: _turned(value, turn, key in _POINTS) for key, value in part.items()}
    if not isinstance(part, list):
        return part
    if is_points and not isinstance(part[0], list):
        turned = complex(*part) * turn
        return [round(turned.real, 9), round(turned.imag, 9)]
    return [_turned(item, turn, is_points) for item in part]
