"""Refusing a building without room to walk: surfaces close above one another, and narrow flights."""

import math

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import Building, Flight, Lift, Surface
from anticipate_cli.scenario.faults import Fault, Key, Mark, coordinates

LEAST_HEADROOM = 1.0
"""Metres. People on surfaces that are closer in height would be in each other's way."""
_SLIVER = 0.01
"""An overlap that is narrower than so many metres is due to rounding."""
_SECTIONS = {
    "level": "levels",
    "stairs": "stairs",
    "ramp": "ramps",
    "escalator": "escalators",
    "lift": "lifts",
}


def key_of(surface: Surface) -> Key:
    """Where a surface is written in the scenario."""
    return _SECTIONS[surface.kind], surface.name


def check_widths(building: Building, radius: float) -> None:
    """Refuse a flight or the door of a lift that is too narrow for the smallest body, of this radius."""
    widths: list[tuple[Flight | Lift, float, Key]] = [
        (flight, flight.width, ()) for flight in building.flights
    ]
    widths += [(lift, math.dist(*lift.door), ("door",)) for lift in building.lifts]
    for part, width, key in widths:
        if width < 2 * radius - 1e-6:
            surface, level = building.surfaces[part.surface], part.levels[0]
            raise Fault(
                f"is {width:.2f} m wide, at {coordinates(surface.area.centroid.coords[0])} from level "
                f"{building.surfaces[level].name!r}, which is too narrow for anybody: "
                f"the smallest body is {2 * radius:.2f} m wide",
                *key_of(surface),
                *key,
                marks=[Mark(surface.area, "too narrow for anybody", level)],
            )


def check_headroom(building: Building, first: int = 0) -> None:
    """Raise a `Fault` if two surfaces, from number `first` on, come too close in height."""
    surfaces = building.surfaces
    parts: list[Flight | Lift] = [*building.flights, *building.lifts]
    meets = {part.surface: part.levels for part in parts}
    heights = [[surfaces[level].elevation for level in meets.get(n, [n])] for n in range(len(surfaces))]
    low, high = np.array([(min(own), max(own)) for own in heights]).T
    tree = shapely.STRtree([surface.area for surface in surfaces])
    for later in range(first, len(surfaces)):
        near = np.sort(tree.query(surfaces[later].area))
        apart = np.maximum(low[near] - high[later], low[later] - high[near])
        for earlier in near[(first <= near) & (near < later) & (apart < LEAST_HEADROOM - 1e-6)].tolist():
            shared = surfaces[later].area.intersection(surfaces[earlier].area, grid_size=1e-7)
            for part in shapely.get_parts(shared.buffer(-_SLIVER / 2, join_style="mitre")):
                if part.is_empty:
                    continue
                xy = shapely.get_coordinates(shapely.segmentize(part, max(part.length / 200, 0.1)))
                (floor, ceiling), (other_floor, other_ceiling) = (
                    (low[n], high[n])
                    if surfaces[n].kind == "lift"
                    else [building.heights(np.full(len(xy), n), xy)] * 2
                    for n in (later, earlier)
                )
                above, below = (
                    np.broadcast_to(gap, len(xy)) for gap in (floor - other_ceiling, other_floor - ceiling)
                )
                if (gap := max(above.min(), below.min(), 0.0)) < LEAST_HEADROOM - 1e-6:
                    level = meets.get(earlier, [earlier])[0]
                    spot = xy[np.maximum(above, below).argmin()]
                    raise _too_close(
                        surfaces[later], surfaces[earlier], gap, spot, part, level, surfaces[level].name
                    )


def _too_close(
    one: Surface, other: Surface, gap: float, spot: np.ndarray, shared: Geometry, level: int, name: str
) -> Fault:
    if one.kind == "level":
        cure = "Check each `elevation`, or cut one out of the other with `obstacles`"
    else:
        cure = (
            "Cut an opening into that level with `obstacles`"
            if other.kind == "level"
            else "Move one of them, or check each `elevation`"
        )
    whose = "" if other.kind == "level" else f", which meets level {name!r},"
    apart = "at the same height" if gap < 0.005 else f"only {gap:.2f} m apart in height"
    return Fault(
        f"overlaps {other.kind} {other.name!r}{whose} near {coordinates(spot)}, {apart}. "
        f"Surfaces above one another must be at least {LEAST_HEADROOM:g} m apart. {cure}",
        *key_of(one),
        marks=[Mark(shared, "no headroom", level)],
    )
