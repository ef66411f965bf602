"""The cases in which an exit, a door, a stair or a lift is lost, side by side, and the one that governs."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from anticipate_cli.reporting.cases import Case
from anticipate_cli.reporting.elements import Content, element, name, paragraph, section, table, tidy_table
from anticipate_cli.reporting.endings import left_behind
from anticipate_cli.reporting.findings import Findings
from anticipate_cli.reporting.numbers import UNKNOWN, counted, duration, head_count, mean, number
from anticipate_cli.results.read import read_run

MOST_PLACES_IN_A_SENTENCE = 3
METHOD = (
    "Everyone knows from the start what is lost. A case in which people cannot get out governs: first "
    "that with the most who have no route, then that with the most who are stuck or find a refuge full. "
    "Otherwise the slowest governs; with several runs, by its 95th centile. Maps and full tables are given "
    "for the first case and for the one that governs."
)


def losses(findings: Findings) -> Element | None:
    contents: list[Content] = []
    for study in findings.studies:
        rows = [_row(findings, study, case) for case in study]
        contents.append(tidy_table(rows))
        short = [case for case in study if findings.endings[case.label].fall_short]
        contents.append(
            table(
                ["Case", "Group", "Where", "Why", "People"],
                (
                    [case.label, *left[:3], number(left.people, 0)]
                    for case in short
                    for left in left_behind(read_run(findings.endings[case.label].worst))
                ),
                "Who does not get out" + ", in the worst run of each case" * any(c.paths[1:] for c in short),
                text_columns=4,
            )
        )
    if not contents:
        return None
    return section("Lost exits, doors and stairs", *contents, paragraph(METHOD, class_="method"))


def _row(findings: Findings, study: list[Case], case: Case) -> dict[str, str]:
    times, first = findings.clearing(case), findings.clearing(study[0]).get("t_100")
    time, last = times.get("t_100"), findings.endings[case.label].severity.time
    rooms = case.part_of(findings.rooms.table).rows() if findings.rooms else []
    return {
        "Case": case.label + " (governs)" * (case is findings.governing(study)),
        "Time to clear (s)": mean(times, "t_100") if time is not None or not times else "does not clear",
        "Last arrival (s)": number(last or None if time is None else None),
        "95th centile (s)": number(times.get("t_100_p95") if len(case.paths) > 1 else None),
        "Change": f"{time / first - 1:+z.0%}" if time and first and case is not study[0] else UNKNOWN,
        "By hand (s)": number(findings.time_by_hand(case)),
        "Longest walk (m)": number(
            max(filter(None, (room["longest_walk_max"] for room in rooms)), default=None)
        ),
        "Outside": head_count(times.get("outside")),
        "In a refuge": head_count(times.get("in_refuge")),
        "Still inside": head_count(times.get("inside")),
    }


def governing_sentences(findings: Findings) -> Iterator[Content]:
    """For each study, which case governs and why."""
    for study in findings.studies:
        case = findings.governing(study)
        _, trapped, missing, time = findings.endings[case.label].severity
        head = element("b", f"Of {len(study)} cases, “", name(case.label), "” governs.")
        if not (trapped or missing):
            how = "95% of its runs clear within" if len(case.paths) > 1 else "It clears in"
            yield paragraph(head, f" {how} {duration(time)}, and everyone reaches their place in every case.")
            continue
        clearing = [other for other in study if not findings.endings[other.label].fall_short]
        others = len(study) - len(clearing) - 1
        what = "cannot get out" if trapped else "had not arrived when the run ended"
        left = sorted(left_behind(read_run(findings.endings[case.label].worst)), key=lambda one: -one.people)
        who = [f"{one.people:,} of the group “{one.group}” in {one.place}" for one in left]
        if len(who) > MOST_PLACES_IN_A_SENTENCE:
            who[MOST_PLACES_IN_A_SENTENCE:] = ["and others, whom the table of lost exits lists"]
        yield paragraph(
            head,
            f" In it {counted(trapped or missing, 'person', 'people')} {what}{': ' * bool(who)}",
            name("; ".join(who)),
            f". People also remain in {counted(others, 'other case')}." if others else ".",
            *(_slowest(findings, findings.governing(clearing)) if clearing else ()),
        )


def _slowest(findings: Findings, case: Case) -> list[Content]:
    time = duration(findings.endings[case.label].severity.time)
    return [" The slowest of the cases that clear is “", name(case.label), f"”, with {time}."]
