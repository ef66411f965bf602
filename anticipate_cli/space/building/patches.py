"""A building as flat patches: one for each level, each flight, and each stop of a lift's car.

A patch holds its own surface and an apron, which is a copy of what lies across its edges. So around any point
of a building, one patch shows the floor and the walls as someone who stands there sees them.
"""

from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import Building
from anticipate_cli.constants import HANDRAIL

_APRON_STAGES = (0.5, 1.0, 2.0, 3.0)
"""Metres. The parts of an apron can compete for the same place, so they grow in turns to the last of
these."""
_WALL = 0.002
"""Metres between parts of a patch that lie side by side without a joint."""


class Joint(NamedTuple):
    """A line across which people walk from one patch to another: an edge of a flight, or a lift's door."""

    line: shapely.LineString
    beyond: int
    normal: np.ndarray
    """The unit vector that points across the line, into the patch beyond."""
    threshold: Geometry
    """The strip of floor that bridges the wall between two parts of a patch, short of the handrails."""


@dataclass
class Patch:
    """All shapes are in the scenario's coordinates."""

    surface: int
    own: Geometry
    joints: list[Joint]
    apron: list[tuple[int, Geometry]]
    """Parts of other patches' own surfaces, each with the number of that patch."""
    area: Geometry
    """The own surface and the apron together."""


def patches_of(building: Building) -> list[Patch]:
    """Levels and flights have the numbers of their surfaces. The stops of each lift follow in its order."""
    patches = [
        Patch(number, surface.area, [], [], surface.area)
        for number, surface in enumerate(building.surfaces)
        if surface.kind != "lift"
    ]
    for flight in building.flights:
        for level, edge in zip(flight.levels, flight.edges, strict=True):
            _join(patches, level, flight.surface, shapely.LineString(edge))
    for lift in building.lifts:
        car = building.surfaces[lift.surface].area
        for level in lift.levels:
            patches.append(Patch(lift.surface, car, [], [], car))
            _join(patches, level, len(patches) - 1, shapely.LineString(lift.door))
    for patch in patches:
        if building.surfaces[patch.surface].kind != "level":
            openings = shapely.union_all([joint.line.buffer(_WALL) for joint in patch.joints])
            walls = patch.own.boundary.difference(openings)
            patch.own = patch.own.difference(walls.buffer(HANDRAIL, cap_style="square", join_style="mitre"))
    for patch in patches:
        _grow_apron(patch, patches)
    return patches


def _join(patches: list[Patch], level: int, other: int, line: shapely.LineString) -> None:
    start, end = shapely.get_coordinates(line)
    normal = (end - start)[::-1] * (1, -1) / line.length
    if not shapely.intersects_xy(patches[other].own, *((start + end) / 2 + 2 * HANDRAIL * normal)):
        normal = -normal
    ends = shapely.line_interpolate_point(line, [HANDRAIL, -HANDRAIL])
    threshold = shapely.LineString(ends).buffer(3 * _WALL, cap_style="flat")
    patches[level].joints.append(Joint(line, other, normal, threshold))
    patches[other].joints.append(Joint(line, level, -normal, threshold))


@dataclass
class _Part:
    """What lies beyond one joint, which lies `start` metres into the apron, on the edge of `parent`."""

    joint: Joint
    start: float
    parent: "_Part | None" = None
    shape: Geometry = field(default_factory=shapely.Polygon)


def _grow_apron(patch: Patch, patches: list[Patch]) -> None:
    parts = [_Part(joint, 0.0) for joint in patch.joints]
    for reach in _APRON_STAGES:
        for part in [part for part in parts if part.start < reach]:
            line, beyond = part.joint.line, patches[part.joint.beyond]
            cap = "flat" if reach == _APRON_STAGES[0] else "square"
            near = line.buffer(reach - part.start, cap_style=cap)
            others = np.array([patch.own, *(other.shape for other in parts if other is not part)])
            others = shapely.intersection(
                others[shapely.dwithin(others, near, _WALL)], near.buffer(2 * _WALL)
            )
            taken = shapely.union_all(shapely.buffer(others, _WALL, join_style="mitre"))
            pieces = shapely.get_parts(beyond.own.intersection(near).difference(taken))
            pieces = pieces[(shapely.area(pieces) > 0) & shapely.intersects(pieces, part.joint.threshold)]
            part.shape = shapely.multipolygons(pieces) if len(pieces) else part.shape
            parts += [
                _Part(joint, reach, part)
                for joint in compress(
                    beyond.joints,
                    shapely.intersects(part.shape, [joint.threshold for joint in beyond.joints]),
                )
                if not any(other.joint.line is joint.line for other in parts)
            ]
    parts = [part for part in parts if not part.shape.is_empty]
    thresholds = [
        part.joint.threshold
        & part.shape.buffer(8 * _WALL, join_style="mitre")
        & (part.parent.shape if part.parent else patch.own).buffer(8 * _WALL, join_style="mitre")
        for part in parts
    ]
    patch.apron = [(part.joint.beyond, part.shape) for part in parts]
    pieces = shapely.get_parts(shapely.union_all([patch.own, *(part.shape for part in parts), *thresholds]))
    patch.area = shapely.multipolygons(pieces[shapely.area(pieces) > 0])
