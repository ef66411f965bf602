"""`level-of-service`: how much room people have."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.analysis.cases import Case, Runs
from anticipate_cli.analysis.crowding.maps import CELL
from anticipate_cli.analysis.crowding.service import GRADES, grade, service, usual_scale
from anticipate_cli.analysis.inputs.floors import FirstFloor, floorless
from anticipate_cli.analysis.inputs.levels import LEVEL, Surface, parts_of, surface_of
from anticipate_cli.analysis.inputs.tracks import Rectangle, time_span
from anticipate_cli.analysis.report import Report, over_seeds, with_error
from anticipate_cli.analysis.sums import PooledRatios
from anticipate_cli.analysis.table import Table
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

MIXED = "by level"
"""The `scale` of a building whose surfaces are not all graded on the same one."""


class _Graded(NamedTuple):
    """One surface in one run."""

    scale: str
    figures: dict[str, float]


_Run = dict[Surface, _Graded]


def level_of_service(
    runs: Runs,
    *,
    scale: str | None = None,
    area: Rectangle | None = None,
    cell: float = CELL,
    start: float | None = None,
    end: float | None = None,
) -> Report:
    def measure(run: Run, pool: tuple[dict[Surface, PooledRatios], FirstFloor]) -> _Run:
        time_span(run, start, end)
        graded, empty = {}, InputError("nobody appears there")
        for part in parts_of(run):
            own = scale or usual_scale(part)
            try:
                found = service(part, scale=own, area=area, cell=cell, start=start, end=end)
            except InputError as error:  # Nobody is on this surface in that area or at those times.
                empty = error
                continue
            pool[0][surface_of(part)].add(found.cells, found.cell_density * found.cell_time, found.cell_time)
            shares = dict(zip(GRADES, found.shares.tolist(), strict=True))
            figures = shares | {"density": found.density, "person_time": found.person_time}
            graded[surface_of(part)] = _Graded(own, figures)
        if not graded:
            raise empty
        pool[1].add(run)
        return graded

    pooled = runs.pool(lambda: (defaultdict[Surface, PooledRatios](PooledRatios), FirstFloor()), measure)
    rows, cells = [], []
    for case, (grids, _) in pooled:
        scales = {surface: one.scale for run in case.values for surface, one in run.items()}
        shared = MIXED if len(set(scales.values())) > 1 else next(iter(scales.values()))
        rows.append(
            case.head | {"scale": shared, "cell": cell} | _means([_in_all(run) for run in case.values])
        )
        cells += [_cells(case, surface, grids[surface], scales[surface]) for surface in sorted(scales)]
    more = {"runs": Table.of(head | _in_all(run) for case, _ in pooled for head, run in case.each())}
    if levels := [row for case, _ in pooled for row in _by_level(case)]:
        more["levels"] = Table.of(levels)
    floors, shown = tuple(floor.run for _, (_, floor) in pooled), ("levels",) * (len(levels) > len(rows))
    return Report(
        Table.of(rows), Table.of(cells), floors=floors, notes=floorless(floors), more=more, shown=shown
    )


def _in_all(run: _Run) -> dict[str, float]:
    """Each surface weighs as much as the time that people spend on it."""
    each = Table.of(one.figures for one in run.values())
    weights = each["person_time"] / each["person_time"].sum()
    means = {name: float(column @ weights) for name, column in each.columns.items()}
    return means | {"person_time": float(each["person_time"].sum())}


def _means(runs: Sequence[dict[str, float]]) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for name in runs[0]:
        columns |= over_seeds(name, [run[name] for run in runs])
    return columns


def _cells(case: Case[_Run], surface: Surface, grid: PooledRatios, scale: str) -> dict[str, Any]:
    density, error = grid.ratio()
    return (
        case.key
        | {LEVEL: surface[1], "x": grid.keys.real, "y": grid.keys.imag}
        | with_error("density", density, error)
        | {"grade": np.array(list(GRADES), object)[grade(density, scale)]}
        | {"person_time": grid.mean_denominator(len(case.values))[0]}
    )


def _by_level(case: Case[_Run]) -> Iterator[dict[str, Any]]:
    for surface in sorted({surface for run in case.values for surface in run if surface[1]}):
        found = [run[surface] for run in case.values if surface in run]
        head = {LEVEL: surface[1], "runs": len(found), "scale": found[0].scale}
        yield case.key | head | _means([one.figures for one in found])
