"""The section on queues at doors, served targets and lifts."""

from typing import Any
from xml.etree.ElementTree import Element

from anticipate_cli.plotting.charts import plot_report
from anticipate_cli.reporting.elements import paragraph, picture, section, tidy_table
from anticipate_cli.reporting.findings import Findings
from anticipate_cli.reporting.numbers import UNKNOWN, mean, number

KINDS = {"door": "door", "target": "servers", "lift": "lift"}
METHOD = (
    "At a door, the wait is the time lost against walking freely. At servers and lifts it runs from joining "
    "the queue until being called, and stepping up takes longer still. Means are over those who were served, "
    "and then over runs. The longest wait and the longest queue are those of the worst run."
)


def queues(findings: Findings) -> Element | None:
    if (report := findings.queues) is None:
        return None
    contents = [
        tidy_table(map(_row, case.part_of(report.table).rows()), findings.caption(case), text_columns=3)
        for case in findings.cases
    ]
    chart = picture(plot_report(report), f"How many queue{', as a mean over runs' * findings.has_seeds}.")
    return section("Queues at doors, servers and lifts", *contents, chart, paragraph(METHOD, class_="method"))


def _row(row: dict[str, Any]) -> dict[str, str]:
    return {
        "Name": row["name"],
        "Is": KINDS[row["kind"]],
        "Level": row["level"],
        "Served": mean(row, "served", 0),
        "Mean wait (s)": mean(row, "mean_wait"),
        "Longest wait (s)": number(row["max_wait"]),
        "Longest queue": number(row["max_length"], 0),
        "Stepping up (s)": number(row["mean_step_up"] or None),
        "Still queue at the end": mean(row, "waiting") if row["waiting"] else UNKNOWN,
    }
