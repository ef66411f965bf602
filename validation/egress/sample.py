"""A sample of generated buildings with refuges and helpers: do the results say where everyone is?"""

from collections.abc import Iterator

import numpy as np
import shapely

from anticipate_cli.analysis.times.evacuation import evacuation
from anticipate_cli.plotting.trajectories import plot_trajectories
from anticipate_cli.results.run import Run
from harness.claims import Claim
from harness.driver import Study
from validation.egress.generated import generate
from validation.everyday.sample import judge, outcome_of

CASE = "refuges-and-helpers"
SEEDS, QUICK_SEEDS = range(100_000, 100_100), range(2)
"""The first are kept for judging. Whoever mends the model works with seeds below 1,000."""
SHOWN = 4


def refuges_and_helpers(study: Study) -> Iterator[Claim]:
    """Someone who waits before a full refuge has got as far as they can, and counts as arrived here."""
    places = [generate(seed) for seed in study.size(SEEDS, QUICK_SEEDS)]
    outcomes, agreeing, totals = [], 0, np.zeros(3, int)
    for run in study.run_each(CASE, places):
        outcome, reported = outcome_of(run), tuple(evacuation(run).whereabouts)
        outcomes.append(
            outcome._replace(missing=outcome.missing - int((run.agents["turned_away"] >= 0).sum()))
        )
        agreeing += reported == seen_at_the_end(run)
        totals += np.array(reported, int)
        if run.name in [place["name"] for place in places[:SHOWN]]:
            study.save(plot_trajectories(run), f"{CASE}-{run.name}")
    quantity = "places whose three counts agree with where people are"
    yield Claim(CASE, quantity, "all", f"{agreeing} of {len(places)}", agreeing == len(places))
    yield Claim(CASE, "people outside, in a refuge and inside", "", ", ".join(map(str, totals)), None)
    yield from judge(outcomes, len(places), CASE)


def seen_at_the_end(run: Run) -> tuple[int, int, int]:
    """How many are outside, in a refuge and inside, by the trajectories and the targets' shapes alone.

    Someone is in a refuge if their centre is. They are outside if they were last seen within their own width
    of an exit, since a wheelchair does not fit into a shallow one.
    """
    rows = run.trajectory
    last = rows[len(rows) - 1 - np.unique(rows["id"][::-1], return_index=True)[1]]
    points = shapely.points(last["x"], last["y"])

    def count_in(shapes: list[tuple[shapely.Geometry, int]], reach: np.ndarray | float) -> np.ndarray:
        within = [shapely.dwithin(shape, points, reach) & (last["level"] == level) for shape, level in shapes]
        return np.any(within, axis=0)

    is_out = count_in(
        [(target.shape, target.level) for target in run.targets if target.exit], 2 * run.agents["radius"]
    )
    is_sheltered = count_in([(target.shape, target.level) for target in run.targets if target.refuge], 0.0)
    return int(is_out.sum()), int(is_sheltered.sum()), int((~is_out & ~is_sheltered).sum())
