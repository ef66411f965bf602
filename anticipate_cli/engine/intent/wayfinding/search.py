"""Choosing the way that is expected to be quickest, one person after another."""

import math
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.constants import SWITCHING_GAIN, WALKING_EFFORT, WAYS_WEIGHED
from anticipate_cli.engine.intent.wayfinding.estimates import (
    NO_WAY,
    Estimate,
    Known,
    companions_link,
    estimate,
    leads_back,
    remember,
    walk_to,
)
from anticipate_cli.engine.intent.wayfinding.expectations import book, passing_time
from anticipate_cli.jit import inlined, kernel
from anticipate_cli.space.rooms.graph import Map, links_out, nth_link
from anticipate_cli.space.rooms.links import ARRIVAL, NONE, RIDE
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.ways import STAGES, room_at

ALL_KEPT = STAGES
"""The `kept` of a request whose way has not changed."""


class Scratch(NamedTuple):
    tried: np.ndarray
    best: np.ndarray
    """The links of two ways."""
    candidates: np.ndarray
    """Rows of a bound on the cost, an option and a first link, the most promising first."""
    bounds: np.ndarray
    """For each link out of a room, the soonest that it can be passed, or -1 until that is needed."""

    @classmethod
    def of(cls, graph: Map) -> "Scratch":
        candidates = np.empty(WAYS_WEIGHED, [("bound", "f8"), ("option", "i8"), ("link", "i8")])
        tried, best = np.empty((2, STAGES - 1), np.int64)
        return cls(tried, best, candidates, np.empty(len(graph.links)))


@kernel
def choose_ways(requests: np.ndarray, options: np.ndarray, known: Known, scratch: Scratch) -> None:
    """Let people choose in turn, so that each choice counts for the next.

    Args:
        requests: Rows of REQUEST, whose results are filled in.
        options: A row of OPTION for each request.
        known: The ways and the bookings in it are brought up to date.
        scratch: Of the same graph.
    """
    links, bookings, routes = known.map.links, known.expected.bookings, known.routes
    for number in range(len(requests)):
        me, own = requests[number], options[number]
        way, traveller = routes.ways.by_id[me.id], known.travellers[me.id]
        room, x, y = room_at(routes.ways, routes.grid, me.x, me.y)
        if traveller.is_booked:
            book(way, traveller, links, bookings, -1)
        has_way = me.present != NONE and way.count > 0 and way.stages[way.at].room == room
        has_way = has_way and own[me.present].is_eligible and own[me.present].route == way.route
        me.option = _choose(me, own, has_way, (room, x, y), known, scratch)
        me.kept = _links_kept(way, scratch.best) if has_way and me.option == me.present else 0
        if me.option == NONE:
            way.at = way.count = 0
            continue
        if me.kept < ALL_KEPT or way.at > 1:
            _store(scratch.best, x, y, me, own[me.option].route, known)
        book(way, traveller, links, bookings, 1)


@inlined
def _choose(
    me: Any,
    options: np.ndarray,
    has_way: bool,
    place: tuple[int, float, float],
    known: Known,
    scratch: Scratch,
) -> int:
    """Returns the best option, or NONE, and leaves its links in `scratch.best`."""
    (room, x, y), way, (tried, best, candidates, _) = place, known.routes.ways.by_id[me.id], scratch
    present, least, option = NO_WAY, math.inf, NONE
    if has_way and (me.companion == NONE or companions_link(me, room, way.route, known) == NONE):
        given = min(way.count - way.at, len(best))
        for number in range(given):
            best[number] = way.stages[way.at + number].link
        present = estimate(best, given, x, y, me, options[me.present], known)
        least, option = (
            present.cost - _gain_needed(present, best[0], known.travellers[me.id], known),
            me.present,
        )
    chosen = shortest = present
    for candidate in candidates[: _find_candidates(me, options, place, least, known, scratch)]:
        if candidate.bound < least:
            tried[0] = candidate.link
            found = estimate(tried, 1, x, y, me, options[candidate.option], known)
            shortest = found if found.unhindered < shortest.unhindered else shortest
            is_retreat = found.cost < least and found.unqueued >= present.unqueued
            is_retreat = is_retreat and _retreats(
                candidate.link, found, options[candidate.option].route, me, known
            )
            if found.cost < least and not is_retreat:
                least, chosen, option = found.cost, found, candidate.option
                for number in range(len(best)):
                    best[number] = tried[number]
    traveller = known.travellers[me.id]
    if me.present == NONE:
        traveller.changes = 0
    elif chosen.cost < present.cost < math.inf and best[0] != way.stages[way.at].link:
        traveller.changes += 1
    for declined in (present, shortest):
        if declined.worst != NONE and declined.worst != chosen.worst and declined.cost > chosen.cost:
            remember(declined, traveller, known.expected.time)
    return option if chosen.cost < math.inf else NONE


@inlined
def _retreats(first: int, found: Estimate, route: int, me: Any, known: Known) -> bool:
    """Whether a way turns round on stairs, and still leads away from its target where it goes out of sight.

    A queue is no reason to take such a way: it goes against all who follow, toward queues that are unseen.
    """
    graph, way = known.map, known.routes.ways.by_id[me.id]
    link, back = graph.links[first], _reverse_of(first, me.size, graph)
    is_on_flight = back != NONE and graph.links[back].ends_sight
    has_left_it = way.at > 0 and link.ends_sight and way.stages[way.at - 1].link == back
    if not (has_left_it or (is_on_flight and first != way.stages[way.at].link)):
        return False
    back = _reverse_of(found.last_seen, me.size, graph) if graph.links[found.last_seen].ends_sight else NONE
    return bool(back != NONE and graph.onward[route, back] < graph.onward[route, found.last_seen])


@inlined
def _reverse_of(number: int, size: int, graph: Map) -> int:
    """The link that passes the same portal the other way, or NONE."""
    link = graph.links[number]
    for back in range(graph.first_out[size, link.to], graph.first_out[size, link.to + 1]):
        if (
            link.portal != NONE
            and graph.links[back].portal == link.portal
            and graph.links[back].to == link.room
        ):
            return back
    return NONE


@inlined
def _gain_needed(present: Estimate, first_link: int, traveller: Any, known: Known) -> float:
    """The seconds that another way must save. One person more or less in a queue is no real difference."""
    queue = known.map.links[first_link if present.worst == NONE else present.worst].queue
    return (1 + traveller.changes) * SWITCHING_GAIN * present.in_sight + (
        0.0 if queue == NONE else 1 / known.expected.capacities[queue]
    )


@inlined
def _find_candidates(
    me: Any,
    options: np.ndarray,
    place: tuple[int, float, float],
    least: float,
    known: Known,
    scratch: Scratch,
) -> int:
    """List the first links that promise to cost under `least`, by the queue at each. Returns their number."""
    (room, x, y), graph, (_, _, candidates, bounds), count = place, known.map, scratch, 0
    for number in range(graph.first_out[me.size, room], graph.first_out[me.size, room + 1]):
        bounds[number] = -1
    for option in range(len(options)):
        route = options[option].route
        if not options[option].is_eligible or route == NONE:
            continue
        only = NONE if me.companion == NONE else companions_link(me, room, route, known)
        for k in range(links_out(graph, room, me.size, route)):
            number = nth_link(graph, room, me.size, route, k)
            link, onward = graph.links[number], graph.onward[route, number]
            if link.room != room or onward == math.inf or (only != NONE and only != number):
                continue
            walk = math.sqrt((link.x - x) ** 2 + (link.y - y) ** 2) if link.kind < RIDE else 0.0
            if (1 + WALKING_EFFORT) * (walk + onward) / me.speed >= least and link.kind != ARRIVAL:
                continue
            if link.kind == ARRIVAL or bounds[number] < 0:
                nearest, walk = walk_to(link, x, y, known.routes)
                passed = passing_time(link, nearest, walk / me.speed, known.expected)
                bounds[number] = passed + WALKING_EFFORT * walk / me.speed
            bound = bounds[number] + (1 + WALKING_EFFORT) * onward / me.speed
            is_promising = bound < (least if count < len(candidates) else candidates[count - 1].bound)
            if is_promising and not leads_back(number, x, y, route, known):
                count = min(count + 1, len(candidates))
                rank = count - 1
                while rank > 0 and candidates[rank - 1].bound > bound:
                    candidates[rank] = candidates[rank - 1]
                    rank -= 1
                candidates[rank].bound, candidates[rank].option, candidates[rank].link = bound, option, number
    return count


@inlined
def _links_kept(way: Any, links: np.ndarray) -> int:
    for number in range(min(way.count - way.at, len(links))):
        if way.stages[way.at + number].link != links[number]:
            return number
    return ALL_KEPT


@kernel
def _store(links: np.ndarray, x: float, y: float, me: Any, route: int, known: Known) -> None:
    """Make these links someone's way. The stage that they came by is kept, if it led to the same target."""
    ways, graph = known.routes.ways, known.map
    way, number, count = ways.by_id[me.id], links[0], 0
    known.travellers[me.id].walk = walk_to(graph.links[number], x, y, known.routes)[0]
    covered = margin = 0.0
    before = graph.links[way.stages[max(way.at - 1, 0)].link]
    has_previous = (
        way.route == route and way.count > 0 and way.at > 0 and before.to == graph.links[number].room
    )
    if has_previous:
        way.stages[0] = way.stages[way.at - 1]
        way.stages[0].rest, margin, x, y = 0.0, before.half_width, before.to_x, before.to_y
    way.route, way.at, way.count = route, has_previous, has_previous
    # The margins keep what is left of the way from rising for someone who passes a portal beside its middle.
    while number != NONE:
        link = graph.links[number]
        leg = min(walk_to(link, x, y, known.routes)[1], UNREACHED)
        covered += leg * link.metres + margin
        if count < len(links):
            stage = way.stages[way.count]
            stage.room, stage.link, stage.walk, stage.rest = link.room, number, leg, covered
            stage.metres = link.metres
            stage.field = link.field if link.field != NONE else ways.first_shortest + route
            if ways.covers[route, link.room] and (
                link.kind == ARRIVAL or not _has_target(link.room, route, graph)
            ):
                stage.field = route
            way.count += 1
        x, y, margin, count = link.to_x, link.to_y, link.half_width, count + 1
        number = links[count] if count < len(links) else graph.following[route, number, 0]
    for number in range(way.count):
        way.stages[number].rest = covered - way.stages[number].rest


@inlined
def _has_target(room: int, route: int, graph: Map) -> bool:
    found = False
    for number in range(graph.first_arrival[route], graph.first_arrival[route + 1]):
        found = found or graph.links[number].room == room
    return found
