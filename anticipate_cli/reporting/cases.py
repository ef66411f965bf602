"""The cases of a report: which runs belong together, in which order, and under which label."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from anticipate_cli.analysis.cases import Case as Measured
from anticipate_cli.analysis.cases import Pool, Runs, Value
from anticipate_cli.analysis.inputs.intents import groups_with_a_place
from anticipate_cli.analysis.reports.queueing import SCENARIO
from anticipate_cli.analysis.table import Table
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run
from anticipate_cli.scenario.faults import shortened

MOST_CASES = 10
"""As many as the charts have colours."""
LONGEST_LABEL = 50
CASE = "name"
"""The column that holds a case's label, in every table of a report but that of queues."""


class Case(NamedTuple):
    """Runs that differ only in their seed. The lists have an item for each run."""

    label: str
    paths: list[Path]
    seeds: list[int]
    unfinished: int
    has_travellers: bool
    most_queued: int
    """The most who at one time waited for room to enter, in any run."""
    has_queues: bool
    """Whether it has doors, servers or lifts."""

    def part_of(self, table: Table) -> Table:
        column = SCENARIO if SCENARIO in table else CASE
        return table.where(table[column] == self.label) if column in table else table

    def row_of(self, table: Table) -> dict[str, Any]:
        """Its first row of a table, or nothing if it has none."""
        return next(iter(self.part_of(table).rows()), {})


class LabelledRuns(Runs):
    """Gives an analysis these cases in their order, with their labels in place of names and settings."""

    def __init__(self, cases: Sequence[Case]) -> None:
        super().__init__([path for case in cases for path in case.paths])
        self._cases = cases

    def pool(
        self, new_pool: Callable[[], Pool], measure: Callable[[Run, Pool], Value]
    ) -> list[tuple[Measured[Value], Pool]]:
        pooled = [found for case in self._cases for found in Runs(case.paths).pool(new_pool, measure)]
        for case, (measured, _) in zip(self._cases, pooled, strict=True):
            measured.key = {CASE: case.label}
        self.keys = (CASE,)
        return pooled


class _Seen(NamedTuple):
    order: int
    path: Path
    scenario_name: str
    complete: bool
    has_travellers: bool
    most_queued: int
    has_queues: bool


def find_cases(sources: str | Path | Iterable[str | Path]) -> tuple[list[Case], list[str]]:
    """The cases in the order in which they were named, and notes on the runs and frames that are left out."""
    runs, counter = Runs(sources), itertools.count()
    found = runs.measure(lambda run: _look_at(run, next(counter)))
    if len(found) > MOST_CASES:
        raise InputError(
            f"these runs make {len(found)} cases, and a report compares at most {MOST_CASES}; "
            "name the files of fewer, or use `analyze`"
        )
    found.sort(key=lambda case: case.values[0].order)
    cases = [
        Case(
            label=f"{number}: " * (len(found) > 1) + shortened(label, LONGEST_LABEL),
            paths=[run.path for run in case.values],
            seeds=[seed or 0 for seed in case.seeds],
            unfinished=sum(not run.complete for run in case.values),
            has_travellers=case.values[0].has_travellers,
            most_queued=max(run.most_queued for run in case.values),
            has_queues=case.values[0].has_queues,
        )
        for number, (label, case) in enumerate(zip(_labels(found), found, strict=True), 1)
    ]
    missing = runs.missing_frames.notes("the congestion, the level of service and the waits at doors")
    return cases, [*(note for note in runs.notes if note.startswith("Left out")), *missing]


def _look_at(run: Run, order: int) -> _Seen:
    if run.path is None or run.census is None:
        raise InputError("it is a recording, and a report needs the results of `run`; `analyze` reads both")
    travels, queued = (
        bool(groups_with_a_place(run).any()),
        run.ending.most_queued if run.ending else int(run.census["queued"].max()),
    )
    serves = bool(
        run.doors or any(one.servers for one in run.targets) or (run.building and run.building.lifts)
    )
    return _Seen(order, run.path, str(run.scenario.get("name")), run.complete, travels, queued, serves)


def _labels(cases: Sequence[Measured[_Seen]]) -> list[str]:
    """The first of these that tells all cases apart: the scenario's name, its folder's, or its settings."""
    firsts = [case.values[0] for case in cases]
    for labels in ([run.scenario_name for run in firsts], [run.path.parent.name for run in firsts]):
        if len(set(labels)) == len(cases):
            return labels
    settings = [case.label.removeprefix(f"{case.key['name']}, ") for case in cases]
    return settings if len({run.scenario_name for run in firsts}) == 1 else [case.label for case in cases]
