"""The stairs and ramps of an IFC model, from the surfaces that are walked on, whatever their stated type."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import STEP, Flight, Platform
from anticipate_cli.importing.ifc.floor import BODY
from anticipate_cli.importing.ifc.meshes import Meshes, shaped_parts
from anticipate_cli.importing.ifc.properties import own_name
from anticipate_cli.importing.ifc.roles import Role
from anticipate_cli.importing.ifc.solids import clipped, heights, hull, shadow, tilts
from anticipate_cli.importing.stairs.treads import Tread, flights_of

LARGEST_LANDING = 20.0
"""Square metres. Anything larger may have rooms of its own."""
_LEVEL, _STEEPEST_RAMP, _STEEPEST_STAIRS = 1.0, 20.0, 55.0
"""Degrees."""
_BAND = 0.12
"""Metres of height into which a sloping surface is cut, to be read like treads."""


class Stairs(NamedTuple):
    flights: list[Flight]
    platforms: list[Platform]
    unread: list[np.ndarray]
    """The triangles of each stair or ramp in which no flight is found."""
    elements: set[int]
    """The ids of all that they are made of."""

    def add_landing(self, element: Any, landing: Platform) -> None:
        self.elements.add(element.id())
        self.platforms.append(landing)


def read_stairs(meshes: Meshes) -> Stairs:
    found = Stairs([], [], [], set())
    for whole, parts in _assemblies(meshes):
        if not len(mesh := meshes.joined(parts)):
            continue
        found.elements.update({part.id() for part in parts} - meshes.failed)
        tilt, level = tilts(mesh), level_surfaces(mesh)
        is_ramp = whole.is_a().startswith(("IfcRamp", "IfcSlab"))
        flights, platforms = ([], []) if is_ramp else flights_of(level)
        if not flights:
            sloping = mesh[(tilt >= _LEVEL) & (tilt < _STEEPEST_STAIRS)]
            flights, platforms = flights_of(level + _bands(sloping))
            flights = [replace(f, kind="ramps") if _slope(f) < _STEEPEST_RAMP else f for f in flights]
        found.flights.extend(replace(flight, part_of=own_name(whole)) for flight in flights)
        if not flights and np.ptp(heights(mesh)) > 2 * STEP:
            found.unread.append(mesh)
        else:
            found.platforms.extend(platforms)
    for element, landing in _other_landings(meshes, found.flights):
        found.add_landing(element, landing)
    return found


def _other_landings(meshes: Meshes, flights: list[Flight]) -> Iterator[tuple[Any, Platform]]:
    """The plates and proxies at whose top a flight ends, such as the gratings of steel stairs."""
    ends = [end for flight in flights for end in flight.ends]
    steps, z = shapely.STRtree([end.strip(0, 0.3) for end in ends]), np.array([end.z for end in ends])
    for element in meshes.of_role(Role.WALL, Role.PROXY) if ends else ():
        if meshes.roles[element.id()] is Role.PROXY or element.is_a("IfcPlate"):
            outline, top = hull(mesh := meshes.triangles(element)), heights(mesh)[1]
            is_at_an_end = (abs(z[steps.query(outline, "intersects")] - top) < BODY[0]).any()
            if is_at_an_end and outline.area < LARGEST_LANDING:
                yield from ((element, Platform(s.area, s.z)) for s in level_surfaces(mesh)[-1:])


def level_surfaces(mesh: np.ndarray) -> list[Tread]:
    """What faces straight up, height by height."""
    tops = mesh[tilts(mesh) < _LEVEL]
    tops = tops[np.argsort(z := tops[..., 2].mean(axis=1), kind="stable")]
    levels = np.split(tops, np.flatnonzero(np.diff(np.sort(z)) > 0.004) + 1)
    return [Tread(shadow(level), round(float(level[..., 2].mean()), 3)) for level in levels if len(level)]


def _assemblies(meshes: Meshes) -> list[tuple[Any, list[Any]]]:
    """Each stair or ramp, and its parts. A flight may also stand by itself."""
    flights = [e for name in ("IfcStairFlight", "IfcRampFlight") for e in meshes.file.by_type(name)]
    wholes = meshes.wholes(Role.STAIRS) + flights
    wholes += [slab for slab in meshes.of_role(Role.SLAB) if _is_a_ramp(meshes, slab)]
    found, seen = [], set()
    for whole in wholes:
        parts = [p for p in shaped_parts(whole) if meshes.roles.get(p.id()) in (Role.STAIRS, Role.SLAB)]
        found.append((whole, [part for part in parts if part.id() not in seen]))
        seen |= {part.id() for part in parts}
    return found


def _is_a_ramp(meshes: Meshes, slab: Any) -> bool:
    if not slab.is_a("IfcSlab") or is_roof(slab):
        return False
    mesh = meshes.triangles(slab)
    tilt = tilts(mesh)
    bottom, top = heights(mesh[(tilt >= _LEVEL) & (tilt < _STEEPEST_RAMP)])
    return top - bottom > STEP


def is_roof(slab: Any) -> bool:
    wholes = [relation.RelatingObject for relation in slab.Decomposes]
    return getattr(slab, "PredefinedType", None) == "ROOF" or any(whole.is_a("IfcRoof") for whole in wholes)


def _slope(flight: Flight) -> float:
    return float(np.degrees(np.arctan2(flight.top - flight.bottom, np.hypot(*flight.run))))


def _bands(sloping: np.ndarray) -> list[Tread]:
    if not len(sloping):
        return []
    bottom, top = heights(sloping)
    limits = np.linspace(bottom, top, max(round((top - bottom) / _BAND), 3) + 1)
    bands = []
    for low, high in pairwise(limits):
        pieces = shapely.convex_hull(shapely.multipoints(clipped(sloping, low, high)[..., :2]))
        bands.append(Tread(planar.united(planar.grown(pieces, 0.002)), (low + high) / 2, True))
    return bands
