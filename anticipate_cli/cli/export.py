"""`anticipate export`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from anticipate_cli.errors import InputError


class Format(StrEnum):
    csv = "csv"
    txt = "txt"


def export(
    source: Annotated[Path, Argument(metavar="RUN", help="A result file.")],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Default: beside RUN, as .csv or .txt.")
    ] = None,
    chosen: Annotated[
        Format | None,
        Option("--format", case_sensitive=False, help="txt is for PedPy. Default: by FILE's ending, or csv."),
    ] = None,
) -> None:
    """Write a run's trajectories as CSV or PedPy text.

    \b
    Examples:
      anticipate export outputs/antipodal.h5
      anticipate export outputs/antipodal.h5 -o antipodal.txt
    """
    from anticipate_cli.results.export import export_csv, export_text
    from anticipate_cli.results.read import locate, read_run

    source = locate(source)
    run = read_run(source)
    chosen = chosen or (_format_of(output) if output else Format.csv)
    output = output or source.with_suffix(f".{chosen}")
    if output.exists() and output.samefile(source):
        raise InputError(f"{output} is the result itself; choose another file with -o")
    (export_csv if chosen is Format.csv else export_text)(run, output)
    echo(f"Wrote {output}" + ("" if run.complete else " from an unfinished run"), err=True)


def _format_of(output: Path) -> Format:
    try:
        return Format(output.suffix.lower().removeprefix("."))
    except ValueError:
        raise InputError(
            f"cannot tell the format of {output}: end it in .csv or .txt, or give --format"
        ) from None
