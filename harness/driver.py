"""The command line of a suite of cases, each of which simulates, draws and returns its claims."""

import argparse
import os
import shutil
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from matplotlib.figure import Figure
from tqdm import tqdm

from anticipate_cli.plotting.style import save_figure
from anticipate_cli.results.read import read_run
from anticipate_cli.results.run import Run
from anticipate_cli.scenario.load import load_scenario
from anticipate_cli.sweep.local import available_cores, run_locally
from anticipate_cli.sweep.run import run_sweep
from anticipate_cli.sweep.task import Task
from harness.claims import Claim, write_claims
from harness.freshness import discard_if_stale

T = TypeVar("T")
_LONGEST_NAME = 200
"""File systems refuse a name of over 255 bytes."""

ONLY_TRAJECTORIES = {"plans": 0, "fields": 0, "probe": 0}
"""The `output` section of a run that is measured but whose plans are not looked at."""


@dataclass(frozen=True)
class Study:
    """What a case is given: where its files go, and how large to run."""

    folder: Path
    quick: bool = False
    workers: int | None = None

    def size(self, full: T, quick: T) -> T:
        """The first value in a full run, and the second under `--quick`."""
        return quick if self.quick else full

    def sweep(self, name: str, **sweep: Any) -> list[Path]:
        """The results of a sweep with the keys of docs/sweeps.md.

        Finished runs are not made again, unless their scenario or the simulator's code has changed.
        """
        folder = self.folder / "runs" / name
        discard_if_stale(folder)
        summary = run_sweep({"name": name, **sweep}, workers=self.workers, folder=folder)
        if summary.failed:
            raise RuntimeError(f"Runs of {name} failed: {summary.failed}")
        return list(summary.paths)

    def run_each(self, name: str, scenarios: Sequence[Mapping[str, Any]]) -> Iterator[Run]:
        """Run unrelated scenarios on one set of workers, and yield each result as it comes.

        Args:
            name: The folder for the results, which is emptied first.
            scenarios: Mappings laid out like the YAML. Each needs a name or a seed of its own.

        Yields:
            The runs under their scenarios' names, in no fixed order. One that fails is only named on stderr.
        """
        folder = self.folder / "runs" / name
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        tasks = [Task(f"{one.name}_seed={one.seed}.h5", one, {}) for one in map(load_scenario, scenarios)]
        with closing(run_locally(tasks, folder, self.workers or available_cores())) as outcomes:
            for task, failure in tqdm(outcomes, desc=name, total=len(tasks), unit="run"):
                if failure is None:
                    yield replace(read_run(folder / task.name), name=task.scenario.name)
                else:
                    tqdm.write(f"{task.name} failed: {failure}", sys.stderr)

    def save(self, figure: Figure, name: str) -> None:
        """Write the figure as NAME.png in the study's folder."""
        self.folder.mkdir(parents=True, exist_ok=True)
        save_figure(figure, self.folder / f"{name}.png")


Case = Callable[[Study], Iterable[Claim]]


def drive(
    suite: str,
    cases: Mapping[str, Case],
    arguments: Sequence[str] | None = None,
    write_page: Callable[[Study, Sequence[Claim], Path], None] | None = None,
) -> int:
    """Run the cases that the command line names, into outputs/SUITE.

    Args:
        suite: The module that is run, such as "paper".
        cases: Every case by its name.
        arguments: The command line; by default the process's own.
        write_page: Called at the end with the claims and the folder of their table.

    Returns:
        The exit status: 1 if a case crashed, else 0. A missed claim is reported but is no failure.
    """
    parser = argparse.ArgumentParser(prog=f"python -m {suite}")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(cases)}; default: all")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, only to try the pipeline")
    parser.add_argument("--workers", type=int, metavar="N", help="processes; default: one for each core")
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.names if name not in cases]:
        parser.error(f"there is no case {unknown[0]!r}; choose from {', '.join(cases)}")
    if options.workers is not None and options.workers < 1:
        parser.error("--workers must be at least 1")

    folder = Path("outputs") / (f"{suite}-quick" if options.quick else suite)
    study = Study(folder, options.quick, options.workers)
    claims: list[Claim] = []
    seconds: dict[str, float] = {}
    crashed = []
    for name in dict.fromkeys(options.names or cases):
        print(f"\n{name}", flush=True)
        start = time.perf_counter()
        try:
            claims.extend(cases[name](study))
        except Exception as error:  # the other cases are still worth having
            traceback.print_exc()
            claims.append(Claim(name, "runs to its end", "yes", f"crashed: {type(error).__name__}", False))
            crashed.append(name)
        seconds[name] = time.perf_counter() - start

    print()
    # A part of the suite must not replace the table of the whole.
    table_folder = folder / "+".join(seconds)[:_LONGEST_NAME] if options.names else folder
    write_claims(claims, table_folder)
    if write_page:
        write_page(study, claims, table_folder)
    each = ", ".join(f"{name} {taken:.0f} s" for name, taken in seconds.items())
    took = f"{sum(seconds.values()):.0f} s, with {sum(os.times()[:4]):.0f} s of CPU time"
    print(f"Took {took}: {each}. The figures are in {folder}.")
    if options.quick:
        print("These sizes are too small for the verdicts to mean anything.")
    if crashed:
        print(f"Crashed: {', '.join(crashed)}", file=sys.stderr)
    return 1 if crashed else 0
