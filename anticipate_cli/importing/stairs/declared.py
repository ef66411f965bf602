"""Stairs that are known only in plan, as --flight gives them."""

import shlex
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from anticipate_cli.errors import InputError
from anticipate_cli.importing import planar
from anticipate_cli.importing.building import STEP, Building, Flight, Platform, Storey
from anticipate_cli.importing.exits import storey_named
from anticipate_cli.importing.options import Placed
from anticipate_cli.importing.stairs.joining import REACH
from anticipate_cli.importing.stairs.landings import landing_between
from anticipate_cli.importing.walls.lines import NARROWEST_WAY

_WIDEST = 100.0


def with_declared_stairs(building: Building, declared: tuple[Placed, ...]) -> Building:
    """Each rises from its storey to the next or, if it names none, wherever both its ends are at a floor."""
    for numbers, name in declared:
        flag, flights = f"--flight {','.join(f'{n:.10g}' for n in numbers)}", _flights(numbers)
        pairs = list(pairwise(building.storeys))
        if name is not None:
            pairs = [pair for pair in pairs if pair[0] is storey_named(building.storeys, name)]
        if not pairs:
            raise InputError(f"{flag} has no storey above to lead to; name a plan for each, the lowest first")
        foot, head = flights[0].ends[0].strip(0, REACH), flights[-1].ends[1].strip(0, REACH)
        if not (pairs := [(a, b) for a, b in pairs if a.floor.intersects(foot) and b.floor.intersects(head)]):
            raise InputError(f"{flag} does not lead from the floor of one storey to that of the next")
        for lower, upper in pairs:
            building = with_stairs(building, flights, lower, upper)
    return building


def _flights(numbers: tuple[float, ...]) -> list[Flight]:
    *points, width = numbers
    lines = shapely.linestrings(np.reshape(points, (-1, 2, 2)))
    if not NARROWEST_WAY <= width <= _WIDEST or shapely.length(lines).min() < NARROWEST_WAY:
        raise InputError(
            f"a --flight must be {NARROWEST_WAY:g} to {_WIDEST:g} m wide, and at least as long as the first"
        )
    sides = [np.outer([-0.5, 0.5], planar.frame(line)[2]) * width for line in lines]
    return [
        Flight(side + line.coords[0], side + line.coords[1], 0, 0)
        for line, side in zip(lines, sides, strict=True)
    ]


def flag_for(flights: list[Flight], lower: Storey) -> str:
    """The flag that declares these flights."""
    points = np.ravel([[flight.foot.mean(axis=0), flight.head.mean(axis=0)] for flight in flights])
    numbers = ",".join(f"{n:.2f}" for n in (*points, flights[0].ends[0].line.length))
    return f"--flight {shlex.quote(f'{lower.name}:{numbers}')}"


def landings_of(flights: list[Flight]) -> list[shapely.Geometry]:
    return [landing_between(one.ends[1], other.ends[0]) for one, other in pairwise(flights)]


def with_stairs(building: Building, flights: list[Flight], lower: Storey, upper: Storey) -> Building:
    """Add flights that follow one another, in place of any that they overlap. Each rises by its length."""
    walked = np.cumsum([0, *(np.hypot(*flight.run) for flight in flights)])
    z = (lower.elevation + (upper.elevation - lower.elevation) * walked / walked[-1]).tolist()
    flights = [replace(flight, bottom=z[n], top=z[n + 1]) for n, flight in enumerate(flights)]
    landings = [Platform(area, height) for area, height in zip(landings_of(flights), z[1:], strict=False)]
    well = planar.united([*(flight.footprint for flight in flights), *(landing.area for landing in landings)])

    def is_replaced(area: shapely.Geometry, height: float) -> bool:
        return z[0] + STEP < height < z[-1] - STEP and area.intersection(well).area > 0.2 * area.area

    def around_the_well(storey: Storey) -> Storey:
        # Of the stairs that the plan shows, only those stay marked that no flight accounts for.
        marks = [part for part in planar.parts(storey.stairs) if not part.intersects(well)]
        return replace(storey, floor=planar.united([storey.floor - well]), stairs=planar.united(marks))

    return replace(
        building,
        storeys=tuple(
            around_the_well(s) if s.name in (lower.name, upper.name) else s for s in building.storeys
        ),
        flights=(
            *(f for f in building.flights if not is_replaced(f.footprint, (f.bottom + f.top) / 2)),
            *flights,
        ),
        platforms=(*(platform for platform in building.platforms if not is_replaced(*platform)), *landings),
    )
