"""The report's first page: the answer in sentences, the cases side by side, and what to beware of."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from anticipate_cli.analysis.centile import samples_needed
from anticipate_cli.analysis.egress.rooms import room_at
from anticipate_cli.analysis.inputs.ends import Spots
from anticipate_cli.reporting.basis import departures
from anticipate_cli.reporting.cases import Case
from anticipate_cli.reporting.comparison import comparisons, confidence_for
from anticipate_cli.reporting.elements import Content, bullets, element, name, paragraph, section, table
from anticipate_cli.reporting.findings import Findings
from anticipate_cli.reporting.losses import governing_sentences
from anticipate_cli.reporting.numbers import (
    UNKNOWN,
    counted,
    duration,
    head_count,
    mean,
    number,
    percent,
    span,
)
from anticipate_cli.results.run import Run
from anticipate_cli.results.whereabouts import Whereabouts
from anticipate_cli.runner.verdict_text import CURE, too_fast

CASES_IN_A_TABLE = 4
WHEREABOUTS = {"Outside at the end": "outside", "In a refuge": "in_refuge", "Still inside": "inside"}


def answer(findings: Findings) -> Element:
    return section(
        "Findings",
        *governing_sentences(findings),
        *(
            paragraph(
                element("b", name(case.label), "."),
                f" {_clearing(findings, case)} {_whereabouts(findings, case)}{_by_hand(findings, case)}",
                *_jam(findings, case),
                *_longest_wait(findings, case),
            )
            for case in findings.cases
        ),
        bullets(_warnings(findings), class_="warnings"),
        *_side_by_side(findings),
        paragraph("± is the standard error of a mean over runs.", class_="method")
        if findings.has_seeds
        else None,
        *_differences(findings),
    )


def _clearing(findings: Findings, case: Case) -> str:
    row, runs = findings.clearing(case), len(case.paths)
    if not row:
        return "Nobody has a place to reach, so there is no time to clear."
    if not row["cleared_runs"]:
        which = "The run does not clear:" if runs == 1 else f"None of the {runs} runs clears: on average"
        last = findings.endings[case.label].severity.time
        by_when = (
            f", in 95% of runs within {duration(last)}" if runs > 1 else f", the last at {duration(last)}"
        )
        people = counted(row["people"], "person", "people")
        return f"{which} {row['out']:,.0f} of {people} arrive{by_when if last else ''}."
    if runs == 1:
        if row["outside"] < row["out"]:
            return f"In the one run, everyone with a place to reach is there after {duration(row['t_100'])}."
        return f"The one run clears in {duration(row['t_100'])}."
    left = runs - row["cleared_runs"]
    uncleared = f"{left} of the {runs} runs {'does' if left == 1 else 'do'} not clear"
    if row["t_100_p95"] is None:
        return f"{uncleared}, so there is no time within which 95% do."
    share = "All" if row["t_100_p95"] == row["t_100_max"] else "95% of the"
    text = f"{share} {runs} runs clear within {duration(row['t_100_p95'])}"
    return f"{text}; {uncleared}." if left else f"{text}; the mean is {duration(row['t_100'])}."


def _whereabouts(findings: Findings, case: Case) -> str:
    row = findings.clearing(case)
    if not (row and case.is_evacuation and (row["in_refuge"] or row["inside"])):
        return ""
    outside, in_refuge, inside = (head_count(row[column]) for column in Whereabouts._fields)
    counts = f"{outside} outside, {in_refuge} in a refuge, {inside} still inside"
    end = "at the end" + ", on average" * (len(case.paths) > 1)
    return f"The building is not empty {end}: {counts}. "


def _by_hand(findings: Findings, case: Case) -> str:
    check = findings.hand.get(case.label)
    if check is None or not check.calculation.steps:
        return ""
    whom = " for those who can walk out" * bool(check.calculation.left_out)
    return f"The hand calculation gives {duration(check.calculation.time)}{whom}. "


def _jam(findings: Findings, case: Case) -> list[Content]:
    jam = case.row_of(findings.congestion.table)
    if not jam:
        return ["There is no congestion."]
    runs = f"in {jam['congested_runs']} of {len(case.paths)} runs " * (len(case.paths) > 1)
    room = _named_room(findings.congestion.floors[findings.cases.index(case)], jam)
    held_up = counted(round(jam["people"]), "person", "people")
    return [
        f"The costliest jam is near ({jam['x']:.1f}, {jam['y']:.1f})",
        " in " if room else None,
        name(room) if room else None,
        " on " if jam["level"] else None,
        name(jam["level"]) if jam["level"] else None,
        f": {runs}it lasts {jam['duration']:,.0f} s and holds up {held_up}.",
    ]


def _named_room(run: Run, place: dict[str, Any]) -> str:
    """The name of the scenario's room at a row's `level`, `x` and `y`, or nothing."""
    level = run.level_names.index(place["level"]) if run.building else 0
    (room,) = room_at(run.named_rooms, Spots(np.array([level]), np.array([[place["x"], place["y"]]])))
    return run.named_rooms[room].name if room >= 0 else ""


def _longest_wait(findings: Findings, case: Case) -> list[Content]:
    rows = case.part_of(findings.queues.table).rows() if findings.queues else []
    worst = max(rows, key=lambda row: row["max_wait"] or 0, default={})
    if round(worst.get("max_wait") or 0) == 0:
        return []
    return [
        f" The longest wait is {duration(worst['max_wait'])}, in the queue for “",
        name(worst["name"]),
        "”.",
    ]


def _warnings(findings: Findings) -> Iterator[Content]:
    for case in findings.cases:
        if any(case is design[0] for design in findings.designs):
            yield from departures(case)
        yield from _too_fast(findings, case)
        each, runs = case.part_of(findings.summary.details), len(case.paths)
        verdicts = findings.endings[case.label].verdicts.values()
        counts = {
            "people are stuck": (each["stuck"] > 0).sum(),
            "people have no route": (each["no_route"] > 0).sum(),
            "a refuge is over capacity": sum(bool(one.turned_away) for one in verdicts),
            "people had not entered by the end": (each["due"] > 0).sum(),
            "the simulation was stopped before its end": case.unfinished,
        }
        for what, count in counts.items():
            if count:
                yield element("span", name(case.label), f": {_in_some(count, runs)}{what}.")
    if any(case.has_travellers and len(case.paths) < samples_needed() for case in findings.cases):
        yield (
            f"Runs differ by chance. It takes {samples_needed()} runs of a case to say with confidence "
            "within which time 95% of them clear. With fewer, the times are a rough guide, and can be short."
        )
    yield from findings.notes


def _in_some(count: int, runs: int) -> str:
    return f"in {count} of {runs} runs, " if runs > 1 else ""


def _too_fast(findings: Findings, case: Case) -> Iterator[Content]:
    excesses = findings.endings[case.label].excesses
    for runs in excesses:
        some = _in_some(len(runs), len(case.paths))
        cure = " " + re.sub("`(.*)`", r"“\1”", CURE) if runs is excesses[-1] else ""
        yield element("span", name(case.label), f": {some}", name(too_fast(runs[0])), f".{cure}")


def _side_by_side(findings: Findings) -> Iterator[Content]:
    for start in range(0, len(findings.cases), CASES_IN_A_TABLE):
        cases = findings.cases[start : start + CASES_IN_A_TABLE]
        columns = [_figures(findings, case) for case in cases]
        rows = [[quantity, *(column[quantity] for column in columns)] for quantity in columns[0]]
        yield table(["", *(case.label for case in cases)], [row for row in rows if {*row[1:]} != {UNKNOWN}])


def _figures(findings: Findings, case: Case) -> dict[str, str]:
    times, summary = findings.clearing(case), case.row_of(findings.summary.table)
    jams, service = case.row_of(findings.congestion.more["cases"]), findings.crowded_shares(case)
    several = times if len(case.paths) > 1 else {}
    ends = (findings.clearing(one) for one in findings.cases if one.is_evacuation)
    remain = any(row.get("in_refuge") or row.get("inside") for row in ends)
    return {
        "Runs": f"{len(case.paths):,}",
        "Runs that clear": number(times.get("cleared_runs"), 0),
        "People who enter": number(summary["people"], 0),
        **{title: head_count(times.get(column) if remain else None) for title, column in WHEREABOUTS.items()},
        "Time to clear, 95th centile (s)": number(several.get("t_100_p95")),
        "Its 95% confidence interval (s)": span(several.get("t_100_p95_low"), several.get("t_100_p95_high")),
        f"Time to clear{', mean' * findings.has_seeds} (s)": mean(times, "t_100"),
        "By hand (s)": number(findings.time_by_hand(case)),
        "Its standard deviation (s)": number(several.get("t_100_sd")),
        "Fastest and slowest run (s)": span(several.get("t_100_min"), several.get("t_100_max")),
        "Longest jam (s)": mean(jams, "longest"),
        "Delay in jams (person-s)": mean(jams, "delay", 0),
        "Person-time at levels E and F": percent(service.mean()),
        "People stuck" + ", over all runs" * findings.has_seeds: number(summary["stuck"], 0),
    }


def _differences(findings: Findings) -> Iterator[Content]:
    first, *others = findings.cases
    if not others or (len(findings.designs) == 1 and not findings.has_seeds):
        return
    yield element("h3", "Differences from ", name(first.label))
    header = ["", "Verdict", "Difference", f"{100 * confidence_for(findings):.3g}% interval"]
    for case in others:
        yield table(header, comparisons(findings, case), name(case.label), text_columns=2)
    widened = ", widened after Bonferroni for the number of cases" * (len(others) > 1)
    yield paragraph(
        f"A difference is beyond the noise if its confidence interval (Welch's{widened}) leaves out zero. "
        "One within the noise may still be real; more runs would show it. The noise is that between runs, "
        "and does not include the errors of the model or of the assumptions.",
        class_="method",
    )
