"""A random target point for each person."""

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.network.areas import polygons_of
from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.faults import Fault, Mark, coordinates
from anticipate_cli.scenario.language.group import Group
from anticipate_cli.scenario.people.packing import Confinement, Discs, Packing


def draw_own_points(
    area: Geometry, level: int, group: Group, where: StartRooms, rng: np.random.Generator
) -> np.ndarray:
    """Draw a point for each member, among those that they can reach. The points of a party lie together.

    Args:
        area: The shape to draw in.
        level: The level that it is on.
        group: The group.
        where: The rooms in which its members start.
        rng: The group's random stream for targets.

    Returns:
        (members, 2) points, m. They leave room for all to stand if the area is large enough.
    """
    reach, confinements = where.reach, []
    standing = reach.standings[level]
    if standing.floor.periodic:
        area = area.intersection(standing.floor.area.envelope)
    unserved = np.ones(len(where), bool)
    for walker, start, rows in where.rooms:
        if len(rows := rows[unserved[rows]]) == 0:
            continue
        rooms = [reach.shape(room, walker.radius) for room in reach.ways(start, walker) if room[0] == level]
        space = polygons_of(shapely.GeometryCollection([room.intersection(area) for room in rooms]))
        if (space := standing.off_lines(space, walker.radius)).is_empty:
            point, layout = where.start_in(walker.radius, start, rows[0]), reach.layout
            raise Fault(
                f"group {group.name!r} has no route from {coordinates(point)}{layout.where(start[0])} "
                f"to any point of this shape{layout.where(level)}",
                marks=[
                    Mark(shapely.Point(point), "start without a route", start[0]),
                    Mark(area, "target out of reach", level),
                ],
            )
        confinements.append(Confinement(rows, space))
        unserved[rows] = False
    discs = Discs(np.full((len(where), 2), np.nan), where.radius, np.zeros(len(where)), standing.floor)
    if not confinements:
        return discs.position
    party = where.party if group.party_size > 1 else np.full(len(where), -1)
    packing = Packing(discs, confinements, party, rng)
    # Points in a small shape have to overlap. That is no fault: they may be exits, or be used in turn.
    if (
        np.pi * (where.radius**2).sum()
        < 0.7 * shapely.union_all([confined.room for confined in confinements]).area
    ):
        packing.pack()
    else:
        packing.scatter()
    return discs.position
