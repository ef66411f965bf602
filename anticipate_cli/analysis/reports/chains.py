"""`rmsd`, `modes` and `dressed-peclet`: how plans fluctuate, beside the theory of a free chain."""

import numpy as np

from anticipate_cli.analysis.cases import Runs
from anticipate_cli.analysis.chains import fluctuations, theory
from anticipate_cli.analysis.report import Report, fields_over_seeds, over_seeds, with_error
from anticipate_cli.analysis.statistics import mean, padded, ratio, root_mean_square
from anticipate_cli.analysis.table import Table


def rmsd(runs: Runs) -> Report:
    rows, curves = [], []
    for case in runs.measure(fluctuations.spread):
        v0 = root_mean_square([run.chain.v0 for run in case.values])[0]
        chain = case.values[0].chain._replace(v0=float(v0))
        found, error = root_mean_square([run.rmsd for run in case.values])
        exact, linear = theory.exact_rmsd(*chain), theory.linear_rmsd(*chain)
        rows.append(
            case.head
            | {"Theta": theory.theta(*chain), "probe": mean([run.probe for run in case.values])}
            | with_error("end_rmsd", found[-1], error[-1])
            | {"exact": exact[-1], "linear": linear[-1]}
            | {"worst_deviation": np.abs(ratio(found, exact)[1:] - 1).max()}
        )
        atoms = np.arange(chain.links + 1)
        curves.append(
            case.key
            | {"atom": atoms, "time_ahead": atoms * chain.dt}
            | with_error("rmsd", found, error)
            | {"exact": exact, "linear": linear}
        )
    return Report(Table.of(rows), Table.of(curves), from_frames="")


def modes(runs: Runs) -> Report:
    rows, curves = [], []
    for case in runs.measure(fluctuations.relaxation):
        tau_0 = case.values[0].chain.tau_0
        rows.append(
            case.head
            | {"Theta": mean([theory.theta(*run.chain) for run in case.values])}
            | over_seeds("relaxation_time", [run.time for run in case.values])
            | {"tau_0": tau_0}
            | over_seeds("ratio", [run.time / tau_0 for run in case.values])
        )
        lags = max((run.lags for run in case.values), key=len)
        spreads = [ratio(run.rmsd, theory.first_mode_rmsd(*run.chain)) for run in case.values]
        curves.append(
            case.key
            | {"tau_over_tau_0": lags / tau_0}
            | with_error("relative_rmsd", *root_mean_square(padded(spreads)))
            | {"exact": np.sqrt(-np.expm1(-2 * lags / tau_0))}
        )
    return Report(Table.of(rows), Table.of(curves), from_frames="")


def dressed_peclet(runs: Runs) -> Report:
    cases = runs.measure(fluctuations.dressed_peclet)
    rows = [
        case.head
        | {"density": mean([run.density for run in case.values])}
        | fields_over_seeds(case.values, "inverse_Pe", "horizon")
        | {"bare": case.values[0].bare, "free_chain": mean([run.free_chain for run in case.values])}
        for case in cases
    ]
    details = Table.of(head | run._asdict() for case in cases for head, run in case.each())
    return Report(Table.of(rows), details, from_frames="")
