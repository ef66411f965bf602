"""Joining flights to the levels at their ends, so that the scenario's rules for a building hold."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import width_of
from anticipate_cli.importing import planar
from anticipate_cli.importing.building import End, Flight, Storey
from anticipate_cli.importing.walls.lines import NARROWEST_WAY
from anticipate_cli.scenario.checks.headroom import LEAST_HEADROOM
from anticipate_cli.scenario.faults import Fault
from anticipate_cli.scenario.geometry.flights import check_slope, matched_edges
from anticipate_cli.scenario.language import building as language

REACH = 0.6
"""Metres by which the end of a flight may stop short of its floor, or miss its height."""
_APRON = 0.3
"""Metres of floor that are laid before each edge on a storey, where no wall stands."""
_SIDE = 0.015
"""Metres taken off each side of a flight, which part it from the one beside it."""
_LEAST_APART = LEAST_HEADROOM + 0.05
"""Metres in height between surfaces above one another."""


def joined(levels: list[Storey], flights: list[Flight]) -> tuple[list[Storey], list[Flight]]:
    """The levels with floor up to each edge, and the flights that lead from one of them to another."""
    added: dict[str, list[Geometry]] = {level.name: [] for level in levels}
    kept: list[Flight] = []
    for flight in flights:
        foot, head = (_meeting(end, levels) for end in flight.ends)
        if not (foot and head):
            continue
        (lower, foot_edge, _), (upper, head_edge, _) = foot, head
        fitted = replace(flight, foot=foot_edge, head=head_edge, levels=(lower.name, upper.name))
        fitted = replace(fitted, bottom=lower.elevation, top=upper.elevation)
        if lower is upper:  # a few steps within a storey
            added[lower.name].append(flight.footprint - lower.walls)
        elif _is_sound(fitted) and not any(_clash(fitted, other) for other in kept):
            kept.append(fitted)
        else:
            continue
        for level, _, apron in (foot, head):
            added[level.name].append(apron)
    result = []
    for level in levels:
        floor = planar.united([level.floor, *added[level.name]])
        own = planar.united(flight.footprint for flight in kept if level.name in flight.levels)
        result.append(replace(level, floor=planar.united([floor - own])) if added[level.name] else level)
    return result, kept


def _meeting(end: End, levels: list[Storey]) -> tuple[Storey, np.ndarray, Geometry] | None:
    """The level before an end, the part of the edge that no wall blocks, and the floor that joins the two."""
    middle, along, _ = planar.frame(end.line)
    for level in sorted(levels, key=lambda level: abs(level.elevation - end.z)):
        if abs(level.elevation - end.z) > REACH:
            break
        before = planar.opened(planar.united([level.floor & end.strip(0, REACH)]), 0.05)
        if before.area < 0.05 * NARROWEST_WAY:
            continue
        gap = end.line.distance(before)
        free = planar.grown(end.line, 0.01) & end.strip(-1, 1)
        for wall in planar.parts(level.walls & end.strip(0.005, gap + 0.1)):
            free -= shapely.MultiPoint(
                [c + end.outward * d for c in wall.exterior.coords for d in (-2, 2)]
            ).convex_hull
        places = (shapely.get_coordinates(planar.opened(free, 0.01)) - middle) @ along
        if len(places) and np.ptp(places) >= NARROWEST_WAY:
            edge = (middle + np.outer([places.min() + _SIDE, places.max() - _SIDE], along)).round(3)
            # The floor may begin aslant, as a slab does at the head of spiral stairs.
            depth = (
                gap + 0.01 if level.is_landing else min(end.line.centroid.distance(before), REACH) + _APRON
            )
            return level, edge, end.strip(-0.01, depth) - level.walls
    return None


def _is_sound(flight: Flight) -> bool:
    """By the scenario's own rules."""
    written = {key: {"edge": end.edge.tolist()} for key, end in zip(("from", "to"), flight.ends, strict=True)}
    try:
        edges = matched_edges(language.Flight.model_validate(written))
        check_slope("stairs", edges, flight.top - flight.bottom, list(flight.levels))
    except Fault:
        return False
    return flight.top > flight.bottom and flight.footprint.is_valid and width_of(edges) > NARROWEST_WAY


def _heights(flight: Flight, area: Geometry) -> np.ndarray:
    corners = shapely.points(shapely.get_coordinates(area))
    behind, ahead = (shapely.distance(corners, end.line) for end in flight.ends)
    return flight.bottom + (flight.top - flight.bottom) * behind / (behind + ahead)


def _clash(one: Flight, other: Flight) -> bool:
    if not (shared := one.footprint & other.footprint).area:
        return False
    apart = _heights(one, shared) - _heights(other, shared)
    return bool(apart.min() < _LEAST_APART and apart.max() > -_LEAST_APART)


def with_headroom(levels: list[Storey], flights: list[Flight]) -> list[Storey]:
    """Each level without the places where a flight or a higher level comes too near to it."""
    result = []
    for index, level in enumerate(levels):
        near = [
            other.floor
            for place, other in enumerate(levels)
            if (0, index) < (other.elevation - level.elevation, place) < (_LEAST_APART, 0)
        ]
        for flight in flights:
            shares = (level.elevation + np.array([-1, 1]) * _LEAST_APART - flight.bottom) / (
                flight.top - flight.bottom
            )
            low, high = (flight.foot + (flight.head - flight.foot) * share for share in shares.clip(0, 1))
            if level.name not in flight.levels and (low != high).any():
                near.append(Flight(low, high, 0, 0).footprint)
        cut = [planar.grown(area, 0.005) for area in near if area.intersects(level.floor)]
        result.append(
            replace(level, floor=planar.united([level.floor - planar.united(cut)])) if cut else level
        )
    return result
