"""Claims that many cases make."""

import sys
from collections.abc import Iterator, Sequence

import numpy as np

from anticipate_cli.analysis.proximity.audit import CLEAN_GAP
from anticipate_cli.analysis.statistics import mean_and_error
from anticipate_cli.analysis.times.evacuation import evacuation
from anticipate_cli.results.run import Run
from harness.claims import Claim, plus_minus
from harness.soundness import MOST_OVER_FREE_SPEED, Soundness, soundness

MOST_TURN = 8.0
"""Degrees from one step to the next, on average."""


def clean(case: str, runs: Sequence[Run]) -> Claim:
    """Every run has to be clean, so the figures are those of the worst."""
    found = [soundness(run) for run in runs]
    unclean = 0
    for run, one in zip(runs, found, strict=True):
        if not (one.keeps_clear and one.keeps_pace and one.mean_turn_deg < MOST_TURN):
            unclean += 1
            print(f"Not clean: {run.name} (seed {run.seed}): {one}", file=sys.stderr)
    return Claim(
        case,
        f"clean: {Soundness.HEADING}",
        f"0, > {CLEAN_GAP} m, < {MOST_TURN:g}°, ≤ {MOST_OVER_FREE_SPEED}",
        str(Soundness.worst(found)) + (f" ({unclean} of {len(runs)} runs)" if unclean else ""),
        bool(runs) and not unclean,
    )


def all_arrive(case: str, runs: Sequence[Run], quantity: str = "people who arrive") -> Claim:
    found = [evacuation(run) for run in runs]
    arrived, people = sum(len(one.times) for one in found), sum(one.people for one in found)
    return Claim(case, quantity, "all", f"{arrived} of {people}", arrived == people)


def close_to_measured(
    case: str, what: str, misses: np.ndarray, places: Sequence[str], *, mean: float, most: float, unit: str
) -> Iterator[Claim]:
    """Judge a curve by its signed misses, shaped (points, seeds). A point without a value fails both."""
    digits = 1 if unit == "%" else 3
    miss, error = misses.mean(axis=1), mean_and_error(misses.T)[1]
    average, worst = np.abs(miss).mean(), int(np.abs(miss).argmax())
    text = plus_minus(average, np.linalg.norm(error) / len(miss), digits)
    yield Claim(case, f"mean error of {what}", f"≤ {mean:g} {unit}", f"{text} {unit}", bool(average <= mean))
    text = f"{plus_minus(miss[worst], error[worst], digits)} {unit} at {places[worst]}"
    yield Claim(
        case, f"largest error of {what}", f"within {most:g} {unit}", text, bool(abs(miss[worst]) <= most)
    )
