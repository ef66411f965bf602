"""A case of `make validate` for each recorded crowd."""

import textwrap
from collections.abc import Iterator
from functools import partial

import numpy as np

from anticipate_cli.analysis.statistics import mean_and_error
from anticipate_cli.plotting.charts.streams import LABELS
from anticipate_cli.results.read import read_run
from harness.claims import Claim, plus_minus
from harness.driver import Case, Study
from validation.checks import clean
from validation.figures import paths
from validation.recorded.figures import EXPERIMENTS, SCENARIOS, measure
from validation.runs import PRESET

SEEDS = (1, 2, 3)
QUICK_DURATION = 35
"""Seconds: enough to reach into the time that is measured."""


def judge(case: str, study: Study) -> Iterator[Claim]:
    """Judge the mean over seeds. A figure that any seed lacks is missed."""
    source = EXPERIMENTS[case]
    settings = {**PRESET, **study.size({}, {"duration": QUICK_DURATION})}
    seeds = list(study.size(SEEDS, SEEDS[:1]))
    files = study.sweep(case, scenario=str(SCENARIOS / f"{case}.yaml"), seeds=seeds, set=settings)
    runs = [read_run(file) for file in files]
    credit, picture = f"Judged by the recording {source.recording}: {source.credit}", paths({case: runs[0]})
    picture.suptitle(textwrap.fill(credit, 80), fontsize=6.5)
    study.save(picture, f"recorded-{case}")
    print(credit)

    measured = [measure(case, run) for run in runs]
    for figure in measured[0]:
        values = np.array([run[figure] for run in measured])
        target = f"{figure.real:.2f}, within {figure.tolerance:.2g}"
        text = plus_minus(values.mean(), mean_and_error(values)[1])
        yield Claim(case, LABELS[figure.column], target, text, figure.verdict(values.mean()))
    yield clean(case, runs)


CASES: dict[str, Case] = {case: partial(judge, case) for case in EXPERIMENTS}
