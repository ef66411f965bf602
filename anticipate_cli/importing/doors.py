"""The doors of a plan as lines from wall to wall, and what became of each door of a model."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Filling, ModelDoor, Opening
from anticipate_cli.importing.layout import Door, Level, SimulatedBuilding
from anticipate_cli.importing.remarks import Remarks

WIDTH_TOLERANCE = 0.05
"""Metres by which a door may differ from the model's own without a note."""
_WIDEST_MARGIN = 0.6
"""Metres by which the gap in the floor may be wider than the doors in it."""
_LEAVES_APART = 0.15
"""Metres between two doors that may be the leaves of one."""
_BOTH_SIDES = 0.004
"""Metres of floor that a line needs to either side, once it is rounded."""
_NARROWEST = 0.2
"""Metres."""


def doors_of(stated: tuple[ModelDoor, ...], layout: SimulatedBuilding, remarks: Remarks) -> list[list[Door]]:
    """The doors of each level, as yet without names.

    Args:
        stated: Those of the model, if the plan is one.
        layout: The levels.
        remarks: Each door that is left out, or whose width differs from the model's, is added to them.
    """
    found, written, reasons = [], set(), dict[int, str]()
    for level in layout.levels:
        name, doors = level.storey.name, []
        own = [(number, door.openings[name]) for number, door in enumerate(stated) if name in door.openings]
        tree = shapely.STRtree([opening.area for _, opening in own])
        for opening, fitted in _fitted_doors(level):
            # Two leaves of a wall may each have a door at the same place.
            near = sorted(tree.query(opening.area, "dwithin", _LEAVES_APART))
            numbers = [own[k][0] for k in near if _share_a_doorway(own[k][1], opening)]
            if isinstance(fitted, Opening):
                width = fitted.line.intersection(level.floor).length
                doors.append(Door("", fitted, width, tuple(stated[number] for number in numbers)))
                written.update(numbers)
                _compare(doors[-1], name, remarks)
            elif numbers:
                reasons |= dict.fromkeys(numbers, fitted)
            else:
                remarks.left_out(_at(opening.line, name if layout.levels[1:] else ""), fitted)
        reasons = dict.fromkeys((number for number, _ in own), "they lead to no floor") | reasons
        found.append(doors)
    for number, door in enumerate(stated):
        if number not in written:
            reason = door.absence or reasons.get(number, "they lie on no storey that is imported")
            remarks.left_out(_described(door, next(iter(door.openings), "")), reason)
    return found


def _fitted_doors(level: Level) -> list[tuple[Opening, Opening | str]]:
    """Each door, and how it spans the floor or why it does not. Leaves with no wall between are one door."""
    doors = level.storey.doors
    lines = np.array([door.line for door in doors], object)
    pairs = shapely.STRtree(lines).query(lines, "dwithin", _LEAVES_APART).T
    pairs = [(a, b) for a, b in pairs if a < b and _are_leaves(doors[a], doors[b], level.floor)]
    wholes = [_as_one([doors[index] for index in group]) for group in planar.groups(len(doors), pairs)]
    return [(door, _fitted(door, level)) for door in sorted(wholes, key=lambda door: door.line.bounds)]


def _are_leaves(one: Opening, other: Opening, floor: Geometry) -> bool:
    between = shapely.LineString([one.line.centroid, other.line.centroid])
    return _are_parallel(one, other) and between.difference(floor).length < 1e-3


def _are_parallel(one: Opening, other: Opening) -> bool:
    return bool(abs(planar.frame(one.line)[1] @ planar.frame(other.line)[1]) > 0.95)


def _as_one(leaves: list[Opening]) -> Opening:
    widest = max(leaves, key=lambda leaf: leaf.line.length)
    middle, along, _ = planar.frame(widest.line)
    reach = (shapely.get_coordinates([leaf.line for leaf in leaves]) - middle) @ along
    return replace(widest, line=shapely.LineString(middle + np.outer([reach.min(), reach.max()], along)))


def _share_a_doorway(stated: Opening, opening: Opening) -> bool:
    way = opening.line.buffer((opening.depth + stated.depth) / 2 + _LEAVES_APART, cap_style="flat")
    shorter = min(stated.line.length, opening.line.length)
    return _are_parallel(stated, opening) and stated.line.intersection(way).length > shorter / 2


def _fitted(door: Opening, level: Level) -> Opening | str:
    """The door at the narrowest place within the thickness of its wall, or the reason why it has none."""
    middle, along, across = planar.frame(door.line)
    around = door.lengthened(2 * _WIDEST_MARGIN).buffer(door.depth + 0.1, cap_style="flat")
    floor = planar.shared(level.floor, around)
    if (floor & door.area).area < 0.05 * door.area.area:
        is_closed_off = (level.storey.floor & door.area).area > door.area.area / 2
        return "they have no way to an exit" if is_closed_off else "they lead to no floor"
    spans = [
        line
        for share in (0, -0.2, 0.2, -0.4, 0.4)
        if (line := _span(middle + share * door.depth * across, along, door.line.length, floor)) is not None
    ]
    if not (spans := spans or _snapped(door.line, level.floor)):
        return "they do not reach from wall to wall with floor on both sides"
    narrowest = min(line.length for line in spans)
    line = next(line for line in spans if line.length < narrowest + 0.02)
    if any(area.contains(line.centroid) for area in level.exits.values()):
        return "they lie within an exit, where people are already out"
    return Opening(line, door.depth, Filling.DOOR)


def _span(middle: np.ndarray, along: np.ndarray, width: float, floor: Geometry) -> Geometry | None:
    """The line through a point from the wall at one side of a door to that at the other, if there is one."""
    ray = shapely.LineString(middle + np.outer([-1, 1], along) * (width / 2 + 1.5 * _WIDEST_MARGIN))
    pieces = [piece for piece in shapely.get_parts(ray & floor) if piece.length]
    reaches = [(shapely.get_coordinates(piece) - middle) @ along for piece in pieces]
    own = [reach for reach in reaches if min(reach.max(), width / 2) - max(reach.min(), -width / 2) > 0.05]
    if not own:
        return None
    ends = np.concatenate(own)
    line = shapely.LineString((middle + np.outer([ends.min(), ends.max()], along)).round(3))
    strip = line.buffer(_BOTH_SIDES, cap_style="flat")
    is_open = (strip & floor).area > 0.9 * 2 * _BOTH_SIDES * sum(map(np.ptp, own))
    return line if is_open and _NARROWEST < line.length <= width + _WIDEST_MARGIN else None


def _snapped(line: Geometry, floor: Geometry) -> list[Geometry]:
    """A line that misses a thin or cranked wall, with its ends moved to the walls if those are near."""
    ways = shapely.shortest_line(shapely.points(line.coords), floor.boundary)
    between = shapely.LineString(shapely.get_coordinates(shapely.get_point(ways, 1)).round(3))
    strip = between.buffer(_BOTH_SIDES, cap_style="flat")
    is_open = between.length > _NARROWEST and (strip & floor).area > 0.95 * strip.area
    return [between] if is_open and shapely.length(ways).max() < _WIDEST_MARGIN / 2 else []


def _compare(door: Door, storey: str, remarks: Remarks) -> None:
    for one in door.stated:
        read, own = one.openings[storey].line.length, one.clear_width or one.overall_width
        widths = [width for width in (own, one.overall_width) if width] or [read]
        if max(abs(door.width - width) for width in widths) <= WIDTH_TOLERANCE:
            continue
        if door.width > read + WIDTH_TOLERANCE / 2:
            why = (
                "each is one door with the leaf beside it"
                if door.stated[1:]
                else "the gap in the wall is wider"
            )
        elif door.width < read - WIDTH_TOLERANCE / 2:
            why = "a wall or an obstacle narrows them"
        elif one.is_on_its_side:
            why = "it states their heights as their widths"
        elif one.clear_width and abs(door.width - one.clear_width) <= WIDTH_TOLERANCE:
            why = "the width that it states includes their lining"
        else:
            why = "their openings, less any frame, have another width than it states"
        other = max(widths, key=lambda width: abs(door.width - width))
        remarks.differs(_described(one, storey), f"{door.width:.2f} m", f"{other:.2f}", why)


def _described(door: ModelDoor, storey: str) -> str:
    return f"{door.name or door.called} {_at(door.place, storey) if door.place else door.global_id}"


def _at(place: Geometry, storey: str) -> str:
    return "at {:.1f},{:.1f}".format(*place.centroid.coords[0]) + f" on {storey}" * bool(storey)
