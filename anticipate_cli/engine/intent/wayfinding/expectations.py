"""When someone can expect to pass a link. Doors, flights, lifts, exits and servers all follow one rule.

Everyone is booked in the queue of each link that they see on their way, by their walk to it. Those with a
shorter walk pass first, one after another at the queue's capacity.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.constants import LINKS_IN_SIGHT
from anticipate_cli.jit import inlined
from anticipate_cli.space.rooms.links import BOARDING, NONE

BINS, _FIRST_BIN = 32, 0.1
"""Bookings are counted in bins of the walk. Bin n begins at n squared times this many metres, so that they
are finest near the link. The last bin takes all who are further off."""
REMEMBERED = 3

TRAVELLER = np.dtype(
    [
        ("walk", "f4"),  # the cost of walking to the next link
        ("is_booked", "?"),
        ("has_joined", "?"),  # they hold a place in a queue, or have called a lift, wherever they stand
        ("changes", "i4"),  # how often they have changed their mind on this leg
        ("avoided", "i4", REMEMBERED),  # links whose queues have made them go another way
        ("avoided_until", "f8", REMEMBERED),  # when they would have passed each
    ]
)
"""What each person knows and has booked, by id."""


class Expectations(NamedTuple):
    bookings: np.ndarray
    """[queue, bin]: how many have that far to walk."""
    capacities: np.ndarray
    """For each queue, people per second."""
    places: np.ndarray
    """For each queue, how many it serves at a time."""
    openings: np.ndarray
    """(doors, 3): the seconds until each door is open, until it then shuts, and until it opens again."""
    speed: float
    """The crowd's free speed, m/s."""
    time: float


def bin_of(walk: float) -> float:
    """The bin of a walk in metres. The fraction tells how far into that bin it lies."""
    return min(math.sqrt(max(walk, 0.0) / _FIRST_BIN), BINS - 1e-6)


_bin_of = inlined(bin_of)


@inlined
def book(way: Any, traveller: Any, links: np.ndarray, bookings: np.ndarray, count: int) -> None:
    """Add someone to the queues that they see on their way, or with a count of -1 take them off."""
    walk = traveller.walk
    for number in range(way.at, min(way.count, way.at + LINKS_IN_SIGHT)):
        walk += way.stages[number].walk if number > way.at else 0.0
        queue = links[way.stages[number].link].queue
        if queue != NONE:
            bookings[queue, 0 if traveller.has_joined else int(_bin_of(walk))] += count
        if links[way.stages[number].link].ends_sight:
            break
    traveller.is_booked = count > 0


@inlined
def until_open(door: int, seconds: float, expected: Expectations) -> float:
    """The first moment from so many seconds on at which a door is open."""
    if door == NONE:
        return seconds
    opens, shuts, reopens = expected.openings[door, 0], expected.openings[door, 1], expected.openings[door, 2]
    return max(seconds, opens if seconds < shuts else reopens)


@inlined
def passing_time(link: Any, walk: float, arrival: float, expected: Expectations) -> float:
    """Seconds until someone is past a link, who has `walk` metres to it and needs `arrival` s for them."""
    if link.queue != NONE:
        headway, turn = 1 / expected.capacities[link.queue], until_open(link.door, 0.0, expected)
        # A lift stops for all its callers, wherever they are.
        bins = _bin_of(math.inf if link.kind == BOARDING else walk)
        per_bin = 0.0 if link.kind == BOARDING else _FIRST_BIN / expected.speed
        for number in range(math.floor(bins) + 1):
            count = expected.bookings[link.queue, number]
            if count > 0:
                turn = max(turn, number * number * per_bin) + count * min(bins - number, 1.0) * headway
        arrival = max(arrival, turn - (expected.places[link.queue] - 1) * headway)
    return until_open(link.door, arrival, expected) + link.seconds
