"""The sections on rooms, on doors, stairs and exits, and on refuges and assisted people."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from anticipate_cli.analysis.egress.plan import rooms_of
from anticipate_cli.analysis.inputs.ends import Spots, first_spots
from anticipate_cli.analysis.inputs.stages import helped_groups
from anticipate_cli.analysis.reports.study import FEWEST_FOR_A_FLOW
from anticipate_cli.plotting.charts.study import room_plan
from anticipate_cli.reporting.cases import Case
from anticipate_cli.reporting.elements import Content, name, paragraph, picture, section, table, tidy_table
from anticipate_cli.reporting.endings import place_names
from anticipate_cli.reporting.findings import Findings
from anticipate_cli.reporting.numbers import UNKNOWN, counted, head_count, number, remaining
from anticipate_cli.reporting.storeys import PAGE, drawn_storeys, pages
from anticipate_cli.results.read import read_run
from anticipate_cli.results.whereabouts import places_of

ROOMS_METHOD = (
    "A room is empty when the last person has left it, including those who come through. Its people are safe "
    "when the last of those who start there is outside or in a refuge. The longest walk is the shortest way "
    "of any of them from their start to the exit or refuge that they reach: round walls, through the middle "
    "of doors and along the slope of stairs. It is measured from where people start, which can be short of "
    "the room's furthest corner. With several runs it is the longest in any, and the other figures are means."
)
OPENINGS_METHOD = (
    "A neck is a narrowing that the scenario does not declare as a door. A flight is listed under the level "
    "at its top. The effective width is the clear width less a boundary layer on each side. The measured "
    "flow is taken between the passage of 20% and of 80% of the people, if at least "
    f"{FEWEST_FOR_A_FLOW} pass. It is below the design flow wherever no queue stands. With several runs, the "
    "figures are means."
)
PLACES = ("outside", "in a refuge", "still inside")


def rooms(findings: Findings) -> Element | None:
    if findings.rooms is None:
        return None
    contents: list[Content] = []
    for first, *others in findings.designs:
        rows = first.part_of(findings.rooms.table).rows()
        worst = [case.part_of(findings.rooms.table).rows() for case in others]
        lines = [_room_row(n + 1, row, [own[n] for own in worst]) for n, row in enumerate(rows)]
        if len(lines) > 1:
            contents += _plans(findings, first)
            area, people = (sum(row[column] for row in rows) for column in ("area", "people"))
            total = {"Room": "All rooms", "Area (m²)": number(area), "People": head_count(people)}
            lines.append(dict.fromkeys(lines[0], "") | total)
        contents.append(tidy_table(lines, findings.caption(first), text_columns=3))
    return section("Rooms: loads and travel distances", *contents, paragraph(ROOMS_METHOD, class_="method"))


def _plans(findings: Findings, case: Case) -> Iterator[Content]:
    run = read_run(case.paths[0])
    found = rooms_of(run)
    for page in pages(drawn_storeys(findings, run)):
        caption = "The rooms, by their numbers in the table."
        yield picture(room_plan(run, found, page, PAGE), caption, 8.0 if run.building else 3.0)


def _room_row(place: int, row: dict[str, Any], others: list[dict[str, Any]]) -> dict[str, str]:
    """`others` has the same room in each case in which something is lost."""
    walks = [other["longest_walk_max"] for other in others]
    if row["longest_walk_max"] is not None and None in walks:
        worst = "no way out"
    else:
        worst = number(max(filter(None, walks), default=None))
    return {
        "Room": f"{place}: {row['name']}",
        "Level": row["level"],
        "Use": row["use"],
        "Area (m²)": number(row["area"]),
        "People": head_count(row["people"]),
        "m² each": number(row["area"] / row["people"] if row["people"] else None),
        "Empty at (s)": remaining(row["remain"]) if row["remain"] else number(row["last_out"]),
        "Safe at (s)": number(row["last_safe"]),
        "Longest walk (m)": number(row["longest_walk_max"]),
        "With the worst loss (m)": worst,
    }


def openings(findings: Findings) -> Element | None:
    if findings.openings is None:
        return None
    contents: list[Content] = []
    for case in findings.cases:
        rows = case.part_of(findings.openings.table).rows()
        contents.append(tidy_table(map(_opening_row, rows), findings.caption(case), text_columns=3))
    method = (
        OPENINGS_METHOD
        + " Where no design rule is in force, the design flow is the SFPE rule's."
        * bool(findings.openings.notes)
    )
    return section("Doors, stairs and exits", *contents, paragraph(method, class_="method"))


def _opening_row(row: dict[str, Any]) -> dict[str, str]:
    return {
        "Name": row["name"] + " at ({x:.1f}, {y:.1f})".format(**row) * (row["kind"] == "neck"),
        "Is": row["kind"] + ", lost" * row["lost"],
        "Level": row["level"],
        "Clear width (m)": number(row["width"], 2),
        "Effective width (m)": number(row["effective_width"], 2),
        "Design flow (1/s)": number(row["design_flow"], 2),
        "Measured flow (1/s)": number(row["flow"], 2),
        "People": head_count(row["people"]),
        "Last at (s)": number(row["t_last"]),
    }


def refuges(findings: Findings) -> Element | None:
    contents = [
        found for case in findings.cases for found in (*_refuges(findings, case), *_assisted(findings, case))
    ]
    if not contents:
        return None
    method = (
        "People in a refuge are still in the building, and their storey is not empty. Those who need helpers "
        "wait until these have come and prepared them."
    )
    return section("Refuges and assisted people", *contents, paragraph(method, class_="method"))


def _refuges(findings: Findings, case: Case) -> Iterator[Content]:
    each = [verdict.refuges for verdict in findings.endings[case.label].verdicts.values()]
    rows = [
        {
            "Refuge": runs[0].name,
            "Level": runs[0].level,
            "Capacity": number(runs[0].capacity, 0),
            "In it": number(max(run.sheltered for run in runs), 0),
            "Found no place": number(max(run.turned_away for run in runs), 0),
        }
        for runs in zip(*each, strict=True)
    ]
    if rows:
        most = f", the most in any of {counted(len(each), 'run')}" * (len(each) > 1)
        yield tidy_table(rows, f"{case.label}: refuges{most}", text_columns=2)


def _assisted(findings: Findings, case: Case) -> Iterator[Content]:
    if not case.has_helpers:
        return
    run = read_run(case.paths[0])
    rows = np.flatnonzero(np.isin(run.agents["group"], helped_groups(run)))
    rows = rows[np.argsort(run.agents["t_start"][rows], kind="stable")]
    starts = place_names(run, Spots(*(column[rows] for column in first_spots(run))))
    lines = (
        [
            run.group_names[agent["group"]],
            start,
            run.targets[agent["target"]].name if agent["target"] >= 0 else UNKNOWN,
            PLACES[place],
            number(agent["t_start"]),
            number(agent["t_arrival"]),
        ]
        for agent, start, place in zip(
            run.agents[rows], starts, places_of(run.agents[rows], run.targets), strict=True
        )
    )
    header = ["Group", "Waits in", "Taken to", "Ends", "Sets off at (s)", "Arrives at (s)"]
    yield table(
        header, lines, name(f"{case.label}: each assisted person, in the run with seed {run.seed}"), 4
    )
