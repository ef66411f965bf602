"""Which rooms a group fills, and how many people each of them gets."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.network.reach import Reach
from anticipate_cli.scenario.faults import Fault, Mark, Note, at, counted, shortened, some_of, suggestion
from anticipate_cli.scenario.language.distribution import LIMITS, greatest
from anticipate_cli.scenario.language.group import MOST_PEOPLE, Group
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.section import listed
from anticipate_cli.scenario.patterns import matching
from anticipate_cli.scenario.people.starts import UNITS_HINT, Start, head_count


class Loads:
    """Reads the start of each group that has `rooms`.

    Args:
        scenario: The scenario.
        named: Its own rooms.
        unnamed: Gives the rest of the floor as rooms. It is called only if a pattern matches no other.
        reach: The standing room of each level.
        notes: Gets a note on the rooms that are too small for anyone.
    """

    def __init__(
        self,
        scenario: Scenario,
        named: Sequence[NamedRoom],
        unnamed: Callable[[], Sequence[NamedRoom]],
        reach: Reach,
        notes: list[Note],
    ) -> None:
        self._scenario, self._named, self._unnamed = scenario, named, unnamed
        self._reach, self._notes = reach, notes

    def start_of(self, group: Group) -> Start:
        """A start that has one piece for each room with people in it."""
        rooms = self._large_enough(self._chosen(group), group)
        counts = _counts(group, np.array([room.shape.area for room in rooms]))
        pieces = tuple(
            Start(np.full((count, 2), np.nan), np.zeros(count), room.shape, level=room.level, room=room.name)
            for room, count in zip(rooms, counts, strict=True)
            if count
        )
        level = np.repeat([room.level for room in rooms], counts)
        nowhere = np.full((len(level), 2), np.nan)
        return Start(nowhere, np.zeros(len(level)), level=level if pieces else rooms[0].level, rooms=pieces)

    def _chosen(self, group: Group) -> list[NamedRoom]:
        """A list that only leaves rooms out begins with all of them."""
        patterns = listed(group.rooms)
        is_all = all(pattern.startswith("!") for _, pattern in patterns)
        chosen, left_out = self._matches("*") if is_all else [], set[str]()
        for index, pattern in patterns:
            with at("rooms", *index):
                if pattern.startswith("!"):
                    left_out |= {room.name for room in self._matches(pattern[1:])}
                else:
                    chosen += self._matches(pattern)
        rooms = [room for name, room in {one.name: one for one in chosen}.items() if name not in left_out]
        if not rooms:
            raise Fault("leaves out every room that it matches", "rooms")
        if group.level is None:
            return rooms
        with at("level"):
            level = self._scenario.level_number(group.level)
        if not (here := [room for room in rooms if room.level == level]):
            elsewhere = f"{rooms[0].name!r} is{self._reach.layout.where(rooms[0].level)}"
            raise Fault(f"matches no room on the group's level {group.level!r}; {elsewhere}", "rooms")
        return here

    def _matches(self, pattern: str) -> list[NamedRoom]:
        named = self._named
        by_name, by_use = (
            matching(pattern, [getattr(room, key) for room in named]) for key in ("name", "use")
        )
        if found := [named[index] for index in sorted({*by_name, *by_use})]:
            return found
        rest = self._unnamed()
        if found := [rest[index] for index in matching(pattern, [room.name for room in rest])]:
            return found
        words = [*dict.fromkeys(room.use for room in named if room.use), *(room.name for room in named)]
        hint = suggestion(pattern.strip("*"), words) if named else "The scenario has no `rooms`."
        raise Fault(f"{shortened(pattern)!r} matches no room. {hint}")

    def _large_enough(self, rooms: list[NamedRoom], group: Group) -> list[NamedRoom]:
        radii = (part.profile.radius or 0.0 for part in self._scenario.parts(group) if part.share)
        radius, standings = max(greatest(one, LIMITS["radius"]) for one in radii), self._reach.standings
        fits = [not standings[room.level].within(room.shape, radius).is_empty for room in rooms]
        small = [room for room, is_large in zip(rooms, fits, strict=True) if not is_large]
        marks = [Mark(room.shape, "too small for a body", room.level) for room in small]
        text = f"too small for a body of group {group.name!r}, which is up to {2 * radius:.2f} m wide"
        if not any(fits):
            raise Fault(f"every room that it matches is {text}", "rooms", marks=marks)
        if small:
            names = some_of([repr(room.name) for room in small])
            count = f"{counted(len(small), 'room')} {'is' if len(small) == 1 else 'are'}"
            self._notes.append(Note(f"{count} {text}: {names}. Nobody starts there.", marks))
        return [room for room, is_large in zip(rooms, fits, strict=True) if is_large]


def _counts(group: Group, areas: np.ndarray) -> list[int]:
    """A `count` is shared out by area, and those who are left over go to the largest remainders."""
    if group.count is None:
        counts = [head_count(group, area) for area in areas.tolist()]
        if sum(counts) > MOST_PEOPLE:
            message = f"gives {sum(counts):,} people on {areas.sum():,.0f} m2; the limit is {MOST_PEOPLE:,}"
            raise Fault(f"{message}. {UNITS_HINT}", group.one_of("density", "area_per_person"))
        return counts
    shares = (group.count * areas / areas.sum()).round(9)
    counts = [math.floor(share) for share in shares]
    for index in np.argsort(counts - shares, kind="stable")[: group.count - sum(counts)]:
        counts[index] += 1
    return counts
