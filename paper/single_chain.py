"""Figures 1 to 4: the plan of one person on the open plane, beside the theory of a free chain."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from anticipate_cli import load, read
from anticipate_cli.analysis.chains import theory
from anticipate_cli.analysis.chains.fluctuations import Chain, relaxation, spread
from anticipate_cli.analysis.statistics import root_mean_square
from anticipate_cli.plotting.cloud import plot_cloud
from anticipate_cli.plotting.tubes import plot_tubes
from harness.claims import Claim, mean_text, plus_minus
from harness.driver import Study
from paper.common import FIRST_SEED, Finding, chart, controlled, reported, simulate, titled

CASE = "single-chain"
INVERSE_PECLETS = (0.05, 0.075, 0.1)
SEEDS, CONTROL_SEEDS = 40, 10
"""A run reads the RMSD within about 6%, so forty leave an error of a fifth of the tolerance."""
PROBE = 100
"""The probe's length in tau_0. A probe measures from its own mean, so it reads the RMSD about 1% low."""

Probes = Mapping[Chain, Sequence[Path]]
"""Runs by the chain whose theory they are held against."""


def claims(study: Study) -> Iterator[Claim]:
    bundled = load(CASE)
    shown = {"output.plans": bundled.output.plans, "output.probe": bundled.output.probe}
    run = titled(simulate(study, CASE, CASE, 1, shown)[0], CASE)
    study.save(plot_tubes(run), "fig01-successive-plans")
    study.save(plot_cloud(run), "fig02-probability-cloud")

    model, count, probes = bundled.model, study.size(SEEDS, 2), {}
    settings = {"output.probe": PROBE, "duration": 0.2}
    for index, inverse_Pe in enumerate(study.size(INVERSE_PECLETS, INVERSE_PECLETS[::2])):
        # A free chain is linear, so the same seeds would only give scaled copies.
        seeds = [FIRST_SEED + index * count + seed for seed in range(count)]
        chain = Chain(model.links, model.dt, float(run.agents["v0"][0]), inverse_Pe)
        noise = {"model.inverse_Pe": inverse_Pe}
        probes[chain] = simulate(study, f"{CASE}-{inverse_Pe}", CASE, seeds, settings | noise)
    settings |= {"model.T_ant": model.T_ant / 2, "model.inverse_Pe": chain.inverse_Pe / math.sqrt(2)}
    halved = simulate(study, f"{CASE}-control", CASE, CONTROL_SEEDS, settings)
    control = "half the horizon at the same Θ", {chain: halved}

    paths = [path for found in probes.values() for path in found]
    chart(study, "fig03-first-mode", "modes", paths)
    row = chart(study, "fig04-rmsd", "rmsd", paths).table.rows()[-1]
    sizes = f"{len(probes)} Θ, {count} runs each"
    quantity = f"relaxation time of the first mode / τ₀; {sizes}"
    yield controlled(CASE, quantity, "1 within 10%", _relaxation_time, probes, control)
    quantity = f"RMSD against the exact law, worst atom; {sizes}"
    yield controlled(CASE, quantity, "within 5%", _rmsd, probes, control)
    measured = plus_minus(row["end_rmsd"], row["end_rmsd_se"], 3)
    laws = f"exact {row['exact']:.3f}, the paper's linear law {row['linear']:.3f}"
    yield reported(CASE, f"RMSD of the last atom at 1/Pe = {chain.inverse_Pe} (m)", f"{measured}; {laws}")


def _rmsd(probes: Probes) -> Finding:
    deviations = []
    for chain, paths in probes.items():
        found = root_mean_square([spread(read(path)).rmsd for path in paths])[0]
        deviations.append(np.abs(found[1:] / theory.exact_rmsd(*chain)[1 : len(found)] - 1).max())
    return ", ".join(f"{deviation:.1%}" for deviation in deviations), max(deviations) < 0.05


def _relaxation_time(probes: Probes) -> Finding:
    ratios = [[relaxation(read(path)).time / chain.tau_0 for path in probes[chain]] for chain in probes]
    return ", ".join(map(mean_text, ratios)), all(abs(np.mean(found) - 1) < 0.1 for found in ratios)
