"""`anticipate analyze`"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from typer import Argument, Option, echo

from anticipate_cli.errors import InputError
from anticipate_cli.files import OUTPUTS, file_name

if TYPE_CHECKING:
    from anticipate_cli.analysis.report import Report

CORRIDOR_SWEEPS = ("fundamental-diagram-one-way", "fundamental-diagram-two-way")
CORNERS = "X0,Y0,X1,Y1"


class Files(NamedTuple):
    table: Path
    details: Path
    figure: Path

    def of_table(self, name: str) -> Path:
        """For one of a report's further tables."""
        return self.table.with_name(f"{self.table.stem}-{name}.csv")


def _option(metavar: str, purpose: str) -> Any:
    return Option(metavar=metavar, help=purpose)


def analyze(
    analysis: Annotated[str, Argument(metavar="ANALYSIS", help="One of those above.")],
    runs: Annotated[
        list[Path] | None, Argument(metavar="[RUNS]...", help="Result files, sweep folders or recordings.")
    ] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The figure or the CSV; the other files go beside it. Default: outputs/NAME-ANALYSIS.png.",
        ),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the table as JSON.")] = False,
    start: Annotated[float | None, _option("T", "Measure from this second on.")] = None,
    end: Annotated[float | None, _option("T", "Measure up to this second.")] = None,
    area: Annotated[
        list[str] | None, _option(CORNERS, "Measure in this rectangle; steady-flow takes several.")
    ] = None,
    line: Annotated[
        list[str] | None, _option(f"{CORNERS}|NAME", "A counting line, door or flight; flow takes several.")
    ] = None,
    level: Annotated[str | None, _option("NAME", "Only this level, flight or lift of a building.")] = None,
    divide: Annotated[float | None, _option("M", "For route-choice: where the routes part.")] = None,
    cell: Annotated[float | None, _option("M", "For maps and level-of-service: the size of a cell.")] = None,
    scale: Annotated[
        str | None,
        _option("walkway|stairs|queue", "For level-of-service: Fruin's limits. Default: by the floor."),
    ] = None,
    density_limit: Annotated[float | None, _option("N", "For congestion: people per m2. Default: 4.")] = None,
    speed_limit: Annotated[float | None, _option("M/S", "For congestion. Default: 0.5; 0 for none.")] = None,
    trim: Annotated[float | None, _option("M", "For travel: the ends that are not timed.")] = None,
    lane_width: Annotated[float | None, _option("M", "For lanes: the width of a strip.")] = None,
    unit: Annotated[str | None, _option("m|cm|mm", "For recordings that do not say: their unit.")] = None,
    fps: Annotated[float | None, _option("N", "For recordings that do not say: frames a second.")] = None,
    floor: Annotated[
        str | None, _option("FILE", "For recordings: a scenario or run with their floor.")
    ] = None,
) -> None:
    """Measure runs or recordings: a table, CSV files and a figure.

    Runs that differ only in their seed are averaged, with standard errors.

    \b
    Analyses:
      summary              arrivals, stuck people, overlaps, wall crossings
      travel               each person's time, detour and side of passing
      speeds               the distribution of speeds in each group
      flow                 counts and flow at a line
      steady-flow          flow at a line, with density, speed and use of walls in an area
      single-file          speed along one track, and how much it varies
      encounters           how closely people pass, and how companions walk
      evacuation           the time to clear with its 95th centile, by exit, group and level
      rooms                each room's area and load, when it is empty, and its longest walk
      openings             the width and flow of each door, neck, stair and exit, beside the design flow
      queues               how many wait at each door, server and lift, and how long
      congestion           where and when it jams, and the time that it costs
      level-of-service     the share of time at each of Fruin's levels, with a map
      maps                 density and speed over the floor
      fundamental-diagram  speed against density; without RUNS it simulates them
      lanes                how far counterflow has sorted itself
      route-choice         the split around a pillar, against the crowd's size
      pair-distribution    g(r) between walkers and a standing crowd
      time-to-collision    g(tau): how early people get off a collision course
      rmsd                 how far plans fluctuate
      modes                how slowly they relax
      dressed-peclet       the uncertainty of plans in a crowd

    \b
    Examples:
      anticipate analyze summary outputs/antipodal.h5
      anticipate analyze fundamental-diagram
      anticipate analyze flow corridor.txt --unit cm --fps 16 --line 0,0,1.8,0
    """
    from anticipate_cli.analysis import catalog

    given: dict[str, Any] = {
        "start": start,
        "end": end,
        "area": area or None,
        "line": line or None,
        "level": level,
        "divide": divide,
        "cell": cell,
    }
    given |= {"trim": trim, "lane_width": lane_width, "unit": unit, "fps": fps, "floor": floor}
    given |= {"scale": scale, "density_limit": density_limit, "speed_limit": speed_limit}
    analysis, options = catalog.checked_request(analysis, given)
    files = _files(analysis, runs or [], output, level)
    if not runs and analysis == "fundamental-diagram":
        runs = _corridor_runs()
    report = catalog.analyze(analysis, runs or [], **options)
    more = {name: files.of_table(name) for name, table in report.more.items() if len(table)}
    _refuse_overwriting(more.values(), runs or [])
    # The numbers come first, so that a folder that cannot be written does not lose them.
    echo(_json(report, files, more) if as_json else report)
    _write(report, files, more)
    tables = ", ".join(map(str, [files.table, files.details, *more.values()]))
    echo(f"Wrote {tables} and {files.figure}", err=True)


def _files(analysis: str, runs: list[Path], output: Path | None, level: str | None) -> Files:
    from anticipate_cli.plotting.style import PICTURE_SUFFIXES, checked_suffix

    analysis += "" if level is None else f"-{file_name(level)}"
    if output is None and len(runs) == 1:
        name = runs[0].resolve().name if runs[0].is_dir() else runs[0].stem.removesuffix(".txt")
        output = OUTPUTS / f"{file_name(name)}-{analysis}.png"
    output = output or OUTPUTS / f"{analysis}.png"
    is_table = checked_suffix(output, (*PICTURE_SUFFIXES, ".csv")) == ".csv"
    files = Files(
        table=output if is_table else output.with_suffix(".csv"),
        details=output.with_name(f"{output.stem}-details.csv"),
        figure=output.with_suffix(".png") if is_table else output,
    )
    _refuse_overwriting(files, runs)
    return files


def _refuse_overwriting(files: Iterable[Path], runs: list[Path]) -> None:
    for file in files:
        if file.exists() and any(run.exists() and file.samefile(run) for run in runs):
            raise InputError(f"{file} is one of the runs, and would be overwritten; choose another -o")


def _corridor_runs() -> list[Path]:
    from anticipate_cli.sweep.run import run_sweep

    echo(
        f"No runs were named, so the sweeps {' and '.join(CORRIDOR_SWEEPS)} are used. "
        f"The runs that {OUTPUTS}/ lacks are simulated now, which takes a few minutes at most.",
        err=True,
    )
    sweeps = [run_sweep(name) for name in CORRIDOR_SWEEPS]
    if failed := sum(len(sweep.failed) for sweep in sweeps):
        raise OSError(f"{failed} of the corridor runs failed; the same command tries them again")
    return [path for sweep in sweeps for path in sweep.paths]


def _json(report: "Report", files: Files, more: dict[str, Path]) -> str:
    content = {
        "analysis": report.analysis,
        "table": report.table.rows(),
        "more": {name: table.rows() for name, table in report.more.items()},
        "notes": report.notes,
        "measured": [{"label": source.label, "credit": source.credit} for source in report.measured],
        "files": {kind: str(path) for kind, path in (files._asdict() | more).items()},
    }
    return json.dumps(content, indent=2, allow_nan=False)


def _write(report: "Report", files: Files, more: dict[str, Path]) -> None:
    from anticipate_cli.plotting.charts import plot_report
    from anticipate_cli.plotting.style import save_figure
    from anticipate_cli.results.csv_file import write_csv

    further = [(report.more[name], path) for name, path in more.items()]
    for table, path in [(report.table, files.table), (report.details, files.details), *further]:
        write_csv(path, list(table.columns), zip(*table.columns.values(), strict=True))
    save_figure(plot_report(report), files.figure)
