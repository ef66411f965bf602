"""Everything that a report says, measured by the analyses. Only a few numbers are kept of each run."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.analysis.catalog import ANALYSES, checked_request
from anticipate_cli.analysis.egress.hand_calculation import HandCalculation, hand_calculation
from anticipate_cli.analysis.egress.openings import rule_of
from anticipate_cli.analysis.inputs.stages import helping_groups
from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.table import Table
from anticipate_cli.design import Design
from anticipate_cli.reporting.cases import CASE, Case, LabelledRuns, find_cases
from anticipate_cli.reporting.elements import Content, name
from anticipate_cli.reporting.endings import Endings
from anticipate_cli.results.read import read_run


class HandCheck(NamedTuple):
    """Of the first run of a case."""

    calculation: HandCalculation
    simulated: float
    """When the last whom the calculation covers has arrived, helpers aside, s; NaN unless all have."""
    rule: Design


@dataclass(frozen=True)
class Findings:
    designs: list[list[Case]]
    """All cases, in the order in which they were named. Those that differ only in a loss are together."""
    cases: list[Case]
    """Those that are shown in full: the first of each design, and the one that governs. The very first is
    the one that the others are compared with."""
    endings: dict[str, Endings]
    """Of all cases, by label."""
    hand: dict[str, HandCheck]
    """Of all cases that are evacuations, by label."""
    rooms: Report | None
    """Of all cases with `has_rooms`; None if there is none."""
    openings: Report | None
    """Of those among them that are shown in full."""
    summary: Report
    evacuation: Report | None
    """Of all cases in which someone has a place to reach; None if there is none."""
    congestion: Report
    service: Report
    queues: Report | None
    """Of the cases that have doors, servers or lifts; None if there is none."""
    notes: tuple[str, ...]

    @property
    def studies(self) -> list[list[Case]]:
        """The designs that have several cases."""
        return [design for design in self.designs if len(design) > 1]

    @property
    def has_seeds(self) -> bool:
        """Whether any case has several runs."""
        return any(len(case.paths) > 1 for design in self.designs for case in design)

    def governing(self, design: Sequence[Case]) -> Case:
        return _governing(design, self.endings)

    def time_by_hand(self, case: Case) -> float | None:
        """In seconds. None if the case has no hand calculation, or has people without a way out."""
        check = self.hand.get(case.label)
        return check.calculation.time if check and "no_route" not in check.calculation.left_out else None

    def caption(self, case: Case) -> Content:
        """The title of a table about one case. A report of only one case needs none."""
        return name(case.label) if self.studies or len(self.cases) > 1 else None

    def clearing(self, case: Case) -> dict[str, Any]:
        """The case's row of the evacuation; empty if nobody in it has a place to reach."""
        return case.row_of(self.evacuation.table) if self.evacuation else {}

    def clearing_times(self, case: Case) -> np.ndarray:
        """For each run, s; NaN if it did not clear."""
        assert self.evacuation is not None
        return case.part_of(self.evacuation.more["runs"])["t_100"]

    def delays(self, case: Case) -> np.ndarray:
        """For each run, the person-seconds lost in jams."""
        jams, totals = case.part_of(self.congestion.details), dict.fromkeys(case.seeds, 0.0)
        for seed, delay in zip(jams["seed"], jams["delay"], strict=True) if len(jams) else ():
            totals[seed] += delay
        return np.array(list(totals.values()))

    def crowded_shares(self, case: Case) -> np.ndarray:
        """For each run, the share of person-time at the levels of service E and F."""
        runs = case.part_of(self.service.more["runs"])
        return runs["E"] + runs["F"]


def gather(
    sources: str | Path | Iterable[str | Path], scale: str | None, congestion_options: Mapping[str, Any]
) -> Findings:
    """Run the analyses, reading one result at a time."""
    _, for_congestion = checked_request("congestion", dict(congestion_options))
    _, for_service = checked_request("level-of-service", {"scale": scale})
    every, notes = find_cases(sources)
    designs = [list(own) for _, own in itertools.groupby(every, lambda case: case.design)]
    endings = {case.label: Endings.of(case) for case in every}
    cases = [case for one in designs for case in one if case in (one[0], _governing(one, endings))]
    leaving = [case for case in every if case.has_travellers]
    with_rooms = [case for case in every if case.has_rooms]
    with_openings = [case for case in cases if case.has_rooms and case.has_passages]
    queueing = [case for case in cases if case.has_queues]
    return Findings(
        designs=designs,
        cases=cases,
        endings=endings,
        hand={case.label: _hand_check(case) for case in every if case.is_evacuation},
        rooms=_analysed("rooms", with_rooms) if with_rooms else None,
        openings=_analysed("openings", with_openings) if with_openings else None,
        summary=_analysed("summary", cases),
        evacuation=_analysed("evacuation", leaving) if leaving else None,
        congestion=_analysed("congestion", cases, **for_congestion),
        service=_analysed("level-of-service", cases, **for_service),
        queues=_analysed("queues", queueing) if queueing else None,
        notes=tuple(notes),
    )


def _governing(design: Sequence[Case], endings: Mapping[str, Endings]) -> Case:
    return max(design, key=lambda case: endings[case.label].severity)


def _hand_check(case: Case) -> HandCheck:
    run = read_run(case.paths[0])
    calculation = hand_calculation(run)
    covered = run.agents[calculation.people]
    arrivals = covered["t_arrival"][~np.isin(covered["group"], helping_groups(run))]
    return HandCheck(calculation, float(arrivals.max()) if len(arrivals) else np.nan, rule_of(run))


def _analysed(analysis: str, cases: Sequence[Case], **options: Any) -> Report:
    report = ANALYSES[analysis](LabelledRuns(cases), **options)
    return replace(report, analysis=analysis, keys=report.keys or (CASE,))


def only(report: Report, cases: Sequence[Case], part: slice) -> Report:
    """What an analysis of all the cases says about a part of them."""

    def rows(table: Table) -> Table:
        labels = [case.label for case in cases[part]]
        return table.where(np.isin(table[CASE], labels)) if len(table) else table

    more = {name: rows(table) for name, table in report.more.items()}
    return replace(
        report, table=rows(report.table), details=rows(report.details), more=more, floors=report.floors[part]
    )
