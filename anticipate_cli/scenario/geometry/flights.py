"""The surfaces of flights and lift cars, from what was written."""

import math
from pathlib import Path

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import Kind, Line
from anticipate_cli.scenario.faults import Fault, Mark, at, coordinates
from anticipate_cli.scenario.geometry.shapes import read_shape
from anticipate_cli.scenario.language import building

FLIGHT_GAP = 0.1
"""Metres between the edge of a flight and its floor that count as a slip in the drawing."""
LIFT_GAP = 0.35
"""The same for a lift, whose car may be drawn behind the wall of its shaft."""
LEAST_RISE = 0.01
"""Metres."""
_STEEPEST = 60.0
"""Degrees. Anything steeper is a ladder."""
_SHORTEST_SIDE = 0.05
"""Metres."""


def matched_edges(written: building.Flight) -> tuple[Line, Line]:
    """The two edges, the second turned so that the sides do not cross. They must make a convex flight."""
    first, second = (np.round(end.edge, 6) + 0.0 for end in written.ends.values())
    for other in (second, second[::-1]):
        corners = np.vstack([first, other[::-1]])
        sides = np.roll(corners, -1, axis=0) - corners
        (x, y), lengths = sides.T, np.hypot(*sides.T)
        turns = (x * np.roll(y, -1) - y * np.roll(x, -1)) / np.maximum(lengths * np.roll(lengths, -1), 1e-12)
        if lengths[1::2].min() >= _SHORTEST_SIDE and ((turns > 0.01).all() or (turns < -0.01).all()):
            return _line(first), _line(other)
    raise Fault(
        f"its edges, at {coordinates(first.mean(0))} and {coordinates(second.mean(0))}, must face each other "
        "as two opposite sides of a convex four-sided surface. A flight is straight: "
        "for a turn, join two by a landing",
        marks=[Mark(shapely.MultiLineString([first, second]), "edges that do not face each other")],
    )


def footprint(edges: tuple[Line, Line]) -> Geometry:
    """A flight seen from above."""
    return shapely.Polygon([*edges[0], *edges[1][::-1]])


def check_slope(kind: Kind, edges: tuple[Line, Line], rise: float, levels: list[str]) -> None:
    """Refuse a flight that nobody could climb, and stairs that do not rise."""
    middles = np.mean(edges, axis=1)
    run, marks = math.dist(*middles), [Mark(footprint(edges), "impossible slope")]
    way = (
        f"from level {levels[0]!r} at {coordinates(middles[0])} to {levels[1]!r} at {coordinates(middles[1])}"
    )
    if kind == "stairs" and abs(rise) < LEAST_RISE:
        raise Fault(
            f"they do not rise, {way}. Check each `elevation`; a level link is one of the `ramps`",
            marks=marks,
        )
    if (slope := math.degrees(math.atan2(abs(rise), run))) > _STEEPEST:
        raise Fault(
            f"rises {abs(rise):g} m over a run of {run:.3g} m, {way}. That is {slope:.0f} degrees, and "
            f"the limit is {_STEEPEST:g}. Check the edges and each `elevation`",
            marks=marks,
        )


def read_car(written: building.Lift, folder: Path) -> tuple[Geometry, Line]:
    """The floor of a lift's car, and its door moved onto the nearest side of it."""
    with at("car"):
        car = read_shape(written.car, folder)
        if car.geom_type != "Polygon":
            raise Fault("must be in one piece; each lift has one car")
    ring, ends = shapely.get_coordinates(car.exterior.simplify(1e-4)), shapely.points(written.door)
    sides = shapely.linestrings(np.stack([ring[:-1], ring[1:]], axis=1))
    misses = shapely.distance(sides[:, None], ends)
    side = misses.sum(axis=1).argmin()
    door = shapely.get_coordinates(shapely.shortest_line(sides[side], ends))[::2].round(6) + 0.0
    if misses[side].max() > LIFT_GAP + 1e-6 or math.dist(*door) < 0.7 * math.dist(*written.door):
        raise Fault(
            f"must lie along one side of the car, but runs from {coordinates(written.door[0])} to "
            f"{coordinates(written.door[1])}",
            "door",
            marks=[Mark(car, "the car"), Mark(shapely.LineString(written.door), "its door")],
        )
    return car, _line(door)


def _line(ends: np.ndarray) -> Line:
    (x0, y0), (x1, y1) = ends.tolist()
    return (x0, y0), (x1, y1)
