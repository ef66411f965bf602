"""Everyone drawn and placed, and only where they have a route."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli import periodic
from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.network.reach import Reach
from anticipate_cli.network.standing import Standing
from anticipate_cli.scenario.checks.closed_off import without_closed_off
from anticipate_cli.scenario.checks.given_positions import NOBODY, Bodies
from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.faults import Fault, Note, at, counted, naming_level
from anticipate_cli.scenario.language.group import MOST_PEOPLE, Group
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.people.loads import Loads
from anticipate_cli.scenario.people.placing import place_people
from anticipate_cli.scenario.people.stages import stages_of
from anticipate_cli.scenario.people.starts import Start, read_start, start_in_region
from anticipate_cli.scenario.people.traits import Purpose, draw_people, stream
from anticipate_cli.scene import SEVERAL_LEVELS, People


class Population:
    """The people of a scenario. They are drawn at once, and have their positions after `place`."""

    people: People

    def __init__(
        self,
        scenario: Scenario,
        layout: BuiltGeometry,
        rooms: Sequence[NamedRoom],
        unnamed_rooms: Callable[[], Sequence[NamedRoom]],
        notes: list[Note],
        others: Bodies = NOBODY,
    ) -> None:
        self._scenario, self._layout, self._notes, self._others = scenario, layout, notes, others
        self.starts: list[Start] = []
        self._left_out: dict[int, list[Note]] = {}
        self.reach = Reach(layout)
        loads = Loads(scenario, rooms, unnamed_rooms, self.reach, notes)
        for index, group in enumerate(scenario.agents):
            with at("agents", index):
                self.starts.append(loads.start_of(group) if group.rooms else self._read_start(index))
                if (total := sum(map(len, self.starts))) > MOST_PEOPLE:
                    raise Fault(f"this makes {total:,} people; the limit is {MOST_PEOPLE:,}")
        self._draw()

    def level_of(self, index: int) -> int:
        """The level on which a group starts, or SEVERAL_LEVELS."""
        levels = np.unique(self.starts[index].level).tolist()
        return SEVERAL_LEVELS if levels[1:] else int(levels[0])

    def place(self, static_obstacles: bool) -> None:
        """Place everyone. Static people are obstacles to routes, but only once they are placed themselves.

        So if they turn out to close off a part of a region, the others are placed again around them.
        """
        if self._leave_out_closed_off():
            self._draw()
        self._place()
        people, groups = self.people, self._scenario.agents
        is_static = np.array([group.static for group in groups])[people.group]
        if static_obstacles and is_static.any():
            level = people.level[is_static]
            self.reach = self.reach.with_static(level, people.position[is_static], people.radius[is_static])
            if self._leave_out_closed_off() or not all(map(self._is_in_its_rooms, range(len(groups)))):
                for index in np.unique(people.group[is_static]).tolist():
                    self.starts[index] = _as_placed(
                        self.starts[index], people.position[people.group == index]
                    )
                self._draw()
                self._place()
        for index, start in enumerate(self.starts):
            if start.tracks is not None:
                self._note_recording(index)
            elif len(start) == 0:
                self._notes.append(_note_on_nobody(groups[index]))

    def start_rooms(self, index: int) -> StartRooms:
        """The rooms in which the members of a group start."""
        people, rows, start = self.people, self.people.group == index, self.starts[index]
        members = people.level[rows], people.position[rows], people.radius[rows], people.means[rows]
        party = start.parties(self._scenario.agents[index].party_size)
        return StartRooms(self._network_of(index), *members, start.region, party)

    def source(self, index: int) -> Geometry | None:
        """Where the members of a group appear, if it enters a region over time."""
        start = self.starts[index]
        if not self._scenario.agents[index].is_source or len(start) == 0:
            return start.region if self._scenario.agents[index].is_source else None
        radius = float(self.people.radius[self.people.group == index].max())
        return self._standing_of(index, start).for_entering(start.region, radius)

    def _read_start(self, index: int) -> Start:
        scenario, group = self._scenario, self._scenario.agents[index]
        with at("level"):
            level = scenario.level_number(group.level)
        with naming_level(self._layout, level):
            floor, rng = self._layout.floors[level], self._arrivals(index)
            return replace(read_start(group, floor, scenario.folder, self._notes, rng), level=level)

    def _arrivals(self, index: int) -> np.random.Generator:
        return stream(self._scenario, Purpose.arrival, index)

    def _draw(self) -> None:
        if not any(map(len, self.starts)):
            raise Fault("there is nobody to simulate: every group comes to 0 people", "agents")
        self.people = draw_people(self._scenario, self.starts)
        self.reach.sizes.add(self.people.radius)

    def _standing_of(self, index: int, piece: Start) -> Standing:
        return self._network_of(index).standings[int(piece.level)]

    def _network_of(self, index: int) -> Reach:
        """Those who go nowhere may stand in any gap between static people."""
        group = self._scenario.agents[index]
        return self.reach if stages_of(group, self._scenario) or group.recording else self.reach.walls_only

    def _place(self) -> None:
        """The people of each room are placed like a group of their own."""
        owners = [index for index, start in enumerate(self.starts) for _ in start.pieces]
        pieces = [piece for start in self.starts for piece in start.pieces]
        groups = [self._scenario.agents[index] for index in owners]
        rng = stream(self._scenario, Purpose.place)
        people = replace(self.people, group=np.repeat(np.arange(len(pieces)), [len(one) for one in pieces]))
        try:
            for level in dict.fromkeys(int(piece.level) for piece in pieces):
                here = {
                    n: self._standing_of(owners[n], one) for n, one in enumerate(pieces) if one.level == level
                }
                with naming_level(self._layout, level):
                    place_people(groups, pieces, people, here, rng, self._others.on(level))
        except Fault as fault:
            # That a region is too small may be due to what was left out of it.
            key = ("agents", owners[int(fault.key[1])], *fault.key[2:])
            notes = self._left_out.get(int(key[1]), [])
            marks = [*fault.marks, *(mark for note in notes for mark in note.marks)]
            raise Fault(" ".join([str(fault), *(note.text for note in notes)]), *key, marks=marks) from None

    def _leave_out_closed_off(self) -> bool:
        """Returns whether any region has shrunk."""
        has_shrunk = False
        for index, (group, start) in enumerate(zip(self._scenario.agents, self.starts, strict=True)):
            if start.pieces[0].region is None or self._network_of(index) is not self.reach:
                continue
            where, pieces = self.start_rooms(index), []
            with at("agents", index):
                for piece in start.pieces:
                    own = where.in_region(piece.region, int(piece.level))
                    region, notes = without_closed_off(own, group, self._scenario)
                    pieces.append(replace(piece, region=region))
                    has_shrunk |= region is not piece.region
                    self._notes += notes
                    self._left_out.setdefault(index, []).extend(notes)
                if start.rooms:  # a room keeps its load
                    self.starts[index] = replace(start, rooms=tuple(pieces))
                elif region is not start.region:
                    smaller = start_in_region(group, region, self._arrivals(index))
                    self.starts[index] = replace(smaller, level=start.level)
        return has_shrunk

    def _is_in_its_rooms(self, index: int) -> bool:
        """Whether no member of a group was placed in a pocket between static people."""
        where, start = self.start_rooms(index), self.starts[index]
        if start.pieces[0].region is None or where.reach is not self.reach:
            return True
        for piece, members in zip(start.pieces, _by_piece(start, np.arange(len(start))), strict=True):
            standing = self._standing_of(index, piece)
            for radius, rows in standing.size_classes(where.radius[members]):
                room, placed = standing.within(piece.region, radius), where.positions[members[rows]]
                points = shapely.points(placed[~np.isnan(placed[:, 0])])
                if room.is_empty or not shapely.dwithin(room, points, radius / 10).all():
                    return False
        return True

    def _note_recording(self, index: int) -> None:
        start, name, duration = self.starts[index], self._scenario.agents[index].name, self._scenario.duration
        placed = self.people.position[self.people.group == index]
        moves = np.hypot(*periodic.apart(placed, start.positions, self._layout.floor.period).T)
        if moved := np.count_nonzero(moves > 0.005):
            text = f"Moved {counted(moved, 'recorded start')} of group {name!r} by up to {moves.max():.2f} m"
            self._notes.append(Note(f"{text}, clear of walls and of other people."))
        if late := np.count_nonzero(start.t_request > duration):
            text = (
                f"The run ends at {duration:g} s, before {late:,} of the {len(start):,} in group {name!r} "
                f"enter. They are first seen from {start.t_request.min():g} to {start.t_request.max():g} s: "
                f"raise `duration`{', or give the group `start: 0`' if start.t_request.min() > 0 else ''}."
            )
            self._notes.append(Note(text))


def _by_piece(start: Start, rows: np.ndarray) -> list[np.ndarray]:
    """An array with a row for each member, split by the pieces of their start."""
    return np.split(rows, np.cumsum([len(piece) for piece in start.pieces])[:-1])


def _as_placed(start: Start, positions: np.ndarray) -> Start:
    """The same start, with these positions in place of any region."""
    own = zip(start.rooms, _by_piece(start, positions), strict=False)
    rooms = tuple(replace(piece, positions=placed, region=None) for piece, placed in own)
    return replace(start, positions=positions, region=None, rooms=rooms)


def _note_on_nobody(group: Group) -> Note:
    why = (
        ": its `density` comes to less than half a person. `area_per_person` rounds up"
        if group.density
        else ""
    )
    return Note(f"Group {group.name!r} has nobody in it{why}.")
