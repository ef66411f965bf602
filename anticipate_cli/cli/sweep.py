"""`anticipate sweep`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option


def sweep(
    source: Annotated[str, Argument(metavar="SWEEP", help="A sweep's YAML file, or a bundled sweep's name.")],
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FOLDER", help="Where the runs go. Default: outputs/NAME/."),
    ] = None,
    workers: Annotated[
        int | None, Option(min=1, metavar="N", help="Runs at a time. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead of here.")
    ] = None,
    quiet: Annotated[bool, Option("--quiet", "-q", help="Print nothing but errors.")] = False,
) -> None:
    """Run parameters x seeds into a folder.

    Running it again skips the runs that are finished.

    \b
    Examples:
      anticipate sweep horizons.yaml --workers 4
      anticipate sweep horizons.yaml --scheduler tcp://127.0.0.1:8786
    """
    from anticipate_cli.sweep.run import run_sweep

    if run_sweep(source, workers=workers, scheduler=scheduler, folder=output, quiet=quiet).failed:
        raise Exit(1)
