"""From the treads of stairs of any form to four-sided flights, and the landings between them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Flight, Platform
from anticipate_cli.importing.stairs.riser_rows import STRAIGHT, Row

_RISERS = (0.03, 0.32)
"""Metres."""
_DEEPEST_TREAD = 0.7
_NARROWEST_TREAD = 0.08
"""The tops of stringers and handrails are narrower."""
_TOUCH = 0.04
"""Half of the gap that open risers may leave between two treads."""
_SHORTEST_RISER = 0.4


class Tread(NamedTuple):
    area: Geometry
    z: float
    slopes: bool = False
    """Whether it is a band of a sloping surface, and so no landing however deep it is."""


def flights_of(treads: list[Tread]) -> tuple[list[Flight], list[Platform]]:
    """Straight rows of treads become flights. Deep treads, and winders between flights, become platforms."""
    steps, platforms = [], []
    for tread in _visible(treads):
        if tread.slopes or tread.area.buffer(-_DEEPEST_TREAD / 2).is_empty:
            steps.append(tread)
        else:
            platforms.append(Platform(tread.area, tread.z))
    flights: list[Flight] = []
    for chain in _chains(steps):
        if not chain[1:]:
            platforms.append(Platform(chain[0].area, chain[0].z))
            continue
        heights = np.array([tread.z for tread in chain])
        half = np.diff(heights).mean() / 2
        row = Row(_risers(chain), np.r_[heights - half, heights[-1] + half])
        more, landings, winders = row.divided()
        flights += more
        platforms += landings + [Platform(chain[index].area, chain[index].z) for index in winders]
    return flights, platforms


def _visible(treads: list[Tread]) -> list[Tread]:
    """What a finish, a nosing or the next block of a solid stair does not cover, from the lowest up."""
    tree, z = shapely.STRtree([tread.area for tread in treads]), np.array([tread.z for tread in treads])
    found = []
    for index in np.argsort(z, kind="stable"):
        near = tree.query(treads[index].area, "intersects")
        above = near[
            ((z[near] > z[index]) | ((z[near] == z[index]) & (near > index))) & (z[near] < z[index] + 1)
        ]
        rest = treads[index].area.difference(planar.united(tree.geometries[above]))
        parts = planar.parts(planar.opened(planar.united([rest]), _NARROWEST_TREAD))
        found += [treads[index]._replace(area=part) for part in parts if planar.span(part) > _SHORTEST_RISER]
    return found


def _chains(steps: list[Tread]) -> list[list[Tread]]:
    """Each tread is followed by the next higher one with which it shares the longest riser."""
    grown = planar.grown(np.array([step.area for step in steps], object), _TOUCH)
    z = np.array([step.z for step in steps])
    lower, upper = shapely.STRtree(grown).query(grown, "intersects")
    is_step = (_RISERS[0] < z[upper] - z[lower]) & (z[upper] - z[lower] < _RISERS[1])
    lower, upper = lower[is_step], upper[is_step]
    shared = shapely.area(shapely.intersection(grown[lower], grown[upper]))
    following: dict[int, int] = {}
    taken = set()
    for pair in np.argsort(-shared, kind="stable"):
        is_free = lower[pair] not in following and upper[pair] not in taken
        if is_free and shared[pair] > _TOUCH * _SHORTEST_RISER:
            following[lower[pair]] = upper[pair]
            taken.add(upper[pair])
    return [[steps[i] for i in group] for group in planar.groups(len(steps), list(following.items()))]


def _risers(chain: list[Tread]) -> np.ndarray:
    """(n + 1, 2, 2): the edges before, between and behind n treads, each from right to left going up."""
    risers = []
    for lower, upper in pairwise(chain):
        shared = planar.grown(lower.area, _TOUCH) & planar.grown(upper.area, _TOUCH)
        side = max(planar.edges(box := shapely.oriented_envelope(shared)), key=shapely.length)
        _, along, left = planar.frame(side)
        middle = shapely.get_coordinates(box.centroid)[0]
        is_ahead = (shapely.get_coordinates(upper.area.centroid)[0] - middle) @ left > 0
        risers.append(middle + np.outer([1, -1] if is_ahead else [-1, 1], along) * (side.length / 2 - _TOUCH))
    outer = []
    for riser, tread, sign in ((risers[0], chain[0], 1), (risers[-1], chain[-1], -1)):
        line = shapely.LineString(riser)
        away = sign * planar.frame(line)[2]
        # A first step is often wider or rounded, so its going is measured in the middle.
        ray = shapely.LineString([riser.mean(axis=0), riser.mean(axis=0) + away * planar.span(tread.area)])
        depth = ((shapely.get_coordinates(ray & tread.area) - riser.mean(axis=0)) @ away).max(initial=_TOUCH)
        outer.append(riser + away * depth)
    # Where the treads wind, the outer ones are taken to turn as their neighbours do.
    for index, pair in enumerate((risers[:2], risers[:-3:-1]) if risers[1:] else ()):
        near, far = np.array(pair) @ [1, 1j]
        if abs(turn := np.angle((near[1] - near[0]) / (far[1] - far[0]))) > STRAIGHT / 2:
            edge = near.mean() + (near - far.mean()) * np.exp(1j * turn)
            outer[index] = np.c_[edge.real, edge.imag]
    return np.array([outer[0], *risers, outer[1]])
