"""`anticipate plot`: a picture or a film of one run."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from anticipate_cli.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from anticipate_cli.results.run import Run


class Kind(StrEnum):
    TRAJECTORIES = "trajectories"
    SNAPSHOT = "snapshot"
    SPACE_TIME = "space-time"
    ANIMATION = "animation"
    CLOUD = "cloud"
    TUBES = "tubes"
    FIELDS = "fields"
    STUCK = "stuck"


MOST_TIMES = {Kind.TRAJECTORIES: 2, Kind.ANIMATION: 2, Kind.SPACE_TIME: 1, Kind.CLOUD: 0, Kind.STUCK: 0}
MOST_PANELS = 12


def plot(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="A result file or a recording.")],
    kind: Annotated[
        Kind | None,
        typer.Option(
            case_sensitive=False,
            metavar="KIND",
            help=f"{', '.join(Kind)}. Default: trajectories, or animation for a .gif or .mp4.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A .png, .pdf, .svg or .jpg; a .gif or .mp4. Default: NAME-KIND.png or .gif beside the run.",
        ),
    ] = None,
    time: Annotated[
        list[float] | None,
        typer.Option(
            metavar="T",
            help="Seconds; repeat it for several panels. For trajectories and animation: the end, or "
            "the start and the end.",
        ),
    ] = None,
    level: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="In a building: one level, flight or lift. Default: every storey."),
    ] = None,
    person: Annotated[int | None, typer.Option(metavar="ID", help="For tubes: whose plans.")] = None,
    speed: Annotated[
        float | None, typer.Option(metavar="FACTOR", help="For animation: times real time.")
    ] = None,
    plans: Annotated[bool, typer.Option(help="For snapshot and animation: draw the plans.")] = True,
    beside: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="For trajectories: a recording or another run to set beside them."),
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="m|cm|mm", help="For recordings that do not say: their unit.")
    ] = None,
    fps: Annotated[
        float | None, typer.Option(metavar="N", help="For recordings that do not say: frames a second.")
    ] = None,
) -> None:
    """Draw a run, as a picture or a film.

    \b
    Examples:
      anticipate plot outputs/antipodal.h5
      anticipate plot outputs/corridor-bi.h5 --kind snapshot --time 0 --time 11 --time 40
      anticipate plot outputs/antipodal.h5 -o antipodal.gif
      anticipate plot outputs/door.h5 --beside door.txt --unit cm --fps 16
    """
    from anticipate_cli import read
    from anticipate_cli.files import file_name
    from anticipate_cli.plotting.animation import FILM_SUFFIXES, save_animation
    from anticipate_cli.plotting.style import PICTURE_SUFFIXES, checked_suffix, save_figure

    if kind is None:
        kind = Kind.ANIMATION if output and output.suffix.lower() in FILM_SUFFIXES else Kind.TRAJECTORIES
    times = time or []
    _refuse_unused(kind, times, person, speed, plans, beside)
    suffixes = FILM_SUFFIXES if kind is Kind.ANIMATION else PICTURE_SUFFIXES
    parts = [run.stem, "comparison" if beside else kind, *([] if level is None else [file_name(level)])]
    output = output or run.parent / f"{'-'.join(parts)}{suffixes[0]}"
    checked_suffix(output, suffixes)
    shown = read(run, unit=unit, fps=fps)
    if beside:
        from anticipate_cli.plotting.comparison import plot_comparison

        save_figure(plot_comparison(shown, read(beside, unit=unit, fps=fps), *_window(times), level), output)
    elif kind is Kind.ANIMATION:
        save_animation(shown, output, *_window(times), speed=speed, plans=plans, level=level)
    else:
        save_figure(_figure(shown, kind, times, person, plans, level), output)
    typer.echo(f"Wrote {output}", err=True)


def _refuse_unused(
    kind: Kind, times: list[float], person: int | None, speed: float | None, plans: bool, beside: Path | None
) -> None:
    most = MOST_TIMES.get(kind, MOST_PANELS)
    if len(times) > most:
        raise InputError(f"--kind {kind} takes {f'at most {most}' if most else 'no'} --time")
    for option, given, kinds in [
        ("--person", person is not None, [Kind.TUBES]),
        ("--speed", speed is not None, [Kind.ANIMATION]),
        ("--beside", beside is not None, [Kind.TRAJECTORIES]),
        ("--no-plans", not plans, [Kind.SNAPSHOT, Kind.ANIMATION]),
    ]:
        if given and kind not in kinds:
            raise InputError(f"{option} goes with --kind {' or '.join(kinds)}, not with {kind}")


def _window(times: list[float]) -> tuple[float | None, float | None]:
    start, end = [None, None, *times][-2:]
    return start, end


def _figure(
    run: "Run", kind: Kind, times: list[float], person: int | None, plans: bool, level: str | None
) -> "Figure":
    from anticipate_cli.plotting import cloud, fields, snapshot, space_time, stuck, trajectories, tubes

    draw = {
        Kind.TRAJECTORIES: lambda: trajectories.plot_trajectories(run, *_window(times), level),
        Kind.SNAPSHOT: lambda: snapshot.plot_snapshot(run, times, plans, level),
        Kind.SPACE_TIME: lambda: space_time.plot_space_time(run, times[0] if times else None, level),
        Kind.CLOUD: lambda: cloud.plot_cloud(run, level),
        Kind.TUBES: lambda: tubes.plot_tubes(run, times, person, level),
        Kind.STUCK: lambda: stuck.plot_stuck(run, level),
        Kind.FIELDS: lambda: fields.plot_fields(run, times, level),
    }
    return draw[kind]()
