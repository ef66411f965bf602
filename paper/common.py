"""What the paper's cases share: running a bundled scenario, and judging it beside a control."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from numpy.typing import ArrayLike

from anticipate_cli import analyze, read
from anticipate_cli.analysis.proximity.audit import audit
from anticipate_cli.analysis.report import Report
from anticipate_cli.plotting.charts import plot_report
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_and_error
from harness.driver import ONLY_TRAJECTORIES, Study

Sample = TypeVar("Sample")
Finding = tuple[str, Any]
"""What was measured, in words, and whether it meets the target."""

FIRST_SEED = 2000
"""Layouts, targets and sample sizes were settled on the seeds below this, so those judge nothing."""
CLEARLY = 3.0
"""A difference of so many standard errors is not put down to sampling."""
SHORT_HORIZON = {"model.T_ant": 0.2}
"""Two links: people only react."""


def simulate(
    study: Study,
    name: str,
    scenario: str,
    seeds: int | list[int],
    settings: Mapping[str, Any] | None = None,
    **varied: Any,
) -> list[Path]:
    """Runs of a bundled scenario in the paper's preset. They store no plans unless `settings` asks.

    A number of seeds counts from `FIRST_SEED`, and is at most two under `--quick`.
    """
    if isinstance(seeds, int):
        seeds = list(range(FIRST_SEED, FIRST_SEED + study.size(seeds, min(seeds, 2))))
    output = {f"output.{key}": value for key, value in ONLY_TRAJECTORIES.items()}
    fixed = {"model.preset": "paper", **output, **(settings or {})}
    return study.sweep(name, scenario=scenario, seeds=seeds, set=fixed, **varied)


def controlled(
    case: str,
    quantity: str,
    target: str,
    judge: Callable[[Sample], Finding],
    sample: Sample,
    control: tuple[str, Sample],
) -> Claim:
    """Judge a sample, and by the very same function a named control, which should fail."""
    (measured, holds), (in_control, control_holds) = judge(sample), judge(control[1])
    return Claim(
        case, quantity, target, measured, bool(holds), f"{control[0]}: {in_control}", bool(control_holds)
    )


def reported(case: str, quantity: str, measured: str) -> Claim:
    """A figure that helps to read the claims, and is none itself."""
    return Claim(case, quantity, "", measured, None)


def titled(path: Path, title: str) -> Run:
    """The run, with a better title for a picture than its file's name."""
    return replace(read(path), name=title)


def chart(study: Study, figure: str, analysis: str, paths: Sequence[Path], **options: Any) -> Report:
    """Analyse the runs, and save the analysis's own chart."""
    report = analyze(analysis, paths, **options)
    study.save(plot_report(report), figure)
    return report


def errors_above(one: ArrayLike, other: ArrayLike) -> float:
    """By how many standard errors the mean of one sample lies above the other's; NaN if unknown."""
    (high, high_error), (low, low_error) = mean_and_error(one), mean_and_error(other)
    error = math.hypot(high_error, low_error)
    if error == 0:
        return math.copysign(math.inf, high - low) if high != low else 0.0
    return (high - low) / error


def held_steps(case: str, paths: Sequence[Path]) -> Claim:
    """The guard keeps overlaps under 4 cm whatever the plans say, so what tells is how often it had to."""
    held = steps = crossings = 0.0
    for run in map(read, paths):
        assert run.totals is not None
        held, steps = held + run.totals.held_steps, steps + len(run.trajectory) - len(run.agents)
        crossings += audit(run).wall_crossings
    measured = f"{held / steps:.3%} of {steps:,.0f}; {crossings:.0f} cross a wall"
    return reported(case, "steps that the guard held", measured)
