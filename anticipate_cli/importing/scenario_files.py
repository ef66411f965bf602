"""The commented scenario of an import, and the files of shapes beside it."""

import json
import math
import re
import textwrap
from pathlib import Path

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.layout import Level, SimulatedBuilding
from anticipate_cli.network.areas import polygons_of

_PRECISION = 1e-4
"""Metres."""
_AREA_PER_PERSON = 20.0
_PEOPLE = (3, 30)


def picture_beside(scenario: Path) -> Path:
    return scenario.with_name(f"{scenario.stem}-import.png")


def scenario_files(layout: SimulatedBuilding, scenario: Path, command: str) -> dict[Path, str]:
    """The text of each file, the scenario last.

    Args:
        layout: What was understood.
        scenario: Where the scenario will stand.
        command: The command line, which the scenario's first comment records.
    """
    files: dict[Path, str] = {}
    has_levels = len(layout.levels) > 1

    def beside(level: Level, part: str, shape: Geometry) -> str:
        name = re.sub(r"\W+", "-", level.storey.name).strip("-").lower()[:40]
        path = scenario.with_name(f"{scenario.stem}-{f'{name}-' * has_levels}{part}.wkt")
        if path in files:
            path = path.with_stem(f"{path.stem}-{len(files)}")
        files[path] = f"{_wkt(shape)}\n"
        return f"file: {_quoted(path.name)}"

    def on(level: Level) -> str:
        return f"level: {_quoted(level.storey.name)}, " * has_levels

    lines = [
        *_comment(f"Made by: {command}"),
        *_comment(
            f"Compare {picture_beside(scenario).name} with the plan. Lengths are in metres, times in seconds."
        ),
        f"duration: {_duration(layout)}  # at most; the run ends when all are out",
        "model:",
        "  preset: calibrated  # the one for real places",
    ]
    hint = "# to widen a door, add a shape that reaches well past both faces of its wall"
    if not has_levels:
        lines += [
            "geometry:",
            f"  walkable:  {hint}",
            f"    - {beside(layout.levels[0], 'floor', layout.levels[0].floor)}",
        ]
    else:
        lines.append(f"levels:  {hint}")
        for level in layout.levels:
            floor = _up_to_the_edges(level, layout)
            is_plain = level.storey.is_landing and floor.geom_type == "Polygon" and not floor.interiors
            shape = (
                f"polygon: {_corners(planar.opened(floor, 0.03), 0.004)}"
                if is_plain
                else beside(level, "floor", floor)
            )
            elevation = round(level.storey.elevation, 3) + 0.0
            lines.append(
                f"  {_quoted(level.storey.name)}: {{elevation: {elevation}, walkable: [{{{shape}}}]}}"
            )
        lines += _flights(layout)
    if slow := [level for level in layout.levels if not level.stairs.is_empty]:
        lines.append("zones:  # stairs that lead to no other level are walked at half speed")
        for number, level in enumerate(slow, 1):
            name = f"steps-{number}" if has_levels else "stairs"
            lines.append(
                f"  {name}: {{{on(level)}{beside(level, 'stairs', level.stairs)}, speed_factor: 0.5}}"
            )
    lines.append("targets:")
    for level in layout.levels:
        lines += [
            f"  {key}: {{{on(level)}polygon: {_corners(area)}, exit: true}}"
            for key, area in level.exits.items()
        ]
    lines.append("agents:  # put your own people here")
    for level in (level for level in layout.storeys if not level.start.is_empty):
        count = min(max(round(level.floor.area / _AREA_PER_PERSON), _PEOPLE[0]), _PEOPLE[1])
        name = _quoted(level.storey.name)
        lines += [
            *([f"  - name: {name}", f"    level: {name}"] if has_levels else ["  - name: example"]),
            f"    count: {max(1, min(count, int(level.start.area)))}",
            f"    region: {{{beside(level, 'start', level.start)}}}  # all the floor that has a way out",
            f"    target: [{', '.join(_exits_from(level, layout))}]  # each takes the quickest",
        ]
    return files | {scenario: "\n".join(lines) + "\n"}


def _duration(layout: SimulatedBuilding) -> int:
    """Time to walk each storey's length four times, which allows for detours, and to climb at 0.1 m/s."""
    walk = sum(planar.span(level.floor) for level in layout.storeys) / 20
    return 60 * math.ceil(1 + walk + np.ptp([level.storey.elevation for level in layout.levels]) / 6)


def _up_to_the_edges(level: Level, layout: SimulatedBuilding) -> Geometry:
    """The floor reaches a little under each flight, so that rounding cannot part them."""
    name = level.storey.name
    ends = [f.ends[f.levels.index(name)] for f in layout.flights.values() if name in f.levels]
    return planar.united([level.floor, *(end.strip(-0.01, 0.01) for end in ends)])


def _flights(layout: SimulatedBuilding) -> list[str]:
    lines = []
    for kind in ("stairs", "ramps"):
        flights = {name: flight for name, flight in layout.flights.items() if flight.kind == kind}
        lines += [f"{kind}:  # each is the surface between two edges"] if flights else []
        for name, flight in flights.items():
            lines.append(f"  {name}:")
            for key, level, edge in zip(
                ("from", "to"), flight.levels, (flight.foot, flight.head), strict=True
            ):
                lines.append(f"    {key}: {{level: {_quoted(level)}, edge: {(edge + 0.0).tolist()}}}")
    return lines


def _exits_from(start: Level, layout: SimulatedBuilding) -> list[str]:
    """Those on the levels that flights join to this one."""
    names = [level.storey.name for level in layout.levels]
    links = [list(map(names.index, flight.levels)) for flight in layout.flights.values()]
    (group,) = (
        group for group in planar.groups(len(names), links) if names.index(start.storey.name) in group
    )
    return [name for index in group for name in layout.levels[index].exits]


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else "?" for letter in text)
    return [
        f"# {line}" for line in textwrap.wrap(printable, 108, break_long_words=False, break_on_hyphens=False)
    ]


def _quoted(name: str) -> str:
    """Unless YAML cannot take it for a number, a date or a word such as `no`."""
    is_plain = re.fullmatch(r"[^\W\d][\w.-]{5,}", name)
    return name if is_plain else json.dumps(name, ensure_ascii=False)


def _corners(area: Geometry, tolerance: float = 0.005) -> str:
    ring = area.simplify(tolerance).exterior.coords[:-1]
    return json.dumps([[round(x, 3) + 0.0, round(y, 3) + 0.0] for x, y in ring])


def _wkt(shape: Geometry) -> str:
    return str(
        shapely.to_wkt(polygons_of(shapely.set_precision(shape.simplify(5 * _PRECISION), _PRECISION)), 4)
    )
