"""Figure 11: with the halting cost, people stand or walk rather than shuffle."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli import load, read
from anticipate_cli.analysis.inputs.intents import standing
from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.analysis.statistics import pooled_ratio, ratio
from anticipate_cli.analysis.times.speeds import HALTED
from anticipate_cli.model import ALPHA
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import SPEED, panels
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text, plus_minus
from harness.driver import Study
from paper.common import Finding, chart, controlled, reported, simulate

CASE = "halting"
SEEDS = 16
"""A run's share of slow steps scatters by about half, so sixteen leave an error of a fifth in the ratio."""
SHUFFLE = (0.25, 0.45)
V_STAR = 0.5
CREEP = V_STAR / 4
"""Under the paper's polynomial, a tension too weak to hold a speed of v* holds less than this one."""


class Speeds(NamedTuple):
    """Of one run: two mean speeds in m/s, and shares of the walkers' steps."""

    standing: float
    walking: float
    shuffling: float
    slow: float
    """Below v*."""
    creeping: float
    """Below `CREEP`."""
    at_rest: float


def claims(study: Study) -> Iterator[Claim]:
    study.save(_costs(load(CASE).model.v_halt), "fig11a-halting-cost")
    settings = study.size({}, {"duration": 8})
    forms = {"model.halting": ["polynomial", "kink"]}
    with_cost = simulate(study, CASE, CASE, SEEDS, settings, parameters=forms)
    count = len(with_cost) // 2
    # The control is a second sample without the cost, so that its ratio to the first is not 1 by definition.
    without = simulate(study, f"{CASE}-plain", CASE, 2 * SEEDS, settings | {"model.v_halt": 0})
    chart(study, "fig11bc-halting-speeds", "speeds", [*with_cost, *without])
    half = len(without) // 2
    halting, kink, plain, again = map(
        _measures, (with_cost[:count], with_cost[count:], without[:half], without[half:])
    )

    control = "no halting cost, other seeds", again
    for field, quantity, most in (
        ("standing", f"standing people's mean speed (m/s); {count} seeds", 0.5),
        ("shuffling", "share of walkers' steps at {} to {} m/s".format(*SHUFFLE), 0.6),
    ):
        target = f"under {most} of the {mean_text(getattr(plain, field), 3)} without the cost"
        yield controlled(CASE, quantity, target, partial(_falls, field, most, plain), halting, control)
    quantity = f"of walkers' steps below v*, the share below {CREEP} m/s"
    yield controlled(CASE, quantity, "over a third; an even spread has a quarter", _creeps, halting, control)
    for field, quantity in (
        ("at_rest", f"share of walkers' steps below {HALTED} m/s"),
        ("walking", "walkers' mean speed (m/s)"),
        ("standing", "standing people's mean speed (m/s)"),
    ):
        means = (mean_text(getattr(sample, field), 3) for sample in (plain, halting, kink))
        yield reported(CASE, f"{quantity}: no cost, the paper's, our kink", ", ".join(means))


def speeds(run: Run) -> Speeds:
    tracks = tracks_of(run)
    steps = tracks.steps()
    speed, stands = steps.length * run.fps, standing(run, tracks)[steps.person]
    walk = speed[~stands]
    bands = SHUFFLE, (0, V_STAR), (0, CREEP), (0, HALTED)
    shares = (np.mean((walk >= low) & (walk < high)) for low, high in bands)
    return Speeds(*map(float, (speed[stands].mean(), walk.mean(), *shares)))


def _measures(paths: Sequence[Path]) -> Speeds:
    """Each field holds the values of all runs."""
    return Speeds(*np.transpose([speeds(read(path)) for path in paths]))


def _falls(field: str, most: float, plain: Speeds, sample: Speeds) -> Finding:
    share = float(ratio(np.mean(getattr(sample, field)), np.mean(getattr(plain, field))))
    return f"{mean_text(getattr(sample, field), 3)}, or {share:.2f} of it", share < most


def _creeps(sample: Speeds) -> Finding:
    share, error = map(float, pooled_ratio(sample.creeping, sample.slow))
    return plus_minus(share, error), share > 1 / 3


@style.styled
def _costs(v_halt: float) -> Figure:
    """The quadratic and the halting cost against speed, by the paper's formulas."""
    figure, (cost, slope) = panels((SPEED, "bio-mechanical cost"), (SPEED, "its derivative"))
    speed = np.linspace(0, 1.5, 301)
    x = speed / v_halt
    halting = ALPHA * v_halt**2 * np.where(x < 1, 2 * (x**4 - 3 * x**3 + 3 * x**2), x**2 + 1)
    for label, curve in (("quadratic", ALPHA * speed**2), (f"halting, v* = {v_halt:g} m/s", halting)):
        cost.plot(speed, curve, label=label)
        slope.plot(speed, np.gradient(curve, speed, edge_order=2))
    cost.legend()
    return figure
