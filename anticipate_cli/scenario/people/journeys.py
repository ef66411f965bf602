"""From the targets that groups name to the scene's targets, and each person's legs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.scenario.checks.routes import RouteChecks
from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.checks.targets import check_target
from anticipate_cli.scenario.checks.way_out import cut_off, rooms_without_way_out, steep_ramps
from anticipate_cli.scenario.faults import Fault, Key, Note, at
from anticipate_cli.scenario.geometry.shapes import read_shapes
from anticipate_cli.scenario.language import places
from anticipate_cli.scenario.language.group import ANTIPODE, Group
from anticipate_cli.scenario.language.group_names import names_in
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.section import listed
from anticipate_cli.scenario.losses import losses_of
from anticipate_cli.scenario.people.eligibility import Options, narrowed, reachable
from anticipate_cli.scenario.people.itineraries import Itineraries
from anticipate_cli.scenario.people.last_seen import exits_where_last_seen
from anticipate_cli.scenario.people.own_points import draw_own_points
from anticipate_cli.scenario.people.refuge_places import RefugePlaces
from anticipate_cli.scenario.people.stages import (
    OTHER_EXIT,
    look_up,
    options_of,
    shared_target,
    stages_of,
    stops_in,
    successions,
    with_rules,
    word_of,
)
from anticipate_cli.scenario.people.starts import Start
from anticipate_cli.scenario.people.traits import Purpose, draw_profiles, stream
from anticipate_cli.scene import Leg, People, Target


class Journeys:
    """Collects the scene's targets and journeys, each once, and the notes about their routes."""

    def __init__(self, scenario: Scenario, layout: BuiltGeometry, notes: list[Note]) -> None:
        self._scenario, self._layout, self._notes = scenario, layout, notes
        self.targets: list[Target] = []
        self.journeys: dict[tuple[Leg, ...], int] = {}
        self._numbers: dict[Target, int] = {}
        self._personal: set[int] = set()
        self.refuges = RefugePlaces(scenario, self.targets)
        self._repeated_visits, self._lost = 0, losses_of(scenario).exits
        self._routes = RouteChecks(self.targets, scenario.duration, notes)
        for name, written in scenario.targets.items():
            if written.follow:
                continue
            if written.direction and written.level is None:
                written = written.model_copy(update={"level": next(iter(scenario.levels or ()), None)})
            with at("targets", name, "level"):
                scenario.level_number(written.level)
            if not written.given("each", "each_in"):
                with at("targets", name):
                    self.number(shared_target(name, written, scenario))

    def add_group(self, index: int, start: Start, where: StartRooms, people: People) -> np.ndarray:
        """Make the journeys of a group, and check their routes.

        Args:
            index: The group's place in `agents`.
            start: Its start, which for a recording also tells where each member was last seen.
            where: The rooms in which its members start.
            people: Everyone in the scene. Those of the group who have no way out are marked as trapped.

        Returns:
            The index of each member's journey.
        """
        group = self._scenario.agents[index]
        if stops := self._checked_stops(index, where, start.rooms):
            options, people.is_trapped[people.group == index] = self._narrowed(stops, group, where)
            itineraries = Itineraries(self._scenario, index, options, where.party)
            legs = itineraries.legs(people, self.targets, self._layout.floor.period, self._repeated_visits)
            self._repeated_visits += sum(map(len, legs)) if group.repeat else 0
        elif start.tracks is not None and group.target is None and not group.is_driven:
            with at("recording"):
                exits, own = exits_where_last_seen(group, start.tracks.last, where, self._notes)
                numbers = np.array([self.number(target) for target in exits])[own]
                self._routes.check(numbers[:, None], group, where)
            legs = [(Leg((number,)),) for number in numbers.tolist()]
        else:
            return np.full(len(where), self.journeys.setdefault((Leg(()),), len(self.journeys)))
        return np.array([self.journeys.setdefault(own, len(self.journeys)) for own in legs], int)

    def one_each(self, group: Group, where: StartRooms, rng: np.random.Generator) -> np.ndarray:
        """For each member, the index of the target that is written in place as the group's."""
        numbers = self._options(group.target, group, where, rng, True, np.full(len(where), "")).numbers
        self.refuges.expect(numbers, where.radius)
        return numbers[:, 0]

    def _checked_stops(self, index: int, where: StartRooms, rooms: Sequence[Start]) -> dict[Key, Options]:
        """The options at every stop. All must reach those of every branch, so that no seed is refused."""
        scenario, group = self._scenario, self._scenario.agents[index]
        stages, rng = stages_of(group, scenario), stream(scenario, Purpose.target, index)
        profiles = np.array([part.name.casefold() for part in scenario.parts(group)])
        profiles, stops, found = profiles[draw_profiles(scenario, index, len(where))], {}, {}
        for key, stop in stops_in(stages):
            with at(*key):
                is_last = key == stages[-1][0] and group.repeat in (None, 1)
                stops[key] = self._options(stop.target, group, where, rng, is_last, profiles)
                options = found[key] = stops[key].in_whole_building
                if key == stages[0][0]:
                    self._check_direction(options, where)
                self._routes.check(options, group, self._starts_for(options, where))
                if self._personal.isdisjoint(options[:1].ravel().tolist()):
                    self._note(rooms_without_way_out(options, self.targets, group, where, rooms))
                    self._note(steep_ramps(options, self.targets, group, where))
        for before, key in (
            successions(stages, group.repeat not in (None, 1)) if where.reach.has_one_way else ()
        ):
            with at(*key):
                starts = self._starts_for(np.hstack([found[before], found[key]]), where)
                self._routes.check_onward(found[before], found[key], group, starts)
        return stops

    def _narrowed(
        self, stops: dict[Key, Options], group: Group, where: StartRooms
    ) -> tuple[dict[Key, np.ndarray], np.ndarray]:
        """The numbers of the targets that each member takes at each stop, and who has no way out."""
        found, without = {}, self._scenario.without
        is_trapped, is_cut_off = np.zeros((2, len(where)), bool)
        for key, options in stops.items():
            has_refuge = any(self.targets[number].refuge for number in options.numbers[:1].ravel())
            if not (group.rooms or without or has_refuge):
                found[key] = options.in_whole_building
                continue
            found[key], reaches_none = narrowed(options, self.targets, where.as_placed)
            is_trapped |= reaches_none & ("split" not in key)  # not everyone takes each branch
            self.refuges.expect(found[key], where.radius)
            had_one = reachable(options.in_whole_building, self.targets, where.as_placed, passes_lost=True)
            is_cut_off |= reaches_none & had_one.any(axis=1)
        self._note(cut_off(is_cut_off, without, group, where))
        return found, is_trapped

    def _note(self, notes: list[Note]) -> None:
        self._notes += [note for note in notes if note.text not in (known.text for known in self._notes)]

    def _check_direction(self, options: np.ndarray, where: StartRooms) -> None:
        for target in (self.targets[number] for number in options[:1].ravel()):
            if target.direction and (where.levels != target.level).any():
                raise Fault(
                    f"a direction leads to no other level, and they start{self._layout.where(where.level)}. "
                    f"Begin their journey with a place{self._layout.where(target.level)}"
                )

    def _starts_for(self, options: np.ndarray, where: StartRooms) -> StartRooms:
        """A point of someone's own need only be reached from where that person was placed."""
        return where if self._personal.isdisjoint(options[:1].ravel().tolist()) else where.as_placed

    def _options(
        self,
        choice: Any,
        group: Group,
        where: StartRooms,
        rng: np.random.Generator,
        is_last: bool,
        profiles: np.ndarray,
    ) -> Options:
        """`profiles` has the name of each member's, in folded case."""
        columns, users, offered = [], [], options_of(choice, self._scenario)
        for index, option, _ in offered:
            with at(*index):
                name, written = self._look_up(option, group, where)
                users.append(names_in(written.users))
                if written.direction and (len(listed(choice)) > 1 or not is_last):
                    raise Fault(
                        "a direction is never reached, so it must come last and be the only choice, "
                        "outside any split or repeat"
                    )
                if written.given("each", "each_in"):
                    with at("level"):
                        level = self._scenario.level_number(written.level)
                    points = shapely.points(self._own_points(written, level, group, where, rng))
                    own = [
                        with_rules(Target(f"{name} {n}", point, level=level), written)
                        for n, point in enumerate(points)
                    ]
                    columns.append(np.array([self.number(target) for target in own], int))
                    self._personal.update(columns[-1].tolist())
                else:
                    target = shared_target(name, written, self._scenario)
                    columns.append(np.full(len(where), self.number(target)))
        name, ranks = str(group.name).casefold(), np.array([rank for *_, rank in offered])
        is_for = np.column_stack([np.isin(profiles, [*own]) | (not own or name in own) for own in users])
        for profile in profiles[~is_for[:, ranks != OTHER_EXIT].any(axis=1)][:1].tolist():
            who = f"the profile {profile!r} of group" if profile else "group"
            raise Fault(f"no target here is `for` {who} {group.name!r}")
        return Options(np.column_stack(columns), is_for, ranks, np.array([bool(own) for own in users]))

    def _look_up(self, option: Any, group: Group, where: StartRooms) -> tuple[str, places.Target]:
        if word_of(option) != ANTIPODE or group.given("region", "rooms"):
            return look_up(option, group, self._scenario)
        centre = group.ring.center if group.ring else where.positions.sum(0) / max(len(where), 1)
        opposite = 2 * np.array(centre) - where.positions
        return ANTIPODE, places.Target.model_construct(each=tuple(map(tuple, opposite)), level=group.level)

    def _own_points(
        self, written: places.Target, level: int, group: Group, where: StartRooms, rng: np.random.Generator
    ) -> np.ndarray:
        if written.each is None:
            with at("each_in"):
                area = read_shapes(written.each_in, self._scenario.folder)
                return draw_own_points(area, level, group, where.as_placed, rng)
        if len(written.each) != len(where):
            raise Fault(
                f"has {len(written.each)} points, but group {group.name!r} has {len(where)} people", "each"
            )
        return np.array(written.each, float).reshape(-1, 2)

    def number(self, target: Target) -> int:
        """The index of a target, which is added if it is new. Those that differ in name alone are one."""
        named = target.name in self._scenario.targets
        number = self._numbers.setdefault(target if named else replace(target, name=""), len(self.targets))
        if number == len(self.targets):
            self._notes += check_target(target, self._layout)
            self.targets.append(replace(target, lost=target.name in self._lost))
        return number
