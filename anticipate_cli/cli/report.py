"""`anticipate report`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from anticipate_cli.files import OUTPUTS, file_name


def report(
    runs: Annotated[list[Path], Argument(metavar="RUNS...", help="Result files, or folders of them.")],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Default: outputs/NAME-report.html.")
    ] = None,
    title: Annotated[str | None, Option(metavar="TEXT", help="The heading.")] = None,
    notes: Annotated[
        Path | None, Option(metavar="FILE.md", help="Your own basis of design, in Markdown. At most 1 MB.")
    ] = None,
    scale: Annotated[
        str | None, Option(metavar="walkway|stairs|queue", help="Fruin's limits. Default: by the floor.")
    ] = None,
    density_limit: Annotated[
        float | None, Option(metavar="N", help="Congested above so many people per m2. Default: 4.")
    ] = None,
    speed_limit: Annotated[
        float | None, Option(metavar="M/S", help="Congested below this speed; 0 for none. Default: 0.5.")
    ] = None,
) -> None:
    """Write a report for a client: one HTML file that works offline and prints.

    Runs that differ only in their seed form a case. Several cases are compared with the first.
    The folder of `run --without` gives a study of lost exits, with the case that governs.

    \b
    Examples:
      anticipate run hall.yaml --seeds 100
      anticipate run wider.yaml --seeds 100
      anticipate report outputs/hall outputs/wider -o designs.html
      anticipate run office.yaml --without each-exit -o study
      anticipate report study --notes basis.md
    """
    from anticipate_cli.reporting.document import save_report

    name = runs[0].resolve().name if runs[0].is_dir() else runs[0].stem
    output = output or OUTPUTS / f"{file_name(name)}-report.html"
    path = save_report(
        runs,
        output,
        title=title,
        notes=notes,
        scale=scale,
        density_limit=density_limit,
        speed_limit=speed_limit,
    )
    echo(
        f"Wrote {path} ({path.stat().st_size / 1e6:.2f} MB). Open it in a browser, and print it there.",
        err=True,
    )
