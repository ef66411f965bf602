"""`flow`: how quickly people get through."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.cases import Case, Runs
from anticipate_cli.analysis.flows.flow import Passages, SharedNecks, passages
from anticipate_cli.analysis.inputs.levels import LEVEL, parts_of
from anticipate_cli.analysis.inputs.lines import CountingLine, Line, lines_for, named_lines
from anticipate_cli.analysis.measurements import measurements
from anticipate_cli.analysis.report import Report, fields_over_seeds, over_seeds
from anticipate_cli.analysis.statistics import mean, ratio
from anticipate_cli.analysis.table import Table
from anticipate_cli.results.levels import listed
from anticipate_cli.results.run import Run


class _Place(NamedTuple):
    line: CountingLine
    level: str | None


def flow(
    runs: Runs, *, line: Sequence[Line | str] = (), start: float | None = None, end: float | None = None
) -> Report:
    necks = SharedNecks()

    def measure(run: Run) -> dict[_Place, Passages]:
        lines = [one for given in line for one in lines_for(run, given)] or named_lines(run)
        lines = lines or [necks.of(part) for part in parts_of(run)]
        return {
            _Place(one, run.whole.level_names[one.surface] if run.whole.building else None): passages(
                one.part_of(run), line=one.ends, start=start, end=end, every_time=bool(one.name)
            )
            for one in lines
        }

    source = measurements("bottleneck")
    rows, crossings, estimated = [], [], []
    for case in runs.measure(measure):
        for place in _worth_a_row(case):
            each = [(head, run[place]) for head, run in case.each() if place in run]
            found = [run for _, run in each]
            columns = {"line": place.line.label} | ({} if place.level is None else {LEVEL: place.level})
            width = mean([run.width for run in found])
            is_free_neck = found[0].at_neck and not place.line.limited
            rows.append(
                case.key
                | {"runs": len(found)}
                | columns
                | {"width": width}
                | over_seeds("people", [len(run.times) for run in found])
                | fields_over_seeds(found, "flow")
                | over_seeds("specific_flow", [ratio(run.flow, run.width) for run in found])
                | {"measured_flow": source.at(width, "flow") if is_free_neck else math.nan}
            )
            estimated += [place.line.label] * (not all(run.is_recorded for run in found))
            crossings += [head | columns | _crossings(run) for head, run in each]
    table = Table.of(rows)
    measured = (source,) if np.isfinite(table["measured_flow"]).any() else ()
    from_frames = f"the crossings of {listed(list(dict.fromkeys(estimated)))}" if estimated else ""
    return Report(table, Table.of(crossings), measured, from_frames=from_frames)


def _worth_a_row(case: Case[dict[_Place, Passages]]) -> list[_Place]:
    """Two ends give a line on every storey. It is listed where anyone crosses it, or else once."""
    places = list(dict.fromkeys(place for run in case.values for place in run))
    used = {place for run in case.values for place, found in run.items() if len(found.times)}
    listed, kept = {place.line.label for place in used}, []
    for place in places:
        if place in used or place.line.label not in listed:
            kept.append(place)
            listed.add(place.line.label)
    return kept


def _crossings(found: Passages) -> dict[str, np.ndarray]:
    count = np.arange(1, len(found.times) + 1)
    return {"time": found.times, "count": count, "id": found.ids, "rightward": found.rightward}
