"""`congestion`: where and when it jams."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from anticipate_cli.analysis.cases import Case, Runs
from anticipate_cli.analysis.crowding import congestion as jamming
from anticipate_cli.analysis.crowding.congestion import (
    DENSITY_LIMIT,
    SIGNIFICANT_SHARE,
    SPEED_LIMIT,
    Congestion,
    Jam,
)
from anticipate_cli.analysis.crowding.places import adjoining, middle, peaks_of
from anticipate_cli.analysis.inputs.floors import FirstFloor, floorless
from anticipate_cli.analysis.inputs.levels import LEVEL, Surface, parts_of, surface_of
from anticipate_cli.analysis.inputs.tracks import time_span, wrapped
from anticipate_cli.analysis.report import Report, fields_over_seeds, over_seeds
from anticipate_cli.analysis.sums import KeyedSums
from anticipate_cli.analysis.table import Table
from anticipate_cli.results.levels import on_surface
from anticipate_cli.results.run import Run

AVERAGED = Jam._fields[2:]
_NONE = np.zeros(0)
_Run = dict[Surface, Congestion]


def congestion(
    runs: Runs,
    *,
    density_limit: float = DENSITY_LIMIT,
    speed_limit: float = SPEED_LIMIT,
    start: float | None = None,
    end: float | None = None,
) -> Report:
    def measure(run: Run, pool: tuple[dict[Surface, KeyedSums], FirstFloor]) -> _Run:
        since, until = time_span(run, start, end)
        found = {}
        for part in parts_of(run):
            times = part.trajectory["frame"] / run.fps
            # A lift is meant to be full, so it is judged only if it is asked for.
            is_lift = part is not run and part.part_of and part.part_of.kind == "lift"
            if is_lift or not ((times >= since) & (times <= until)).any():
                continue
            one = jamming.congestion(
                part, density_limit=density_limit, speed_limit=speed_limit, start=start, end=end
            )
            pool[0][surface_of(part)].add(one.cells, one.seconds, 1, *one.spots.T)
            if one.jams:
                found[surface_of(part)] = one._replace(cells=_NONE, spots=_NONE, seconds=_NONE)
        pool[1].add(run)
        return found

    pooled = runs.pool(lambda: (defaultdict[Surface, KeyedSums](lambda: KeyedSums(4)), FirstFloor()), measure)
    rows, jams, cells, notes = [], [], [], []
    for case, (grids, floor) in pooled:
        places = [
            place for surface in sorted(grids) for place in _places(case, surface, grids[surface], floor.run)
        ]
        for number, (row, each) in enumerate(sorted(places, key=_worst_first), 1):
            rows.append(case.head | {"place": number} | row)
            jams += [head | {"place": number} | jam for head, jam in each]
        if not places:
            notes.append(f"{case.label}: no congestion.")
        for (_, level), grid in sorted(grids.items()) or [((0, ""), KeyedSums(4))]:
            where = {LEVEL: level, "x": grid.keys.real, "y": grid.keys.imag}
            cells.append(case.key | where | {"seconds": grid.sums[0] / len(case.values)})
    rules = f"over {density_limit:g} per m²" + (
        f", or held up below {speed_limit:g} m/s" if speed_limit else ""
    )
    floors = tuple(floor.run for _, (_, floor) in pooled)
    empty: dict[str, Any] = dict.fromkeys([*runs.keys, "place", "x", "y", LEVEL, *AVERAGED], np.zeros(0))
    return Report(
        Table.of(rows or [empty]),
        Table.of(jams or [empty]),
        floors=floors,
        notes=(*notes, f"Congested: {rules}.", *floorless(floors)),
        more={"cases": Table.of(_case_row(case) for case, _ in pooled), "map": Table.of(cells)},
    )


_Place = tuple[dict[str, Any], list[tuple[dict[str, Any], dict[str, Any]]]]
"""Its row, and for each run that has it, the columns that name the run and those of its jam."""


def _places(case: Case[_Run], surface: Surface, grid: KeyedSums, floor: Run) -> Iterator[_Place]:
    """The jams of all runs on one surface, grouped by the places of the map that those runs make together."""
    if not len(grid.keys):
        return
    floor, level = on_surface(floor, surface[0]) if floor.building else floor, {LEVEL: surface[1]}
    spots = (grid.sums[2:] / grid.sums[1]).T
    peak = peaks_of(grid.sums[0], adjoining(floor, spots))
    found: dict[int, list[tuple[dict[str, Any], Jam, bool]]] = {}
    for head, run in ((head, run[surface]) for head, run in case.each() if surface in run):
        place = peak[np.searchsorted(grid.keys, run.peaks)]
        for number in np.unique(place).tolist():
            jam = _as_one([jam for jam, at in zip(run.jams, place, strict=True) if at == number])
            found.setdefault(number, []).append(
                (head, jam, jam.dense_time > SIGNIFICANT_SHARE * run.whole_time)
            )
    for each in found.values():
        jams = [jam for _, jam, _ in each]
        x, y = wrapped(floor, middle(floor, np.array([jam[:2] for jam in jams]), np.ones(len(jams)))[None])[0]
        row = {"x": x, "y": y, **level, "congested_runs": len(jams)} | fields_over_seeds(jams, *AVERAGED)
        yield (
            row | {"significant_runs": sum(significant for *_, significant in each)},
            [(head, level | jam._asdict() | {"significant": is_so}) for head, jam, is_so in each],
        )


def _as_one(jams: Sequence[Jam]) -> Jam:
    """What a run has as several jams can be one place over many runs. Then the longest stands for it."""
    return max(jams, key=lambda jam: jam.duration)._replace(
        start=min(jam.start for jam in jams),
        end=max(jam.end for jam in jams),
        peak_density=max(jam.peak_density for jam in jams),
        people=max(jam.people for jam in jams),
        delay=sum(jam.delay for jam in jams),
        extent=sum(jam.extent for jam in jams),
        dense_time=max(jam.dense_time for jam in jams),
    )


def _worst_first(place: _Place) -> tuple[float, float]:
    row = place[0]
    return -row["delay"] * row["congested_runs"], -row["duration"]


def _case_row(case: Case[_Run]) -> dict[str, Any]:
    """Over all runs, so that a case without jams has a row too."""
    each = [[jam for found in run.values() for jam in found.jams] for run in case.values]
    return (
        case.head
        | {"congested_runs": sum(map(bool, each))}
        | over_seeds("delay", [sum(jam.delay for jam in jams) for jams in each])
        | over_seeds("longest", [max((jam.duration for jam in jams), default=0) for jams in each])
    )
