"""Figure 7b: the dressed Péclet number and the effective horizon, from how plans fluctuate at t = 0.

The paper draws one curve and does not say for which flow, so both are judged.
"""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from anticipate_cli import read
from anticipate_cli.analysis.chains.fluctuations import dressed_peclet
from harness.claims import Claim, mean_text
from harness.driver import Study
from paper.common import Finding, chart, controlled, reported, simulate
from paper.corridors import ONE_WAY, TWO_WAY, Flow

CASE = "dressed-peclet"
ALONE, DENSITIES = 0.04, (0.8, 1.6, 2.16, 2.8)
SEEDS, LONE_SEEDS, OTHER_SEEDS = 4, 60, 2
"""A lone chain reads 1/Pe within about 12%, so sixty leave an error of a sixth of the tolerance."""
REFERENCE = {"model.solver": "reference", "model.dt": 0.2}
"""The paper's longest time step. The scenario's own would cost eight times as much."""
NO_NOISE = {"model.inverse_Pe": 0}


def claims(study: Study) -> Iterator[Claim]:
    def probes(
        flow: Flow, name: str, seeds: int, densities: Sequence[float], settings: Mapping[str, Any]
    ) -> list[Path]:
        fixed = {"duration": 0.2, "output.probe": study.size(50, 2), **settings}
        return simulate(
            study, f"{CASE}-{flow.name}{name}", flow.case, seeds, fixed, cases=flow.crowds(densities)
        )

    alone = probes(ONE_WAY, "-alone", LONE_SEEDS, [ALONE], {})
    control = "no noise", probes(ONE_WAY, "-alone-control", OTHER_SEEDS, [ALONE], NO_NOISE)
    quantity = f"dressed 1/Pe of one person in the corridor; {len(alone)} seeds"
    yield controlled(CASE, quantity, "the bare 0.05, within 10%", _is_bare, alone, control)
    yield reported(CASE, "their effective horizon (s)", f"{_is_short(alone)[0]}; the paper has about 7")

    densities = study.size(DENSITIES, DENSITIES[:1])
    densest, shown = densities[-1:], list(alone)
    for flow in (ONE_WAY, TWO_WAY):
        paths = probes(flow, "", SEEDS, densities, {})
        shown += paths
        dense = paths[-len(paths) // len(densities) :]
        control = "no social term", probes(flow, "-control", OTHER_SEEDS, densest, {"model.b_social": 0})
        quantity = f"effective horizon (s), {flow.name} at {densest[0]} per m²"
        target = "about 1: 0.5 to 2"
        yield controlled(CASE, f"{quantity}; {len(dense)} seeds", target, _is_short, dense, control)
        for name, settings in (("no noise", NO_NOISE), ("the reference solver", REFERENCE)):
            found = probes(flow, f"-{name.split()[1]}", OTHER_SEEDS, densest, settings)
            yield reported(CASE, f"the same with {name}; {len(found)} seeds", _is_short(found)[0])
    chart(study, "fig07b-dressed-peclet", "dressed-peclet", shown)


def _is_bare(paths: Sequence[Path]) -> Finding:
    dressed = [dressed_peclet(read(path)).inverse_Pe for path in paths]
    return mean_text(dressed, 4), abs(np.mean(dressed) / 0.05 - 1) < 0.1


def _is_short(paths: Sequence[Path]) -> Finding:
    horizons = [dressed_peclet(read(path)).horizon for path in paths]
    return mean_text(horizons, 1), 0.5 < np.mean(horizons) < 2
