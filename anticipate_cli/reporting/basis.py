"""What the figures rest on: the model with its limits, checks on these runs, and how to repeat them."""

import itertools
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

import yaml

from anticipate_cli.analysis.proximity.audit import CLEAN_GAP
from anticipate_cli.model import Model
from anticipate_cli.reporting.cases import Case
from anticipate_cli.reporting.elements import (
    Content,
    bullets,
    data_url,
    element,
    name,
    paragraph,
    section,
    table,
)
from anticipate_cli.reporting.findings import Findings
from anticipate_cli.reporting.numbers import counted, number
from anticipate_cli.results.provenance import TERM
from anticipate_cli.results.read import read_provenance
from anticipate_cli.scenario.language.foresight import Foreseeing

METHOD = (
    "Each person plans their next few seconds of walking against everyone else's plans, takes the first "
    "step, and plans again. Runs differ in where people start, in their speeds and delays, and in the "
    "noise of their plans. The model is by Raulin-Foissac and Nicolas (Physics of anticipatory active "
    "matter, with application to crowd dynamics); anticipate is an independent implementation."
)
LIMITS = (
    "People are discs. There is no smoke, fire or panic, and nobody tires on stairs.",
    "Everyone knows the floor and sees the others' plans, so nobody loses their way.",
    "Nobody pushes. Dense spots are shown, but the danger of a crush cannot be judged.",
    "A door of 1 m passes about 2 people a second with the motivation “normal”, as in a calm experiment, "
    "and about 1.2 with “low”, as in a drill. The SFPE rule allows 0.92, and a design rule caps it there.",
    "The results hold for the stated assumptions. Delays and speeds often weigh more than the model does.",
)
VALIDATION = (
    "The calibrated preset is fitted to laboratory experiments with fit adults: speed against density in "
    "corridors, flow through doors and necks, and streams that merge or meet. The motivation “low” is fitted "
    "to the flows of drills. The preset is compared with recorded crowds that it was not fitted to, and is "
    "verified after RiMEA and ISO 20414. It misses some of those targets, and it is not certified. "
    "The Validation page of this release's manual gives each measured figure and each miss."
)
MOST_PRINTED_LINES = 240
LARGEST_SCENARIO = 300_000
"""Characters. Thousands of listed positions would swell the report."""


def model(findings: Findings) -> Element:
    rows = [
        [
            case.label,
            f"{row['clean_runs']:.0f} of {row['runs']}",
            number(row["wall_crossings"], 0),
            number(100 * max(0, -min(row["body_gap"] or 0, row["wall_gap"] or 0))),
            number(row["max_speed"]),
        ]
        for case in findings.cases
        for row in [case.row_of(findings.summary.table)]
    ]
    header = [
        "Checks on these runs",
        "Clean runs",
        "Wall crossings",
        "Deepest overlap (cm)",
        "Top speed (m/s)",
    ]
    clean = (
        f"A run is clean if nobody is stuck, crosses a wall, or overlaps by {-100 * CLEAN_GAP:g} cm or more."
    )
    return section(
        "The model, its limits and its validation",
        paragraph(METHOD),
        bullets(LIMITS),
        paragraph(VALIDATION),
        table(header, rows),
        paragraph(clean, class_="method"),
    )


def departures(case: Case) -> Iterator[Content]:
    """A warning if the case does not use the model that was validated."""
    origin = read_provenance(case.paths[0])[0]
    scenario = origin.scenario_data()
    used = scenario.get("model", {})
    preset = Model.model_validate({"preset": "calibrated"}).model_dump()
    if used.get("preset") != "calibrated":
        text = f" uses the {used.get('preset')} preset, which is not fitted to real crowds or validated."
        yield element("span", name(case.label), text)
    elif changed := [f"{key} = {value}" for key, value in used.items() if preset.get(key) != value]:
        text = f" departs from the validated preset of this release: {', '.join(changed)}."
        yield element("span", name(case.label), text)
    people = [*scenario.get("agents", ()), *scenario.get("profiles", {}).values()]
    added = [f"the term {term['name']}" for term in scenario.get("terms", ())] + ["wells"] * (
        "wells" in scenario
    )
    added += [f"people's own {key}" for key in Foreseeing.model_fields if any(key in one for one in people)]
    if added:
        yield element("span", name(case.label), f" uses what is not validated: {', '.join(added)}.")
    if origin.steering:
        text = f" was stepped by a program, which {origin.steering}. Its scenario alone does not repeat it."
        yield element("span", name(case.label), text)


def repeating(findings: Findings) -> Element:
    numbers = itertools.count(1)
    contents = [
        found for design in findings.designs for found in _recipe({next(numbers): case for case in design})
    ]
    text = "The same release gives the same trajectories again, on the same kind of processor."
    return section("How to repeat it", paragraph(text), *contents)


def _recipe(cases: dict[int, Case]) -> Iterator[Content]:
    """The cases of one design, by their numbers, share one scenario."""
    number, case = next(iter(cases.items()))
    origin, _ = read_provenance(case.paths[0])
    file, is_study = f"case-{number}.yaml", len(cases) > 1
    if is_study and case.lost:
        whole = {key: value for key, value in origin.scenario_data().items() if key != "without"}
        text = yaml.safe_dump(whole, sort_keys=False, allow_unicode=True, default_flow_style=None)
        origin = replace(origin, scenario=text)
    yield element("h3", name(case.label), f" and {counted(len(cases) - 1, 'more case')}" * is_study)
    if len(origin.scenario) <= LARGEST_SCENARIO:
        address = data_url("application/yaml", origin.scenario.encode())
        scenario: Sequence[Content] = [
            "Save the scenario as ",
            element("a", file, href=address, download=file),
        ]
    else:
        scenario = [f"Save the attribute `scenario` of {case.paths[0].name} as {file}"]
    has_terms = "terms" in origin.scenario_data()
    beside = ", beside the files that it reads" * any(not name.startswith(TERM) for name in origin.inputs)
    beside += ", with its terms in terms.py (the results hold their source in `/terms`)" * has_terms
    yield paragraph(*scenario, f"{beside}, and with {origin.producer} run:", class_="lead-in")
    commands = []
    for own_number, own in cases.items():
        lost = "".join(f" --without {shlex.quote(one)}" for one in own.lost) * is_study
        options = " --terms terms.py" * has_terms + lost
        commands.append(_command(file + options, sorted(own.seeds), f"case-{own_number}"))
    yield element("pre", "\n".join(commands))
    yield table(["File", "SHA-256"], origin.inputs.items(), text_columns=2)
    if origin.scenario.count("\n") <= MOST_PRINTED_LINES and len(origin.scenario) <= LARGEST_SCENARIO:
        yield element("pre", origin.scenario, class_="scenario")


def _command(file: str, seeds: list[int], folder: str) -> str:
    if seeds == list(range(len(seeds))):
        return f"anticipate run {file} --seeds {len(seeds)} -o {folder}"
    listed = " ".join(map(str, seeds))
    return f"for seed in {listed}; do anticipate run {file} --seed $seed -o {folder}/seed=$seed.h5; done"
