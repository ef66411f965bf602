"""A calibration from start to end: a first look at each case, the search, and a check of the result."""

import json
from pathlib import Path

import numpy as np

from anticipate_cli.calibration.estimate import Targets
from anticipate_cli.calibration.problem import Problem
from anticipate_cli.calibration.result import Calibration, conclude
from anticipate_cli.calibration.search import Found, search
from anticipate_cli.calibration.trials import Trials
from anticipate_cli.errors import InputError
from anticipate_cli.files import replacing
from anticipate_cli.results.storage.destination import exclusively
from anticipate_cli.sweep.run import Execution, folder_for

RESULT = "fit.json"


def calibrate(
    problem: Problem,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    folder: str | Path | None = None,
    quiet: bool = False,
) -> Calibration:
    """Fit the problem's keys. Runs that the folder already holds are not made again.

    Args:
        problem: What `load_problem` gives.
        workers: The number of runs at a time. Default: one for each core.
        scheduler: The address of a Dask scheduler. Default: run on this machine.
        folder: Where the runs and fit.json go. Default: outputs/NAME/.
        quiet: Print no progress.

    Returns:
        The fitted values with their standard errors, and each case beside its real values.
    """
    execution, folder = Execution(workers, scheduler, quiet), folder_for(problem.name, folder)
    trials = Trials(problem, folder, execution)
    with exclusively(folder, folder / ".lock"):
        # Only a run shows whether the analyses have the columns asked for, so each such case gets one early.
        if unseen := [case for case in problem.cases if any(m.value is not None for m in case.measures)]:
            trials.run("first-look", unseen, [problem.values_at(np.full(len(problem.keys), 0.5))], 1)
        found = _search(problem, trials, execution)
        # Runs that the search has not seen, so that the table is not flattered by fitting their noise.
        checked = trials.run("fitted", problem.cases, [problem.values_at(found.point)], problem.seeds)
        result = conclude(problem, found, checked, trials, folder)
        with replacing(folder / RESULT) as temporary:
            temporary.write_text(json.dumps(result.as_json(), indent=2) + "\n", encoding="utf-8")
    return result


def _search(problem: Problem, trials: Trials, execution: Execution) -> Found:
    cases, keys = problem.fitted_cases, problem.keys
    targets = Targets(
        np.array([real for case in cases for real in case.real]),
        np.array([measure.tolerance or np.nan for case in cases for measure in case.measures]),
        np.array([case.number for case in cases for _ in case.measures]),
    )

    def simulate(number: int, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        tried = [problem.values_at(point) for point in points]
        measured = trials.run(f"round-{number}", cases, tried, problem.seeds)
        return np.repeat([problem.point_of(values) for values in tried], problem.seeds, axis=0), measured

    def report(found: Found) -> None:
        errors = np.sqrt(np.diag(found.covariance))
        values = zip(keys, found.point, errors, strict=True)
        texts = (f"{key.name} {key.value_at(at):g} ± {key.span * error:.2g}" for key, at, error in values)
        execution.say(f"After round {found.rounds} of at most {problem.rounds}: {', '.join(texts)}")

    steps = np.array([key.is_whole / key.span for key in keys])
    found = search(simulate, targets, steps, problem.seeds, problem.rounds, report)
    if found is None:
        raise _nothing_measured(problem, trials)
    return found


def _nothing_measured(problem: Problem, trials: Trials) -> InputError:
    fitted = {case.number for case in problem.fitted_cases}
    missing = {place: reasons for place, reasons in trials.missing.items() if place[0] in fitted}
    if not missing:
        return problem.origin.error(("fit",), "the bounds leave too few different values to try")
    (case, measure), reasons = max(missing.items(), key=lambda item: len(item[1]))
    return problem.origin.error(
        ("cases", case, "measures", measure),
        f"too few runs give this to fit it, as {len(reasons)} do not: {reasons[-1]}\n"
        "Check the measure, the bounds and the scenario's duration.",
    )
