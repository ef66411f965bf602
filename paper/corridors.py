"""Figures 6 and 7a: speed and lanes in a corridor whose ends are joined, and the part of our heading rule."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli import analyze, load
from anticipate_cli.analysis.table import Table
from anticipate_cli.model import Model
from anticipate_cli.plotting.snapshot import plot_snapshot
from harness.claims import Claim, plus_minus
from harness.driver import Study
from paper.common import SHORT_HORIZON, Finding, chart, controlled, held_steps, reported, simulate, titled

DENSITIES = (0.4, 0.8, 1.2, 1.76, 2.0, 2.24, 2.48, 2.8)
"""Per m2. Each is an even number of people."""
LANES_DENSITY = 1.76
"""The 44 people of the paper's picture."""
HEADING_LENGTHS, HEADING_DENSITIES = (0.3, 5, 1000), (1.76, 2.24, 2.8)
"""At 1000 m the heading stays the way to the goal."""
HORIZON_DENSITIES = (1.2, 1.6)
"""At these densities the corridor is also run with the preset's own horizon, in place of its scenario's."""
OTHER_SEEDS = 1
"""For controls and other heading rules, whose effects are many times the scatter between seeds."""
STOPPED = 0.1
"""A mean speed below this is a stop, m/s."""
TOLERANCE = 0.15
SNAPSHOTS = (0, 11, 40)


class Flow(NamedTuple):
    case: str
    name: str
    groups: int
    seeds: int
    low_density: float
    """The first density at which measured speeds have fallen by `TOLERANCE`, so a constant speed misses."""

    def crowds(self, densities: Sequence[float]) -> list[dict[str, float]]:
        """Cases for a sweep."""
        keys = [f"agents.{group}.density" for group in range(self.groups)]
        return [dict.fromkeys(keys, density / self.groups) for density in densities]


ONE_WAY, TWO_WAY = Flow("corridor-uni", "one-way", 1, 3, 1.2), Flow("corridor-bi", "two-way", 2, 5, 0.8)


def claims(flow: Flow, study: Study) -> Iterator[Claim]:
    densities = study.size(DENSITIES, (0.8, LANES_DENSITY))
    paths = _runs(study, flow, "", flow.seeds, densities, {})
    reactive = _runs(study, flow, "-control", OTHER_SEEDS, densities, SHORT_HORIZON)
    table = chart(study, f"fig07a-fundamental-diagram-{flow.name}", "fundamental-diagram", paths).table
    control = "short horizon", analyze("fundamental-diagram", reactive).table

    low = [density for density in densities if density <= flow.low_density]
    measured = _listed(table["measured_speed"][: len(low)])
    quantity = f"speed (m/s) at {_listed(low, 'g')} per m²; {table['runs'][0]} seeds"
    target = f"the measured {measured}, within {TOLERANCE:.0%}"
    yield controlled(flow.case, quantity, target, partial(_agreement, len(low)), table, control)
    row = table.rows()[len(low)]
    beyond = f"{plus_minus(row['speed'], row['speed_se'])}; measured {row['measured_speed']:.2f}"
    yield reported(flow.case, f"speed (m/s) at {row['density']:.2f} per m²", beyond)
    quantity = f"density from which speed stays under {STOPPED} m/s (per m²)"
    yield controlled(flow.case, quantity, "2.2 ± 0.4", _stop, table, control)
    yield from _heading_rule(study, flow, paths, table)
    yield from _preset_horizon(study, flow)
    if flow.groups > 1:
        row_number = densities.index(LANES_DENSITY)
        both = (np.reshape(np.array(found), (len(densities), -1))[row_number] for found in (paths, reactive))
        yield from _lanes(study, flow.case, *map(list, both))
    yield held_steps(flow.case, paths)


def _runs(
    study: Study,
    flow: Flow,
    suffix: str,
    seeds: int,
    densities: Sequence[float],
    settings: Mapping[str, Any],
    **varied: Any,
) -> list[Path]:
    fixed = {"duration": study.size(60, 8), **settings}
    return simulate(
        study, flow.case + suffix, flow.case, seeds, fixed, cases=flow.crowds(densities), **varied
    )


def _agreement(count: int, table: Table) -> Finding:
    speed, measured = table["speed"][:count], table["measured_speed"][:count]
    return _listed(speed), (abs(speed / measured - 1) < TOLERANCE).all()


def _stop(table: Table) -> Finding:
    stop = stopping_density(table["density"], table["speed"])
    if math.isfinite(stop):
        return f"{stop:.2f}", abs(stop - 2.2) <= 0.4
    return f"{table['speed'][-1]:.2f} m/s at {table['density'][-1]:.1f}", False


def _preset_horizon(study: Study, flow: Flow) -> Iterator[Claim]:
    densities = study.size(HORIZON_DENSITIES, HORIZON_DENSITIES[:1])
    for horizon in (load(flow.case).model.T_ant, Model().T_ant):
        paths = _runs(study, flow, f"-horizon-{horizon:g}", OTHER_SEEDS, densities, {"model.T_ant": horizon})
        quantity = f"speed (m/s) at {_listed(densities, 'g')} per m², T_ant = {horizon:g} s"
        yield reported(flow.case, quantity, _listed(analyze("fundamental-diagram", paths).table["speed"]))


def _heading_rule(study: Study, flow: Flow, own_paths: Sequence[Path], own: Table) -> Iterator[Claim]:
    key, densities = "model.heading_length", study.size(HEADING_DENSITIES, HEADING_DENSITIES[:1])
    paths = _runs(study, flow, "-heading", OTHER_SEEDS, densities, {}, parameters={key: HEADING_LENGTHS})
    table = chart(study, f"heading-rule-{flow.name}", "fundamental-diagram", [*own_paths, *paths]).table
    parts = {length: table.where(table[key].astype(object) == length) for length in HEADING_LENGTHS}
    shown = np.isin(own["density"].round(2), densities)
    parts[load(flow.case).model.heading_length] = own.where(shown)
    for length, part in sorted(parts.items()):
        quantity = f"speed (m/s) at {_listed(densities, 'g')} per m², `heading_length` {length:g} m"
        yield reported(flow.case, quantity, _listed(part["speed"]))


def _lanes(study: Study, case: str, paths: Sequence[Path], reactive: Sequence[Path]) -> Iterator[Claim]:
    study.save(plot_snapshot(titled(paths[0], case), study.size(SNAPSHOTS, (0, 8))), "fig06-lanes")
    (row,) = chart(study, "fig06-lane-order", "lanes", paths).table.rows()

    def ordered(column: str) -> Finding:
        return plus_minus(row[column], row[f"{column}_se"]), row[column] > 0.5

    quantity = f"lane order at {LANES_DENSITY} per m²"
    control = "the same positions with directions shuffled", "shuffled"
    yield controlled(case, f"{quantity}; {row['runs']} seeds", "over 0.5", ordered, "order", control)
    (short,) = analyze("lanes", reactive).table.rows()
    yield reported(case, f"{quantity}, with a short horizon", plus_minus(short["order"], short["order_se"]))


def _listed(values: Sequence[float] | np.ndarray, form: str = "z.2f") -> str:
    return ", ".join(format(value, form) for value in values)


def stopping_density(density: np.ndarray, speed: np.ndarray) -> float:
    """Where speed, by rising density, comes within `STOPPED` of zero for good; NaN unless it is bracketed."""
    speed = np.abs(speed)
    moving = np.flatnonzero(speed >= STOPPED)
    if not len(moving) or moving[-1] == len(speed) - 1:
        return math.nan
    bracket = [moving[-1] + 1, moving[-1]]
    return float(np.interp(STOPPED, speed[bracket], density[bracket]))
