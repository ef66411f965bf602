"""`anticipate init`"""

import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, echo

from anticipate_cli.errors import InputError
from anticipate_cli.files import writing


def init(
    path: Annotated[Path, Argument(metavar="[FILE]", help="It must not exist yet.")] = Path("scenario.yaml"),
) -> None:
    """Write a commented scenario to start from.

    \b
    Example:
      anticipate init station.yaml
    """
    from anticipate_cli.scenario.bundled import starter_text

    with writing(path):
        if path.is_dir():
            path /= "scenario.yaml"
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            raise InputError(f"{path} already exists; give another name: anticipate init FILE") from None
        try:
            path.write_text(starter_text(), encoding="utf-8")
        except BaseException:
            path.unlink()
            raise
    echo(f"Wrote {path}. Edit it, then: anticipate run {shlex.quote(str(path))}", err=True)
