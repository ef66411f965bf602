"""Counting lines: two ends, or the name of a door or a flight."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.errors import InputError
from anticipate_cli.results.levels import EDGE_SLACK, index_of, on_surface
from anticipate_cli.results.run import Run

Line = tuple[float, float, float, float]
"""From x0, y0 to x1, y1."""


class CountingLine(NamedTuple):
    ends: Line
    surface: int = 0
    name: str = ""
    """Of its door or flight."""
    limited: bool = False
    """Whether its door or flight holds people back: by a cap, by its times, or for those who go first."""

    @property
    def label(self) -> str:
        return self.name or "({:g}, {:g}) to ({:g}, {:g})".format(*self.ends)

    def part_of(self, run: Run) -> Run:
        """The run on the surface that it lies on."""
        return on_surface(run, self.surface) if run.building else run


def named_lines(run: Run) -> list[CountingLine]:
    """The line of each door, and one across the middle of each flight. Of one surface, only its own."""
    whole = run.whole
    lines = [
        CountingLine(
            (*door.line[0], *door.line[1]),
            door.level,
            door.name,
            door.holds_back,
        )
        for door in whole.doors
    ]
    for flight in whole.building.flights if whole.building else ():
        (x0, y0), (x1, y1) = flight.middle
        lines.append(
            CountingLine(
                (x0, y0, x1, y1), flight.surface, whole.level_names[flight.surface], flight.flow < math.inf
            )
        )
    return [line for line in lines if run.part_of is None or line.surface == run.part_of.surface]


def lines_for(run: Run, given: Line | str) -> Iterator[CountingLine]:
    """What `--line` stands for. In a building, two ends give a line on each surface that lies under them."""
    if isinstance(given, str):
        yield _named(run, given)
    elif run.building is None:
        yield CountingLine(given, run.part_of.surface if run.part_of else 0)
    else:
        areas, segment = (
            [one.area for one in run.building.surfaces],
            shapely.LineString([given[:2], given[2:]]),
        )
        under = shapely.length(shapely.intersection(shapely.buffer(areas, EDGE_SLACK), segment))
        if not (surfaces := np.flatnonzero(under > 10 * EDGE_SLACK).tolist()):
            raise InputError(f"the line from {CountingLine(given).label} lies on none of its levels")
        yield from (CountingLine(given, surface) for surface in surfaces)


def _named(run: Run, name: str) -> CountingLine:
    lines = named_lines(run.whole)
    if not lines:
        raise InputError(f"--line takes four numbers, X0,Y0,X1,Y1 in metres, since it has no door {name!r}")
    line = lines[index_of("door or flight", name, [line.name for line in lines])]
    if run.part_of and line.surface != run.part_of.surface:
        raise InputError(
            f"{line.name!r} lies on {run.whole.level_names[line.surface]!r}, not on {run.part_of.name!r}"
        )
    return line
