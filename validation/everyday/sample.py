"""A sample of generated places: does everyone get there, cleanly and at a human pace?"""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.times.evacuation import evacuation
from anticipate_cli.results.run import Run
from harness.claims import Claim
from harness.driver import Study
from harness.soundness import MOST_OVER_FREE_SPEED, Soundness, soundness
from validation.everyday.places import KINDS, generate
from validation.figures import contact_sheet

CASE = "everyday-places"
SEEDS = range(100_000, 100_400)
"""Kept for judging. Whoever mends the model works with seeds below 1,000."""
QUICK_SEEDS = range(len(KINDS))
UNFINISHED_SHARE = 2 / 400
ON_A_SHEET = 6
NAMED = 3
"""A row of the table names at most so many of the places that miss it."""


class Outcome(NamedTuple):
    """What is kept of a place's run."""

    name: str
    missing: int
    """People with a place to reach who did not reach it."""
    stuck: int
    soundness: Soundness


def outcome_of(run: Run) -> Outcome:
    found, stuck = evacuation(run), np.isfinite(run.agents["t_stuck"])
    return Outcome(run.name, found.people - len(found.times), int(stuck.sum()), soundness(run))


def everyday_places(study: Study) -> Iterator[Claim]:
    places = [generate(seed) for seed in study.size(SEEDS, QUICK_SEEDS)]
    # The sheets show the first places of each kind, whatever became of them.
    shown: dict[str, Run | None] = {place["name"]: None for place in places[: ON_A_SHEET * len(KINDS)]}
    outcomes = []
    for run in study.run_each(CASE, places):
        outcomes.append(outcome_of(run))
        if run.name in shown:
            shown[run.name] = run
    for kind in KINDS:
        sheet = [run for name, run in shown.items() if run and name.startswith(kind)]
        if sheet:
            study.save(contact_sheet(sheet), f"{CASE}-{kind}")
    yield from judge(outcomes, len(places))


def judge(outcomes: Sequence[Outcome], places: int, case: str = CASE) -> Iterator[Claim]:
    """The claims on a sample of so many places. One without an outcome was refused or crashed."""

    def row(quantity: str, least: int, among: Sequence[Outcome], holds: Callable[[Outcome], bool]) -> Claim:
        missed = [one.name for one in among if not holds(one)]
        text = f"{len(among) - len(missed)} of {len(among)}"
        if missed:
            print(f"Not among the {quantity}: {', '.join(missed)}", file=sys.stderr)
            text += f"; not {', '.join(missed[:NAMED])}{', ...' * (len(missed) > NAMED)}"
        target = "all" if least in (places, len(among)) else f"≥ {least}"
        return Claim(case, quantity, target, text, len(among) - len(missed) >= least)

    yield Claim(
        case, "places that run to their end", "all", f"{len(outcomes)} of {places}", len(outcomes) == places
    )
    least = places - int(UNFINISHED_SHARE * places)
    yield row("places in which everyone arrives", least, outcomes, lambda one: not one.missing)
    unfinished = [one for one in outcomes if one.missing]
    yield row("other places that report stuck people", len(unfinished), unfinished, lambda one: one.stuck > 0)
    yield row("places without a crossing or overlap", places, outcomes, lambda one: one.soundness.keeps_clear)
    quantity = f"places with no step over {MOST_OVER_FREE_SPEED} times the free speed"
    yield row(quantity, places, outcomes, lambda one: one.soundness.keeps_pace)
    yield Claim(
        case,
        f"worst {Soundness.HEADING}",
        "",
        str(Soundness.worst([one.soundness for one in outcomes])),
        None,
    )
