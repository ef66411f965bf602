"""Analysing a building one surface at a time, so that nobody is set beside someone on another storey."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from anticipate_cli.analysis.cases import Case, Pool, Runs, Value
from anticipate_cli.errors import InputError
from anticipate_cli.results.levels import listed, on_surface
from anticipate_cli.results.run import Run

LEVEL = "level"
"""The column that names a level, flight or lift. It is empty for a run without levels."""
Surface = tuple[int, str]
"""Its index and its name, which sort as the building lists them."""


def surface_of(run: Run) -> Surface:
    return (run.part_of.surface, run.part_of.name) if run.part_of else (0, "")


def parts_of(run: Run) -> Iterator[Run]:
    """Each surface on which anyone appears, as a run on one level. A run on one level is its only part."""
    if run.building:
        used = np.flatnonzero(np.bincount(run.trajectory["level"]))
        yield from (on_surface(run, surface) for surface in used.tolist())
    elif len(run.trajectory):
        yield run


def measure_by_level(
    runs: Runs, measure: Callable[[Run], Value], parts: Callable[[Run], Iterable[Run]] = parts_of
) -> list[Case[Value]]:
    """As `Runs.measure`, with a case for each surface of a building."""
    return [case for case, _ in pool_by_level(runs, lambda: None, lambda run, _: measure(run), parts)]


def pool_by_level(
    runs: Runs,
    new_pool: Callable[[], Pool],
    measure: Callable[[Run, Pool], Value],
    parts: Callable[[Run], Iterable[Run]] = parts_of,
) -> list[tuple[Case[Value], Pool]]:
    """As `Runs.pool`, with a case for each of the `parts` of a building.

    Most analyses suit only some surfaces: a lift has no lanes. The others are left out, with a note.
    """
    unsuited: dict[str, dict[str, None]] = defaultdict(dict)

    def each_part(run: Run, pools: dict[Surface, Pool]) -> dict[Surface, Value]:
        found, errors = {}, []
        for part in parts(run):
            try:
                found[surface_of(part)] = measure(part, pools[surface_of(part)])
            except InputError as error:
                errors.append(f"on {part.part_of.name!r}, {error}" if part.part_of else str(error))
                unsuited[str(error)][surface_of(part)[1]] = None
        if not found:
            raise InputError(errors[0] if errors else "nobody appears there")
        return found

    pooled = runs.pool(lambda: defaultdict[Surface, Pool](new_pool), each_part)
    has_levels = any(name for case, _ in pooled for run in case.values for _, name in run)
    runs.keys += (LEVEL,) * has_levels
    runs.notes += [f"Not measured on {listed(list(names))}: {why}." for why, names in unsuited.items()]
    return [
        (_case_on(case, surface, has_levels), pools[surface])
        for case, pools in pooled
        for surface in sorted({surface for run in case.values for surface in run})
    ]


def _case_on(case: Case[dict[Surface, Value]], surface: Surface, named: bool) -> Case[Value]:
    kept = [index for index, run in enumerate(case.values) if surface in run]
    return Case(
        key=case.key | ({LEVEL: surface[1]} if named else {}),
        values=[case.values[index][surface] for index in kept],
        runs=[case.runs[index] for index in kept],
        seeds=[case.seeds[index] for index in kept],
        left_out=len(case.values) - len(kept),
    )
