"""The section on those who did not arrive."""

from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

import numpy as np

from anticipate_cli.analysis.times.stuck import PATIENCE
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.stuck import plot_stuck
from anticipate_cli.reporting.cases import Case
from anticipate_cli.reporting.elements import (
    Content,
    bullets,
    element,
    name,
    paragraph,
    picture,
    section,
    table,
)
from anticipate_cli.reporting.endings import left_behind
from anticipate_cli.reporting.findings import Findings
from anticipate_cli.reporting.numbers import counted, number
from anticipate_cli.reporting.storeys import STOREYS_IN_A_PICTURE
from anticipate_cli.results.read import read_run
from anticipate_cli.results.run import Run
from anticipate_cli.results.verdict import Verdict, read_verdict
from anticipate_cli.runner.verdict_text import shortfalls


def not_arrived(findings: Findings) -> Element:
    contents = [content for case in findings.cases for content in _shortfall(findings, case)]
    method = (
        f"Someone is stuck if they are free to go and have made no headway for {PATIENCE:g} s when the run "
        "ends. That can be a fault of the design, or of the model where real people would find a way."
    )
    if not contents:
        text = "In every run, nobody is stuck and all who have a place to reach get there."
        return section("Who did not arrive", paragraph(text))
    return section("Who did not arrive", *contents, paragraph(method, class_="method"))


def _shortfall(findings: Findings, case: Case) -> Iterator[Content]:
    each, missing = case.part_of(findings.summary.details), np.zeros(len(case.paths))
    if findings.evacuation and case.has_travellers:
        runs = case.part_of(findings.evacuation.more["runs"])
        missing = runs["people"] - runs["out"]
    short = [run for run in np.lexsort((-missing, -each["stuck"])) if missing[run] or each["stuck"][run]]
    if not short:
        return
    yield element("h3", name(case.label), f": {len(short)} of {counted(len(case.paths), 'run')}")
    columns = [missing, *(each[column] for column in ("stuck", "no_route", "due"))]
    rows = [[str(case.seeds[run]), *(number(column[run], 0) for column in columns)] for run in short]
    yield table(["Seed", "Did not arrive", "Stuck", "Without a route", "Had not entered"], rows)
    worst, seed = case.paths[short[0]], case.seeds[short[0]]
    run = replace(read_run(worst), name=case.label)
    if verdict := read_verdict(worst):
        yield paragraph(f"In the run with seed {seed}:", class_="lead-in")
        yield bullets(
            f"{kind.capitalize()}: {line}" for kind, lines in shortfalls(verdict).items() for line in lines
        )
    if not findings.studies:
        rows = [[*left[:3], number(left.people, 0)] for left in left_behind(run)]
        yield table(["Group", "Where", "Why", "People"], rows, text_columns=3)
    yield picture(plot_stuck(run, _level_to_show(run, verdict)), f"The end of the run with seed {seed}.")


def _level_to_show(run: Run, verdict: Verdict | None) -> str | None:
    """A tall building has no room on a page. Then it is where most are stuck, or else where most are left."""
    if len(storeys_of(run.building)) <= STOREYS_IN_A_PICTURE:
        return None
    if verdict and verdict.stuck and verdict.stuck[0].level:
        return verdict.stuck[0].level
    last = run.trajectory[run.trajectory["frame"] == run.trajectory["frame"][-1]]
    return run.level_names[np.bincount(last["level"]).argmax()]
