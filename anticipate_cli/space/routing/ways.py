"""The way that each person has chosen through the rooms, as the chains read it.

A way tells which field its owner follows in each of the next rooms. Every look-up of a route goes through
`field_at`, so the end of a plan follows the next room's field while its owner is still in this one.
"""

from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.jit import inlined
from anticipate_cli.space.grids.grid import Grid
from anticipate_cli.space.grids.walls import locate
from anticipate_cli.space.routing.pages import Field, least_near

STAGES = 7
"""A way holds the room that its owner came from, the present one, and as many more as fit in this number."""
OFF_THE_WAY = -1

REGION = np.dtype([("room", "i4"), ("x", "f4"), ("y", "f4")])
"""A room as one patch shows it, and the move that takes its points to the room's own patch."""
STAGE = np.dtype(
    [
        ("room", "i4"),
        ("link", "i4"),  # by which the room is left: see space/rooms/links.py
        ("field", "i4"),  # that leads there: the link's, or the route's own
        ("walk", "f4"),  # the cost of crossing the room from the link before
        ("metres", "f4"),  # walked for each metre of that cost
        ("rest", "f4"),  # a bound on the metres from the link to the target
    ]
)
WAY = np.dtype([("route", "i4"), ("at", "i4"), ("count", "i4"), ("stages", STAGE, STAGES)])
"""The first `count` stages of a way to the target of `route`. Its owner is in the room of stage `at`."""


class Ways(NamedTuple):
    """With no rows in `covers`, everyone follows their route's own field everywhere."""

    by_id: np.ndarray = np.zeros(0, WAY)
    covers: np.ndarray = np.zeros((0, 0), bool)
    """[route, room]: whether the route's own field leads from there. It does where the room offers no choice.
    Column 0 tells whether that holds for every room."""
    region_of_node: np.ndarray = np.zeros((0, 0), np.int32)
    regions: np.ndarray = np.zeros(0, REGION)
    first_shortest: int = 0
    """Added to a route, this gives the field of its shortest way, which leads on from any room."""


NO_WAYS = Ways()


@inlined
def has_choice(ways: Ways, route: int) -> bool:
    """Whether some room offers more than one way to the target of a route."""
    return 0 <= route < len(ways.covers) and not ways.covers[route, 0]


@inlined
def room_at(ways: Ways, grid: Grid, x: float, y: float) -> tuple[int, float, float]:
    """The room of a point, and the same place in that room's own patch."""
    j, i, up, across = locate(grid, x, y)
    region = ways.regions[ways.region_of_node[j + int(up + 0.5), i + int(across + 0.5)]]
    return region.room, x + region.x, y + region.y


@inlined
def _stage_at(way: Any, cost: Field, grid: Grid, room: int, x: float, y: float) -> int:
    """A short cut can leave a room and come back into it. The stage with less to go then counts."""
    found = OFF_THE_WAY
    for number in range(way.at, way.count):
        stage = way.stages[number]
        if stage.room == room:
            if found != OFF_THE_WAY:
                earlier = way.stages[found]
                before = least_near(cost, earlier.field, grid, x, y) * earlier.metres + earlier.rest
                if before < least_near(cost, stage.field, grid, x, y) * stage.metres + stage.rest:
                    continue
            found = number
    if found == OFF_THE_WAY and way.at > 0 and way.stages[way.at - 1].room == room:
        return int(way.at - 1)
    return found


@inlined
def field_at(
    ways: Ways, cost: Field, grid: Grid, person: int, route: int, x: float, y: float
) -> tuple[int, int, float, float]:
    """The field that someone follows at a point, the stage of their way there, and where to look it up."""
    if not has_choice(ways, route):
        return route, OFF_THE_WAY, x, y
    (room, own_x, own_y), way = room_at(ways, grid, x, y), ways.by_id[person]
    number = _stage_at(way, cost, grid, room, own_x, own_y) if way.route == route else OFF_THE_WAY
    if number != OFF_THE_WAY:
        return way.stages[number].field, number, own_x, own_y
    return route if room > 0 and ways.covers[route, room] else ways.first_shortest + route, number, x, y
