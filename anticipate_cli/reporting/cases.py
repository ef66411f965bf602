"""The cases of a report: which runs belong together, in which order, and under which label."""

import hashlib
import itertools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from anticipate_cli.analysis.cases import Case as Measured
from anticipate_cli.analysis.cases import Pool, Runs, Value
from anticipate_cli.analysis.egress.excess import is_evacuation
from anticipate_cli.analysis.inputs.intents import groups_with_a_place
from anticipate_cli.analysis.inputs.stages import as_list, helped_groups
from anticipate_cli.analysis.report import SCENARIO
from anticipate_cli.analysis.table import Table
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Lost, Run
from anticipate_cli.scenario.faults import shortened

MOST_DESIGNS = 10
"""As many as the charts have colours. The cases that differ only in what is lost are one design."""
LONGEST_LABEL = 50
CASE = "name"
"""The column that holds a case's label, in every table of a report that has no `SCENARIO`."""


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
    lost: tuple[str, ...]
    """The names of the exits, doors, stairs and lifts that it does without."""
    is_evacuation: bool
    has_rooms: bool
    """Whether its rooms and openings are of interest: it is an evacuation, or has `rooms` or a `design`."""
    has_passages: bool
    has_helpers: bool
    design: int = 0
    """Cases that differ only in what is lost share this number."""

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
    """Of one run."""

    order: int
    scenario_name: str
    design: str
    """Equal for runs that differ only in their seed and in what is lost."""
    lost: Lost
    alone: Case
    """The case that it would be by itself, without a label."""


def find_cases(sources: str | Path | Iterable[str | Path]) -> tuple[list[Case], list[str]]:
    """Sort runs into cases.

    Returns:
        The cases in the order in which they were named, but with those of one design together and its whole
        building first. And notes on the runs and frames that are left out.
    """
    runs, counter = Runs(sources), itertools.count()
    by_design: dict[str, list[Measured[_Seen]]] = {}
    measured = runs.measure(lambda run: _look_at(run, next(counter)))
    for case in sorted(measured, key=lambda case: case.values[0].order):
        by_design.setdefault(case.values[0].design, []).append(case)
    if len(by_design) > MOST_DESIGNS:
        raise InputError(
            f"these runs make {len(by_design)} cases, and a report compares at most {MOST_DESIGNS}, besides "
            "those of `run --without`; name the files of fewer, or use `analyze`"
        )
    found = [sorted(cases, key=lambda case: _order_of_loss(case.values[0])) for cases in by_design.values()]
    titles, listed = _labels([own[0] for own in found]), list[Case]()
    for design, own in enumerate(found):
        for merged in map(_merged, own):
            parts = [shortened(titles[design], LONGEST_LABEL)] * (len(found) > 1 or len(own) == 1)
            if merged.lost or len(own) > 1:
                parts.append(f"without {_listed(merged.lost)}" if merged.lost else "whole building")
            number = f"{len(listed) + 1}: " * (len(found) > 1 or len(own) > 1)
            listed.append(merged._replace(label=number + ", ".join(parts), design=design))
    missing = runs.missing_frames.notes("the congestion, the level of service and the waits at doors")
    return listed, [*(note for note in runs.notes if note.startswith("Left out")), *missing]


def _look_at(run: Run, order: int) -> _Seen:
    if run.path is None or run.census is None or run.provenance is None:
        raise InputError("it is a recording, and a report needs the results of `run`; `analyze` reads both")
    has_lifts = bool(run.building and run.building.lifts)
    alone = Case(
        label="",
        paths=[run.path],
        seeds=[run.seed or 0],
        unfinished=not run.complete,
        has_travellers=bool(groups_with_a_place(run).any()),
        most_queued=run.ending.most_queued if run.ending else int(run.census["queued"].max()),
        has_queues=bool(run.doors or any(one.servers for one in run.targets) or has_lifts),
        lost=tuple(as_list(run.scenario.get("without"))),
        is_evacuation=is_evacuation(run),
        has_rooms=bool(is_evacuation(run) or run.design or run.named_rooms) and not run.period_x,
        has_passages=run.network is not None,
        has_helpers=bool(helped_groups(run)),
    )
    origin = run.provenance
    shared = {key: value for key, value in run.scenario.items() if key not in ("name", "seed", "without")}
    design = repr([shared, list(origin.inputs.values()), origin.producer, origin.steering])
    name = str(run.scenario.get("name"))
    return _Seen(order, name, hashlib.sha256(design.encode()).hexdigest(), run.lost, alone)


def _merged(case: Measured[_Seen]) -> Case:
    runs = [seen.alone for seen in case.values]
    return runs[0]._replace(
        paths=[run.paths[0] for run in runs],
        seeds=[run.seeds[0] for run in runs],
        unfinished=sum(run.unfinished for run in runs),
        most_queued=max(run.most_queued for run in runs),
    )


def _order_of_loss(run: _Seen) -> tuple[Any, ...]:
    """The fewest losses come first. Then exits precede doors, stairs and lifts, in the scenario's order."""
    return len(run.alone.lost), run.lost.surfaces, run.lost.doors, run.lost.targets


def _listed(names: Sequence[str]) -> str:
    return shortened(" and ".join(filter(None, [", ".join(names[:-1]), names[-1]])), 2 * LONGEST_LABEL)


def _labels(cases: Sequence[Measured[_Seen]]) -> list[str]:
    """The first of these that tells all cases apart: the scenario's name, its folder's, or its settings."""
    firsts = [case.values[0] for case in cases]
    names = [run.scenario_name for run in firsts]
    for labels in (names, [run.alone.paths[0].parent.name for run in firsts]):
        if len(set(labels)) == len(cases):
            return labels
    settings = [case.label.removeprefix(f"{case.key['name']}, ") for case in cases]
    return settings if len(set(names)) == 1 else [case.label for case in cases]
