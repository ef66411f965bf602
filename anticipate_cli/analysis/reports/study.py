"""`rooms` and `openings`: the loads, distances, widths and flows of an egress study."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from anticipate_cli.analysis.cases import Case, Runs
from anticipate_cli.analysis.egress.openings import Opening, openings_of, passings, rule_of
from anticipate_cli.analysis.egress.plan import level_name
from anticipate_cli.analysis.egress.rooms import RoomFigures, room_figures
from anticipate_cli.analysis.inputs.levels import LEVEL
from anticipate_cli.analysis.report import Report, fields_over_seeds, over_all_seeds, renamed
from anticipate_cli.analysis.statistics import steady_flow
from anticipate_cli.analysis.table import Table
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import Run

FEWEST_FOR_A_FLOW = 10
"""Fewer passages than this give no flow that means anything."""


def rooms(runs: Runs) -> Report:
    def measure(run: Run) -> list[RoomFigures]:
        found = [
            room for room in room_figures(run.whole) if not run.part_of or room.level == run.part_of.name
        ]
        if not found:
            raise InputError("a flight or a lift has no rooms")
        return found

    cases, rows = runs.measure(measure), []
    for case in cases:
        for each in zip(*case.values, strict=True):
            row = {column: getattr(each[0], column) for column in ("name", LEVEL, "use", "x", "y", "area")}
            row |= {"runs": len(each)} | fields_over_seeds(each, "people", "remain")
            rows.append(renamed(case.key) | row | _room_times(each))
    details = (renamed(head) | room._asdict() for case in cases for head, run in case.each() for room in run)
    notes = [
        f"{case.label}: people remain in {count} of its rooms, which therefore have no last_out."
        for case in cases
        if (count := sum(any(room.remain for room in each) for each in zip(*case.values, strict=True)))
    ]
    if all(math.isnan(row["longest_walk"]) for row in rows):
        notes.append("There is no longest_walk, since nobody has a way to an exit or a refuge.")
    from_frames = "last_out of a room that does not end at doors"
    return Report(
        Table.of(rows), Table.of(details), keys=_keys(runs), notes=tuple(notes), from_frames=from_frames
    )


def _room_times(each: Sequence[RoomFigures]) -> dict[str, Any]:
    """A run in which nobody comes into the room, or nobody starts there, has no say in these."""
    columns: dict[str, Any] = {}
    entered = [room for room in each if room.remain or math.isfinite(room.last_out)]
    loaded = [room for room in each if room.people]
    for name, runs in (("last_out", entered), ("last_safe", loaded), ("longest_walk", loaded)):
        values = np.array([getattr(room, name) for room in runs] or [math.nan])
        columns |= over_all_seeds(name, values)
    return columns | {"longest_walk_max": float(values.max())}


class _Use(NamedTuple):
    """Of one opening in one run."""

    fixed: dict[str, Any]
    """The columns that all runs of a case share."""
    people: int
    flow: float
    t_first: float
    t_last: float


def openings(runs: Runs) -> Report:
    notes: dict[str, None] = {}

    def measure(run: Run) -> list[_Use]:
        if not run.whole.design:
            notes["design_flow is that of the SFPE rule, which only a scenario with `design` keeps to."] = (
                None
            )
        whole, found = run.whole, openings_of(run.whole)
        uses = [
            _Use(
                _fixed(whole, opening),
                len(np.unique(person)),
                steady_flow(time) if len(time) >= FEWEST_FOR_A_FLOW else math.nan,
                *(time[[0, -1]].tolist() if len(time) else (math.nan, math.nan)),
            )
            for opening, (person, time) in zip(found, passings(whole, found), strict=True)
            if not run.part_of or run.part_of.name in (level_name(whole, opening.level), opening.name)
        ]
        if not uses:
            notes[f"{run.name} has no doors, necks, flights or exits."] = None
        return uses

    cases = runs.measure(measure)
    rows = (
        renamed(case.key)
        | each[0].fixed
        | {"runs": len(each)}
        | fields_over_seeds(each, "people", "flow", "t_first", "t_last")
        for case in cases
        for each in _listed(case)
    )
    details = (
        renamed(head) | use.fixed | dict(zip(_Use._fields[1:], use[1:], strict=True))
        for case in cases
        for each in _listed(case)
        for (head, _), use in zip(case.each(), each, strict=True)
    )
    return Report(Table.of(rows), Table.of(details), keys=_keys(runs), notes=tuple(notes), from_frames="")


def _fixed(run: Run, opening: Opening) -> dict[str, Any]:
    rule, (x, y) = rule_of(run), opening.xy
    return {
        "name": opening.name,
        "kind": opening.kind,
        LEVEL: level_name(run, opening.level),
        "x": x,
        "y": y,
        "lost": opening.lost,
        "width": opening.width,
        "effective_width": rule.effective_width(opening.width),
        "design_flow": opening.design_flow(rule),
    }


def _listed(case: Case[list[_Use]]) -> Iterator[tuple[_Use, ...]]:
    """Each opening's use in all the runs. A neck that nobody passes is no part of a way out."""
    for each in zip(*case.values, strict=True):
        if each[0].fixed["kind"] != "neck" or any(use.people for use in each):
            yield each


def _keys(runs: Runs) -> tuple[str, ...]:
    return tuple(renamed(dict.fromkeys(runs.keys)))
