"""Writing out stairwells as landings and flights."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from anticipate_cli.scenario.faults import Fault, Key, at, shortened
from anticipate_cli.scenario.language.building import MOST_LEVELS, Flight, Level, Stairwell
from anticipate_cli.scenario.language.places import Shape
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.section import listed
from anticipate_cli.scenario.reading.validation import validate


def without_stairwells(scenario: Scenario, sources: dict[Key, Key]) -> Scenario:
    """The same scenario with ordinary levels and stairs. `sources` gets the stairwell of each."""
    if not scenario.stairwells:
        return scenario
    parts: dict[str, Any] = {"levels": dict(scenario.levels or {}), "stairs": dict(scenario.stairs or {})}
    for name, stairwell in scenario.stairwells.items():
        with at("stairwells", name):
            storeys = _storeys(stairwell, scenario)
            for section, new, part in _parts(name, stairwell, storeys):
                if new in parts[section]:
                    raise Fault(f"its part {shortened(new)!r} has the name of another; rename one")
                parts[section][new], sources[section, new] = part, ("stairwells", name)
            if len(parts["levels"]) > MOST_LEVELS:
                raise Fault(f"with its landings there are over {MOST_LEVELS:,} levels, which is the limit")
            well = validate(Shape, {"polygon": _strip(stairwell, 0, _depth(stairwell))})
        for storey, _ in storeys:
            level = parts["levels"][storey]
            obstacles = (*(shape for _, shape in listed(level.obstacles)), well)
            parts["levels"][storey] = level.model_copy(update={"obstacles": obstacles})
    return scenario.model_copy(update=parts | {"stairwells": None})


def _storeys(stairwell: Stairwell, scenario: Scenario) -> list[tuple[str, float]]:
    """The names and elevations of its levels, from the bottom up."""
    levels, found = list((scenario.levels or {}).items()), []
    for written in stairwell.levels:
        with at("levels"):
            name, level = levels[scenario.level_number(written)]
        found.append((name, level.elevation))
    if len(found) < 2:
        raise Fault(f"a stairwell needs at least two levels, but has only {found[0][0]!r}", "levels")
    found.sort(key=lambda storey: storey[1])
    for (lower, low), (upper, high) in pairwise(found):
        if low == high:
            same = "is listed twice" if lower == upper else f"has the same elevation as {lower!r}"
            raise Fault(f"level {upper!r} {same}", "levels")
    return found


def _parts(name: str, stairwell: Stairwell, storeys: list[tuple[str, float]]) -> list[tuple[str, str, Any]]:
    """The section, the name and the keys of each landing and each flight."""
    (first, second), run = np.array(stairwell.edge), np.array(stairwell.run)
    across = (second - first) * stairwell.flight_width / np.hypot(*(second - first))
    up, back = np.array([first, first + across]), np.array([second - across, second])
    floor, parts = (
        {"polygon": _strip(stairwell, np.hypot(*run), _depth(stairwell))},
        list[tuple[str, str, Any]](),
    )

    def flight(*ends: tuple[str, np.ndarray], flow: float | None = None) -> Flight:
        lower, upper = ({"level": level, "edge": _points(edge)} for level, edge in ends)
        return validate(Flight, {"from": lower, "to": upper, "flow": flow, "part_of": name})

    for (lower, low), (upper, high) in pairwise(storeys):
        landing = f"{name}-above-{lower}"
        parts += [
            (
                "levels",
                landing,
                validate(Level, {"elevation": round((low + high) / 2, 9), "walkable": floor}),
            ),
            ("stairs", f"{name}-from-{lower}", flight((lower, up), (landing, up + run))),
            (
                "stairs",
                f"{name}-to-{upper}",
                flight((landing, back + run), (upper, back), flow=stairwell.flow),
            ),
        ]
    return parts


def _depth(stairwell: Stairwell) -> float:
    """Metres from the edge to the far side of the landing."""
    return math.hypot(*stairwell.run) + (stairwell.landing or stairwell.flight_width)


def _strip(stairwell: Stairwell, near: float, far: float) -> list[list[float]]:
    """The corners of the part of the well between two distances from its edge."""
    edge, along = np.array(stairwell.edge), np.array(stairwell.run) / math.hypot(*stairwell.run)
    return _points(np.vstack([edge + near * along, edge[::-1] + far * along]))


def _points(xy: np.ndarray) -> list[list[float]]:
    return list((xy.round(6) + 0.0).tolist())
