"""`anticipate run`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, echo

from anticipate_cli.cli import terms
from anticipate_cli.cli.sweep import Quiet, Scheduler, Workers, exit_unless_done
from anticipate_cli.cli.without import Without, load_without
from anticipate_cli.errors import InputError


def run(
    scenario: Annotated[str, Argument(metavar="SCENARIO", help="A YAML file, or a bundled name.")],
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The result, or a folder for many. Default: outputs/NAME.h5, or outputs/NAME/.",
        ),
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="Replace the scenario's seed.")] = None,
    assignments: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Replace one value; list items go by index. Repeatable."),
    ] = None,
    without: Without = None,
    threads: Annotated[
        int | None, Option(min=1, metavar="N", help="The result does not depend on it. Default: every core.")
    ] = None,
    force: Annotated[
        bool, Option("--force", help="Replace an earlier result instead of keeping it as NAME.1.h5.")
    ] = False,
    resume: Annotated[bool, Option("--resume", help="Go on with a run that was stopped.")] = False,
    strict: Annotated[
        bool, Option("--strict", help="Exit with 1 if anyone with a place to reach has not reached it.")
    ] = False,
    seeds: Annotated[int | None, Option(min=1, metavar="N", help="Run seeds 0 to N - 1, as a sweep.")] = None,
    until_settled: Annotated[
        str | None,
        Option(
            metavar="S|P%", help="Add seeds until the clearing time's 95th centile is known this closely."
        ),
    ] = None,
    most_seeds: Annotated[
        int | None, Option(min=1, metavar="N", help="Where --until-settled gives up. Default: 500.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    quiet: Quiet = False,
    term_files: terms.Terms = None,
) -> None:
    """Simulate a scenario into an HDF5 file, or on many seeds into a folder.

    \b
    Examples:
      anticipate run antipodal
      anticipate run station.yaml --seed 3 --set model.T_ant=6 --set agents.0.count=40
      anticipate run station.yaml --resume
      anticipate run station.yaml --seeds 100 --until-settled 3% -o outputs/station
      anticipate run office-tower --without each-stair
    """
    from anticipate_cli.runner import run_scenario
    from anticipate_cli.scenario.load import parse_settings

    settings = parse_settings(assignments or [])
    _needs("--seeds", seeds, {"--until-settled": until_settled})
    _needs("--until-settled", until_settled, {"--most-seeds": most_seeds})
    terms.load(term_files)
    loaded, each = load_without(scenario, settings, seed, without or [])
    many = "--seeds" if seeds else f"--without {each[0]}" if each else None
    _needs("--seeds, each-exit or each-stair", many, {"--workers": workers, "--scheduler": scheduler})
    if many is None:
        summary = run_scenario(loaded, output, threads=threads, force=force, resume=resume, quiet=quiet)
        if strict and not summary.verdict.all_arrived:
            missing = f"{summary.travellers - summary.arrived} of {summary.travellers}"
            echo(f"Error: {missing} did not reach their place in {summary.path}", err=True)
            raise Exit(1)
        return

    from anticipate_cli.sweep.lost_exits import run_lost_exits
    from anticipate_cli.sweep.run import Execution
    from anticipate_cli.sweep.seeds import Tolerance, run_seeds

    if seeds and (seed is not None or "seed" in map(str.casefold, settings)):
        raise InputError("--seeds runs seeds 0 to N - 1, so it cannot go with a seed of your own")
    if output and not output.is_dir() and (output.exists() or output.suffix.lower() in (".h5", ".hdf5")):
        raise InputError(f"with {many}, -o names a folder, not a file such as {output}")
    # Each run of a sweep has one thread, so a limit on threads is a limit on workers.
    execution = Execution(workers or threads, scheduler, quiet)
    if force:
        execution.say(f"Note: --force does nothing with {many}: finished runs are kept.")
    if each:
        if until_settled is not None:
            raise InputError(f"--until-settled is for one case, so it cannot go with --without {each[0]}")
        exit_unless_done(run_lost_exits(loaded, each, seeds, output, execution), strict)
        return
    tolerance = None if until_settled is None else Tolerance.parse(until_settled)
    found = run_seeds(loaded, seeds or 1, output, execution, tolerance, most_seeds)
    if not (found.settled or found.sweep.failed):
        why = "" if found.centile else ", since nobody has a place to reach"
        runs = f"{len(found.sweep.paths)} runs{why}"
        echo(f"Error: the 95th centile has not settled to within {until_settled} in {runs}", err=True)
    exit_unless_done(found.sweep, strict)
    if not found.settled:
        raise Exit(1)


def _needs(option: str, value: object, dependents: dict[str, object]) -> None:
    for dependent, given in dependents.items():
        if given is not None and value is None:
            raise InputError(f"{dependent} goes only with {option}")
