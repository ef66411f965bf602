"""Checking the options of analyses, whether they come from the command line or from a script."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from anticipate_cli.analysis.crowding.service import SCALES
from anticipate_cli.analysis.inputs.floors import floor_from
from anticipate_cli.analysis.inputs.lines import Line
from anticipate_cli.analysis.inputs.tracks import Rectangle
from anticipate_cli.errors import InputError

LEAST = {
    "cell": 0.01,
    "lane_width": 0.01,
    "trim": 0.0,
    "fps": 0.001,
    "density_limit": 0.1,
    "speed_limit": 0.0,
}
LARGEST = 1e9


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def checked(options: Mapping[str, Any], several_areas: bool = False) -> dict[str, Any]:
    """The options as the analyses take them. Checking them twice changes nothing."""
    readers: dict[str, Callable[[Any], Any]] = {
        "area": _areas if several_areas else _one_area,
        "line": _lines,
        "unit": str,
        "level": str,
        "scale": _scale,
        "floor": floor_from,
    }
    found: dict[str, Any] = {
        name: readers[name](value) if name in readers else _number(name, value)
        for name, value in options.items()
    }
    if found.get("start", -math.inf) >= found.get("end", math.inf):
        raise InputError(f"--start ({found['start']:g}) must come before --end ({found['end']:g})")
    return found


def _number(name: str, value: Any) -> float:
    try:
        number = math.nan if isinstance(value, bool | np.bool_) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not abs(number) < LARGEST:
        raise InputError(f"{flag(name)} must be a number below {LARGEST:g} in size, not {value!r}")
    if number < LEAST.get(name, -math.inf):
        raise InputError(f"{flag(name)} must be at least {LEAST[name]:g}, not {number:g}")
    return number


def _scale(value: Any) -> str:
    if (name := str(value).strip().lower()) not in SCALES:
        raise InputError(f"--scale must be {' or '.join(SCALES)}, not {value!r}")
    return name


def _corners(name: str, value: Any) -> Line:
    try:
        # These have no order, or would give other numbers than they hold.
        if isinstance(value, set | frozenset | bytes | Mapping):
            raise TypeError
        parts = value.strip(" []()").replace(",", " ").split() if isinstance(value, str) else value
        x0, y0, x1, y1 = (_number(name, part) for part in parts)
    except (TypeError, ValueError):
        raise InputError(f"{flag(name)} takes four numbers, X0,Y0,X1,Y1 in metres, not {value!r}") from None
    return x0, y0, x1, y1


def _area(value: Any) -> Rectangle:
    x0, y0, x1, y1 = _corners("area", value)
    if x0 == x1 or y0 == y1:
        raise InputError(f"--area takes opposite corners, X0,Y0,X1,Y1, and {value!r} encloses nothing")
    return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)


def _areas(value: Any) -> list[Rectangle]:
    return [_area(item) for item in _one_or_several(value)]


def _one_area(value: Any) -> Rectangle:
    areas = _areas(value)
    if len(areas) != 1:
        raise InputError(f"this analysis takes one --area, not {len(areas)}")
    return areas[0]


def _one_or_several(value: Any) -> Sequence[Any]:
    """Each item is text or a sequence that holds four numbers."""
    several = isinstance(value, list | tuple) and all(
        len(item.replace(",", " ").split()) > 1 if isinstance(item, str) else isinstance(item, Sequence)
        for item in value
    )
    return value if several else [value]


def _lines(value: Any) -> list[Line | str]:
    is_list = isinstance(value, list | tuple) and any(map(_is_name, value))
    items = value if is_list and not _are_four_numbers(value) else _one_or_several(value)
    lines = [item if _is_name(item) else _corners("line", item) for item in items]
    if any(not isinstance(line, str) and line[:2] == line[2:] for line in lines):
        raise InputError("--line takes two different ends, X0,Y0,X1,Y1")
    return lines


def _is_name(value: Any) -> bool:
    """Text, unless it is a list of numbers. A door may be called 1."""
    parts = value.strip(" []()").replace(",", " ").split() if isinstance(value, str) else []
    return len(parts) == 1 or not all(map(_is_number, parts))


def _are_four_numbers(items: Sequence[Any]) -> bool:
    return len(items) == 4 and all(map(_is_number, items))


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError):
        return False
    return True
