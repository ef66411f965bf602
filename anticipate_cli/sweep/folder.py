"""A sweep's folder: which of its results still hold, and keeping those that do not."""

from collections.abc import Sequence
from pathlib import Path

from anticipate_cli.errors import InputError
from anticipate_cli.results.read import read_provenance
from anticipate_cli.results.storage.destination import Destination
from anticipate_cli.results.storage.journal import journal_of
from anticipate_cli.runner.job import provenance_of
from anticipate_cli.sweep.task import Task

UNFINISHED = ".unfinished"
"""Runs grow in this subfolder, so that the sweep's own folder holds only complete results."""
EARLIER = "earlier"
"""Results that no longer match their scenario go here, so that no analysis mixes them with new ones."""


def clear_for(tasks: Sequence[Task], folder: Path) -> tuple[list[Task], int]:
    """Move to `EARLIER` whatever has a task's name but is not its result, or its run so far.

    Returns:
        The tasks that still have to run, and the number of results that were moved.
    """
    missing, moved = [], 0
    for task in tasks:
        result, growing = folder / task.name, Destination(folder / UNFINISHED / task.name)
        # A sweep can be stopped after a run has ended and before its result has left `UNFINISHED`.
        if not result.exists() and _is_run_of(task, growing.result):
            growing.result.replace(result)
        if _is_run_of(task, result):
            continue
        missing.append(task)
        for outdated in filter(Path.exists, (result, growing.result)):
            outdated.rename(_free_place(folder, task).result)
            moved += 1
        if growing.partial.exists() and not _is_run_of(task, growing.partial, complete=False):
            _move_unfinished(growing, _free_place(folder, task))
            moved += 1
    return missing, moved


def _is_run_of(task: Task, path: Path, *, complete: bool = True) -> bool:
    try:
        earlier, is_complete = read_provenance(path)
    except InputError:  # missing or damaged
        return False
    return (is_complete or not complete) and provenance_of(task.scenario).is_same_run(earlier)


def _free_place(folder: Path, task: Task) -> Destination:
    (folder / EARLIER).mkdir(exist_ok=True)
    return Destination(folder / EARLIER / task.name).next_free()


def _move_unfinished(old: Destination, new: Destination) -> None:
    """With its checkpoint, so that the release and the scenario that made it can still finish it."""
    for source, target in (
        (old.partial, new.partial),
        (journal_of(old.partial), journal_of(new.partial)),
        (old.checkpoint, new.checkpoint),
    ):
        if source.exists():
            source.rename(target)
