"""What was simulated: each case drawn, its people and places, and how it differs from the first."""

import math
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from anticipate_cli.design import SFPE, Design
from anticipate_cli.plotting.snapshot import plot_snapshot, snapshot_of
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.timeline import time_span
from anticipate_cli.reporting import wording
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
from anticipate_cli.reporting.findings import Findings
from anticipate_cli.reporting.numbers import counted
from anticipate_cli.reporting.storeys import PAGE, drawn_storeys, pages
from anticipate_cli.results.provenance import Provenance
from anticipate_cli.results.read import read_provenance, read_run
from anticipate_cli.results.run import Run


def set_up(findings: Findings) -> Element:
    first, *others = (design[0] for design in findings.designs)
    origin, _ = read_provenance(first.paths[0])
    contents = list(_case(findings, first, bool(others), None))
    for case in others:
        contents += _case(findings, case, True, origin)
    if findings.studies:
        contents.append(paragraph("The other cases have the same set-up, but for what they do without."))
    return section("Set-up and assumptions", *contents)


def _case(findings: Findings, case: Case, titled: bool, first: Provenance | None) -> Iterator[Content]:
    run, (own, _) = read_run(case.paths[0]), read_provenance(case.paths[0])
    if titled:
        yield element("h3", name(case.label))
    yield from _drawings(findings, replace(run, name=case.label))
    if first is not None:
        yield paragraph("Beside the first case:", class_="lead-in")
        yield bullets(own.changes_since(first, ignoring=("seed", "output")) or ["the same set-up"])
    yield paragraph(f"{_size(run)}A run lasts at most {run.scenario.get('duration', math.nan):g} s.")
    if case.has_rooms:
        yield _design_rule(run.design)
    header = ["Group", "Starts", "Heads for", "Motivation"]
    header += ["People", "Free speed (m/s)", "Radius (m)", "Delay (s)"]
    yield table(header, wording.groups(run), text_columns=4)
    if profiles := list(wording.profiles(run)):
        header = [
            "Kind of people",
            "Never take",
            "Free speed (m/s)",
            "Up stairs",
            "Down stairs",
            "Radius (m)",
        ]
        yield table(header, profiles, text_columns=2)
    yield table(["Place", "Is"], wording.places(run), text_columns=2)


def _design_rule(design: Design | None) -> Element:
    if design is None:
        text = (
            "None is in force. Doors, stairs and exits pass as many as can walk through them, unless they "
            "have a cap of their own. That can be far more than an authority accepts."
        )
    else:
        text = (
            "SFPE. "
            * (design == SFPE)
            + f"Every door, neck, ramp and exit passes at most {design.door_flow:g} "
            f"people a second for each metre of its effective width, and every stair {design.stair_flow:g}. "
            f"The effective width is the clear width less {design.boundary:g} m on each side."
        )
    return paragraph(element("b", "Design rule: "), text)


def _drawings(findings: Findings, run: Run) -> Iterator[Content]:
    start = time_span(run)[0]
    people = f"the people at {start:g} s in the run with seed {run.seed}."
    if run.building is None:
        yield picture(plot_snapshot(run, [start], plans=False), f"The floor, and {people}", 3.0)
        return
    storeys, shown = storeys_of(run.building), drawn_storeys(findings, run)
    for page in pages(shown):
        yield picture(snapshot_of(run, page, [start], plans=False, page=PAGE), f"The storeys, and {people}")
    if left_out := len(storeys) - len(shown):
        yield paragraph(f"The building has {counted(left_out, 'storey')} more.", class_="method")


def _size(run: Run) -> str:
    if run.building is None:
        return f"The floor has {run.floor.area:,.0f} m². " if run.walled and run.floor is not None else ""
    area = sum(surface.area.area for surface in run.building.surfaces if surface.kind == "level")
    return (
        f"The floors and landings of {counted(len(storeys_of(run.building)), 'storey')} have {area:,.0f} m². "
    )
