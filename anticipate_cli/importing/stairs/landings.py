"""The landings of a building: the platforms at which flights end, and those that a plan only implies."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, STEP, Building, End, Flight, Platform, Storey

_LONGEST_LANDING = 2.5
"""Metres between two flights that are taken to follow one another."""
_TOUCH = 0.05


def may_share_a_landing(head: End, foot: End) -> bool:
    """Whether two ends are near, and neither lies behind the other."""
    between = (foot.edge - head.edge).mean(axis=0)
    slack = 1.0 if head.outward @ foot.outward > 0.7 else 0.0  # the flights of a U may be staggered
    is_facing = min(between @ head.outward, -between @ foot.outward) > -slack
    return bool(is_facing and head.line.distance(foot.line) < _LONGEST_LANDING)


def landing_between(head: End, foot: End) -> Geometry:
    """The least floor from one flight to the next at their full width: straight on, or in an L or U."""
    corners, turn = [*head.edge, *foot.edge], head.outward @ foot.outward
    if turn > 0.7:
        depth = min(head.line.length, foot.line.length) + max(np.subtract(corners, corners[0]) @ head.outward)
        corners += [c + head.outward * (depth - (c - corners[0]) @ head.outward) for c in list(corners)]
    elif turn > -0.7:
        reach = head.line.length + foot.line.length + _LONGEST_LANDING
        corners += list(shapely.get_coordinates(head.strip(0, reach) & foot.strip(0, reach)))
    behind = [end.strip(-_LONGEST_LANDING, 0) for end in (head, foot)]
    return planar.united([shapely.MultiPoint(corners).convex_hull - planar.united(behind)])


def with_landings(building: Building) -> tuple[list[Storey], list[Flight]]:
    """The storeys, with the platforms that adjoin them, and then the landings; and the flights.

    A flight that ends at winders takes over their rise, since a level is flat.
    """
    storeys, landings, flights = list(building.storeys), [], list(building.flights)
    footprints = shapely.STRtree([flight.footprint for flight in flights])
    for area, z, low, high in _merged([*building.platforms, *_implied(building)]):
        index = int(np.argmin([abs(storey.elevation - z) for storey in storeys]))
        storey = storeys[index]
        if low - STEP < storey.elevation < high + STEP:
            if (planar.grown(area, _TOUCH) & storey.floor).area < 0.3 * _TOUCH:
                continue
            more = (planar.grown(area, _TOUCH / 2) & storey.outline) - storey.walls
            storeys[index], z = replace(storey, floor=planar.united([storey.floor, more])), storey.elevation
        else:
            # A wall of only one of the storeys may end under the landing, or begin above it.
            below, above = ([s.walls for s in storeys if (s.elevation - z) * side > 0] for side in (-1, 1))
            walls = planar.grown(area, 1) & below[-1] & above[0] if below and above else NOTHING
            walls = planar.united([walls])
            landings.append(Storey("", planar.united([area - walls]), walls, elevation=z, is_landing=True))
        for number in footprints.query(area, "dwithin", 2 * _TOUCH):
            for key, end in zip(("bottom", "top"), building.flights[number].ends, strict=True):
                if low - STEP < end.z < high + STEP and (area & end.strip(0, 0.3)).area > 0.03:
                    flights[number] = replace(flights[number], **{key: z})
    taken = {storey.name for storey in storeys}
    names = (name for n in range(1, len(landings) + len(taken) + 1) if (name := f"landing-{n}") not in taken)
    landings.sort(key=lambda landing: landing.elevation)
    return storeys + [replace(one, name=name) for one, name in zip(landings, names, strict=False)], flights


def _implied(building: Building) -> list[Platform]:
    """Where a flight ends in the air, and the next begins nearby."""
    surfaces = [*building.platforms, *(Platform(s.floor, s.elevation) for s in building.storeys)]

    def is_in_the_air(end: End) -> bool:
        return not any(abs(z - end.z) < STEP and area.intersects(end.strip(0, 0.6)) for area, z in surfaces)

    feet, heads = (
        list(filter(is_in_the_air, (flight.ends[k] for flight in building.flights))) for k in (0, 1)
    )
    return [
        Platform(landing_between(head, foot), (head.z + foot.z) / 2)
        for head, foot in product(heads, feet)
        if abs(head.z - foot.z) < STEP and may_share_a_landing(head, foot)
    ]


def _merged(platforms: list[Platform]) -> Iterator[tuple[Geometry, float, float, float]]:
    """Platforms that are a step apart are one. Yields its area, and its mean, least and greatest height."""
    areas = planar.grown(np.array([platform.area for platform in platforms], object), _TOUCH)
    z = np.array([platform.z for platform in platforms])
    a, b = shapely.STRtree(areas).query(areas, "intersects")
    adjoin = (abs(z[a] - z[b]) < STEP) & (shapely.area(shapely.intersection(areas[a], areas[b])) > _TOUCH)
    for group in planar.groups(len(platforms), np.c_[a, b][adjoin]):
        if area := planar.united([planar.grown(planar.united(areas[group]), -_TOUCH)]):
            mean = np.average(z[group], weights=shapely.area(areas[group]))
            yield area, round(float(mean), 3), z[group].min(), z[group].max()
