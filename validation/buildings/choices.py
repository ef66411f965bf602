"""Whether people who choose their own ways clear a building as quickly as the best fixed split does."""

from collections.abc import Iterator

import numpy as np

from anticipate_cli.plotting.trajectories import plot_trajectories
from anticipate_cli.results.run import Run
from harness.claims import Claim
from harness.driver import Study
from validation.buildings.measures import clearing_time, turns_back
from validation.buildings.two_ways import KINDS, generate
from validation.checks import all_arrive, clean

CASE = "two-ways"
SEEDS, QUICK_SEEDS = range(200_000, 200_100), range(1)
"""The first are kept for judging. Whoever mends the model works with seeds below 1,000."""
SPLITS_TRIED = 3
MOST_OVER_BEST = 0.15


def two_ways(study: Study) -> Iterator[Claim]:
    """The first split is the one that people chose. Each later one would even out the times of the last."""
    seeds = study.size(SEEDS, QUICK_SEEDS)
    free = sorted(study.run_each(CASE, [generate(seed) for seed in seeds]), key=lambda run: run.seed or 0)
    for run in free[: len(KINDS)]:
        study.save(plot_trajectories(run), f"{CASE}-{run.name}")
    shares, best = {run.seed: _goes_west(run).mean() for run in free}, dict.fromkeys(seeds, np.inf)
    for _ in range(study.size(SPLITS_TRIED, 1)):
        for run in study.run_each(f"{CASE}-split", [generate(seed, shares[seed]) for seed in seeds]):
            assert run.seed is not None
            shares[run.seed], best[run.seed] = _even_share(run), np.fmin(best[run.seed], clearing_time(run))
    ratios = np.array([clearing_time(run) for run in free]) / list(best.values())
    within = int((ratios <= 1 + MOST_OVER_BEST).sum())
    text = f"{within} of {len(ratios)}; mean ratio {ratios.mean():.2f}, worst {ratios.max():.2f}"
    yield Claim(
        CASE, f"clear within {MOST_OVER_BEST:.0%} of the best split", "all", text, within == len(ratios)
    )
    twice = np.concatenate([turns_back(run) > 1 for run in free])
    yield Claim(
        CASE,
        "people who turn back twice",
        "under 2%",
        f"{twice.sum()} of {len(twice)}",
        bool(twice.mean() < 0.02),
    )
    yield all_arrive(CASE, free)
    yield clean(CASE, free)


def _goes_west(run: Run) -> np.ndarray:
    return run.agents["target"] == next((n for n, one in enumerate(run.targets) if one.name == "west"), -2)


def _even_share(run: Run) -> float:
    """The share for the west at which both ways would clear together, at the rates of this run."""
    is_west, times = _goes_west(run), run.agents["t_arrival"]
    if is_west.all() or not is_west.any():
        return float(np.clip(is_west.mean(), 0.1, 0.9))
    west, east = (own.sum() / np.nanmax(times[own]) for own in (is_west, ~is_west))
    return float(west / (west + east))
