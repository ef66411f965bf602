"""Notes on what an engineer would question about the way out."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from anticipate_cli.building import Building, Flight
from anticipate_cli.network.reach import Walker
from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.faults import Mark, Note, counted, some_of
from anticipate_cli.scenario.language.group import Group
from anticipate_cli.scenario.language.section import listed
from anticipate_cli.scenario.people.starts import Start
from anticipate_cli.scene import Scene, Target

STEEPEST_RAMP = 1 / 12
"""The gradient up to which building codes take a ramp to suit a wheelchair."""
_ROUNDING = 1.02
"""A ramp that is drawn at that gradient may come out this much steeper."""


def rooms_without_way_out(
    options: np.ndarray, targets: Sequence[Target], group: Group, where: StartRooms, rooms: Sequence[Start]
) -> list[Note]:
    """A note on the rooms from which some kind of member has no route, whoever is drawn to start there.

    Args:
        options: (members, choices) indices of the targets of one stop.
        targets: The scene's targets.
        group: A group that fills rooms.
        where: Its members.
        rooms: The pieces of its start.
    """
    kinds = [(walker, own) for walker, rows in where.walkers for own in np.unique(options[rows], axis=0)]
    sealed = defaultdict[str, list[Start]](list)
    for room in rooms:
        starts = where.in_region(room.region, int(room.level)).rooms
        stranded = [
            walker
            for walker, choice in kinds
            for start in (start for one, start, _ in starts if one == walker)
            if not any(where.reach.reaches(start, walker, targets[number]) for number in choice)
        ]
        if stranded:
            sealed[_who(stranded, len(kinds))].append(room)
    return [
        Note(
            f"There is no way out of {counted(len(own), 'room')} for {who} group {group.name!r}: "
            f"{some_of([repr(room.room) for room in own])}. Whoever starts there stays inside.",
            [Mark(room.region, "room without a way out", int(room.level)) for room in own],
        )
        for who, own in sealed.items()
    ]


def _who(stranded: list[Walker], kinds: int) -> str:
    if not any(walker.takes_stairs for walker in stranded):
        return "those who take no stairs in"
    return "the people of" if len(stranded) >= kinds else "some of the people of"


def cut_off(is_cut_off: np.ndarray, without: Any, group: Group, where: StartRooms) -> list[Note]:
    """A note on the members who have a way out of the whole building, but none `without` what is lost."""
    if not is_cut_off.any():
        return []
    placed = is_cut_off & ~np.isnan(where.positions[:, 0])
    marks = [
        Mark(shapely.multipoints(where.positions[placed & (where.levels == level)]), "cut off", level)
        for level in np.unique(where.levels[placed]).tolist()
    ]
    names, who = (
        some_of([repr(name) for _, name in listed(without)]),
        counted(is_cut_off.sum(), "person", "people"),
    )
    return [
        Note(
            f"Without {names}, there is no way out for {who} of group {group.name!r}. They stay inside.",
            marks,
        )
    ]


def steep_ramps(
    options: np.ndarray, targets: Sequence[Target], group: Group, where: StartRooms
) -> list[Note]:
    """A note on each steep ramp that lies on the way of members who take no stairs."""
    reach, building = where.reach, where.reach.layout.building
    if building is None:
        return []
    steep = {
        flight.surface: flight
        for flight in building.flights
        if building.surfaces[flight.surface].kind == "ramp"
        and _gradient(flight, building) > _ROUNDING * STEEPEST_RAMP
    }
    used = {
        crossing.to[0]
        for walker, room, rows in (where.rooms if steep else ())
        for number in (() if walker.takes_stairs else np.unique(options[rows]))
        for crossing in reach.way_to(room, walker, targets[number]) or ()
    }
    return [
        Note(
            f"Ramp {building.surfaces[surface].name!r} is too steep for a wheelchair, at 1 in "
            f"{1 / _gradient(steep[surface], building):.3g} where 1 in 12 is usual. People of group "
            f"{group.name!r} who take no stairs have it on their way, and the model lets them use it.",
            [Mark(building.surfaces[surface].area, "too steep for a wheelchair", surface)],
        )
        for surface in sorted(used & steep.keys())
    ]


def _gradient(flight: Flight, building: Building) -> float:
    return abs(building.rise(flight)) / float(np.hypot(*flight.run))


def notes_on_staying(scene: Scene) -> list[Note]:
    """Notes on refuges that too many need, and on other places where people stay though there are exits."""
    people, notes = scene.people, []
    ends = [legs[-1].targets if legs else () for legs in scene.journeys]
    only, beside_exits = defaultdict[tuple[int, ...], list[int]](list), set[int]()
    for journey, targets in enumerate(ends):
        only[tuple(sorted(targets))].append(journey)
        beside_exits.update(targets if any(scene.targets[one].exit for one in targets) else ())
    for number in sorted(beside_exits):
        if not ((target := scene.targets[number]).exit or target.refuge):
            text = (
                f"People choose between an exit and {target.name!r}, which is no exit. Whoever is nearer "
                "to it stays there, and counts as arrived. If it is a refuge, give it `refuge` and `for`."
            )
            notes.append(Note(text, [Mark(target.shape, "no exit and no refuge", target.level)]))
    for numbers, journeys in only.items():
        members, places = np.isin(people.journey, journeys), [scene.targets[one] for one in numbers]
        if places and all(place.refuge for place in places):
            notes += _too_few_places(places, int((members & ~people.is_trapped).sum()))
        elif len(places) == 1 and members.any() and not people.takes_stairs[members].any():
            notes += _too_little_room(places[0], people.radius[members])
    return notes


def _too_few_places(refuges: list[Target], count: int) -> list[Note]:
    if count <= (capacity := sum(refuge.refuge for refuge in refuges)):
        return []
    text = (
        f"{count:,} people have nowhere to go but {some_of([repr(refuge.name) for refuge in refuges])}, with "
        f"{counted(capacity, 'place')}. That is over capacity: the rest wait outside, and have not arrived."
    )
    return [Note(text, [Mark(refuge.shape, "refuge over capacity", refuge.level) for refuge in refuges])]


def _too_little_room(place: Target, radii: np.ndarray) -> list[Note]:
    """People who take no stairs, and end in a small area that is no exit, are probably meant to shelter."""
    area = 0.0 if place.shape is None or place.exit or place.servers else place.shape.area
    if not area or len(radii) <= (fitting := max(int(area / (2 * radii.max()) ** 2), 1)):
        return []
    text = (
        f"{len(radii):,} people end at {place.name!r}, which is over its capacity of about {fitting:,}. "
        f"Those who stop beside it count as arrived, unless it is a refuge with `refuge: {fitting}`."
    )
    return [Note(text, [Mark(place.shape, "too small for its people", place.level)])]
