"""The short, commented scenario of an import, and the files beside it."""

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
from anticipate_cli.importing.names import UNOCCUPIED
from anticipate_cli.importing.section_files import HEADINGS, quoted, sections
from anticipate_cli.network.areas import polygons_of
from anticipate_cli.scenario.language.section import LONGEST

_PRECISION = 1e-4
"""Metres."""
_AREA_PER_PERSON = 10
"""Square metres, as is usual for offices."""
_LEAST_FLOW = 0.2
"""People a second."""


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
        return f"file: {quoted(path.name)}"

    lines = [
        *_comment(f"Made by: {command}"),
        *_comment(
            f"Compare {picture_beside(scenario).name} with the plan. Lengths are in metres, times in seconds."
        ),
        f"duration: {_duration(layout)}  # at most; the run ends when all are out",
        "model:",
        "  preset: calibrated  # the one for real places",
        "design: sfpe  # doors, stairs and exits pass no more than their design flows",
    ]
    if not has_levels:
        lines += [
            "geometry:",
            "  walkable:  # to widen a door, add a shape that reaches well past both faces of its wall",
            f"    - {beside(layout.levels[0], 'floor', layout.levels[0].floor)}",
        ]
    for section, items in sections(layout, beside).items():
        path = scenario.with_name(f"{scenario.stem}-{'exits' if section == 'targets' else section}.yaml")
        files[path] = "\n".join([*_comment(HEADINGS[section]), *items, ""])
        lines.append(f"{section}: {{file: {quoted(path.name)}}}")
    for level in (level for level in layout.storeys if not level.start.is_empty):
        beside(level, "start", level.start)
    lines += [
        "agents:  # put your own people here",
        "  - name: occupants",
        f"    rooms: {_occupied(layout)}  # names or uses, with * for any text; ! leaves rooms out",
        f"    area_per_person: {_AREA_PER_PERSON}  # m2; each room's load is rounded up",
        "    target: exits  # each takes the quickest",
    ]
    return files | {scenario: "\n".join(lines) + "\n"}


def _occupied(layout: SimulatedBuilding) -> str:
    """The patterns for all rooms but stairs and the like, unless there are no others."""
    uses = {room.use for level in layout.levels for room in level.rooms}
    left_out = [f"!{use}" for use in UNOCCUPIED if use in uses and uses - set(UNOCCUPIED)]
    return json.dumps(["*", *left_out] if left_out else "*")


def _duration(layout: SimulatedBuilding) -> int:
    """Time to walk each storey's length four times, to climb at 0.1 m/s, and for all to queue at one place.

    That place is the narrowest door, exit or flight, so that the time also suffices when the others are lost.
    """
    walk = sum(planar.span(level.floor) for level in layout.storeys) / 20
    climb = np.ptp([level.storey.elevation for level in layout.levels]) / 6
    people = sum(level.floor.area / _AREA_PER_PERSON + len(level.rooms) for level in layout.storeys)
    widths = [flight.ends[0].line.length for flight in layout.flights.values()]
    for level in layout.levels:
        widths += [door.width for door in level.doors]
        widths += [max(shapely.length(planar.edges(area.oriented_envelope))) for area in level.exits.values()]
    flow = max(min(widths) - 0.3, _LEAST_FLOW)
    return min(60 * math.ceil(1 + walk + climb + people / flow / 60), int(LONGEST))


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else "?" for letter in text)
    return [
        f"# {line}" for line in textwrap.wrap(printable, 108, break_long_words=False, break_on_hyphens=False)
    ]


def _wkt(shape: Geometry) -> str:
    return str(
        shapely.to_wkt(polygons_of(shapely.set_precision(shape.simplify(5 * _PRECISION), _PRECISION)), 4)
    )
