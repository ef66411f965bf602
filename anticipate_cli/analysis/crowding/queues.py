"""Who waited for each door, served target and lift, and for how long."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.crowding.door_queues import door_waits
from anticipate_cli.analysis.inputs.tracks import TIME_SLACK, recorded_span
from anticipate_cli.analysis.statistics import mean
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run


class Queue(NamedTuple):
    """The arrays have an entry for each time that someone joined. Times are in seconds."""

    name: str
    kind: str
    """door, target or lift."""
    level: str
    joined: np.ndarray
    left: np.ndarray
    """When they passed, were called or gave up; NaN if they were still in the queue at the end."""
    wait: np.ndarray
    """For those still in the queue, the wait so far."""
    served: np.ndarray
    step_up: np.ndarray
    """From being called to being at the server, or to setting off in the lift. NaN at a door."""
    service: np.ndarray
    """From then until the server was free again, or the ride was over."""


class QueueFigures(NamedTuple):
    served: int
    waiting: int
    """Those still in the queue at the end."""
    mean_wait: float
    """Of those who were served."""
    max_wait: float
    """Also of those who were not."""
    max_length: int
    mean_length: float
    mean_step_up: float
    mean_service: float


def queues(run: Run) -> list[Queue]:
    """The queues of a run. Of one level, those on it, and the calls for a lift that are made there."""
    found = [*_at_doors(run), *_at_targets(run), *_at_lifts(run)]
    if not found:
        where = f" on {run.part_of.name!r}" if run.part_of else ""
        raise InputError(f"it has no `doors`, no target with `servers` and no `lifts`{where}")
    return found


def figures(queue: Queue, span: tuple[float, float]) -> QueueFigures:
    """Waits are of those who joined within `span` (s), and lengths of all who were in the queue then."""
    own = (queue.joined >= span[0] - TIME_SLACK) & (queue.joined <= span[1] + TIME_SLACK)
    served, left = own & queue.served, np.nan_to_num(queue.left, nan=math.inf)
    joins = queue.joined[own]
    in_span = (left.clip(*span) - queue.joined.clip(*span)).sum()
    return QueueFigures(
        served=int(served.sum()),
        waiting=int(np.isnan(queue.left[own]).sum()),
        mean_wait=mean(queue.wait[served]),
        max_wait=float(queue.wait[own].max()) if own.any() else math.nan,
        max_length=int(lengths(queue, np.r_[span[0], joins]).max()),
        mean_length=float(in_span / (span[1] - span[0])) if span[1] > span[0] else math.nan,
        mean_step_up=mean(queue.step_up[served]),
        mean_service=mean(queue.service[served]),
    )


def lengths(queue: Queue, times: np.ndarray) -> np.ndarray:
    """How many are in the queue at these times."""
    joined, left = (np.searchsorted(np.sort(at), times + TIME_SLACK) for at in (queue.joined, queue.left))
    return joined - left


def _is_shown(run: Run, *surfaces: int) -> bool:
    return run.part_of is None or run.part_of.surface in surfaces


def _level_name(run: Run, surface: int) -> str:
    return run.whole.level_names[surface] if run.whole.building else ""


def _at_doors(run: Run) -> Iterator[Queue]:
    """A queue can reach back over stairs to other storeys, so it is traced through the whole building."""
    for door, found in zip(run.whole.doors, door_waits(run.whole), strict=True) if run.doors else ():
        if _is_shown(run, door.level):
            unknown = np.full(len(found.wait), np.nan)
            level, served = _level_name(run, door.level), np.isfinite(found.passed)
            yield Queue(door.name, "door", level, *found, served, unknown, unknown)


def _at_targets(run: Run) -> Iterator[Queue]:
    visits = run.whole.visits
    for index, target in enumerate(run.whole.targets):
        if target.servers and _is_shown(run, target.level):
            level = _level_name(run, target.level)
            yield _of_visits(run, target.name, "target", level, visits[visits["target"] == index])


def _at_lifts(run: Run) -> Iterator[Queue]:
    whole = run.whole
    for index, lift in enumerate(whole.building.lifts if whole.building else ()):
        if _is_shown(run, lift.surface, *lift.levels):
            visits, level = whole.visits[whole.visits["lift"] == index], ""
            if run.part_of and run.part_of.surface != lift.surface:
                visits, level = visits[_joined_here(run, visits)], run.part_of.name
            yield _of_visits(run, whole.level_names[lift.surface], "lift", level, visits)


def _joined_here(run: Run, visits: np.ndarray) -> np.ndarray:
    """Whether each visit began on this surface."""
    assert run.part_of is not None
    stays, apart = run.whole.stays, recorded_span(run)[1] + visits["t_join"].max(initial=0) + 1
    # With this many seconds for each person, one sorted array orders the stays of all.
    when = visits["id"] * apart + visits["t_join"] + TIME_SLACK
    stay = np.searchsorted(stays["id"] * apart + stays["since"], when) - 1
    return stays["level"][stay] == run.part_of.surface


def _of_visits(run: Run, name: str, kind: str, level: str, visits: np.ndarray) -> Queue:
    joined, called, served, done = (visits[f"t_{event}"] for event in ("join", "called", "served", "done"))
    left = np.fmin(called, done)
    wait = np.where(np.isnan(left), (recorded_span(run)[1] - joined).clip(min=0), left - joined)
    return Queue(name, kind, level, joined, left, wait, np.isfinite(served), served - called, done - served)
