"""The one verdict on routes: a stage that can never be reached is refused, one that closes gets a note."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from anticipate_cli.network.crossings import StandingRoom
from anticipate_cli.network.reach import Reach, Walker
from anticipate_cli.scenario.checks.no_route import no_route, target_marks
from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.faults import Mark, Note, counted, shortened
from anticipate_cli.scenario.language.group import Group
from anticipate_cli.scenario.people.stages import described
from anticipate_cli.scene import Door, Target


class RouteChecks:
    """Checks stage by stage. `targets` may grow between checks; notes are added to `notes`."""

    def __init__(self, targets: list[Target], duration: float, notes: list[Note]) -> None:
        self._targets, self._duration, self._notes = targets, duration, notes

    def check(self, options: np.ndarray, group: Group, where: StartRooms) -> None:
        """Refuse a stage unless every member can reach one of their targets from where they start.

        A group that fills rooms is refused only if no member can.

        Args:
            options: (members, choices) indices of the targets that each member has at this stage.
            group: The group.
            where: The rooms in which its members start.
        """
        cases = list(_cases(options, where))
        sealed = [
            case for case in cases if not any(self._reaches(where.reach, *case[:2], n) for n in case[2])
        ]
        if not group.rooms or len(sealed) == len(cases):
            for walker, room, choice, rows in sealed[:1]:
                start = where.start_in(walker.radius, room, rows[0])
                raise no_route(
                    group, where.reach, walker, room, start, [self._targets[n] for n in dict.fromkeys(choice)]
                )
        listed = [self._targets[number] for number in np.unique(options)]
        if any(
            min(target.closes, self._duration) <= target.opens or target.closes < self._duration
            for target in listed
        ):
            self._note_times(options, group, where.as_placed)
        self._note_doors(options, group, where.as_placed)

    def check_onward(self, before: np.ndarray, options: np.ndarray, group: Group, where: StartRooms) -> None:
        """Refuse a stage that cannot be reached from the targets `before`, beyond a way with no return."""
        reach, width = where.reach, before.shape[1]
        # A periodic floor is laid out over too few laps to follow a journey round it.
        if reach.layout.floor.periodic:
            return
        for walker, start, both, _ in _cases(np.hstack([before, options]), where):
            for last in (self._targets[number] for number in both[:width]):
                for room in reach.arrivals(start, walker, last):
                    if not any(self._reaches(reach, walker, room, number) for number in both[width:]):
                        way = shapely.shortest_line(
                            reach.shape(room, walker.radius), shapely.centroid(last.shape)
                        )
                        targets = [self._targets[number] for number in both[width:]]
                        raise no_route(group, reach, walker, room, np.array(way.coords[0]), targets)

    def _reaches(self, reach: Reach, walker: Walker, room: StandingRoom, number: int) -> bool:
        return reach.reaches(room, walker, self._targets[number])

    def _note_times(self, options: np.ndarray, group: Group, where: StartRooms) -> None:
        """One note for each time from which members have no open target that they can reach."""
        members: dict[float, set[int]] = {}
        causes: dict[float, dict[int, bool]] = {}
        for walker, room, choice, rows in _cases(options, where):
            reached = {n: self._reaches(where.reach, walker, room, n) for n in choice}
            usable = [self._targets[n] for n in choice if reached[n]]
            time = max((t.closes for t in usable if t.opens < min(t.closes, self._duration)), default=0.0)
            if time < self._duration:
                members.setdefault(time, set()).update(rows.tolist())
                causes.setdefault(time, {}).update(reached)
        for time in sorted(members):
            why = Counter(self._why_not(self._targets[n], reached) for n, reached in causes[time].items())
            sealed = [self._targets[n] for n, reached in causes[time].items() if not reached]
            self._note(time, len(members[time]), group, "; ".join(why), target_marks(sealed))

    def _note_doors(self, options: np.ndarray, group: Group, where: StartRooms) -> None:
        """One note for each door that shuts members in for good. `Simulation.set_door` may yet open it."""
        reach, members = where.reach, dict[Door, set[int]]()
        doors = (door for door in reach.layout.doors if not door.lost)
        shuts = {door: time for door in doors if (time := self._last_open(door)) < self._duration}
        for walker, room, choice, rows in _cases(options, where) if shuts else ():
            for time in sorted(set(shuts.values())):
                later = walker._replace(shut=frozenset(door.name for door in shuts if shuts[door] <= time))
                if not any(self._reaches(reach, later, room, number) for number in choice):
                    crossings = (
                        crossing
                        for n in choice
                        for crossing in reach.way_to(room, walker, self._targets[n]) or ()
                    )
                    if door := next(
                        (
                            crossing.door
                            for crossing in crossings
                            if crossing.door and not later.takes(crossing)
                        ),
                        None,
                    ):
                        members.setdefault(door, set()).update(rows.tolist())
                    break
                walker = later
        for door, rows_behind in members.items():
            why = f"shuts for good at {shuts[door]:g} s"
            if not door.open:
                why = "stays shut, unless `Simulation.set_door` opens it"
            elif shuts[door] == 0:
                why = f"opens only at {door.open[0][0]:g} s, and the run ends at {self._duration:g} s"
            marks = [Mark(shapely.LineString(door.line), "shuts people in", door.level)]
            self._note(shuts[door], len(rows_behind), group, f"door {door.name!r} {why}", marks)

    def _last_open(self, door: Door) -> float:
        """The time from which a door is shut until the run ends."""
        if door.open is None or (door.every and door.wait_at(0) < self._duration):
            return math.inf
        return max((end for start, end in door.open if start < self._duration), default=0.0)

    def _note(self, time: float, count: int, group: Group, why: str, marks: list[Mark]) -> None:
        who = (
            f"{counted(count, 'person', 'people')} of group {group.name!r} {'has' if count == 1 else 'have'}"
        )
        unless = ", unless they get there before" if time > 0 else ""
        note = Note(f"From {time:g} s on, {who} no route{unless}: {shortened(why, 300)}.", marks)
        if note not in self._notes:
            self._notes.append(note)

    def _why_not(self, target: Target, is_reached: bool) -> str:
        if not is_reached:
            return f"there is no way to {described(target)}"
        if target.opens >= self._duration:
            return (
                f"{target.name!r} opens only at {target.opens:g} s, and the run ends at {self._duration:g} s"
            )
        return f"{target.name!r} closes at {target.closes:g} s"


def _cases(
    options: np.ndarray, where: StartRooms
) -> Iterator[tuple[Walker, StandingRoom, list[int], np.ndarray]]:
    """Each distinct kind of walker, room and row of `options`, with the members that it stands for."""
    for walker, room, rows in where.rooms:
        choices, inverse, counts = np.unique(options[rows], axis=0, return_inverse=True, return_counts=True)
        members = np.split(rows[np.argsort(inverse.ravel(), kind="stable")], np.cumsum(counts)[:-1])
        for choice, own in zip(choices.tolist(), members, strict=True):
            yield walker, room, choice, own
