"""`steady-flow`, `single-file` and `encounters`: measures by which runs are set beside recorded crowds."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from anticipate_cli.analysis.cases import Case, Runs
from anticipate_cli.analysis.flows import single_file as following
from anticipate_cli.analysis.flows import steady_flow as streaming
from anticipate_cli.analysis.flows.flow import SharedNecks
from anticipate_cli.analysis.inputs.floors import FLOOR_ADVICE
from anticipate_cli.analysis.inputs.levels import measure_by_level, parts_of
from anticipate_cli.analysis.inputs.lines import Line, lines_for
from anticipate_cli.analysis.inputs.tracks import Rectangle
from anticipate_cli.analysis.proximity import encounters as meeting
from anticipate_cli.analysis.report import Report, fields_over_seeds
from anticipate_cli.analysis.table import Table
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run


def steady_flow(
    runs: Runs,
    *,
    line: Sequence[Line | str] = (),
    area: Sequence[Rectangle] = (),
    start: float | None = None,
    end: float | None = None,
) -> Report:
    if len(line) > 1:
        raise InputError(f"steady-flow takes one --line, not {len(line)}")
    necks, notes = SharedNecks(), []

    def measure(run: Run) -> streaming.SteadyFlow:
        counting = next(lines_for(run, line[0])) if line else necks.of(run)
        found = streaming.steady_flow(run, counting.ends, area, start=start, end=end)
        where = f" on {run.part_of.name!r}" if run.part_of else ""
        if not line:
            notes.append("Counted from ({:g}, {:g}) to ({:g}, {:g})".format(*counting.ends) + f"{where}.")
        if math.isnan(found.flow):
            notes.append(f"In {run.name}{where}, too few cross the line for a steady flow: {found.people}.")
        if area and run.floor is None:
            notes.append(f"{run.name} has no floor, which near_wall_share needs; {FLOOR_ADVICE}.")
        return found

    def parts(run: Run) -> Iterable[Run]:
        return (one.part_of(run) for one in lines_for(run, line[0])) if line else parts_of(run)

    cases = measure_by_level(runs, measure, parts)
    if not area:
        notes.append("For density, speed, standing_share and near_wall_share, give --area.")
    return _means(cases, tuple(dict.fromkeys(notes)))


def single_file(runs: Runs, *, start: float | None = None, end: float | None = None) -> Report:
    return _means(measure_by_level(runs, lambda run: following.single_file(run, start=start, end=end)))


def encounters(
    runs: Runs, *, area: Rectangle | None = None, start: float | None = None, end: float | None = None
) -> Report:
    return _means(
        measure_by_level(runs, lambda run: meeting.encounters(run, area=area, start=start, end=end))
    )


def _means(cases: Sequence[Case[Any]], notes: tuple[str, ...] = ()) -> Report:
    """Every field of the runs' named tuples as a mean over seeds, with a row of details for each run."""
    rows = [case.head | fields_over_seeds(case.values, *case.values[0]._fields) for case in cases]
    details = Table.of(head | run._asdict() for case in cases for head, run in case.each())
    return Report(Table.of(rows), details, notes=notes)
