"""When people arrive, by which exit, from which group and level, and where they are in the end."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.inputs.ends import first_spots
from anticipate_cli.analysis.inputs.intents import bound_for_a_place, is_recording
from anticipate_cli.analysis.inputs.stages import due_by_group, still_due
from anticipate_cli.analysis.inputs.tracks import TIME_SLACK, recorded_span, tracks_of
from anticipate_cli.errors import InputError
from anticipate_cli.results.levels import stay_on
from anticipate_cli.results.recordings.departures import departure_times
from anticipate_cli.results.run import Run
from anticipate_cli.results.whereabouts import INSIDE, OUTSIDE, Whereabouts, leaving_times, places_of


@dataclass(frozen=True)
class Evacuation:
    people: float
    """Everyone with a place to reach, whether or not they have entered. NaN for a group of unknown size."""
    times: np.ndarray
    """Of those who reached it, in order, s."""
    end: float
    """The last time looked at, s."""
    due: float = 0
    """How many of the people never entered."""
    whereabouts: Whereabouts = field(default_factory=Whereabouts)
    """Of everyone, with or without a place to reach, at the last time looked at."""
    by_exit: dict[str, np.ndarray] = field(default_factory=dict)
    by_group: dict[str, "Evacuation"] = field(default_factory=dict)
    by_level: dict[str, "Evacuation"] = field(default_factory=dict)
    """In a building, those who start on each level. A level on which people only stay has an entry too."""

    @property
    def cleared(self) -> bool:
        return len(self.times) == self.people

    def time_until(self, share: float) -> float:
        """When this share of the people had got there; NaN if it never had."""
        needed = np.maximum(np.ceil(share * self.people - 1e-9), 1)
        return float(self.times[int(needed) - 1]) if needed <= len(self.times) else math.nan


def evacuation(run: Run, *, end: float | None = None) -> Evacuation:
    """The arrivals up to `end` (s). In a recording, someone has left when their track ends.

    One surface of a building is left by all who are ever on it, when they arrive there or last step off it.
    """
    until = recorded_span(run, None, end)[1]
    tracks = tracks_of(run)
    bound, due = bound_for_a_place(run, tracks), still_due(run)
    if not bound.any() and not due:
        raise InputError("nobody in it has a place to reach")
    times = run.agents["t_arrival"]
    if is_recording(run):
        times = departure_times(run)
    elif run.part_of:
        times = np.fmin(times, stay_on(run, last=True)["until"])
    out, places = bound & (times <= _moment(end)), places_at(run, end)
    by_exit = {
        target.name: np.sort(times[out & (run.agents["target"] == index)])
        for index, target in enumerate(run.targets)
        if target.exit
    }
    each_due = due_by_group(run)

    def part(own: np.ndarray, groups: Sequence[int] | np.ndarray) -> Evacuation:
        """Of these people, and of those of these groups who are due."""
        own_due = float(each_due[groups].sum())
        people, where = np.count_nonzero(bound & own) + own_due, Whereabouts.of(places[own], own_due)
        return Evacuation(people, np.sort(times[out & own]), until, own_due, where)

    by_group = {}
    for name in dict.fromkeys(run.group_names):
        groups = np.flatnonzero(np.array(run.group_names, object) == name)
        if (group := part(np.isin(run.agents["group"], groups), groups)).people:
            by_group[name] = group
    by_level = {}
    if run.building:
        starts, reached = first_spots(run).level, run.agents["target"][out & (places != OUTSIDE)]
        stayed_on = {run.targets[target].level for target in np.unique(reached[reached >= 0])}
        for level, name in enumerate(run.level_names):
            found = part(starts == level, np.flatnonzero(np.equal(run.group_levels, level)))
            if sum(found.whereabouts) or level in stayed_on:
                by_level[name] = found
    people, where = int(bound.sum()) + due, Whereabouts.of(places, due)
    return Evacuation(people, np.sort(times[out]), until, due, where, by_exit, by_group, by_level)


def places_at(run: Run, end: float | None = None) -> np.ndarray:
    """Whether each of `run.agents` is OUTSIDE, IN_REFUGE or INSIDE at `end` (s), or when the run ends."""
    whole = run.whole
    if is_recording(run):
        return np.where(departure_times(run) <= _moment(end), OUTSIDE, INSIDE)
    agents = whole.agents[np.searchsorted(whole.agents["id"], run.agents["id"])]
    return places_of(agents, whole.targets, _moment(end))


class Emptying(NamedTuple):
    """Of one surface of a building."""

    time: float
    """When the last person has left it, s. NaN if nobody was ever on it, or if anyone is or may yet come."""
    remain: int
    """How many are on it at the last time looked at."""


def emptying(run: Run, level: str, end: float | None = None) -> Emptying:
    """When a level is empty of everyone: also of those who come through, stand, or wait in a refuge."""
    surface = run.level_names.index(level)
    stays = run.stays[run.stays["level"] == surface]
    stays = stays[np.isin(stays["id"], run.agents["id"])]
    gone = leaving_times(run.agents, run.targets)[np.searchsorted(run.agents["id"], stays["id"])]
    left = np.fmin(stays["until"], gone)
    has_left, is_due = (
        left <= _moment(end),
        due_by_group(run)[np.flatnonzero(np.equal(run.group_levels, surface))].any(),
    )
    time = float(left.max()) if len(left) and has_left.all() and not is_due else math.nan
    return Emptying(time, int((~has_left & (stays["since"] <= _moment(end))).sum()))


def _moment(end: float | None) -> float:
    return math.inf if end is None else end + TIME_SLACK
