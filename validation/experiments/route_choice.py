"""The share of people who take the longer way round a pillar, beside the field study of Gabbana et al."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from anticipate_cli.analysis.flows.route_choice import RouteSplit, route_split, side_counts
from anticipate_cli.analysis.measurements import measurements
from anticipate_cli.plotting import style
from anticipate_cli.plotting.charts.parts import measured, panels
from harness.claims import Claim, plus_minus
from harness.driver import Study
from validation.checks import clean
from validation.figures import SIMULATED, captioned, paths
from validation.runs import flat, people_of, simulate

SOURCE = measurements("route-split")
CROWDS = (20, 40, 60, 80, 100, 120)
"""People in the street. Each crowd fills the window with a range of counts, and all are pooled."""
COUNTS = (15, 20)
"""At lower counts the measured share is within SHARE_ERROR of zero, so they would tell nothing."""
SHARE_ERROR = 0.1
CURVE_ERROR = 0.05
"""The mean over all measured counts. A crowd in which nobody takes route B is off by 0.14."""
STROLLING = 1.0
"""The visitors' free speed, m/s."""


def route_choice(study: Study) -> Iterator[Claim]:
    case, crowds = "route-choice", study.size(CROWDS, CROWDS[1::3])
    fixed = people_of(case, speed=STROLLING) | {"duration": study.size(120, 30)}
    cases = [{"agents.0.count": crowd} for crowd in crowds]
    rows = simulate(study, case, seeds=study.size(3, 2), fixed=fixed, cases=cases)
    # Route A is the short one, below the pillar. Calling the busier one A would hide a crowd that prefers B.
    split = route_split([side_counts(run) for run in flat(rows)], A_is_above=False)
    study.save(_chart(split), case)
    study.save(paths({f"{crowds[row]} people": rows[row][0] for row in (0, -1)}, 1), f"{case}-paths")

    for count in COUNTS:
        real, text, holds = SOURCE.at(count, "share_B"), "this count never occurred", False
        for row in np.flatnonzero(split.total == count):
            text = f"{plus_minus(split.share_B[row], split.error[row])} ({split.runs[row]} runs)"
            holds = bool(abs(split.share_B[row] - real) <= SHARE_ERROR)
        yield Claim(
            case, f"share on B at a count of {count}", f"{real:.2f} within {SHARE_ERROR}", text, holds
        )
    yield whole_curve(case, split)
    yield clean(case, flat(rows))


def whole_curve(case: str, split: RouteSplit) -> Claim:
    """Judge the shares at all measured counts together."""
    counts, shares = SOURCE.table["count"], dict(zip(split.total, split.share_B, strict=True))
    misses = np.array([shares.get(count, np.nan) for count in counts]) - SOURCE.table["share_B"]
    error, absent = np.abs(misses).mean(), np.isnan(misses).sum()
    quantity = f"mean error of the share on B, counts of {counts.min():g} to {counts.max():g}"
    text = f"{absent} of these counts never occurred" if absent else f"{error:.3f}"
    return Claim(case, quantity, f"≤ {CURVE_ERROR}", text, bool(error <= CURVE_ERROR))


@style.styled
def _chart(split: RouteSplit) -> Figure:
    figure, (ax,) = panels(("people in the window", "share on route B"))
    measured(ax, SOURCE.table["count"], SOURCE.table["share_B"], SOURCE.label)
    ax.errorbar(split.total, split.share_B, split.error, marker="o", elinewidth=0.9, label=SIMULATED)
    ax.set(xlim=(0, None), ylim=(0, None))
    ax.locator_params(axis="x", integer=True)
    return captioned(figure, SOURCE)
