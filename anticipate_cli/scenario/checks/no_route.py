"""The refusal of a group without a route, with the cause and the place where the way breaks off."""

from collections.abc import Sequence

import numpy as np
import shapely

from anticipate_cli.network.crossings import Crossing, StandingRoom
from anticipate_cli.network.reach import Reach, Walker
from anticipate_cli.network.targets import rooms_at
from anticipate_cli.scenario.faults import Fault, Mark, coordinates
from anticipate_cli.scenario.language.distribution import LIMITS
from anticipate_cli.scenario.language.group import Group
from anticipate_cli.scenario.people.stages import described
from anticipate_cli.scene import Target

_LONGEST_GAP = 2.0
"""A refusal says where the way breaks off if the target's room is at most so many metres farther."""


def no_route(
    group: Group,
    reach: Reach,
    walker: Walker,
    room: StandingRoom,
    start: np.ndarray,
    targets: Sequence[Target],
) -> Fault:
    """The refusal for someone at the point `start` in `room`, who can reach none of `targets`."""
    layout, level = reach.layout, room[0]
    cause, marks = _cause(reach, walker, room, start, targets)
    marks = [Mark(shapely.Point(start), "start without a route", level), *target_marks(targets), *marks]
    names = " or ".join(described(target) + layout.where(target.level) for target in targets)
    origin = coordinates(start) + layout.where(level)
    return Fault(f"group {group.name!r} has no route from {origin} to {names}: {cause}", marks=marks)


def target_marks(targets: Sequence[Target]) -> list[Mark]:
    """Marks for targets that cannot be reached."""
    return [Mark(t.shape, "target out of reach", t.level) for t in targets if t.shape is not None]


def _cause(
    reach: Reach, walker: Walker, room: StandingRoom, start: np.ndarray, targets: Sequence[Target]
) -> tuple[str, list[Mark]]:
    """Lifts one restriction after another, until there is a way."""
    layout, level, body = reach.layout, room[0], f"a body of {2 * walker.radius:.3g} m"

    def way(within: Reach, who: Walker) -> list[Crossing] | None:
        (number,) = rooms_at(within.standings[level], start[None], who.radius).tolist()
        ways = (within.way_to((level, number), who, target) for target in targets)
        return next((crossings for crossings in ways if crossings is not None), None)

    def breaking_off(crossing: Crossing, text: str) -> tuple[str, list[Mark]]:
        middle = coordinates(crossing.place.centroid.coords[0])
        place = f"{crossing.name} at {middle}{layout.where(crossing.level)}"
        return text.replace("PLACE", place), [
            Mark(crossing.place, "where the way breaks off", crossing.level)
        ]

    no_stairs = f"some of them take neither stairs nor escalators, and no lift or ramp that fits {body}"
    for freer, text in (
        (walker._replace(keeps_to_one_way=False), "PLACE leads only the other way"),
        (walker._replace(takes_stairs=True), f"{no_stairs} leads round PLACE"),
        (walker._replace(takes_lifts=True), "some of them take no lifts, and nothing else leads round PLACE"),
    ):
        if crossings := way(reach, freer):
            return breaking_off(next(crossing for crossing in crossings if not walker.takes(crossing)), text)
    cause = f"the way is sealed, or narrower than {body}"
    if way(reach.walls_only, walker) is not None:
        cause = f"static people leave no gap for {body}. With `target: stay` they would make way"
    elif layout.floor.periodic and any(target.direction for target in targets):
        cause += ", so it does not lead round the periodic floor"
    elif not _joined_levels(reach, level) & {target.level for target in targets}:
        return "no flight or lift joins these levels", []
    elif layout.building:
        surfaces = {surface for surface, _ in reach.ways(room, walker)}
        smallest = walker._replace(radius=LIMITS["radius"][0])
        crossing = next(
            (crossing for crossing in way(reach, smallest) or () if crossing.to[0] not in surfaces), None
        )
        if crossing and not _narrowest_gap(reach, walker, room, targets):
            return breaking_off(crossing, f"{cause}. It breaks off at or before PLACE")
    if (gap := _narrowest_gap(reach, walker, room, targets)) is None:
        return cause, []
    assert gap.level is not None
    return f"{cause}. It breaks off near {coordinates(gap.shape.coords[0])}{layout.where(gap.level)}", [gap]


def _joined_levels(reach: Reach, level: int) -> set[int]:
    """The surfaces that flights and lifts join to a level, whatever is in the way."""
    joined, size, pairs = {level}, 0, [(one.level, one.beyond) for one in reach.layout.joints]
    while size < len(joined):
        size = len(joined)
        joined |= {one for both in pairs if not joined.isdisjoint(both) for one in both}
    return joined


def _narrowest_gap(
    reach: Reach, walker: Walker, start: StandingRoom, targets: Sequence[Target]
) -> Mark | None:
    """The middle of the shortest line from a room that is reached to one from which a target is."""
    reached, lines = reach.ways(start, walker), []
    for room in () if reach.layout.floor.periodic else reached:
        shape, rooms = reach.shape(room, walker.radius), reach.standings[room[0]].rooms(walker.radius)
        for number in np.flatnonzero(shapely.dwithin(shape, rooms, _LONGEST_GAP)).tolist():
            other = room[0], number
            if other not in reached and any(reach.reaches(other, walker, target) for target in targets):
                lines.append((shapely.shortest_line(shape, rooms[number]), room[0]))
    if not lines:
        return None
    line, level = min(lines, key=lambda found: found[0].length)
    return Mark(line.centroid, "where the way breaks off", level)
