"""Following everyone along their way, from step to step."""

import numpy as np

from anticipate_cli.constants import ROOM_FIELD_MARGIN
from anticipate_cli.engine.chains.arrays import X, Y
from anticipate_cli.engine.intent.wayfinding.expectations import book
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.rooms.links import NONE, RIDE
from anticipate_cli.space.routing.pages import descend
from anticipate_cli.space.routing.routes import Routes
from anticipate_cli.space.routing.ways import room_at

TRACK = np.dtype(
    [
        ("is_bound", "?"),  # they are on their way to a target
        ("has_left", "?"),
        ("has_joined", "?"),  # see TRAVELLER
        ("is_riding", "?"),
        ("is_lost", "?"),  # the result: they are in a room that is not on their way
    ]
)


@inlined
def _advance(way: np.void, room: int, links: np.ndarray, passed: np.ndarray) -> bool:
    """Move on to the stage of a room, or back to it. Returns whether the way has one."""
    stages, at = way["stages"], way["at"]
    for step in range(way["count"] - at + 1):
        number = at + step if at + step < way["count"] else at - 1
        if number >= 0 and stages[number]["room"] == room:
            for crossed in range(min(at, number), max(at, number)):
                queue = links[stages[crossed]["link"]].queue
                if queue != NONE:
                    passed[queue] += 1 if number > at else -1
            way["at"] = number
            return True
    return False


@kernel
def follow_ways(
    plans: np.ndarray, people: np.ndarray, track: np.ndarray, travellers: np.ndarray, routes: Routes,
    links: np.ndarray, horizon: float, tallies: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> None:  # fmt: skip
    """Move everyone's way on to the room that they are in, and book them.

    Args:
        plans: Everyone's.
        people: Rows of PERSON.
        track: For each, a row of TRACK.
        travellers: Rows of TRAVELLER, by id.
        routes: They hold the ways.
        links: Rows of LINK.
        horizon: The metres that a plan covers.
        tallies: Arrays of zeros to fill: the bookings, the passages of each queue, and `Wayfinder.reach`.
    """
    bookings, passed, reach = tallies
    for row in range(len(people)):
        way, traveller, mine = routes.ways.by_id[people[row].id], travellers[people[row].id], track[row]
        if mine.has_left and traveller.is_booked and way.count > 0:
            queue = links[way.stages[way.count - 1].link].queue
            if queue != NONE:
                passed[queue] += 1
        traveller.is_booked, traveller.has_joined = False, mine.has_joined
        if not mine.is_bound or way.count == 0:
            continue
        if mine.is_riding:  # they keep the lift busy, so they stay in its queue
            book(way, traveller, links, bookings, 1)
            continue
        room, x, y = room_at(routes.ways, routes.grid, plans[row, X, 0], plans[row, Y, 0])
        mine.is_lost = not _advance(way, room, links, passed)
        if not mine.is_lost:
            link = links[way.stages[way.at].link]
            field = link.field if link.field != NONE else way.route
            walk = descend(routes.distance, field, routes.grid, x, y)[0]
            traveller.walk = 0.0 if link.kind == RIDE else min(walk, 1e4)
        book(way, traveller, links, bookings, 1)
        before = 0.0
        for number in range(way.at, way.count):
            stage = way.stages[number]
            walk = traveller.walk if number == way.at else stage.walk
            if before < 2 * horizon and stage.field == links[stage.link].field:
                reach[stage.link] = max(reach[stage.link], walk + ROOM_FIELD_MARGIN)
            before += walk
