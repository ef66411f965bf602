"""Telling the inside of a building from the outside, and so which doors are exits."""

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import NOTHING, Filling, Opening, Storey
from anticipate_cli.importing.walls.lines import NARROWEST_WAY

EXIT_DEPTH = 0.4
"""Metres of ground outside an outer door, on which people are out."""
_OVERLAP = 0.01
"""Metres by which shapes that should abut are made to overlap, so that no sliver parts them."""


def enclosed(walls: Geometry, openings: list[Opening]) -> Geometry:
    """All that cannot be reached from far away when every opening is shut, the walls included."""
    shut = planar.united([walls, *(_lengthened(opening, 0.05) for opening in openings)])
    if shut.is_empty:
        return NOTHING
    filled = planar.grown(shut, NARROWEST_WAY / 2)
    filled = planar.united(shapely.polygons(shapely.get_exterior_ring(planar.parts(filled))))
    # The rooms are added as they are, since shrinking the whole cuts off sharp corners.
    return planar.united([shut, planar.grown(filled, -NARROWEST_WAY / 2), *planar.holes(shut)])


def storey_within(name: str, footprint: Geometry, walls: Geometry, openings: list[Opening]) -> Storey:
    """Make the floor of a storey, with an exit outside each door in its outline.

    Args:
        name: Of the storey.
        footprint: The building's area, as from `enclosed`. All shapes are in metres.
        walls: Their area.
        openings: Doors are cut through the walls, and windows added to them.
    """
    shapely.prepare(footprint)
    doors, gaps, windows, exits = [], [], [], []
    for opening in openings:
        middle, _, across = planar.frame(opening.line)
        sides = np.outer([-1, 1], across)
        inside = shapely.contains_xy(footprint, *(middle + sides * (opening.depth / 2 + 0.2)).T)
        if opening.filling is Filling.WINDOW or (opening.filling is Filling.UNCLEAR and not inside.all()):
            windows.append(_lengthened(opening, 0.05))
        elif inside.any() and (opening.filling is not Filling.NONE or not inside.all()):
            if opening.line.length < NARROWEST_WAY:
                windows.append(_lengthened(opening, 0.05))
                continue
            doors.append(opening)
            if not inside.all():
                exits.append(_outside(opening, sides[~inside][0]))
        elif inside.all():
            gaps.append(opening)
    doorways = [door.line.buffer(door.depth / 2 + _OVERLAP, cap_style="flat") for door in doors]
    walls = planar.united([walls, *windows]).difference(planar.united(doorways))
    # The leaves of a double door may be listed one by one, but have one exit.
    merged = tuple(planar.parts(planar.closed(planar.united(exits), 0.2)))
    floor = planar.united([footprint, *doorways, *merged]).difference(walls)
    return Storey(
        name,
        planar.united([floor]),
        walls,
        tuple(doors),
        tuple(gaps),
        windows=planar.united(windows),
        exits=merged,
    )


def _lengthened(opening: Opening, by: float) -> Geometry:
    return opening.lengthened(by).buffer(opening.depth / 2, cap_style="flat")


def _outside(door: Opening, outward: np.ndarray) -> Geometry:
    ends = shapely.get_coordinates(door.line) + outward * door.depth / 2
    return shapely.Polygon([*ends, *(ends[::-1] + outward * EXIT_DEPTH)])
