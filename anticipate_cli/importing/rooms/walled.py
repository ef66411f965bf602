"""The rooms that walls and doors enclose, each with the text that stands in it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry, affinity

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Label, Opening, Storey
from anticipate_cli.importing.rooms.labels import are_rivals, names_among, usable_labels

_WIDEST_DOORWAY = 2.0
"""Metres. A wider gap parts two rooms only if each has a name."""
_SMALLEST_BEHIND_A_GAP = 4.0
"""Square metres. A smaller place without a name or a door is a recess of the room before it."""
_JAMBS = 0.7
"""Metres by which a doorway is narrower than one of its rooms. A pier in a corridor takes less."""
_THICKEST_THRESHOLD = 0.5
"""Metres. A deeper gap is a part of the smaller room at it."""
_CRACK = 0.05
"""Metres. A narrower slit beside a door does not join two rooms."""
_INTO_WALLS, _HAIR = 0.1, 0.001
"""Metres."""


@dataclass(eq=False)
class _Cell:
    pieces: list[Geometry]
    labels: list[Label]

    @property
    def area(self) -> float:
        return float(shapely.area(self.pieces).sum())


def walled_rooms(
    floor: Geometry, storey: Storey, doorways: Iterable[Opening]
) -> list[tuple[Geometry, list[str]]]:
    """Cut a floor at its doors, and at the empty openings that part two rooms.

    Args:
        floor: The part of the storey's floor that is to be cut.
        storey: With its gaps and its texts.
        doorways: Its doors. The floor within the thickness of their walls belongs to no room.

    Returns:
        The floor of each room and the names that stand in it, the best first.
    """
    # A door's symbol may stop short of its wall, so a seam goes on from each of its ends.
    shut = [shape for door in doorways for shape in (_across(door), _seam(door))]
    floor = planar.united([floor - planar.united(shut)])
    floor = planar.shared(floor, planar.opened(floor, _CRACK))
    gaps = sorted(storey.gaps, key=lambda gap: -gap.line.length)
    cuts = [(gap, part) for gap in gaps for part in planar.parts(_across(gap) & floor)]
    pieces = planar.parts(floor - planar.united(cut for _, cut in cuts))
    if not len(pieces):
        return []
    cells, tree = [_Cell([piece], []) for piece in pieces], shapely.STRtree(pieces)
    for label in usable_labels(storey):
        for index in tree.query_nearest(label.place, _INTO_WALLS)[:1]:
            cells[index].labels.append(label)
    crossing = shapely.STRtree([cut for _, cut in cuts])
    for number, (gap, cut) in enumerate(cuts):
        own = cut - planar.united(
            cuts[other][1] for other in crossing.query(cut, "intersects") if other < number
        )
        beside = list(dict.fromkeys(cells[index] for index in sorted(tree.query(cut, "dwithin", _HAIR))))
        beside.sort(key=lambda cell: -cell.area)
        if beside[1:] and _are_two_rooms(beside[0], beside[1], gap, floor):
            beside[1].pieces += [own] if gap.depth > _THICKEST_THRESHOLD else []
        elif beside:
            beside[0].pieces += [own, *(piece for cell in beside[1:] for piece in cell.pieces)]
            beside[0].labels += [label for cell in beside[1:] for label in cell.labels]
            cells = [beside[0] if cell in beside else cell for cell in cells]
    rooms = [(_joined(cell.pieces), cell.labels) for cell in dict.fromkeys(cells)]
    return [(area, names_among(labels, area)) for area, labels in rooms if area.area]


def _across(opening: Opening) -> Geometry:
    return opening.lengthened(10 * _HAIR).buffer(opening.depth / 2 + _HAIR, cap_style="flat")


def _seam(door: Opening) -> Geometry:
    return door.lengthened(_INTO_WALLS).buffer(2 * _HAIR, cap_style="flat")


def _are_two_rooms(larger: _Cell, smaller: _Cell, gap: Opening, floor: Geometry) -> bool:
    if are_rivals(larger.labels, smaller.labels):
        return True
    if gap.line.length > _WIDEST_DOORWAY or smaller.area < _SMALLEST_BEHIND_A_GAP:
        return False
    line, shift = gap.lengthened(2 * _JAMBS), planar.frame(gap.line)[2] * (gap.depth / 2 + _JAMBS / 2)
    beside = [affinity.translate(line, *side * shift) & floor for side in (-1, 1)]
    widths = [
        part.length
        for part in shapely.get_parts(beside)
        if part.dwithin(gap.line.centroid, 1.1 * np.hypot(*shift))
    ]
    return max(widths, default=0) > gap.line.length + _JAMBS


def _joined(pieces: list[Geometry]) -> Geometry:
    """Without the cracks that rounding leaves between them."""
    if len(pieces) == 1:
        return pieces[0]
    return planar.united(
        [planar.grown(planar.united(planar.grown(np.array(pieces, object), _HAIR / 10)), -_HAIR / 10)]
    )
