"""The fast solver against the paper's explicit scheme, on the antipodal scenario."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from anticipate_cli import read
from anticipate_cli.analysis.proximity.audit import audit
from anticipate_cli.analysis.times.travel import trips
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from paper.common import CLEARLY, SHORT_HORIZON, Finding, controlled, errors_above, simulate

CASE = "solvers"
QUANTITIES = ("travel time (s)", "route length (m)", "closest gap (m)")
SEEDS, REFERENCE_SEEDS = 48, 16
"""Three errors are then about 8% of the travel time and 2% of the route's length."""
T_ANT = 2
"""The paper's shortest horizon. The scenario's own would cost the reference some eight times as much."""


def claims(study: Study) -> Iterator[Claim]:
    def measures(name: str, seeds: int, settings: Mapping[str, Any]) -> np.ndarray:
        fixed = {"model.T_ant": T_ANT, **study.size({}, {"model.dt": 0.2}), **settings}
        paths = simulate(study, f"solver-{name}", "antipodal", seeds, fixed)
        return np.transpose([_measure(read(path)) for path in paths])

    reference = measures("reference", REFERENCE_SEEDS, {"model.solver": "reference"})
    fast = measures("fast", SEEDS, {})
    reactive = measures("control", SEEDS, SHORT_HORIZON | study.size({}, {"model.dt": 0.1}))
    yield controlled(
        CASE,
        f"{', '.join(QUANTITIES)}; T_ant = {T_ANT} s, {fast.shape[1]} fast runs",
        f"within {CLEARLY:g} errors of {reference.shape[1]} reference runs: {_means(reference)}",
        partial(_agreement, reference),
        fast,
        ("short horizon", reactive),
    )


def _agreement(reference: np.ndarray, sample: np.ndarray) -> Finding:
    if not (np.isfinite(reference).all() and np.isfinite(sample).all()):
        return "not everyone arrived", False
    apart = np.abs([errors_above(*pair) for pair in zip(sample, reference, strict=True)]).max()
    return f"{_means(sample)}; up to {apart:.1f} errors apart", apart < CLEARLY


def _means(sample: np.ndarray) -> str:
    return ", ".join(map(mean_text, sample))


def _measure(run: Run) -> tuple[float, float, float]:
    found = trips(run, trim=0)
    return found.travel_time.mean(), found.route_length.mean(), audit(run).body_gap
