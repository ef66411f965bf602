"""How long someone expects one way to take: by the queues that they see, and by those that they remember."""

import math
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.constants import LINKS_IN_SIGHT, WALKING_EFFORT
from anticipate_cli.engine.intent.wayfinding.expectations import (
    REMEMBERED,
    Expectations,
    passing_time,
    until_open,
)
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.rooms.graph import Map, links_out, nth_link
from anticipate_cli.space.rooms.links import ARRIVAL, NONE, RIDE
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import descend
from anticipate_cli.space.routing.routes import Routes

REQUEST = np.dtype(
    [
        ("id", "i4"),
        ("size", "i4"),
        ("x", "f8"),
        ("y", "f8"),
        ("speed", "f8"),
        ("present", "i4"),  # the option that they have chosen before, or NONE
        ("companion", "i4"),  # the id of someone whose way they keep to, or NONE
        ("is_escort", "?"),  # they go wherever that person goes, though their routes may differ
        ("option", "i4"),  # the result: the option that they choose
        ("kept", "i4"),  # and the number of links that their way still shares with the one before
    ]
)
"""Someone who chooses. The kernels call it `me`."""
OPTION = np.dtype([("route", "i4"), ("opens_in", "f8"), ("is_eligible", "?")])
"""A target that they may choose."""


class Known(NamedTuple):
    """All that a choice reads."""

    routes: Routes
    map: Map
    expected: Expectations
    travellers: np.ndarray


class Estimate(NamedTuple):
    """Of one way, in seconds from now."""

    cost: float
    """The time until its end, with the effort of walking added."""
    in_sight: float
    """The part of the cost that lies before the last link in sight."""
    unhindered: float
    """The time if nobody else were there."""
    unqueued: float
    """The same with the waits for doors and for the target to open."""
    worst: int
    """The link with the longest wait, or NONE."""
    past_worst: float
    """When that link is passed, with the waits after it counted as its own."""
    last_seen: int
    """The last link in sight."""


NO_WAY = Estimate(math.inf, 0.0, math.inf, math.inf, NONE, 0.0, NONE)


@inlined
def walk_to(link: Any, x: float, y: float, routes: Routes) -> tuple[float, float]:
    """The cost of the walk to a link's nearest point, and to its middle. Both are infinite without a way.

    Ways are compared through the middles, so that turning round just beyond a wide portal never seems short.
    """
    if link.kind == RIDE:
        return 0.0, 0.0
    if link.field != NONE:
        walk = descend(routes.distance, link.field, routes.grid, x, y)[0]
    else:
        walk = descend(routes.cost, link.owner, routes.grid, x, y)[0]
    if walk >= UNREACHED:
        return math.inf, math.inf
    return walk, walk if link.kind == ARRIVAL else max(walk, math.hypot(link.x - x, link.y - y))


@inlined
def obstruction(link: Any, x: float, y: float, nearest: float, routes: Routes) -> float:
    """What the crowd adds to the walk to a link's nearest point, in metres, where a field tells that.

    That includes the link's own queue, but a queue holds people up only until their turn, and not twice.
    """
    if link.kind == ARRIVAL and link.field != NONE and routes.ways.covers[link.owner, link.room]:
        field = link.owner
    elif link.is_obstructed:
        field = link.field
    else:
        return 0.0
    return max(min(descend(routes.cost, field, routes.grid, x, y)[0], UNREACHED) - nearest, 0.0)


@kernel
def companions_link(me: Any, room: int, route: int, known: Known) -> int:
    """The link by which someone leaves a room as their companion does, or NONE."""
    ways, graph = known.routes.ways, known.map
    theirs, found = ways.by_id[me.companion], NONE
    for number in range(theirs.count - 1, max(theirs.at - 1, 0) - 1, -1):
        if theirs.stages[number].room == room and (found == NONE or number >= theirs.at):
            found = theirs.stages[number].link
    may_part = found != NONE and theirs.route != route and not me.is_escort
    for other in range(ways.covers.shape[1] if may_part else 0):
        if ways.covers[theirs.route, other] != ways.covers[route, other]:
            return NONE  # they are bound for different rooms
    for k in range(links_out(graph, room, me.size, route) if found != NONE else 0):
        number = nth_link(graph, room, me.size, route, k)
        own, their = graph.links[number], graph.links[found]
        is_same = own.room == room and own.to == their.to and own.portal == their.portal
        if is_same and graph.onward[route, number] < math.inf:
            return number
    return NONE


@kernel
def leads_back(number: int, x: float, y: float, route: int, known: Known) -> bool:
    """Whether the shortest way on from a link passes out of sight, only to return to the room that it left.

    Such a way would look quick, because the queue that it ends in is not seen from its start. A short cut
    does not count: a way that is shorter, from x, y, than the walk through the room.
    """
    graph, first = known.map, known.map.links[number]
    later, count, is_out_of_sight = graph.following[route, number, 0], 1, first.ends_sight
    while later != NONE:
        link = graph.links[later]
        if link.room == first.room:
            detour = walk_to(first, x, y, known.routes)[1] + graph.onward[route, number]
            direct = walk_to(link, x, y, known.routes)[1] + graph.onward[route, later]
            return bool((is_out_of_sight or count >= LINKS_IN_SIGHT) and direct <= detour)
        later, count = graph.following[route, later, 0], count + 1
        is_out_of_sight = is_out_of_sight or link.ends_sight
    return False


@inlined
def _best_after(before: int, walk: float, time: float, me: Any, route: int, known: Known) -> int:
    """The link to take next, for someone who passes another at `time`, after walking `walk` metres."""
    graph, last = known.map, known.map.links[before]
    best = NONE if me.companion == NONE else companions_link(me, last.to, route, known)
    if best != NONE and graph.links[best].to != last.room:
        return best
    following, least = graph.following[route, before], math.inf
    best = following[0]
    for number in following[: len(following) if following[1] != NONE else 0]:
        if number == NONE:
            break
        link, onward = graph.links[number], graph.onward[route, number]
        nearest, leg = walk_to(link, last.to_x, last.to_y, known.routes)
        beyond = (WALKING_EFFORT * (leg + onward) + onward) / me.speed
        arrival = time + leg / me.speed
        if arrival + beyond < least:
            arrival += obstruction(link, last.to_x, last.to_y, nearest, known.routes) / me.speed
            cost = passing_time(link, walk + leg, arrival, known.expected) + beyond
            if cost < least and not leads_back(number, last.to_x, last.to_y, route, known):
                best, least = number, cost
    return int(best)


@kernel
def estimate(
    links: np.ndarray, given: int, x: float, y: float, me: Any, option: Any, known: Known
) -> Estimate:
    """Complete a way from x, y of which the first links are given, and estimate it. NONE follows its end."""
    graph, route = known.map, option.route
    time = walk = place = onward = longest = rides = alone = 0.0
    worst, last, last_seen, seen = NONE, links[0], NONE, LINKS_IN_SIGHT
    for count in range(len(links)):
        if count >= given:
            if last == NONE or graph.links[last].kind == ARRIVAL:
                links[count] = NONE
            elif count < seen:
                links[count] = _best_after(last, place, time, me, route, known)
            else:
                links[count] = graph.following[route, last, 0]
        last = links[count]
        if last == NONE or count >= seen:
            continue
        link, onward, last_seen = graph.links[last], graph.onward[route, last], last
        nearest, leg = walk_to(link, x, y, known.routes)
        if leg + onward == math.inf:
            return NO_WAY
        place, walk, arrival = place + (leg if count else nearest), walk + leg, time + leg / me.speed
        held_up = obstruction(link, x, y, nearest, known.routes) / me.speed
        time = passing_time(link, place, arrival + held_up, known.expected)
        alone = until_open(link.door, alone + leg / me.speed, known.expected) + link.seconds
        x, y, rides, seen = link.to_x, link.to_y, rides + link.seconds, count + 1 if link.ends_sight else seen
        if time - arrival - link.seconds > longest:
            worst, longest = last, time - arrival - link.seconds
    in_sight = max(time, option.opens_in if onward == 0 else 0.0) + WALKING_EFFORT * walk / me.speed
    end, walking = time + onward / me.speed, (walk + onward) / me.speed
    past_worst = 0.0 if worst == NONE else end - graph.onward[route, worst] / me.speed
    end = max(end, option.opens_in, _end_by_memory(links, seen, me, route, known))
    end = max(end, _end_by_next_rooms(links, seen, walk + onward, me, route, known))
    unqueued = max(alone + onward / me.speed, option.opens_in)
    return Estimate(
        end + WALKING_EFFORT * walking, in_sight, rides + walking, unqueued, worst, past_worst, last_seen
    )


@inlined
def _end_by_memory(links: np.ndarray, seen: int, me: Any, route: int, known: Known) -> float:
    """The soonest that a way can end, by the queues on it that its owner has seen and can see no longer.

    Without this, people would turn back to a queue as soon as they had lost sight of it.
    """
    traveller, now, soonest = known.travellers[me.id], known.expected.time, 0.0
    for slot in range(REMEMBERED):
        count, link = seen, links[seen]
        while link != NONE and traveller.avoided_until[slot] > now:
            if link == traveller.avoided[slot]:
                rest = known.map.onward[route, link] / me.speed
                soonest = max(soonest, traveller.avoided_until[slot] - now + rest)
            count += 1
            link = links[count] if count < len(links) else known.map.following[route, link, 0]
    return soonest


@inlined
def _end_by_next_rooms(
    links: np.ndarray, seen: int, length: float, me: Any, route: int, known: Known
) -> float:
    """The soonest that a way of this length can end, if it comes back into its first room or a next one.

    Without this, people on a stair would climb back from the queue below them, to reach it by another stair.
    """
    graph, room, soonest = known.map, known.map.links[links[0]].room, 0.0
    for number in links[seen:]:
        if number == NONE:
            break
        link, rest = graph.links[number], graph.onward[route, number]
        for out in range(graph.first_out[me.size, room], graph.first_out[me.size, room + 1]):
            if link.room == room or (graph.links[out].to == link.room and not graph.links[out].ends_sight):
                passed = passing_time(link, length - rest, (length - rest) / me.speed, known.expected)
                soonest = max(soonest, passed + rest / me.speed)
                break
    return soonest


@inlined
def remember(declined: Estimate, traveller: Any, now: float) -> None:
    """Note the worst queue of a way that someone does not take, in place of the one that ends soonest."""
    slot = 0
    for other in range(REMEMBERED):
        if traveller.avoided[other] == declined.worst:
            slot = other
            break
        if traveller.avoided_until[other] < traveller.avoided_until[slot]:
            slot = other
    traveller.avoided[slot], traveller.avoided_until[slot] = declined.worst, now + declined.past_worst
