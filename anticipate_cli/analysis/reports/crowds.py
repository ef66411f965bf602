"""`maps`, `pair-distribution` and `time-to-collision`: where people are, on the floor and to each other."""

import math

import numpy as np

from anticipate_cli.analysis.cases import Runs
from anticipate_cli.analysis.crowding.maps import CELL, MeanMap, occupancy
from anticipate_cli.analysis.inputs.floors import FirstFloor
from anticipate_cli.analysis.inputs.levels import LEVEL, measure_by_level, pool_by_level
from anticipate_cli.analysis.inputs.tracks import Rectangle
from anticipate_cli.analysis.proximity import collision_times, pairs
from anticipate_cli.analysis.report import Report, over_seeds, with_error
from anticipate_cli.analysis.statistics import pooled_ratio
from anticipate_cli.analysis.table import Table
from anticipate_cli.results.run import Run

RISEN = 0.5
"""The dip of g(r) ends where it first reaches this."""
COLLISION_RANGES = ((0.4, 1.2), (1.2, 2.4))
"""Seconds to collision. Real people are almost never in the first range, and seldom in the second."""


def maps(runs: Runs, *, cell: float = CELL, start: float | None = None, end: float | None = None) -> Report:
    def measure(run: Run, pool: tuple[MeanMap, FirstFloor]) -> float:
        found = occupancy(run, cell=cell, start=start, end=end)
        pool[0].add(found)
        pool[1].add(run)
        return float(np.average(found.speed, weights=found.density))

    rows, cells, floors = [], [], []
    for case, (pooled, floor) in pool_by_level(runs, lambda: (MeanMap(), FirstFloor()), measure):
        grid = pooled.result(empty_runs=case.left_out)
        floors.append(floor.run)
        peak = grid.density.argmax()
        rows.append(
            case.head
            | {"cell": cell}
            | with_error("peak_density", grid.density[peak], grid.density_se[peak])
            | {"peak_x": grid.x[peak], "peak_y": grid.y[peak]}
            | with_error("speed_at_peak", grid.speed[peak], grid.speed_se[peak])
            | over_seeds("speed", case.values)
        )
        cells.append(case.key | grid._asdict())
    return Report(Table.of(rows), Table.of(cells), floors=tuple(floors))


def pair_distribution(runs: Runs) -> Report:
    cases = measure_by_level(runs, pairs.crossing)
    rows, curves = [], []
    for case in cases:
        spare = [
            run for other in cases if other.key.get(LEVEL) == case.key.get(LEVEL) for run in other.values
        ]
        r, g, error = pairs.pair_distribution(case.values, spare=spare)
        peak, risen = np.nan_to_num(g).argmax(), r[g >= RISEN]
        rows.append(
            case.head
            | {
                "dip_end": risen[0] if len(risen) else math.nan,
                "peak_r": r[peak] if g[peak] > 0 else math.nan,
            }
            | with_error("peak_g", g[peak], error[peak])
        )
        curves.append(case.key | {"r": r} | with_error("g", g, error))
    return Report(Table.of(rows), Table.of(curves))


def time_to_collision(
    runs: Runs, *, area: Rectangle | None = None, start: float | None = None, end: float | None = None
) -> Report:
    cases = measure_by_level(
        runs, lambda run: collision_times.collision_times(run, area=area, start=start, end=end)
    )
    lower, upper = collision_times.EDGES[:-1], collision_times.EDGES[1:]
    tau = np.round((lower + upper) / 2, 1)
    curves, ranges, details = [], [], []
    for case in cases:
        met, expected = np.swapaxes(case.values, 0, 1)
        g = with_error("g", *pooled_ratio(met, expected))
        curves.append(case.head | {"tau": tau} | g | {"pairs": met.sum(0), "expected": expected.sum(0)})
        for since, until in COLLISION_RANGES:
            bins = (tau > since) & (tau < until)
            g = with_error("g", *pooled_ratio(met[:, bins].sum(axis=1), expected[:, bins].sum(axis=1)))
            ranges.append(case.head | {"tau_from": since, "tau_to": until} | g)
        details += [head | {"tau": tau} | counts._asdict() for head, counts in case.each()]
    return Report(Table.of(curves), Table.of(details), more={"ranges": Table.of(ranges)}, shown=("ranges",))
