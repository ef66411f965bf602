"""One scenario on many seeds, if wanted until the 95th centile of its clearing time has settled."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from anticipate_cli.analysis.centile import Centile, centile, samples_needed
from anticipate_cli.errors import InputError
from anticipate_cli.results.read import read_provenance
from anticipate_cli.results.verdict import read_verdict
from anticipate_cli.runner.job import prepare_job
from anticipate_cli.scenario.load import Scenario
from anticipate_cli.sweep.language import MOST_RUNS
from anticipate_cli.sweep.run import Execution, folder_for, run_tasks, say_summary
from anticipate_cli.sweep.summary import SweepSummary
from anticipate_cli.sweep.task import Task

MOST_SEEDS = 500
"""By default; IMO's guidelines ask for so many runs unless fewer have converged."""
GROWTH = 1.25
"""Each batch raises the number of runs by this factor. It does not depend on the workers, so neither does
the number at which the runs stop."""


class Tolerance(NamedTuple):
    """How far each end of the centile's confidence interval may lie from it."""

    amount: float
    is_relative: bool = False
    """Whether `amount` is a percentage of the centile, not seconds."""

    @classmethod
    def parse(cls, text: str) -> "Tolerance":
        """From seconds such as `2` or `2s`, or a percentage such as `3%`."""
        written = text.strip().lower()
        try:
            amount = float(written.removesuffix("%").removesuffix("s"))
        except ValueError:
            amount = math.nan
        if not 0 < amount < math.inf:
            raise InputError(
                f"--until-settled takes seconds or a percentage, such as 1.5 or 3%, not {text!r}"
            )
        return cls(amount, written.endswith("%"))

    def is_met_by(self, found: Centile) -> bool:
        allowed = self.amount / 100 * found.value if self.is_relative else self.amount
        return math.isfinite(found.margin) and found.margin <= allowed


@dataclass(frozen=True)
class SeedsSummary:
    sweep: SweepSummary
    centile: Centile | None
    """Of the clearing time, s. None if a run failed, or if nobody has a place to reach."""
    settled: bool
    """False if a tolerance was given and not met."""


def run_seeds(
    scenario: Scenario,
    seeds: int,
    folder: str | Path | None = None,
    execution: Execution | None = None,
    tolerance: Tolerance | None = None,
    most: int | None = None,
) -> SeedsSummary:
    """Run seeds 0 to `seeds` - 1 as a sweep, skipping those that the folder already holds.

    Args:
        scenario: What `load_scenario` gives. Its own seed is not used.
        seeds: The number of runs; with a tolerance, the least number.
        folder: Where the results go. Default: outputs/NAME/.
        execution: Where to run, and whether to show progress. Default: on every core here.
        tolerance: If given, more seeds are run until the 95th centile is known so closely.
        most: The most runs to make for that. Default: 500, or `seeds` if that is more.

    Returns:
        The sweep's summary, with the 95th centile of the time at which the last person arrives.
    """
    execution, folder = execution or Execution(), folder_for(scenario.name, folder)
    most = most or max(seeds, MOST_SEEDS)
    if not 1 <= seeds <= most <= MOST_RUNS:
        raise InputError(
            f"--seeds must be from 1 to --most-seeds, and neither above the limit of {MOST_RUNS:,}"
        )
    # A fault in the scenario is refused once, not by every run.
    for note in prepare_job(scenario.model_copy(update={"seed": 0})).notes:
        execution.say(f"Note: {note}")
    batches: list[SweepSummary] = []
    times: dict[Path, float | None] = {}
    identities: set[str] = set()

    def run_up_to(count: int) -> Centile | None:
        copies = (scenario.model_copy(update={"seed": seed}) for seed in range(count))
        tasks = [Task(f"seed={copy.seed}.h5", copy, dict(scenario.settings)) for copy in copies]
        batches.append(run_tasks(scenario.name, tasks, folder, execution))
        identities.update(read_provenance(path)[0].identity for path in batches[-1].paths)
        if len(identities) > 1:
            raise InputError(
                "a file that the scenario reads has changed while the seeds ran; the same command "
                "repeats the runs that are out of date"
            )
        times.update({path: _clearing_time(path) for path in batches[-1].paths if path not in times})
        known = [time for time in times.values() if time is not None]
        found = centile(known) if len(known) == count else None
        if found:
            execution.say(_describe(found, count))
        return found

    found = grow_until_settled(run_up_to, seeds, most, tolerance)
    made = sum(len(batch.paths) - batch.skipped for batch in batches)
    sweep = replace(batches[-1], skipped=len(batches[-1].paths) - made)
    say_summary(sweep, execution)
    return SeedsSummary(sweep, found, tolerance is None or (found is not None and tolerance.is_met_by(found)))


def grow_until_settled(
    run_up_to: Callable[[int], Centile | None], count: int, most: int, tolerance: Tolerance | None
) -> Centile | None:
    """Ask for more and more runs, until the tolerance is met, cannot be met, or `most` are made."""
    while True:
        found = run_up_to(count)
        # With an infinite lower bound, so many runs never clear that no more of them would help.
        if not (tolerance and found) or tolerance.is_met_by(found) or found.low == math.inf or count >= most:
            return found
        count = min(max(math.ceil(GROWTH * count), samples_needed()), most)


def _clearing_time(path: Path) -> float | None:
    """NaN for a run that did not clear, and None if nobody in it has a place to reach."""
    verdict = read_verdict(path)
    if verdict is None or not verdict.travellers:
        return None
    return verdict.last_arrival if verdict.all_arrived else math.nan


def _describe(found: Centile, runs: int) -> str:
    start = f"95th centile of the clearing time in {runs} run{'s' * (runs > 1)}"
    if math.isinf(found.value):
        return f"{start}: unknown, since over 5% of them did not clear."
    if math.isfinite(found.margin):
        return f"{start}: {found.value:.1f} s; with 95% confidence, {found.low:.1f} to {found.high:.1f} s."
    why = f"takes {samples_needed()} runs" if runs < samples_needed() else "falls on a run that did not clear"
    return f"{start}: {found.value:.1f} s. An upper bound on it {why}."
