"""Crowds that leave a room: a door's flow by motivation and by numerics, and the density of a large jam."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from anticipate_cli.analysis.flows.steady_flow import steady_flow
from anticipate_cli.analysis.statistics import pooled_ratio
from anticipate_cli.model import Model
from anticipate_cli.plotting.snapshot import plot_snapshot
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text, plus_minus
from harness.driver import Study
from validation.checks import all_arrive, clean
from validation.figures import arrivals
from validation.runs import each, flat, simulate

DOOR = (8.1, 1, 8.1, 4)
FLOWS = {"low": (1.0, 1.3), "normal": (1.7, 2.2), "high": (2.4, 2.8)}
"""People per second through 1 m in drills, in calm experiments and in hurried ones."""
_PRESET = Model(preset="calibrated")
REFINEMENTS = {
    "half the dt": {"model.dt": _PRESET.dt / 2},
    "four times the sweeps": {"model.least_sweeps": 4 * _PRESET.least_sweeps},
    "T_ant 6 s": {"model.T_ant": 6},
}
SHORT_HORIZONS = (0.6, 1.6)
MOST_CHANGE = 0.1
MOST_DENSITY, DENSITY_RADIUS = 6.5, 1.5
"""Per m2, which nine people in ten stay under; and the metres around each within which it is taken."""


def motivations(study: Study) -> Iterator[Claim]:
    case, cases = "motivation", [{"agents.0.motivation": level} for level in FLOWS]
    rows = _simulate(study, case, cases)
    study.save(arrivals(dict(zip(FLOWS, rows, strict=True))), case)
    for (level, (least, most)), flows in zip(FLOWS.items(), each(door_flow, rows), strict=True):
        quantity, holds = f"flow through a door of 1 m, `{level}`", bool(least <= flows.mean() <= most)
        yield Claim(case, quantity, f"{least} to {most} /s", f"{mean_text(flows)} /s", holds)
    yield all_arrive(case, flat(rows))
    yield clean(case, flat(rows))


def convergence(study: Study) -> Iterator[Claim]:
    case = "convergence"
    changes = REFINEMENTS | {f"T_ant {horizon} s": {"model.T_ant": horizon} for horizon in SHORT_HORIZONS}
    usual, *others = each(door_flow, _simulate(study, case, [{}, *changes.values()]))
    for name, flows in zip(changes, others, strict=True):
        ratio, error = pooled_ratio(flows, usual)
        target, holds = f"under {MOST_CHANGE:.0%}", bool(abs(ratio - 1) < MOST_CHANGE)
        if name not in REFINEMENTS:
            target, holds = "", None
        text = f"{plus_minus(100 * (ratio - 1), 100 * error, 1)} %"
        yield Claim(case, f"change of that door's flow with {name}", target, text, holds)


def large_jam(study: Study) -> Iterator[Claim]:
    case = "large-jam"
    (runs,) = simulate(study, case, seeds=study.size(2, 1), fixed=study.size({}, {"agents.0.count": 100}))
    study.save(plot_snapshot(runs[0], [study.size(50, 10)], plans=False), case)
    peak = max(dense_tenth(run, time) for run in runs for time in range(10, study.size(61, 11), 10))
    quantity = f"highest 90th centile of the density within {DENSITY_RADIUS} m of a person"
    yield Claim(case, quantity, f"under {MOST_DENSITY} /m²", f"{peak:.2f} /m²", peak < MOST_DENSITY)
    for time in study.size((20, 50), ()):
        text = f"{mean_text([dense_tenth(run, time) for run in runs])} /m²"
        yield Claim(case, f"that centile at {time} s", "", text, None)
    yield clean(case, runs)


def door_flow(run: Run) -> float:
    return steady_flow(run, DOOR).flow


def dense_tenth(run: Run, time: float) -> float:
    """The density, per m2, above which a tenth of the people are at this time."""
    rows = run.trajectory[run.trajectory["frame"] == round(time * run.fps)]
    xy = np.column_stack([rows["x"], rows["y"]])
    counts = KDTree(xy).query_ball_point(xy, DENSITY_RADIUS, return_length=True)
    return float(np.percentile(counts, 90) / (np.pi * DENSITY_RADIUS**2))


def _simulate(study: Study, name: str, cases: list[dict]) -> list[list[Run]]:
    fixed = study.size({}, {"agents.0.count": 30})
    return simulate(study, "room", seeds=study.size(6, 1), fixed=fixed, cases=cases, name=name)
