"""The sections on jams and on the level of service."""

from typing import Any
from xml.etree.ElementTree import Element

from anticipate_cli.analysis.crowding.congestion import FEWEST_PEOPLE, SHORTEST, SIGNIFICANT_SHARE
from anticipate_cli.analysis.crowding.service import GRADES
from anticipate_cli.plotting.charts import crowding
from anticipate_cli.plotting.charts.floors import Sheet
from anticipate_cli.reporting.cases import CASE
from anticipate_cli.reporting.elements import (
    name,
    paragraph,
    section,
    table,
)
from anticipate_cli.reporting.findings import Findings
from anticipate_cli.reporting.numbers import counted, mean, number, percent
from anticipate_cli.reporting.storeys import maps

JAM_COLUMNS = (
    "No.", "x (m)", "y (m)", "Runs", "From (s)", "To (s)", "Lasts (s)", "People", "Peak (1/m²)", "Area (m²)",
    "Delay (person-s)", "Significant runs",
)  # fmt: skip


def congestion(findings: Findings) -> Element:
    report = findings.congestion
    rule = next(note for note in report.notes if note.startswith("Congested"))
    method = (
        f"{rule} These are IMO's rule on density and RiMEA's on speed. A jam takes {FEWEST_PEOPLE} such "
        f"people at one spot for {SHORTEST:g} s. Figures are means over the runs that jam there, and the "
        "delay is the time lost against walking freely. IMO calls a jam significant if it is over the "
        f"density limit for more than {SIGNIFICANT_SHARE:.0%} of the run."
    )

    def delay_on(sheet: Sheet) -> float:
        places = sheet.shown(report.table)
        return float(len(places) + places["delay"].sum())

    caption = f"Where people are held up, and for how long{', as a mean over runs' * findings.has_seeds}."
    if any(run.building for run in report.floors):
        caption += " Storeys without jams are left out."
    contents = list(maps(findings, report, crowding.congestion, delay_on, caption))
    for case in findings.cases:
        jams = case.part_of(report.table).rows()
        levels = any(jam["level"] for jam in jams)
        rows = ([*[jam["level"]] * levels, *_jam_row(jam)] for jam in jams)
        contents.append(table([*["Level"] * levels, *JAM_COLUMNS], rows, name(case.label), int(levels)))
        if not jams:
            contents.append(paragraph(name(case.label), ": no congestion."))
        if most := case.most_queued:
            text = f": up to {counted(most, 'person', 'people')} at once waited off the floor to enter."
            contents.append(paragraph(name(case.label), text, " That wait is not among the jams."))
    return section("Jams", *contents, paragraph(method, class_="method"))


def _jam_row(jam: dict[str, Any]) -> list[str]:
    where = [str(jam["place"]), number(jam["x"]), number(jam["y"]), str(jam["congested_runs"])]
    whole = [number(jam[column], 0) for column in ("start", "end", "duration", "people")]
    size = [number(jam["peak_density"]), number(jam["extent"], 0), number(jam["delay"], 0)]
    return [*where, *whole, *size, str(jam["significant_runs"])]


def service(findings: Findings) -> Element:
    report = findings.service
    header, caption = (
        [*GRADES, "Mean density (1/m²)"],
        "The space that people have while they are at each spot.",
    )

    def shares(row: dict[str, Any]) -> list[str]:
        return [*(percent(row[grade]) for grade in GRADES), mean(row, "density", 2)]

    def time_on(sheet: Sheet) -> float:
        return float(sheet.shown(report.details)["person_time"].sum())

    by_level = []
    for case in findings.cases if "levels" in report.more else ():
        levels = case.part_of(report.more["levels"]).rows()
        rows = ([row["level"], row["scale"], *shares(row)] for row in levels)
        by_level.append(table(["Level", "Scale", *header], rows, name(case.label), 2))
    return section(
        "Level of service",
        *maps(findings, report, crowding.level_of_service, time_on, f"{caption} White was not entered."),
        table(["Share of person-time", *header], ([row[CASE], *shares(row)] for row in report.table.rows())),
        *by_level,
        paragraph(
            "Fruin's levels run from A, free movement, to F, a crowd that can only shuffle. A person's "
            "space is the floor that is nearer to them than to anyone else.",
            class_="method",
        ),
    )
