"""A stream round a right-angled bend, beside the same stream in a straight corridor."""

from collections.abc import Iterator

import numpy as np

from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.analysis.statistics import STEADY_SHARES, mean, pooled_ratio
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text, plus_minus
from harness.driver import Study
from validation.checks import all_arrive, clean
from validation.figures import paths
from validation.runs import Settings, each, flat, simulate

WIDTHS = (2.4, 4.0)
BEFORE, AFTER = 4.0, 2.0
"""Speed is measured from so many metres before the corner, where a jam would stand, to so many after it."""
LEAST_SPEED_RATIO = 0.75
LEAST_OUTER_SHARE = 0.25
"""If everyone kept their place across the corridor, half would pass in the outer half."""


def bend(study: Study) -> Iterator[Claim]:
    case, widths = "bend", study.size(WIDTHS, WIDTHS[-1:])
    cases = [_corridor(width, turns) for width in widths for turns in (True, False)]
    rows = simulate(study, case, seeds=study.size(4, 1), cases=cases)
    study.save(paths({f"{width:g} m": row[0] for width, row in zip(widths, rows[::2], strict=True)}), case)

    for width, bent, straight in zip(widths, rows[::2], rows[1::2], strict=True):
        outer = np.array([outer_share(run, width) for run in bent])
        quantity, target = f"share who pass in the outer half, {width:g} m wide", f"≥ {LEAST_OUTER_SHARE}"
        yield Claim(case, quantity, target, mean_text(outer), bool(outer.mean() >= LEAST_OUTER_SHARE))
        round_bend, straight_on = each(speed_near_corner, [bent, straight])
        ratio, error = pooled_ratio(round_bend, straight_on)
        text = f"{plus_minus(ratio, error)} ({round_bend.mean():.2f} over {straight_on.mean():.2f} m/s)"
        quantity = f"speed over that in a straight corridor, {width:g} m wide"
        yield Claim(case, quantity, f"≥ {LEAST_SPEED_RATIO}", text, bool(ratio >= LEAST_SPEED_RATIO))
    yield all_arrive(case, flat(rows))
    yield clean(case, flat(rows))


def outer_share(run: Run, width: float) -> float:
    """The share of people who stay further than half the width from the inner corner."""
    tracks = tracks_of(run)
    return float(np.mean(np.minimum.reduceat(np.hypot(*tracks.xy.T), tracks.bounds[:-1]) > width / 2))


def speed_near_corner(run: Run) -> float:
    """The mean speed, m/s, of the middle of the stream. Its head and its tail walk freely."""
    steps = tracks_of(run).steps()
    x, y = steps.start.T
    width = -run.floor.bounds[1]
    steps = steps.where((x > -BEFORE) & (x < width + AFTER) & (y < AFTER))
    people, first = np.unique(steps.person, return_index=True)
    since, until = np.quantile(steps.frame[first], STEADY_SHARES)
    middle = people[(steps.frame[first] >= since) & (steps.frame[first] <= until)]
    return mean(steps.length[np.isin(steps.person, middle)]) * run.fps


def _corridor(width: float, turns: bool) -> Settings:
    """The inner corner, or the place where it would be, is at the origin."""
    onward, end = ([0, -width, width, 12], [0, 11.5, width, 12])
    if not turns:
        onward, end = [0, -width, width + 12, 0], [width + 11.5, -width, width + 12, 0]
    return {
        "geometry.walkable": [{"rectangle": [-45, -width, width, 0]}, {"rectangle": onward}],
        "targets.end.rectangle": end,
        "agents.0.region.rectangle": [-45, -width, -5, 0],
    }
