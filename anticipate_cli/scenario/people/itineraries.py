"""Each member's own way through a journey: the branches that they take, their waits, and the repeats."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli import periodic
from anticipate_cli.scenario.faults import Fault, Key
from anticipate_cli.scenario.language.distribution import TIME_LIMITS, draw
from anticipate_cli.scenario.language.journey import FOREVER, MOST_OWN_VISITS, Stages, Stop
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.shares import deal
from anticipate_cli.scenario.people.stages import stages_of
from anticipate_cli.scenario.people.traits import Purpose, stream
from anticipate_cli.scene import Leg, People, Target

MOST_VISITS = 1_000_000
"""Of all the people whose journeys repeat, together."""
_HASTE = 2.0
"""Nobody keeps up more than this multiple of their free speed, whether pushed or impatient."""
_CUT_SHORT = 4.0
"""Metres by which a walk may be shorter than the gap between its targets, which are only passed nearby."""


class _Visit(NamedTuple):
    stop: int
    members: np.ndarray
    waits: np.ndarray


class Itineraries:
    """Draws the legs of one group.

    Args:
        scenario: The scenario.
        index: The group's place in `agents`.
        options: For the key of each stop, the (members, choices) indices of its targets.
        party: For each member, a number that those who keep together share.
    """

    def __init__(
        self, scenario: Scenario, index: int, options: Mapping[Key, np.ndarray], party: np.ndarray
    ) -> None:
        self._scenario, self._index, self._group = scenario, index, scenario.agents[index]
        self._stops, self._options = {key: n for n, key in enumerate(options)}, list(options.values())
        self._party = party
        self._rng = {purpose: stream(scenario, purpose, index) for purpose in (Purpose.split, Purpose.wait)}
        self._gaps: dict[tuple[int, int], np.ndarray] = {}

    def legs(
        self, people: People, targets: Sequence[Target], period: float, used: int
    ) -> list[tuple[Leg, ...]]:
        """The legs of each member.

        Args:
            people: Everyone in the scene.
            targets: The scene's targets.
            period: The length of a periodic floor, or 0.
            used: How many of `MOST_VISITS` earlier groups have taken.
        """
        repeat, count = self._group.repeat, len(self._party)
        if repeat == FOREVER:
            drawn = self._until_the_end(people, targets, period)
        else:
            drawn = (visit for _ in range(repeat or 1) for visit in self._round())
        visits, own = [], np.zeros(count, int)
        for visit in drawn if count else ():
            visits.append(visit)
            own[visit.members] += 1
            used += len(visit.members)
            if repeat and (used > MOST_VISITS or own.max() > MOST_OWN_VISITS):
                cure = "Give a number, or a shorter duration" if repeat == FOREVER else "Give a lower number"
                limit = f"{MOST_OWN_VISITS:,} for one person, and {MOST_VISITS:,} for all who repeat"
                raise Fault(f"may take more visits than the limit, which is {limit}. {cure}", "repeat")
        choices = [[tuple(dict.fromkeys(row)) for row in options.tolist()] for options in self._options]
        legs: list[list[Leg]] = [[] for _ in range(count)]
        for stop, members, waits in visits:
            for member, wait in zip(members.tolist(), waits.tolist(), strict=True):
                legs[member].append(Leg(choices[stop][member], wait))
        return [tuple(own) for own in legs]

    def _round(self) -> Iterator[_Visit]:
        return self._visits(stages_of(self._group, self._scenario), (), np.arange(len(self._party)))

    def _visits(self, stages: Stages, within: Key, members: np.ndarray) -> Iterator[_Visit]:
        parties, party = np.unique(self._party[members], return_inverse=True)
        for key, stage in stages if len(members) else ():
            if isinstance(stage, Stop):
                waits = draw(stage.wait, len(parties), self._rng[Purpose.wait], TIME_LIMITS)
                yield _Visit(self._stops[within + key], members, waits[party])
                continue
            shares, branches = zip(*stage.branches(), strict=True)
            taken = deal(shares, len(parties), self._rng[Purpose.split])[party]
            for number, branch in enumerate(branches):
                yield from self._visits(branch, within + key, members[taken == number])

    def _until_the_end(self, people: People, targets: Sequence[Target], period: float) -> Iterator[_Visit]:
        """Rounds for as long as anyone could have finished them within the run, at the very quickest.

        Every round is drawn for everyone, so that a longer run begins with the same journeys.
        """
        scenario, rows = self._scenario, people.group == self._index
        shapes = np.array([target.shape for target in targets])
        quickest = _HASTE * people.v0[rows] * max([1.0, *(z.speed_factor for z in scenario.zones.values())])
        earliest, last = people.t_request[rows] + people.delay[rows], np.full(len(self._party), -1)
        while (goes_on := (earliest <= scenario.duration) | (last < 0)).any():
            for stop, members, waits in self._round():
                for previous in set(last[members].tolist()) - {-1}:
                    walkers = members[last[members] == previous]
                    walk = self._gap(previous, stop, shapes, period)[walkers] - _CUT_SHORT
                    earliest[walkers] += np.maximum(walk, 0) / quickest[walkers]
                earliest[members] += np.maximum(waits, scenario.model.dt)
                last[members] = stop
                yield _Visit(stop, members[goes_on[members]], waits[goes_on[members]])

    def _gap(self, first: int, second: int, shapes: np.ndarray, period: float) -> np.ndarray:
        """For each member, the least straight distance between their targets at two stops, m."""
        if (first, second) not in self._gaps:
            width = self._options[first].shape[1]
            both = np.hstack([self._options[first], self._options[second]])
            distinct, own = np.unique(both, axis=0, return_inverse=True)
            here, there = shapes[distinct[:, :width, None]], shapes[distinct[:, None, width:]]
            gaps = [shapely.distance(here, copy) for copy in periodic.copies(there, period)]
            self._gaps[first, second] = np.min(gaps, axis=(0, 2, 3))[own.ravel()]
        return self._gaps[first, second]
