"""The section on times to clear: in all, and by group, exit and level."""

from typing import Any
from xml.etree.ElementTree import Element

from anticipate_cli.plotting.charts import plot_report
from anticipate_cli.reporting.elements import Content, paragraph, picture, section, tidy_table
from anticipate_cli.reporting.findings import Findings, only
from anticipate_cli.reporting.numbers import head_count, mean, number, remaining
from anticipate_cli.results.whereabouts import Whereabouts


def times(findings: Findings) -> Element | None:
    if findings.evacuation is None:
        return None
    report = only(findings.evacuation, findings.cases, slice(None))
    caption = "How many have arrived."
    if report.table["runs"].max() > 1:
        caption = "How many have arrived, as a mean over runs. Beside it, when the last arrives in each run."
    contents: list[Content] = [picture(plot_report(report), caption)]
    for case in findings.cases:
        groups, exits, levels = (
            case.part_of(report.more[part]).rows() if part in report.more else []
            for part in ("groups", "exits", "levels")
        )
        several = len(case.paths) > 1
        remain = case.is_evacuation and any(row["outside"] < row["out"] or row["inside"] for row in groups)
        contents.append(
            tidy_table((_group_row(row, several, remain) for row in groups), findings.caption(case))
        )
        contents.append(tidy_table(_exit_row(row, several) for row in exits))
        contents.append(tidy_table(_level_row(row, several) for row in levels))
    method = "Times count from the start of the run, and so include delays. They carry no safety factor."
    if findings.has_seeds:
        method += (
            " A run that did not clear counts as the slowest; a dash marks a figure that depends on one."
        )
    if "levels" in report.more:
        method += " A level is empty once all have left it, including those who come through from others."
    return section("Times", *contents, paragraph(method, class_="method"))


def _group_row(row: dict[str, Any], several: bool, remain: bool) -> dict[str, str]:
    return {
        "Group": row["group"],
        "People": head_count(row["people"]),
        "Arrive": head_count(row["out"]),
        "Outside": head_count(row["outside"] if remain else None),
        "In a refuge": head_count(row["in_refuge"] if remain else None),
        "Half by (s)": mean(row, "t_50"),
        "90% by (s)": mean(row, "t_90"),
        "All by (s)": mean(row, "t_100"),
        "95th centile (s)": number(row["t_100_p95"] if several else None),
    }


def _level_row(row: dict[str, Any], several: bool) -> dict[str, str]:
    return {
        "Level": row["level"],
        "People who start on it": head_count(sum(row[column] or 0 for column in Whereabouts._fields)),
        "It is empty by (s)": remaining(row["remain"]) if row["remain"] else mean(row, "t_empty"),
        "They arrive by (s)": mean(row, "t_100"),
        "95th centile (s)": number(row["t_100_p95"] if several else None),
    }


def _exit_row(row: dict[str, Any], several: bool) -> dict[str, str]:
    return {
        "Exit": row["exit"],
        "People": mean(row, "out") if several else head_count(row["out"]),
        "First at (s)": mean(row, "t_first"),
        "Last at (s)": mean(row, "t_last"),
        "95th centile of the last (s)": number(row["t_last_p95"] if several else None),
    }
