"""One number from one analysis, taken alike from a run and from a recording."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from anticipate_cli.analysis.catalog import analyze
from anticipate_cli.analysis.inputs.floors import FloorPlan
from anticipate_cli.analysis.inputs.intents import is_recording
from anticipate_cli.analysis.report import Report
from anticipate_cli.calibration.language import Measure
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run
from anticipate_cli.scenario.faults import Fault, at, shortened, suggestion


class Reading(NamedTuple):
    value: float
    why_missing: str = ""
    """Given where the value is NaN."""


def read_measures(run: Run, measures: Sequence[Measure], floor: FloorPlan | None = None) -> list[Reading]:
    """Take each measure. Those with the same analysis and options share one pass over the run.

    A recording is put on `floor`, whose levels and doors the measures may then name.

    Raises:
        Fault: Under the measure's index, if it names a column or a row that its analysis does not give.
    """
    reports: dict[str, Report | InputError] = {}
    readings = []
    for index, measure in enumerate(measures):
        request = repr((measure.analysis, measure.options))
        if request not in reports:
            try:
                reports[request] = analyze(measure.analysis, run, floor=floor, **measure.options)
            except InputError as error:  # as when nobody reaches the area; other values of the keys may do
                reports[request] = error
        report = reports[request]
        with at(index):
            readings.append(
                _pick(report, measure, run) if isinstance(report, Report) else Reading(math.nan, str(report))
            )
    return readings


def _pick(report: Report, measure: Measure, run: Run) -> Reading:
    rows = report.table.rows()
    if not rows:
        return Reading(math.nan, f"{measure.analysis} finds nothing")
    column = _column(measure.column, rows, "column")
    for name, wanted in measure.row.items():
        # A recording does not know the scenario's groups.
        if not (name.casefold() == "group" and is_recording(run)):
            chooser = _column(name, rows, "row", name)
            found = [row for row in rows if row[chooser] == wanted or str(row[chooser]) == str(wanted)]
            if not found:
                offered = shortened(", ".join(str(row[chooser]) for row in rows), 200)
                return Reading(math.nan, f"no row has {chooser} {wanted!r}, only {offered}")
            rows = found
    if len(rows) > 1:
        differing = next((name for name in rows[0] if rows[0][name] != rows[1][name]), column)
        example = f"row: {{{differing}: {rows[0][differing]}}}"
        raise Fault(f"{measure.analysis} gives {len(rows)} rows; choose one, as in `{example}`")
    value = rows[0][column]
    if isinstance(value, str):
        raise Fault(f"{column} holds text, not a number", "column")
    if value is None:
        return Reading(math.nan, " ".join([f"{measure.analysis} gives no {column}.", *report.notes]))
    return Reading(float(value))


def _column(name: str, rows: list[dict[str, Any]], *key: str) -> str:
    columns = {column.casefold(): column for column in rows[0]}
    if name not in rows[0] and name.casefold() not in columns:
        raise Fault(f"the analysis has no column {shortened(name)!r}. {suggestion(name, rows[0])}", *key)
    return name if name in rows[0] else columns[name.casefold()]
