"""People who cannot leave alone: where their helpers come to, and whether enough of them can."""

from collections.abc import Callable

import numpy as np
import shapely

from anticipate_cli.network.areas import polygons_of
from anticipate_cli.scenario.checks.start_rooms import StartRooms
from anticipate_cli.scenario.faults import Fault, Mark, Note, coordinates, counted
from anticipate_cli.scenario.language.distribution import TIME_LIMITS, draw
from anticipate_cli.scenario.language.group import Assistance, Group
from anticipate_cli.scenario.language.group_names import names_in
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.people.eligibility import reachable
from anticipate_cli.scenario.people.journeys import Journeys
from anticipate_cli.scenario.people.stages import followed_by, helper_groups
from anticipate_cli.scenario.people.traits import Purpose, draw_profiles, stream
from anticipate_cli.scene import Help, People, Target

MOST_HELPED = 500
"""Each of them costs a route field."""
_ARMS_REACH = 0.5
"""m. A helper has come to someone once the gap between their bodies is this small."""


class Helping:
    """Fills in `needs` for the groups that have `helped_by`, once everyone has a place and a journey.

    Args:
        scenario: The scenario.
        people: Everyone. They are changed in place.
        journeys: It gets a target around each person who waits.
        start_rooms: Gives where the members of a group start, by its index.
        notes: Gets notes on those whom the helpers may not get to.
    """

    def __init__(
        self,
        scenario: Scenario,
        people: People,
        journeys: Journeys,
        start_rooms: Callable[[int], StartRooms],
        notes: list[Note],
    ) -> None:
        self._scenario, self._people, self._journeys = scenario, people, journeys
        self._start_rooms, self._notes = start_rooms, notes

    def add_group(self, index: int, written: Assistance) -> None:
        """Raises a Fault if the helpers are too few, are not free to help, or cannot get to someone."""
        people, ids = self._people, np.flatnonzero(self._people.group == index)
        if len(ids) == 0:
            return
        if (total := len(ids) + np.count_nonzero(people.needs)) > MOST_HELPED:
            raise Fault(f"this makes {total:,} people who need help; the limit is {MOST_HELPED}")
        groups, where = self._helper_groups(index, written), self._start_rooms(index).as_placed
        reach = people.radius[np.isin(people.group, groups)].max() + _ARMS_REACH
        pickups = np.array([self._journeys.number(self._pickup(one, reach, where)) for one in ids.tolist()])
        self._check_reach(index, written.count, groups, ids, pickups)
        rng = stream(self._scenario, Purpose.preparation, index)
        times, helpers = draw(written.preparation, len(ids), rng, TIME_LIMITS), names_in(written.helpers)
        for person, time, pickup in zip(ids.tolist(), times.tolist(), pickups.tolist(), strict=True):
            people.needs[person] = Help(helpers, written.count, time, pickup)
        self._keep_off_stairs(index, ids, where)

    def _helper_groups(self, index: int, written: Assistance) -> list[int]:
        scenario = self._scenario
        groups = helper_groups(scenario.agents[index], scenario)
        for group in (scenario.agents[number] for number in groups):
            if why := _why_not_free(group, scenario):
                raise Fault(f"the people of group {group.name!r} cannot help, since they {why}", "group")
        if (count := np.count_nonzero(np.isin(self._people.group, groups))) < written.count:
            names = " and ".join(repr(scenario.agents[number].name) for number in groups)
            raise Fault(f"each needs {written.count}, but there are only {count} in {names}", "count")
        return groups

    def _pickup(self, person: int, reach: float, where: StartRooms) -> Target:
        """The floor within reach of someone, without what lies behind a wall."""
        people = self._people
        centre, level = shapely.Point(people.position[person]), int(people.level[person])
        disc = centre.buffer(people.radius[person] + reach, quad_segs=4)
        parts = shapely.get_parts(polygons_of(disc.intersection(where.reach.layout.floors[level].area)))
        return Target(f"pickup {person}", parts[shapely.distance(parts, centre).argmin()], level=level)

    def _check_reach(
        self, index: int, needed: int, groups: list[int], ids: np.ndarray, pickups: np.ndarray
    ) -> None:
        people, targets, name = self._people, self._journeys.targets, self._scenario.agents[index].name
        starts = [self._start_rooms(group).as_placed for group in groups]

        def have_too_few(**restrictions: bool) -> np.ndarray:
            reach = (reachable(np.tile(pickups, (len(w), 1)), targets, w, **restrictions) for w in starts)
            return (sum(one.sum(axis=0) for one in reach) < needed) & ~people.is_trapped[ids]

        for person, pickup in np.column_stack([ids, pickups])[have_too_few(passes_lost=True)][:1].tolist():
            level = int(people.level[person])
            place = coordinates(people.position[person]) + starts[0].reach.layout.where(level)
            who = "no helper has" if needed == 1 else f"fewer than {needed} helpers have"
            raise Fault(
                f"{who} a route to the person of group {name!r} at {place}: the way is sealed, too narrow, "
                "or leads only the other way or over stairs that they do not take",
                marks=[Mark(targets[pickup].shape, "out of the helpers' reach", level)],
            )
        if cut_off := ids[have_too_few()].tolist():
            people.is_trapped[cut_off] = True
            who = counted(len(cut_off), "person", "people")
            self._notes.append(
                Note(f"With what is lost, too few helpers can get to {who} of group {name!r}.")
            )
        if len(ids) * needed > sum(map(len, starts)) and starts[0].reach.has_one_way:
            self._note_way_back(index, ids, pickups, starts[0])

    def _note_way_back(self, index: int, ids: np.ndarray, pickups: np.ndarray, helpers: StartRooms) -> None:
        reach, targets, journeys = helpers.reach, self._journeys.targets, list(self._journeys.journeys)
        ends = {end for journey in self._people.journey[ids] for end in journeys[journey][0].targets}
        for (walker, start, _), end in ((case, targets[end]) for case in helpers.rooms[:1] for end in ends):
            for room in reach.arrivals(start, walker, end):
                if not any(reach.reaches(room, walker, targets[pickup]) for pickup in pickups):
                    text = (
                        f"Helpers who take someone of group {self._scenario.agents[index].name!r} to "
                        f"{end.name!r} cannot come back for the next, since the way leads only outward."
                    )
                    self._notes.append(Note(text, [Mark(end.shape, "no way back", end.level)]))

    def _keep_off_stairs(self, index: int, ids: np.ndarray, where: StartRooms) -> None:
        """Someone who takes no stairs is carried over them only if no other way leads to their target."""
        scenario, people, journeys = self._scenario, self._people, list(self._journeys.journeys)
        parts, kind = scenario.parts(scenario.agents[index]), draw_profiles(scenario, index, len(ids))
        options = [journeys[journey][0].targets for journey in people.journey[ids]]
        numbers = np.array([np.resize(own, max(map(len, options))) for own in options])
        step_free = reachable(numbers, self._journeys.targets, where, takes_stairs=False).any(axis=1)
        people.takes_stairs[ids[step_free & np.array([p.profile.stairs is False for p in parts])[kind]]] = (
            False
        )


def _why_not_free(group: Group, scenario: Scenario) -> str:
    reasons = {
        "need help themselves": group.helped_by,
        "are static": group.static,
        "are driven": group.is_driven,
        "follow a group": followed_by(group, scenario),
        "keep together in parties": group.party_size > 1,
    }
    return next((reason for reason, holds in reasons.items() if holds), "")
