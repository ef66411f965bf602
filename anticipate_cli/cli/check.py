"""`anticipate check`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from anticipate_cli.cli import terms
from anticipate_cli.cli.without import Without, load_without


def check(
    scenario: Annotated[str, Argument(metavar="SCENARIO", help="A YAML file, or a bundled name.")],
    picture: Annotated[
        Path | None, Option("--plot", metavar="FILE", help="Draw the set-up, as .png, .pdf or .svg.")
    ] = None,
    level: Annotated[
        str | None,
        Option(metavar="NAME", help="With --plot: one level of a building. Default: every storey."),
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="Replace the scenario's seed.")] = None,
    assignments: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Replace one value; list items go by index. Repeatable."),
    ] = None,
    without: Without = None,
    term_files: terms.Terms = None,
) -> None:
    """Validate a scenario and estimate its memory. Simulates nothing.

    A scenario that is refused is drawn too, with the fault marked.

    \b
    Examples:
      anticipate check station.yaml --plot station.png
      anticipate check corridor-uni --set agents.0.density=3
    """
    from anticipate_cli.errors import InputError
    from anticipate_cli.scenario.build import SceneBuilder
    from anticipate_cli.scenario.checks.overview import overview
    from anticipate_cli.scenario.load import parse_settings

    if level is not None and not picture:
        raise InputError("--level goes with --plot")
    terms.load(term_files)
    loaded, each = load_without(scenario, parse_settings(assignments or []), seed, without or [])
    if each:
        raise InputError(f"--without {each[0]} is for `run`; `check` takes one case, so name what is lost")
    if picture:
        from anticipate_cli.plotting.scene import plot_scene
        from anticipate_cli.plotting.style import checked_suffix

        checked_suffix(picture)
        if picture.exists() and any(picture.samefile(path) for path in loaded.input_files()):
            raise InputError(f"{picture} is the scenario's own floor plan; choose another file for --plot")
    builder = SceneBuilder(loaded)
    try:
        scene = builder.build()
    except InputError as refusal:
        if picture and (so_far := builder.refused()):
            try:
                echo(
                    f"Wrote {plot_scene(so_far[0], picture, so_far[1], refused=True, level=level)}", err=True
                )
            except InputError as error:
                raise InputError(f"{refusal}\nThere is no picture either: {error}") from None
        raise
    if picture:
        picture = plot_scene(
            scene, picture, [mark for note in builder.notes for mark in note.marks], level=level
        )
    echo(overview(loaded, scene, [note.text for note in builder.notes], builder.memory))
    if picture:
        echo(f"Wrote {picture}", err=True)
