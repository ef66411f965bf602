"""A study of lost exits: the whole building, and one case for each exit or stair that may be lost."""

from collections.abc import Callable, Sequence
from pathlib import Path

from anticipate_cli.errors import InputError
from anticipate_cli.files import file_name
from anticipate_cli.runner.job import prepare_job
from anticipate_cli.scenario.language.section import listed
from anticipate_cli.scenario.load import Scenario
from anticipate_cli.scenario.losses import EACH_EXIT, EACH_STAIR, exit_names, losses_of, stair_names
from anticipate_cli.sweep.language import MOST_RUNS
from anticipate_cli.sweep.run import Execution, folder_for, run_tasks, say_summary
from anticipate_cli.sweep.summary import SweepSummary
from anticipate_cli.sweep.task import Task


def run_lost_exits(
    scenario: Scenario,
    kinds: Sequence[str],
    seeds: int | None = None,
    folder: str | Path | None = None,
    execution: Execution | None = None,
) -> SweepSummary:
    """Run the cases as a sweep, skipping those that the folder already holds.

    Args:
        scenario: What `load_scenario` gives. What it does `without` is lost in every case.
        kinds: EACH_EXIT, EACH_STAIR or both.
        seeds: Each case is run on seeds 0 to this less 1. Default: once, on the scenario's own seed.
        folder: Where the results go. Default: outputs/NAME/.
        execution: Where to run, and whether to show progress. Default: on every core here.

    Returns:
        The sweep's summary. The results are `whole.h5` and `without=NAME.h5`, or `whole_seed=0.h5` and so on.
    """
    execution = execution or Execution()
    whole = scenario if seeds is None else scenario.model_copy(update={"seed": 0})
    cases, said = _cases(whole, kinds, execution.say), set[str]()
    if (count := len(cases) * (seeds or 1)) > MOST_RUNS:
        raise InputError(f"{len(cases)} cases make {count:,} runs; the limit is {MOST_RUNS:,}")
    tasks = []
    for stem, case in cases.items():
        # A fault in the scenario is refused once, not by every run.
        for note in (note for note in prepare_job(case).notes if note not in said):
            execution.say(f"Note: {note}")
            said.add(note)
        settings = dict(scenario.settings) | (
            {"without": list(case.without or ())} if case is not whole else {}
        )
        copies = {f"_seed={seed}": case.model_copy(update={"seed": seed}) for seed in range(seeds or 0)}
        tasks += [Task(f"{stem}{end}.h5", copy, settings) for end, copy in (copies or {"": case}).items()]
    summary = run_tasks(scenario.name, tasks, folder_for(scenario.name, folder), execution)
    say_summary(summary, execution)
    return summary


def _cases(whole: Scenario, kinds: Sequence[str], say: Callable[[str], None]) -> dict[str, Scenario]:
    """The cases by the stems of their files, which differ in more than letter case."""
    with whole.origin.locating():
        lost = losses_of(whole)
    exits = [name for name in exit_names(whole) if name not in lost.exits] if EACH_EXIT in kinds else []
    stairs = stair_names(whole) if EACH_STAIR in kinds else []
    if EACH_EXIT in kinds and len(exits) < 2:
        found = f"{exits[0]!r} is the only exit" if exits else "there is no exit under `targets`"
        say(f"Note: {EACH_EXIT} makes no case, since {found}.")
        exits = []
    if EACH_STAIR in kinds and not stairs:
        say(f"Note: {EACH_STAIR} makes no case, since there are no stairs.")
    cases, taken = {"whole": whole}, set[str]()
    for name in dict.fromkeys([*exits, *stairs]):
        stem = f"without={file_name(name)[:100]}"
        stem += f"~{len(cases)}" * (stem.casefold() in taken)
        taken.add(stem.casefold())
        without = (*(other for _, other in listed(whole.without)), name)
        cases[stem] = whole.model_copy(update={"without": without})
    return cases
