"""The spaces of a model as rooms, with the reason for each that is left out or comes out otherwise."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, STEP, Space
from anticipate_cli.importing.layout import Level, SimulatedBuilding
from anticipate_cli.importing.remarks import Remarks
from anticipate_cli.importing.rooms.extent import holds_someone, is_roomy, stairs_on

AREA_TOLERANCE = 0.05
"""The share by which a room's floor may differ from the model's own area without a note."""
_BELOW_ITS_FLOOR, _PERSON = 1.2, 1.8
"""Metres: how far a space may begin from the elevation of its level, and the height of a person."""


class Placed(NamedTuple):
    space: Space
    outline: Geometry
    """Without what other spaces take."""
    is_own: bool
    """False on a higher storey into which it reaches, as a stairwell does."""


def placed_spaces(spaces: list[Space], layout: SimulatedBuilding, remarks: Remarks) -> list[list[Placed]]:
    """For each level, the spaces that have floor on it. The smaller of two takes their overlap.

    Args:
        spaces: All of the model's, with the names by which notes call them.
        layout: The levels.
        remarks: Each space that is left out, or whose floor differs from its area, is added to them.
    """
    claims: dict[int, list[Placed]] = defaultdict(list)
    for space in sorted(spaces, key=lambda space: round(space.outline.area, 3)):
        home = None if space.absence else _home_of(space, layout.levels)
        if home is None:
            remarks.left_out(space.name, space.absence or "they lie on no storey that is imported")
            continue
        claims[home].append(Placed(space, space.outline, True))
        for number, level in enumerate(layout.storeys):
            if (
                max(space.bottom, layout.levels[home].storey.elevation) + STEP
                < level.storey.elevation
                < space.top - _PERSON
            ):
                claims[number].append(Placed(space, space.outline, False))
    return [
        _shared_out(sorted(claims[number], key=lambda claim: not claim.is_own), level, layout, remarks)
        for number, level in enumerate(layout.levels)
    ]


def _home_of(space: Space, levels: list[Level]) -> int | None:
    """Of the levels at its height, a storey that has floor in it, or else a landing."""

    def rank(number: int) -> tuple[bool, bool, float]:
        storey = levels[number].storey
        share = space.outline.intersection(storey.floor).area / space.outline.area
        return (
            share < (0.5 if storey.is_landing else 0.1),
            storey.is_landing,
            abs(storey.elevation - space.bottom),
        )

    near = [
        number
        for number, level in enumerate(levels)
        if abs(level.storey.elevation - space.bottom) < _BELOW_ITS_FLOOR
        and (not level.storey.is_landing or level.floor.intersects(space.outline))
    ]
    # A shaft begins in its pit, and a stairwell may begin on a storey that is left out.
    within = [n for n, one in enumerate(levels) if space.bottom < one.storey.elevation < space.top - _PERSON]
    return min(near, key=rank) if near else next(iter(within), None)


def _shared_out(
    claims: list[Placed], level: Level, layout: SimulatedBuilding, remarks: Remarks
) -> list[Placed]:
    tree, found = shapely.STRtree([claim.outline for claim in claims]), []
    kept, doorsteps = np.zeros(len(claims), bool), planar.united(level.storey.exits)
    for index, (space, whole, is_own) in enumerate(claims):
        others = planar.united(tree.geometries[[k for k in tree.query(whole, "intersects") if kept[k]]])
        outline = planar.united([whole - others])
        if is_shared := outline.area < (1 - AREA_TOLERANCE) * whole.area:
            # Between the rooms that it holds, a space for a whole flat is left with walls and thresholds.
            outline = planar.united(
                p for p in planar.parts(planar.opened(outline, 0.5) & outline) if is_roomy(p & level.floor)
            )
        outline = planar.united([outline - level.out_of_reach])
        floor = planar.shared(outline, level.floor)
        kept[index] = (is_own or is_roomy(floor)) and holds_someone(outline - doorsteps, level)
        if kept[index]:
            found.append(Placed(space, outline, is_own))
        if is_own and not kept[index]:
            causes = _causes(whole, others if is_shared else NOTHING, level, layout)
            why = "they are out of doors" if space.is_external else f"nobody can stand in them ({causes})"
            remarks.left_out(space.name, why)
        elif is_own:
            _compare(space, floor, others, level, layout, remarks)
    return found


def _compare(
    space: Space, floor: Geometry, others: Geometry, level: Level, layout: SimulatedBuilding, remarks: Remarks
) -> None:
    drawn, stated = space.outline.area, space.stated_area or space.outline.area
    if max(abs(floor.area / own - 1) for own in (drawn, stated)) <= AREA_TOLERANCE:
        return
    lost, misstated = 1 - floor.area / drawn, abs(drawn / stated - 1)
    if lost > min(AREA_TOLERANCE, misstated):
        why = f"a part of each is not its floor ({_causes(space.outline - floor, others, level, layout)})"
    else:
        why = "the areas that it states are not those of its own shapes"
    own = stated if abs(floor.area / stated - 1) > AREA_TOLERANCE else drawn
    remarks.differs(space.name, f"{floor.area:,.1f} m2", f"{own:,.1f}", why)


def _causes(lost: Geometry, others: Geometry, level: Level, layout: SimulatedBuilding) -> str:
    """What takes up most of a part of a space that is not its floor."""
    storey, shares, lost = level.storey, {}, planar.united([lost])
    for cause, area in (
        ("stairs", stairs_on(level, layout)),
        ("other spaces", others),
        ("walls or columns", storey.walls),
        ("obstacles or low headroom", storey.obstacles),
        ("too narrow", level.floor - level.out_of_reach),
        ("no way to an exit", storey.floor),
    ):
        rest = planar.united([lost - area])
        shares[cause], lost = lost.area - rest.area, rest
    shares["no slab"] = lost.area
    ranked = sorted(shares, key=lambda cause: -shares[cause])
    return ", ".join(cause for cause in ranked if shares[cause] >= 0.3 * shares[ranked[0]])
