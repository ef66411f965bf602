"""The section that sets the hand calculation beside the simulated time, step by step."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from anticipate_cli.analysis.egress.hand_calculation import STAIR_CONSTANT, Steps
from anticipate_cli.analysis.egress.routes import LEVEL_SPEED, STAIR_SPEED
from anticipate_cli.analysis.egress.ways import STEPPED
from anticipate_cli.design import Design
from anticipate_cli.reporting.cases import Case
from anticipate_cli.reporting.elements import (
    Content,
    bullets,
    element,
    name,
    paragraph,
    section,
    table,
    tidy_table,
)
from anticipate_cli.reporting.findings import Findings, HandCheck
from anticipate_cli.reporting.numbers import UNKNOWN, counted, mean, number

TIMES, MINUS = "\N{MULTIPLICATION SIGN}", "\N{MINUS SIGN}"
METHOD = (
    "This is the hydraulic method of the SFPE Handbook. It uses the floor and each person's start and delay, "
    "and none of the simulated times. At each opening, the time is the sum of four parts: the delay of the "
    "first person in the queue, their walk to the opening, the people over the flow, and the longest walk "
    "from there to an exit. The opening with the greatest sum governs."
)
ASSUMPTIONS = (
    f"Everyone walks at {LEVEL_SPEED} m/s on the level and on ramps, and at {STAIR_SPEED} m/s along stairs, "
    "whatever their own speed.",
    "After a queue that lasts longer than the walk on the stairs that follow, those stairs are crowded. The "
    f"speed on them is then {STAIR_CONSTANT / 2} {TIMES} (1 + √(1 {MINUS} flow / their least design flow)) "
    f"m/s, within {STAIR_CONSTANT / 2} to {STAIR_SPEED}. That follows from the Handbook's speed "
    f"{STAIR_CONSTANT} {TIMES} (1 {MINUS} 0.266 {TIMES} density).",
    "People take the quickest way to one of their exits. Where that overloads an opening, they are shared "
    "between the ways so that the time is least, which is the Handbook's optimum balance.",
    "It leaves out lifts, whose riders take the stairs, people who go to a refuge, assisted people and their "
    "helpers' trips, stops on the way, slow zones, opening times and counterflow.",
    "Helpers count as if they left at once, so the simulated time “for them” leaves out the helpers' groups.",
    "Escalators count as stairs that stand still. The figures are rounded only after they are summed.",
)
LEFT_OUT = {
    "helped": "in need of helpers",
    "in_refuge": "bound for a refuge",
    "no_route": "without a way out on foot",
    "not_started": "who had not set off when the run ended",
}


def by_hand(findings: Findings) -> Element | None:
    cases = [case for design in findings.designs for case in design if case.label in findings.hand]
    if not cases:
        return None
    return section(
        "Hand calculation",
        paragraph(METHOD),
        tidy_table((_comparison(findings, case) for case in cases), text_columns=2),
        bullets(ASSUMPTIONS, class_="method"),
        *_worked(findings, cases),
    )


def _comparison(findings: Findings, case: Case) -> dict[str, str]:
    calculation, simulated, _ = findings.hand[case.label]
    has_more = len(case.paths) > 1 or findings.clearing(case).get("t_100") != simulated
    is_balanced = calculation.by_nearest_exit > calculation.time
    change = simulated / calculation.time - 1
    return {
        "Case": case.label,
        "Governed by": _named(calculation.steps[0]) if calculation.steps else "nobody leaves on foot",
        "People": number(len(calculation.people), 0),
        "By hand, nearest exits (s)": number(calculation.by_nearest_exit if is_balanced else None),
        "By hand (s)": number(calculation.time),
        "Simulated for them (s)": number(simulated),
        "Difference": f"{change:+z.0%}" if number(change) != UNKNOWN else UNKNOWN,
        "Simulated for everyone, all runs (s)": mean(findings.clearing(case), "t_100")
        if has_more
        else UNKNOWN,
    }


def _worked(findings: Findings, cases: list[Case]) -> Iterator[Content]:
    """Cases in which the loss changes nothing in the calculation share one table."""
    alike: dict[tuple[Any, ...], list[Case]] = {}
    for case in cases:
        check = findings.hand[case.label]
        if steps := check.calculation.steps:
            worked = _named(steps[0]), tuple(_steps(steps[0], check.rule)), _loads(case, check)
            alike.setdefault(worked, []).append(case)
    for (opening, rows, loads), own in alike.items():
        caption = name(f"{'; '.join(case.label for case in own)}: {opening} governs")
        yield element(
            "div",
            table(["Step", "Calculation", "Result"], rows, caption, text_columns=2),
            paragraph(name(loads), class_="method"),
            class_="together",
        )
        for case in own:
            if case in findings.cases and len(steps := findings.hand[case.label].calculation.steps) > 1:
                yield tidy_table(
                    map(_sum_row, steps), name(f"{case.label}: the same at every opening that is used")
                )


def _steps(steps: Steps, rule: Design) -> Iterator[tuple[str, str, str]]:
    opening = steps.opening
    if number(opening.width) != UNKNOWN:
        width = f"{steps.effective_width:.2f} m"
        yield "Effective width", f"{opening.width:.2f} m {MINUS} 2 {TIMES} {rule.boundary:g} m", width
        specific = rule.stair_flow if opening.kind in STEPPED else rule.door_flow
        is_capped = steps.flow < 0.999 * specific * steps.effective_width
        how = f"{width} {TIMES} {specific:g} per s and m" + ", but the scenario caps it lower" * is_capped
        yield "Flow", how, f"{steps.flow:.3f} per s"
    earlier = steps.people - steps.queueing
    who = (
        f"of the first who can come after {earlier:,} others have passed"
        if earlier
        else "of the first to come"
    )
    yield "Delay", who, _seconds(steps.delay)
    yield (
        "Walk before",
        _walk(steps.level_before, steps.stairs_before, STAIR_SPEED),
        _seconds(steps.walk_before),
    )
    queue = counted(steps.queueing, "person", "people")
    has_limit = number(steps.flow) != UNKNOWN
    yield "Passing", f"{queue} / {steps.flow:.3f} per s" if has_limit else "no limit", _seconds(steps.passing)
    yield (
        "Walk after",
        _walk(steps.level_after, steps.stairs_after, steps.stair_speed),
        _seconds(steps.walk_after),
    )
    parts = (steps.delay, steps.walk_before, steps.passing, steps.walk_after)
    yield "Sum", " + ".join(map(number, parts)), _seconds(steps.time)


def _loads(case: Case, check: HandCheck) -> str:
    calculation = check.calculation
    rooms = ", ".join(f"{room} ({count:,})" for room, count in calculation.sources.items())
    text = f"Those who pass it come from: {rooms}."
    if calculation.left_out:
        text += (
            f" Left out: {', '.join(f'{n:,} {LEFT_OUT[why]}' for why, n in calculation.left_out.items())}."
        )
    return text + f" The starts and delays are those of seed {case.seeds[0]}." * (len(case.paths) > 1)


def _sum_row(steps: Steps) -> dict[str, str]:
    return {
        "Opening": _named(steps),
        "People": number(steps.people, 0),
        "In the last queue": number(steps.queueing, 0),
        "Flow (1/s)": number(steps.flow, 3),
        "Delay (s)": number(steps.delay),
        "Walk before (s)": number(steps.walk_before),
        "Passing (s)": number(steps.passing),
        "Walk after (s)": number(steps.walk_after),
        "Sum (s)": number(steps.time),
    }


def _named(steps: Steps) -> str:
    opening = steps.opening
    if opening.kind != "neck":
        return f"{opening.kind} " * (not opening.name.startswith(opening.kind)) + f"“{opening.name}”"
    return f"{opening.name} at " + "({:.1f}, {:.1f})".format(*opening.xy)


def _walk(level: float, stairs: float, stair_speed: float) -> str:
    on_stairs = f" + {stairs:,.1f} m of stairs / {stair_speed:.2f} m/s" if stairs else ""
    return f"{level:,.1f} m / {LEVEL_SPEED} m/s{on_stairs}"


def _seconds(time: float) -> str:
    return f"{time:,.1f} s"
