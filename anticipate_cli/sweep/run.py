"""A sweep from its file to a folder of results."""

import signal
import sys
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tqdm import tqdm

from anticipate_cli.arguments import truth, whole_number
from anticipate_cli.files import OUTPUTS, file_name
from anticipate_cli.results.storage.destination import exclusively
from anticipate_cli.runner.compiling import announce_compiling
from anticipate_cli.signals import Interrupted
from anticipate_cli.sweep.cluster import run_on_cluster
from anticipate_cli.sweep.folder import EARLIER, UNFINISHED, clear_for
from anticipate_cli.sweep.load import load_sweep
from anticipate_cli.sweep.local import available_cores, run_locally
from anticipate_cli.sweep.summary import SweepSummary
from anticipate_cli.sweep.task import Outcome, Task


@dataclass(frozen=True)
class Execution:
    """Where runs are made, and whether their progress is shown. The fields are those of `run_sweep`."""

    workers: int | None = None
    scheduler: str | None = None
    quiet: bool = False

    def __post_init__(self) -> None:
        truth("quiet", self.quiet)
        if self.workers is not None:
            whole_number("workers", self.workers, 1)

    def say(self, message: object) -> None:
        if not self.quiet:
            tqdm.write(str(message), sys.stderr)


def run_sweep(
    source: str | Path | Mapping[str, Any],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    folder: str | Path | None = None,
    quiet: bool = False,
) -> SweepSummary:
    """Do those runs of a sweep that its folder lacks.

    Args:
        source: A sweep's YAML file, a bundled sweep's name, or a mapping laid out like the YAML.
        workers: The number of runs at a time. Default: one for each core.
        scheduler: The address of a Dask scheduler. Default: run on this machine.
        folder: Where the results go. Default: outputs/NAME/.
        quiet: Print nothing but failures.

    Returns:
        The results, and why any are missing.
    """
    execution = Execution(workers, scheduler, quiet)
    name, tasks = load_sweep(source)
    summary = run_tasks(name, tasks, folder_for(name, folder), execution)
    say_summary(summary, execution)
    return summary


def folder_for(name: str, chosen: str | Path | None) -> Path:
    """The folder that the user chose, or else outputs/NAME."""
    return OUTPUTS / file_name(name) if chosen is None else Path(chosen)


def run_tasks(title: str, tasks: Sequence[Task], folder: Path, execution: Execution) -> SweepSummary:
    """Do those of the tasks whose results `folder` lacks, under a progress bar with this title."""
    unfinished = folder / UNFINISHED
    with exclusively(folder, folder / ".lock"):
        missing, moved = clear_for(tasks, folder)
        if moved:
            execution.say(f"Results of another scenario or release ({moved}) are kept in {folder / EARLIER}.")
        failed, skipped = {}, len(tasks) - len(missing)
        if missing:
            outcomes = _start(missing, unfinished, execution)
            bar = tqdm(desc=title, total=len(tasks), initial=skipped, unit="run", disable=execution.quiet)
            with bar, _saying_how_to_go_on(folder):
                failed = _gather(outcomes, folder, bar)
        with suppress(OSError):  # not empty while a run can be resumed
            unfinished.rmdir()
    paths = [folder / task.name for task in tasks if folder / task.name not in failed]
    return SweepSummary(folder, paths, failed, skipped)


def say_summary(summary: SweepSummary, execution: Execution) -> None:
    """Print the closing lines of a sweep, unless it is quiet."""
    if execution.quiet:
        return
    for line in (*summary.shortfall_lines(), summary):
        execution.say(line)
    if others := set(summary.folder.glob("*.h5")) - set(summary.paths):
        execution.say(
            f"{summary.folder} also holds {len(others)} from outside this sweep, such as {min(others).name}."
        )


@contextmanager
def _saying_how_to_go_on(folder: Path) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt as stop:
        message = f"Stopped. The finished runs are in {folder}, and the same command goes on with the others."
        raise Interrupted(message, getattr(stop, "signal_number", signal.SIGINT)) from None


def _start(tasks: Sequence[Task], unfinished: Path, execution: Execution) -> Generator[Outcome, None, None]:
    if execution.scheduler is not None:
        return run_on_cluster(tasks, unfinished, execution.scheduler, execution.workers, execution.say)
    announce_compiling(execution.say)
    return run_locally(tasks, unfinished, execution.workers or available_cores())


def _gather(outcomes: Generator[Outcome, None, None], folder: Path, bar: tqdm) -> dict[Path, str]:
    failed = {}
    with closing(outcomes):
        for task, failure in outcomes:
            if failure is None:
                (folder / UNFINISHED / task.name).replace(folder / task.name)
            else:
                failed[folder / task.name] = failure
                tqdm.write(f"{task.name} failed: {failure}", sys.stderr)
            bar.update()
    return failed
