"""`queues`: how many wait at each door, served target and lift, and for how long."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from anticipate_cli.analysis.cases import Case, Runs
from anticipate_cli.analysis.crowding.queues import QueueFigures, figures, lengths, queues
from anticipate_cli.analysis.inputs.levels import LEVEL
from anticipate_cli.analysis.inputs.tracks import recorded_span
from anticipate_cli.analysis.report import Report, fields_over_seeds, renamed, with_error
from anticipate_cli.analysis.sums import KeyedSums, mean_from_sums
from anticipate_cli.analysis.table import Table
from anticipate_cli.results.run import Run

CURVE_STEP = 1.0
"""Seconds between the points of a curve of length."""
_COLUMNS = ("name", "kind", LEVEL)
_Label = tuple[str, str, str]


def waiting(runs: Runs, *, start: float | None = None, end: float | None = None) -> Report:
    def measure(run: Run, curves: dict[_Label, KeyedSums]) -> dict[_Label, QueueFigures]:
        span, found = recorded_span(run, start, end), {}
        clock = CURVE_STEP * np.arange(math.ceil(span[0] / CURVE_STEP), math.floor(span[1] / CURVE_STEP) + 1)
        for queue in queues(run):
            label, length = (queue.name, queue.kind, queue.level), lengths(queue, clock)
            curves[label].add(clock, length, length**2)
            found[label] = figures(queue, span)
        return found

    rows, lines, each, notes = [], [], [], []
    for case, curves in runs.pool(lambda: defaultdict[_Label, KeyedSums](lambda: KeyedSums(2)), measure):
        key = renamed(case.key)
        for label, curve in curves.items():
            named = dict(zip(_COLUMNS, label, strict=True))
            rows.append(key | named | _columns([run[label] for run in case.values]))
            length = with_error("length", *mean_from_sums(curve.sums[0], curve.sums[1], len(case.values)))
            lines.append(key | named | {"time": curve.keys} | length)
            each += [renamed(head) | named | run[label]._asdict() for head, run in case.each()]
        notes += _unserved(case)
    keys = tuple(renamed(dict.fromkeys(runs.keys)))
    at_doors = "the waits and the lengths at doors" * any(row["kind"] == "door" for row in rows)
    more = {"runs": Table.of(each)}
    return Report(
        Table.of(rows), Table.of(lines), keys=keys, notes=tuple(notes), more=more, from_frames=at_doors
    )


def _columns(found: list[QueueFigures]) -> dict[str, Any]:
    return (
        {"runs": len(found)}
        | fields_over_seeds(found, "served", "waiting", "mean_wait")
        | {"max_wait": float(np.fmax.reduce([run.max_wait for run in found]))}
        | {"max_length": max(run.max_length for run in found)}
        | fields_over_seeds(found, "mean_length", "mean_step_up", "mean_service")
    )


def _unserved(case: Case[dict[_Label, QueueFigures]]) -> list[str]:
    count = sum(any(queue.waiting for queue in run.values()) for run in case.values)
    text = (
        f"{case.label}: {count} of {len(case.values)} runs end while people queue; mean_wait leaves them out."
    )
    return [text] if count else []
