"""Figure 10: the fuller the street, the more people take the longer way round a pillar."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from anticipate_cli import read
from anticipate_cli.analysis.flows.route_choice import SideCounts, side_counts
from anticipate_cli.analysis.measurements import measurements
from anticipate_cli.analysis.statistics import pooled_ratio
from anticipate_cli.plotting import style
from anticipate_cli.plotting.fields import plot_fields
from anticipate_cli.plotting.snapshot import plot_snapshot
from anticipate_cli.plotting.timeline import time_span
from anticipate_cli.results.run import Run
from harness.claims import Claim
from harness.driver import Study
from paper.common import Finding, chart, controlled, reported, simulate, titled

CASE = "route-choice"
CROWDS = (15, 45, 80, 115)
"""People in the street. Together they fill the window with the counts that were measured."""
BANDS = ((1, 5), (6, 10), (11, 15), (16, 20))
"""Counts in the window that are pooled."""
SEEDS, OTHER_SEEDS = 6, 2
"""One seed reads a band's share within about 0.04, so six leave an error of a third of the tolerance."""
TOLERANCE = 0.05
VARIANTS = {
    "with halos at the last end of a plan": {"model.halos": "instant"},
    "with everyone at 1 m/s": {"agents.0.speed": 1.0},
}


def claims(study: Study) -> Iterator[Claim]:
    duration = {"duration": study.size(90, 10)}

    def runs(name: str, seeds: int, settings: Mapping[str, Any]) -> list[Path]:
        crowds = {"agents.0.count": list(study.size(CROWDS, CROWDS[::3]))}
        return simulate(study, CASE + name, CASE, seeds, {**duration, **settings}, parameters=crowds)

    paths, unaware = runs("", SEEDS, {}), runs("-control", OTHER_SEEDS, {"model.mean_field": False})
    chart(study, "fig10b-route-split", "route-choice", [*paths, *unaware])
    settings = duration | {"agents.0.count": CROWDS[-1], "output.fields": 10}
    shown = titled(simulate(study, f"{CASE}-fields", CASE, 1, settings)[0], CASE)
    study.save(_layout(shown), "fig10a-route-choice")
    study.save(plot_fields(shown, time_span(shown)[1:]), "fig10a-mean-field")

    source, above = measurements("route-split").table, _short_route_is_above(shown)
    rows = [source[(source["count"] >= least) & (source["count"] <= most)] for least, most in BANDS]
    real = np.array([band["on_B"].sum() / band["count"].sum() for band in rows])

    def whole_curve(paths: Sequence[Path]) -> Finding:
        counts = [side_counts(read(path)) for path in paths]
        shares, errors = np.transpose([share_on_B(counts, band, above) for band in BANDS])
        miss = np.abs(shares - real).mean()
        measured = f"{_listed(shares)} (± up to {errors.max():.2f}); mean error {miss:.3f}"
        return measured, miss <= TOLERANCE and (np.diff(shares) > 0).all()

    bands = ", ".join(f"{least}-{most}" for least, most in BANDS)
    quantity = f"share on route B with {bands} in the window; {study.size(SEEDS, 2)} seeds"
    target = f"rises, with a mean error up to {TOLERANCE} from the measured {_listed(real)}"
    yield controlled(CASE, quantity, target, whole_curve, paths, ("no mean field", unaware))
    for number, (name, variant) in enumerate(VARIANTS.items()):
        measured = whole_curve(runs(f"-variant-{number}", OTHER_SEEDS, variant))[0]
        yield reported(CASE, f"the same {name}; {study.size(OTHER_SEEDS, 2)} seeds", measured)


def _listed(shares: np.ndarray) -> str:
    return ", ".join(f"{share:.2f}" for share in shares)


def share_on_B(runs: Sequence[SideCounts], band: tuple[int, int], A_is_above: bool) -> tuple[float, float]:
    """The share over all frames with a count in the band, and its error with each run as one sample."""
    counts = slice(band[0], band[1] + 1)
    people = np.array([(run.frames * np.arange(len(run.frames)))[counts].sum() for run in runs])
    above = np.array([run.above[counts].sum() for run in runs])
    share, error = pooled_ratio(people - above if A_is_above else above, people)
    return float(share), float(error)


def _short_route_is_above(run: Run) -> bool:
    """The analysis calls the busier route A. Here it is the shorter, even if most take the other."""
    left, bottom, _, top = run.floor.bounds
    street = run.floor.intersection(shapely.LineString([(left, bottom), (left, top)]))
    return bool(street.centroid.y > side_counts(run).divide)


@style.styled
def _layout(run: Run) -> Figure:
    figure, counts = plot_snapshot(run, time_span(run)[1:]), side_counts(run)
    ax, (left, bottom, right, top) = figure.axes[0], counts.area
    ax.add_patch(Rectangle((left, bottom), right - left, top - bottom, fill=False, linestyle="--", zorder=4))
    names = "BA" if _short_route_is_above(run) else "AB"
    for name, side in zip(names, (-1, 1), strict=True):
        ax.text(right + 1, counts.divide + 2 * side, name, va="center", fontsize=14, weight="bold", zorder=6)
    return figure
