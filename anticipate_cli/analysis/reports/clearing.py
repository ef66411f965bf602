"""`evacuation`: how long it takes to clear, over many runs, in all and by exit, group and level."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.analysis.cases import Case, Runs
from anticipate_cli.analysis.centile import centile, samples_needed
from anticipate_cli.analysis.inputs.intents import is_recording
from anticipate_cli.analysis.inputs.levels import LEVEL
from anticipate_cli.analysis.report import Report, fields_over_seeds, over_all_seeds, over_seeds, with_error
from anticipate_cli.analysis.statistics import mean
from anticipate_cli.analysis.sums import CountCurves
from anticipate_cli.analysis.table import ERROR, Table
from anticipate_cli.analysis.times import evacuation as leaving
from anticipate_cli.results.levels import listed
from anticipate_cli.results.run import Run
from anticipate_cli.results.whereabouts import Whereabouts

SHARES_OUT = (50, 90, 100)
CURVE_POINTS = 401
MOST_BINS = 30
MOST_NAMED_RUNS = 5


class _Outcome(NamedTuple):
    """Of one run, or one of its groups. A time that was never reached is NaN."""

    cleared: bool
    people: float
    out: int
    due: float
    t_50: float
    t_90: float
    t_100: float
    outside: float
    in_refuge: float
    inside: float

    @classmethod
    def of(cls, found: leaving.Evacuation) -> "_Outcome":
        t_50, t_90, t_100 = (found.time_until(share / 100) for share in SHARES_OUT)
        return cls(
            found.cleared, found.people, len(found.times), found.due, t_50, t_90, t_100, *found.whereabouts
        )


class _Kept(NamedTuple):
    """The few numbers that are kept of each run."""

    everyone: _Outcome
    groups: dict[str, _Outcome]
    exits: dict[str, tuple[int, float, float]]
    """How many took each, and the times of the first and the last."""
    end: float
    levels: dict[str, _Outcome]
    """Of those who start on each."""
    emptied: dict[str, leaving.Emptying]
    """When the last person left each of those levels, wherever they had started."""


def evacuation(runs: Runs, *, end: float | None = None) -> Report:
    notes: list[str] = []
    stays_in: list[bool] = []

    def measure(run: Run, curves: dict[str, CountCurves]) -> _Kept:
        found = leaving.evacuation(run, end=end)
        curves["out"].add(found.times)
        if not (run.part_of or is_recording(run)):
            curves["outside"].add(np.sort(np.concatenate([np.zeros(0), *found.by_exit.values()])))
            stays_in.append(len(found.times) > sum(map(len, found.by_exit.values())))
        exits = {}
        for name, times in found.by_exit.items():
            exits[name] = (len(times), times[0], times[-1]) if len(times) else (0, math.nan, math.nan)
            if len(found.by_exit) > 1:
                curves[f"via {name}"].add(times)
        groups = {name: _Outcome.of(group) for name, group in found.by_group.items()}
        levels = {name: _Outcome.of(level) for name, level in found.by_level.items()}
        emptied = {name: leaving.emptying(run, name, end) for name in levels}
        if run.part_of and not is_recording(run):
            notes.append(f"Out: they have left {run.part_of.name!r} for good, or have arrived on it.")
            if leaving.emptying(run.whole, run.part_of.name, end).remain:
                notes.append(f"{run.part_of.name!r} is not empty at the end.")
                stays_in.append(True)
            if not leaving.evacuation(run.whole, end=end).cleared:
                notes.append("Not every run cleared as a whole, so more people might yet have come there.")
        return _Kept(_Outcome.of(found), groups, exits, found.times.max(initial=found.end), levels, emptied)

    rows, lines = [], []
    pooled = runs.pool(lambda: defaultdict[str, CountCurves](CountCurves), measure)
    for case, curves in pooled:
        row = case.head | _columns([run.everyone for run in case.values])
        for name in case.values[0].exits if len(case.values[0].exits) > 1 else ():
            row |= over_seeds(f"via {name}", [run.exits[name][0] for run in case.values])
        rows.append(row)
        clock = np.linspace(0, max(run.end for run in case.values), CURVE_POINTS)
        line = case.key | {"time": clock}
        for name, counts in curves.items():
            line |= with_error(name, *counts.at(clock, len(case.values)))
        lines.append(line)
        notes += _uncleared(case)
    cases = [case for case, _ in pooled]
    if any(1 < len(case.values) < samples_needed() for case in cases):
        notes.append(f"The upper bound of t_100_p95 needs at least {samples_needed()} runs.")
    more = {
        "runs": Table.of(head | run.everyone._asdict() for case in cases for head, run in case.each()),
        "histogram": Table.of(_histograms(cases)),
        "exits": Table.of(row for case in cases for row in _by_exit(case)),
        "groups": Table.of(row for case in cases for row in _by_group(case)),
    }
    if levels := [row for case in cases for row in _by_level(case)]:
        more["levels"] = Table.of(levels)
        notes += [note for case in cases for note in _not_empty(case)]
    shown = tuple(name for name in ("exits", "groups", "levels") if len(more.get(name, ())) > len(cases))
    headings = {"out": "arrived", f"out{ERROR}": f"arrived{ERROR}"} if any(stays_in) else {}
    if headings:
        notes.append("Not all who arrived are outside. CSV and JSON give `arrived` in the column `out`.")
    said, table = tuple(dict.fromkeys(notes)), Table.of(rows)
    return Report(
        table, Table.of(lines), notes=said, more=more, shown=shown, from_frames="", headings=headings
    )


def _columns(runs: Sequence[_Outcome]) -> dict[str, Any]:
    row = {"cleared_runs": sum(run.cleared for run in runs), "people": mean([run.people for run in runs])}
    row |= over_seeds("out", [run.out for run in runs])
    for name in (f"t_{share}" for share in SHARES_OUT):
        row |= over_all_seeds(name, np.array([getattr(run, name) for run in runs]))
    row |= _spread("t_100", np.array([run.t_100 for run in runs]))
    return row | fields_over_seeds(runs, *Whereabouts._fields)


def _spread(name: str, times: np.ndarray) -> dict[str, float]:
    """NaN stands for a run that did not clear. It ranks last, and what depends on its time is unknown."""
    value, low, high = (time if math.isfinite(time) else math.nan for time in centile(times))
    return {
        f"{name}_min": float(np.fmin.reduce(times)),
        f"{name}_max": float(times.max()),
        f"{name}_sd": float(times.std(ddof=1)) if len(times) > 1 else math.nan,
        f"{name}_p95": value,
        f"{name}_p95_low": low,
        f"{name}_p95_high": high,
    }


def _uncleared(case: Case[_Kept]) -> list[str]:
    left = [(name, run.everyone) for name, run in zip(case.runs, case.values, strict=True)]
    left = [(name, run) for name, run in left if not run.cleared]
    if not left:
        return []
    named = [
        f"{name} ({run.out} of {run.people:.0f} arrived{f', {run.due:.0f} still due' if run.due else ''})"
        for name, run in left[:MOST_NAMED_RUNS]
    ]
    if len(left) > len(named):
        named.append(f"and {len(left) - len(named)} more")
    return [
        f"{case.label}: {len(left)} of {len(case.values)} runs did not clear, and count as the slowest: "
        f"{', '.join(named)}."
    ]


def _not_empty(case: Case[_Kept]) -> list[str]:
    held = dict.fromkeys(name for run in case.values for name, level in run.emptied.items() if level.remain)
    return [f"{case.label}: people remain on {listed(list(held))}, so there is no t_empty."] if held else []


def _histograms(cases: Sequence[Case[_Kept]]) -> Iterator[dict[str, Any]]:
    """The cases share their bins. Each has a last row without times, for the runs that did not clear."""
    each = [np.array([run.everyone.t_100 for run in case.values]) for case in cases]
    cleared = np.concatenate([times[np.isfinite(times)] for times in each])
    bins = min(math.ceil(2 * len(cleared) ** (1 / 3)), MOST_BINS)  # Rice's rule
    edges = np.histogram_bin_edges(cleared.round(6), bins) if bins else np.zeros(1)
    for case, times in zip(cases, each, strict=True):
        counts = np.histogram(times[np.isfinite(times)].round(6), edges)[0] if bins else np.zeros(0)
        yield case.key | {
            "start": np.r_[edges[:-1], math.nan],
            "end": np.r_[edges[1:], math.nan],
            "runs": np.r_[counts, np.isnan(times).sum()].astype(int),
        }


def _by_exit(case: Case[_Kept]) -> Iterator[dict[str, Any]]:
    """Times are over the runs that used the exit. The last is unknown while anyone could still come."""
    cleared = np.array([run.everyone.cleared for run in case.values])
    for name in case.values[0].exits:
        count, first, last = np.array([run.exits[name] for run in case.values]).T
        last = np.where(cleared, last, np.nan)[(count > 0) | ~cleared]
        last = last if len(last) else np.full(1, np.nan)
        yield (
            case.key
            | {"exit": name, "used_runs": np.count_nonzero(count)}
            | over_seeds("out", count)
            | over_seeds("t_first", first)
            | over_seeds("t_last", last if cleared.all() else [math.nan])
            | _spread("t_last", last)
        )


def _by_group(case: Case[_Kept]) -> Iterator[dict[str, Any]]:
    for name in dict.fromkeys(name for run in case.values for name in run.groups):
        found = [run.groups[name] for run in case.values if name in run.groups]
        yield case.key | {"group": name, "runs": len(found)} | _columns(found)


def _by_level(case: Case[_Kept]) -> Iterator[dict[str, Any]]:
    for name in dict.fromkeys(name for run in case.values for name in run.levels):
        runs = [run for run in case.values if name in run.levels]
        emptied = [run.emptied[name] for run in runs]
        yield (
            case.key
            | {LEVEL: name, "runs": len(runs)}
            | over_all_seeds("t_empty", np.array([one.time for one in emptied]))
            | fields_over_seeds(emptied, "remain")
            | _columns([run.levels[name] for run in runs])
        )
