"""What a run's stored scenario says about journeys: who has yet to enter, and where people wait by plan."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from anticipate_cli.analysis.inputs.intents import groups_with_a_place
from anticipate_cli.analysis.inputs.tracks import wrapped
from anticipate_cli.results.run import Run
from anticipate_cli.scenario.language.group import EXITS
from anticipate_cli.scene import Target

AT_A_STOP = 1.0
"""Someone this close to a target, m, may be spending their `wait` there."""


def due_by_group(run: Run) -> np.ndarray:
    """For each group, how many with a place to reach had not entered when the run ended.

    The scenario gives the size of a source. A group that replays a recording has no size there; it is NaN
    if people of several such groups may be due.
    """
    if run.part_of and run.whole.group_levels:
        return np.where(np.equal(run.whole.group_levels, run.part_of.surface), due_by_group(run.whole), 0)
    groups = run.scenario.get("agents", ())
    entered = np.bincount(run.agents["group"].clip(min=0), minlength=max(len(groups), len(run.group_names)))
    travels = groups_with_a_place(run)
    due = np.zeros(len(entered))
    for index, group in enumerate(groups):
        if travels[index] and (group.get("timetable") or group.get("rate") or group.get("interval")):
            asked = sum(batch["count"] for batch in group.get("timetable") or [group])
            due[index] = max(asked - entered[index], 0)
    replayed = [index for index, group in enumerate(groups) if travels[index] and group.get("recording")]
    if replayed and (others := _due_in_all(run) - due.sum()) > 0:
        due[replayed] = others if len(replayed) == 1 else np.nan
    return due


def still_due(run: Run) -> int:
    """How many with a place to reach had not entered when the run ended: queued, or not yet asked for."""
    return int(due_by_group(run).sum()) if run.travellers is None else _due_in_all(run)


def _due_in_all(run: Run) -> int:
    """0 for a file of release 0.1, which does not say."""
    if run.travellers is None:
        return 0
    return run.travellers - int(groups_with_a_place(run)[run.agents["group"]].sum())


def planned_wait(run: Run, person: np.ndarray, xy: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The longest that these people's journeys may have them wait at these positions, s; 0 elsewhere."""
    waits, group = np.zeros(len(person)), run.agents["group"][person]
    for index, targets, wait in _stages(run):
        if wait and targets:
            rows = np.flatnonzero(group == index)
            stops = shapely.STRtree([target.shape for target in targets])
            near, stop = stops.query(shapely.points(wrapped(run, xy[rows])), "dwithin", AT_A_STOP)
            near = rows[near][level[rows[near]] == np.array([target.level for target in targets])[stop]]
            waits[near] = np.maximum(waits[near], wait)
    return waits


def open_from(run: Run) -> np.ndarray:
    """For each row of `run.agents`, when every stage of their journey has had a target open, s."""
    opens = np.zeros(len(run.agents))
    for index, targets, _ in _stages(run):
        own = run.agents["group"] == index
        opens[own] = np.maximum(opens[own], min((target.opens for target in targets), default=0))
    return opens


def exits_by_group(run: Run) -> list[tuple[int, ...]]:
    """For each group, the indices of the exits that its journey names and that are `for` it."""
    groups, written = run.scenario.get("agents", ()), run.scenario.get("targets", {})
    found: list[set[int]] = [set() for _ in groups]
    for index, targets, _ in _stages(run):
        names = {name.casefold() for name in (run.group_names[index], *as_list(groups[index].get("profile")))}
        for target in (target for target in targets if target.exit):
            users = {name.casefold() for name in as_list(written.get(target.name, {}).get("for"))}
            if not users or users & names:
                found[index].add(run.targets.index(target))
    return [tuple(sorted(exits)) for exits in found]


def helped_groups(run: Run) -> list[int]:
    """The groups whose people wait for helpers."""
    return [index for index, group in enumerate(run.scenario.get("agents", ())) if group.get("helped_by")]


def helping_groups(run: Run) -> list[int]:
    """The groups that the helpers come from."""
    needs = (run.scenario["agents"][index]["helped_by"] for index in helped_groups(run))
    names = {name.casefold() for need in needs for name in as_list(need["group"])}
    return [index for index, name in enumerate(run.group_names) if name.casefold() in names]


def as_list(names: Any) -> list[str]:
    """The names under a key that takes one name, a list of them, or shares by name."""
    return [names] if isinstance(names, str) else list(names or ())


def _stages(run: Run) -> Iterator[tuple[int, list[Target], float]]:
    """The group, the targets to choose from and the longest wait, for every stage of every journey."""
    for index, group in enumerate(run.scenario.get("agents", ())):
        for stage in _stops(group):
            is_stop = isinstance(stage, dict) and "target" in stage
            choice = stage["target"] if is_stop else stage
            options = choice if isinstance(choice, list) else [choice]
            targets = [target for option in options for target in _targets_written_as(run, option)]
            yield index, targets, _longest(stage.get("wait")) if is_stop else 0.0


def _stops(given: dict[str, Any]) -> Iterator[Any]:
    """The stages of a group or a branch, with those of all branches in place of each split."""
    for stage in given.get("journey") or [{"target": given.get("target"), "wait": given.get("wait")}]:
        split = stage.get("split") if isinstance(stage, dict) else None
        if isinstance(split, list):
            yield from (stop for branch in split for stop in _stops(branch))
        else:
            yield from split or [stage]


def _targets_written_as(run: Run, option: Any) -> list[Target]:
    """A target with a point for each person is stored as `NAME 0`, `NAME 1` and so on."""
    places = [target for target in run.targets if target.shape is not None]
    if isinstance(option, dict):
        # Targets written in place are shared between groups, so their names do not say whose they are.
        corner = option.get("point") or (option.get("rectangle") or [])[:2]
        return [
            target
            for target in places
            if target.name.startswith("target of ")
            and target.opens == (option.get("opens") or 0)
            and (not corner or shapely.dwithin(target.shape, shapely.Point(corner), 1e-6))
        ]
    name = str(option).strip().casefold()
    exact = [target for target in places if target.name.casefold() == name]
    if name == EXITS and not exact:
        return [target for target in places if target.exit]
    return exact or [target for target in places if target.name.casefold().rpartition(" ")[0] == name]


def _longest(wait: Any) -> float:
    """A number, or the bound of a distribution; infinite if it states none."""
    return float(wait.get("max") or np.inf) if isinstance(wait, dict) else float(wait or 0)
