"""Figure 5: ten people on a circle each walk to the opposite point."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from anticipate_cli import load, read
from anticipate_cli.analysis.inputs.tracks import tracks_of
from anticipate_cli.analysis.times.travel import trips
from anticipate_cli.plotting.animation import save_animation
from anticipate_cli.plotting.snapshot import plot_snapshot
from anticipate_cli.plotting.space_time import plot_space_time
from anticipate_cli.plotting.trajectories import plot_trajectories
from anticipate_cli.results.run import Run
from harness.claims import Claim, mean_text
from harness.driver import Study
from paper.common import SHORT_HORIZON, Finding, controlled, reported, simulate, titled

CASE = "antipodal"
SEEDS = 24
EARLY = 1.0
"""Detours should have begun after so many metres."""


def claims(study: Study) -> Iterator[Claim]:
    paths = simulate(study, CASE, CASE, SEEDS, {"output.plans": load(CASE).model.dt})
    first = titled(paths[0], CASE)
    study.save(plot_space_time(first), "fig05a-antipodal-space-time")
    study.save(plot_snapshot(first), "fig05b-antipodal-plans")
    save_animation(first, study.folder / "fig05c-antipodal.gif", end=study.size(None, 0.5))
    study.save(plot_trajectories(first), "fig05d-antipodal-trajectories")

    runs, count = [read(path) for path in paths], len(paths)
    paths = simulate(study, f"{CASE}-controls", CASE, SEEDS, cases=[SHORT_HORIZON, {"model.inverse_Pe": 0}])
    reactive, noiseless = ([read(path) for path in part] for part in (paths[:count], paths[count:]))
    short = "short horizon", reactive
    quantity = f"distance from the diameter after {EARLY:g} m (m); {count} seeds"
    yield controlled(CASE, quantity, "over a body's radius, 0.2", _detours, runs, short)
    quantity = "standard deviation of arrival times within a run (s)"
    yield controlled(CASE, quantity, "over 0.5: no joint roundabout", _asymmetry, runs, short)
    quantity = "patterns of who passes left and who right"
    yield controlled(CASE, quantity, "5 or more", _patterns, runs, ("no noise", noiseless))
    yield reported(CASE, "arrivals", f"{_arrivals(runs)}. With a short horizon {_arrivals(reactive)}")


def _detours(runs: Sequence[Run]) -> Finding:
    offsets = [early_offset(run) for run in runs]
    return mean_text(offsets, 3), np.mean(offsets) > 0.2


def _asymmetry(runs: Sequence[Run]) -> Finding:
    spreads = [run.agents["t_arrival"].std() for run in runs]
    return mean_text(spreads), np.mean(spreads) > 0.5


def _patterns(runs: Sequence[Run]) -> Finding:
    patterns = Counter(tuple(trips(run).right_share > 0.5) for run in runs)
    return f"{len(patterns)}; the commonest in {max(patterns.values())} seeds", len(patterns) >= 5


def _arrivals(runs: Sequence[Run]) -> str:
    times = np.concatenate([run.agents["t_arrival"] for run in runs])
    return f"{np.isfinite(times).sum()} of {len(times)}, the last at {np.nanmax(times, initial=0):.1f} s"


def early_offset(run: Run) -> float:
    """How far people are, on average, beside their straight line once they have come `EARLY` along it."""
    tracks, found = tracks_of(run), trips(run)
    offsets = []
    for person, chord in enumerate(found.destination - found.origin):
        xy = tracks.xy[tracks.person == person] - found.origin[person]
        x, y = chord / np.hypot(*chord)
        offsets.append(abs(np.interp(EARLY, np.maximum.accumulate(xy @ (x, y)), xy @ (y, -x))))
    return float(np.mean(offsets))
