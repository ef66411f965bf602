"""`anticipate view`: a run as a replay page."""

from pathlib import Path
from typing import Annotated

import typer


def view(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="A result file.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Default: NAME.html beside the run."),
    ] = None,
) -> None:
    """Write a replay page: one HTML file that works offline.

    \b
    Example:
      anticipate view outputs/antipodal.h5 -o antipodal.html
    """
    from anticipate_cli.plotting.replay.page import save_replay
    from anticipate_cli.results.read import read_run

    path = save_replay(read_run(run), output or run.with_suffix(".html"))
    typer.echo(f"Wrote {path} ({path.stat().st_size / 1e6:.2f} MB). Open it in a browser.", err=True)
