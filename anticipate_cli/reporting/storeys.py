"""Which storeys of a building a report draws, and how many go into one picture."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from matplotlib.figure import Figure

from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.table import Table
from anticipate_cli.plotting.charts.floors import Sheet, sheets_of
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.reporting.elements import Content, name, paragraph, picture
from anticipate_cli.reporting.findings import Findings, only
from anticipate_cli.reporting.numbers import counted
from anticipate_cli.results.run import Run

Item = TypeVar("Item")
CASES_IN_A_PICTURE = 2
STOREYS_IN_A_PICTURE = 6
PAGE = (7.2, 7.2)
"""The room for a picture of storeys, in inches."""
MOST_STOREYS = 48
"""In one section, over all cases. It bounds the size of the file, whatever the height of a tower."""


def foremost(findings: Findings, storeys: Sequence[Item], weights: Sequence[float]) -> list[Item]:
    """As many as one case may show, the weightiest if there are more, in their own order."""
    most = MOST_STOREYS // len(findings.cases)
    return [storeys[index] for index in sorted(sorted(range(len(storeys)), key=lambda i: -weights[i])[:most])]


def drawn_storeys(findings: Findings, run: Run) -> list[Storey]:
    """The storeys whose plans are shown. If there are too many, those that repeat another are left out."""
    storeys = list(storeys_of(run.building))
    if run.building is None:
        return storeys
    floors = [tuple(run.building.surfaces[level].area for level in storey.main) for storey in storeys]
    return foremost(findings, storeys, [floor not in floors[:index] for index, floor in enumerate(floors)])


def pages(storeys: Sequence[Item]) -> Iterator[Sequence[Item]]:
    """Nearly equal parts, so that their maps come out at one scale."""
    count = -(-len(storeys) // STOREYS_IN_A_PICTURE)
    return (storeys[len(storeys) * n // count : len(storeys) * (n + 1) // count] for n in range(count))


def maps(
    findings: Findings,
    report: Report,
    chart: Callable[..., Figure],
    weight: Callable[[Sheet], float],
    caption: str,
) -> Iterator[Content]:
    """Cases on one level stand side by side. A building shows the storeys that have any `weight`."""
    if not any(run.building for run in report.floors):
        for start in range(0, len(findings.cases), CASES_IN_A_PICTURE):
            yield picture(
                chart(only(report, findings.cases, slice(start, start + CASES_IN_A_PICTURE))), caption
            )
        return
    for index, case in enumerate(findings.cases):
        own = only(report, findings.cases, slice(index, index + 1))
        cases: Table = own.more.get("cases", own.table)
        weighed = [(sheet, found) for sheet in sheets_of(own, cases) if (found := weight(sheet))]
        shown = foremost(findings, [sheet for sheet, _ in weighed], [found for _, found in weighed])
        for page in pages(shown):
            yield picture(
                chart(own, page, PAGE), f"{case.label}. {caption}" if len(findings.cases) > 1 else caption
            )
        if left_out := len(weighed) - len(shown):
            text = f": {counted(left_out, 'storey')} with less to show are left out."
            yield paragraph(name(case.label), text, class_="method")
