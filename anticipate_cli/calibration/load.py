"""From a fit file to a `Problem`. Whatever can be refused without simulating is refused here."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from anticipate_cli.analysis.catalog import READING_OPTIONS, checked_request
from anticipate_cli.analysis.inputs.floors import floor_from
from anticipate_cli.calibration.language import FitFile, Measure, Recording
from anticipate_cli.calibration.measuring import Reading, read_measures
from anticipate_cli.calibration.problem import Case, FittedKey, Problem
from anticipate_cli.calibration.search import trials_in_a_round
from anticipate_cli.errors import InputError
from anticipate_cli.results.recordings.read import read_any
from anticipate_cli.scenario.faults import Fault, Origin, at
from anticipate_cli.scenario.reading.settings import plain_copy
from anticipate_cli.scenario.reading.text_file import find_file
from anticipate_cli.scenario.reading.validation import validate
from anticipate_cli.scenario.reading.yaml_file import read_yaml
from anticipate_cli.sweep.language import MOST_RUNS
from anticipate_cli.sweep.load import find_scenario_in

TRAJECTORIES_ONLY = {"output.plans": 0, "output.fields": 0, "output.probe": 0}
"""A fit makes hundreds of runs, and plans would be most of their size."""
READ_PLANS = ("rmsd", "modes", "dressed-peclet")


def load_problem(source: str | Path | Mapping[str, Any]) -> Problem:
    """Read and check a fit file, and measure its recordings.

    Args:
        source: A YAML file, or a mapping laid out like one, whose paths are relative to the working folder.

    Returns:
        What `calibrate` takes.

    Raises:
        InputError: Names the file, the line and the key of the first fault.
    """
    if isinstance(source, Mapping):
        path, data, origin = Path("fit"), plain_copy(source), Origin()
    else:
        path = Path(source)
        data, origin = read_yaml(path)
        if not isinstance(data, dict) or "agents" in data:
            raise InputError(f"{path} is not a fit file, which has the keys `fit:` and `cases:`")
    with origin.locating():
        file = validate(FitFile, data)
        cases = _numbered_if_alike([_case(file, n, path.parent) for n in range(len(file.cases))])
        runs = sum(trials_in_a_round(len(file.fit), file.seeds)) * file.seeds * len(cases) * file.rounds
        if runs > MOST_RUNS:
            raise Fault(f"this could take {runs:,} runs, more than the limit of {MOST_RUNS:,}", "seeds")
        keys = [_key(name, low, high, cases) for name, (low, high) in file.fit.items()]
    return Problem(file.name or path.stem, keys, cases, file.seeds, file.rounds, origin)


def _case(file: FitFile, number: int, folder: Path) -> Case:
    given = file.cases[number]
    with at("cases", number):
        measures = [_checked(measure, index) for index, measure in enumerate(given.measures)]
        settings: dict[str, Any] = {}
        if not any(measure.analysis in READ_PLANS for measure in measures):
            settings |= TRAJECTORIES_ONLY
        for key, value in (*file.set.items(), *given.set.items()):
            settings.pop(key, None)  # the later one wins, also over a section that was replaced in between
            settings[key] = value
        with at("scenario"):
            path = find_scenario_in(folder, given.scenario)
            case = Case(given.name or path.stem, number, path, settings, given.held_out, measures, ())
            case.scenario({}).input_files()
        return replace(case, real=_real_values(given.recording, case, folder))


def _checked(measure: Measure, index: int) -> Measure:
    with at("measures", index):
        if misplaced := [option for option in READING_OPTIONS if option in measure.options]:
            raise Fault("a recording gives its own unit and fps, and has its scenario's floor", misplaced[0])
        name, options = checked_request(measure.analysis, measure.options)
    return measure.model_copy(update={"analysis": name, "options": options})


def _real_values(given: Recording | None, case: Case, folder: Path) -> list[float]:
    """A measure's own `value` wins over the recording's."""
    readings = [Reading(math.nan)] * len(case.measures)
    if given is not None:
        with at("recording"):
            try:
                run = read_any(find_file(folder, given.file), given.unit, given.fps)
            except InputError as error:  # here they are keys, not options
                raise InputError(re.sub(r" --(unit|fps)\b", r" `\1`", str(error))) from None
        with at("scenario"):
            floor = floor_from(case.scenario({}))
            floor = floor if run.floor is None else replace(floor, area=run.floor, walled=run.walled)
        with at("measures"):
            readings = read_measures(run, case.measures, floor)
    real = []
    for index, (measure, reading) in enumerate(zip(case.measures, readings, strict=True)):
        real.append(reading.value if measure.value is None else measure.value)
        if math.isnan(real[-1]):
            raise Fault(f"the recording does not give this: {reading.why_missing}", "measures", index)
    return real


def _numbered_if_alike(cases: list[Case]) -> list[Case]:
    counts = Counter(case.name for case in cases)
    return [replace(c, name=f"{c.name} ({c.number})") if counts[c.name] > 1 else c for c in cases]


def _key(name: str, low: float, high: float, cases: list[Case]) -> FittedKey:
    """Both bounds must be valid in every case. A key that takes them but no fraction is a whole number."""
    for case in cases:
        for bound in (low, high):
            try:
                case.scenario({name: bound})
            except InputError as error:
                raise Fault(f"at {bound:g}, in the case {case.name!r}: {error}", "fit", name) from None
    try:
        cases[0].scenario({name: low + min(high - low, 1) / 2})
    except InputError:
        return FittedKey(name, low, high, is_whole=True)
    return FittedKey(name, low, high)
