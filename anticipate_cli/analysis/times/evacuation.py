"""When people get out, by which exit, and from which group and level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from anticipate_cli.analysis.inputs.intents import bound_for_a_place, is_recording
from anticipate_cli.analysis.inputs.stages import due_by_group, still_due
from anticipate_cli.analysis.inputs.tracks import TIME_SLACK, recorded_span, tracks_of
from anticipate_cli.errors import InputError
from anticipate_cli.results.levels import stay_on
from anticipate_cli.results.recordings.departures import departure_times
from anticipate_cli.results.run import Run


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
    by_exit: dict[str, np.ndarray] = field(default_factory=dict)
    by_group: dict[str, "Evacuation"] = field(default_factory=dict)
    by_level: dict[str, "Evacuation"] = field(default_factory=dict)
    """In a building, those who start on each level."""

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
    out = bound & (times <= (math.inf if end is None else end + TIME_SLACK))
    by_exit = {
        target.name: np.sort(times[out & (run.agents["target"] == index)])
        for index, target in enumerate(run.targets)
        if target.exit
    }
    each_due = due_by_group(run)

    def split_by(labels: Sequence[str]) -> dict[str, Evacuation]:
        """`labels` has one for each group."""
        found = {}
        for label in dict.fromkeys(labels):
            groups = np.flatnonzero(np.array(labels, object) == label)
            own, own_due = np.isin(run.agents["group"], groups), float(each_due[groups].sum())
            if people := np.count_nonzero(bound & own) + own_due:
                found[label] = Evacuation(people, np.sort(times[out & own]), until, own_due)
        return found

    by_group = split_by(run.group_names)
    by_level = split_by([run.level_names[level] for level in run.group_levels])
    by_level = {name: by_level[name] for name in run.level_names if name in by_level}
    return Evacuation(int(bound.sum()) + due, np.sort(times[out]), until, due, by_exit, by_group, by_level)
