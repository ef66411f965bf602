"""The doors, necks, flights and exits of a run, with their widths, and who passes them when."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.analysis.egress.plan import floor_of, nearest_room, network_of, rooms_of
from anticipate_cli.analysis.inputs.ends import last_spots
from anticipate_cli.design import SFPE, Design
from anticipate_cli.errors import InputError
from anticipate_cli.network.exits import ExitOpening, exit_openings
from anticipate_cli.network.portals import Portal
from anticipate_cli.results.run import Run

_PROBE = 0.5
"""Metres from a neck at which the rooms that name it are looked for."""


class Opening(NamedTuple):
    """A place on the way out whose width limits the flow."""

    name: str
    kind: str
    """door, neck, stairs, ramp, escalator or exit."""
    number: int
    """Its index among the network's portals, the building's flights, or the targets."""
    level: int
    """The surface that it lies on. For a flight, the higher of the two levels that it joins."""
    shape: Geometry
    """The line across it, or the area of an exit."""
    width: float
    """The clear width, m. NaN for an exit that is only a point."""
    cap: float = math.inf
    """The flow to which the scenario has limited this door or flight, people per second."""
    lost: bool = False

    @property
    def xy(self) -> tuple[float, float]:
        middle = self.shape.centroid
        return middle.x, middle.y

    @property
    def is_portal(self) -> bool:
        return self.kind in ("door", "neck")

    def design_flow(self, design: Design) -> float:
        """What the rule allows, in people per second. It says nothing of a point, or of steps that move."""
        has_rule = math.isfinite(self.width) and self.kind != "escalator"
        return design.flow(self.width, self.kind) if has_rule else math.inf


class Passing(NamedTuple):
    """The passages of one opening, both ways together and in order of time."""

    person: np.ndarray
    """Rows of `Run.agents`. A helper may pass several times."""
    time: np.ndarray


def rule_of(run: Run) -> Design:
    """The design flows that were in force or, without any, those of the SFPE Handbook."""
    return run.design or SFPE


def openings_of(run: Run) -> list[Opening]:
    """The doors, the necks, the flights, and each separate part of an exit, in that order."""
    portals = network_of(run).portals
    doors = [
        Opening(
            door.name,
            "door",
            n,
            door.level,
            shapely.LineString(door.line),
            portal.width,
            door.flow,
            door.lost,
        )
        for n, (door, portal) in enumerate(zip(run.doors, portals, strict=False))
    ]
    necks = {n: portal for n, portal in enumerate(portals) if portal.kind == "neck"}
    return [*doors, *_necks(run, necks), *_flights(run), *_exits(run)]


def _necks(run: Run, necks: dict[int, Portal]) -> Iterator[Opening]:
    if not necks:
        return
    rooms, levels = rooms_of(run), np.array([neck.level for neck in necks.values()])
    middles = np.mean([neck.line for neck in necks.values()], axis=1)
    normals = np.array([neck.normal for neck in necks.values()])
    sides = np.transpose(
        [nearest_room(rooms, levels, middles + way * _PROBE * normals, 2) for way in (-1, 1)]
    )
    for (number, neck), beside in zip(necks.items(), sides.tolist(), strict=True):
        names = [rooms[room].name for room in sorted(set(beside)) if room >= 0]
        where = (
            f" between {names[0]} and {names[1]}" if len(names) > 1 else "".join(f" in {n}" for n in names)
        )
        yield Opening(f"neck{where}", "neck", number, neck.level, shapely.LineString(neck.line), neck.width)


def _flights(run: Run) -> Iterator[Opening]:
    for number, flight in enumerate(run.building.flights if run.building else ()):
        assert run.building is not None
        own, top = run.building.surfaces[flight.surface], flight.levels[run.building.rise(flight) > 0]
        line = shapely.LineString(flight.middle)
        yield Opening(own.name, own.kind, number, top, line, flight.width, flight.flow, own.lost)


def _exits(run: Run) -> Iterator[Opening]:
    for number, target in enumerate(run.targets):
        if target.exit and target.shape is not None:
            parts = exit_openings(target, floor_of(run, target.level)) or [
                ExitOpening(target.shape, math.nan)
            ]
            for count, (shape, width) in enumerate(parts, 1):
                name = f"{target.name}, part {count}" if len(parts) > 1 else target.name
                yield Opening(name, "exit", number, target.level, shape, width, lost=target.lost)


def passings(run: Run, openings: list[Opening]) -> list[Passing]:
    """Who passes each of the openings, from what the engine recorded. No frames are read.

    Raises:
        InputError: The run has no such record.
    """
    if run.network is None:
        raise InputError(
            "it does not record who passes where: it is a recording, or a result of release 0.1 or 0.2. "
            "Run its scenario again, or count at a line with `analyze flow`"
        )
    portals, flights, exits = _by_number(run, run.passages), _by_number(run, run.flight_passages), {}
    ends = shapely.points(last_spots(run).xy)
    for number in {one.number for one in openings if one.kind == "exit"}:
        parts = [n for n, one in enumerate(openings) if one.kind == "exit" and one.number == number]
        person = np.flatnonzero((run.agents["target"] == number) & np.isfinite(run.agents["t_arrival"]))
        person = person[np.argsort(run.agents["t_arrival"][person], kind="stable")]
        nearest = np.argmin([shapely.distance(openings[part].shape, ends[person]) for part in parts], axis=0)
        for index, part in enumerate(parts):
            exits[part] = Passing(person[nearest == index], run.agents["t_arrival"][person[nearest == index]])
    nobody = Passing(np.zeros(0, int), np.zeros(0))
    return [
        exits[n] if one.kind == "exit" else (portals if one.is_portal else flights).get(one.number, nobody)
        for n, one in enumerate(openings)
    ]


def _by_number(run: Run, table: np.ndarray) -> dict[int, Passing]:
    """Crossings between which someone stays at the line are one passage if their number is odd, else none."""
    rows = table[np.lexsort((table["time"], table["id"], table["portal"]))]
    firsts = np.flatnonzero(~rows["again"])
    rows = rows[firsts[np.diff(firsts, append=len(rows)) % 2 == 1]]
    rows = rows[np.lexsort((rows["time"], rows["portal"]))]
    numbers, starts = np.unique(rows["portal"], return_index=True)
    return {
        number: Passing(np.searchsorted(run.agents["id"], own["id"]), own["time"])
        for number, own in zip(numbers.tolist(), np.split(rows, starts)[1:], strict=True)
    }
