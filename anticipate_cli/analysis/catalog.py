"""Every analysis by its name."""

import difflib
import inspect
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from anticipate_cli.analysis.cases import Runs, Source
from anticipate_cli.analysis.options import checked, flag
from anticipate_cli.analysis.report import Report
from anticipate_cli.analysis.reports import (
    chains,
    clearing,
    corridors,
    crowding,
    crowds,
    egress,
    jams,
    people,
    queueing,
    streams,
    study,
)
from anticipate_cli.errors import InputError

ANALYSES: dict[str, Callable[..., Report]] = {
    "summary": people.summary,
    "travel": people.travel,
    "speeds": people.speeds,
    "flow": egress.flow,
    "steady-flow": streams.steady_flow,
    "single-file": streams.single_file,
    "encounters": streams.encounters,
    "evacuation": clearing.evacuation,
    "rooms": study.rooms,
    "openings": study.openings,
    "queues": queueing.waiting,
    "congestion": jams.congestion,
    "level-of-service": crowding.level_of_service,
    "maps": crowds.maps,
    "fundamental-diagram": corridors.fundamental_diagram,
    "lanes": corridors.lanes,
    "route-choice": corridors.route_choice,
    "pair-distribution": crowds.pair_distribution,
    "time-to-collision": crowds.time_to_collision,
    "rmsd": chains.rmsd,
    "modes": chains.modes,
    "dressed-peclet": chains.dressed_peclet,
}
"""The keyword arguments of each function are the options of its analysis."""
READING_OPTIONS = ("unit", "fps", "floor")
COMMON_OPTIONS = (*READING_OPTIONS, "level")
SEVERAL_AREAS = ("steady-flow",)


def analyze(analysis: str, runs: Source | Iterable[Source], **options: Any) -> Report:
    """Analyse results, sweep folders, recordings or `Run`s. Nothing is written.

    Args:
        analysis: A name in `ANALYSES`.
        runs: One source or several.
        **options: Those of the command line, in metres and seconds: `area=(0, -2, 1.8, 2)`, `start=50`,
            `unit="cm"`. `floor`, for recordings, also takes a run, a loaded scenario or a Shapely area.
            `level` names one level, flight or lift of a building, and `line` may name a door or a flight.

    Returns:
        The table, with standard errors over seeds, and the details behind it.
    """
    name, options = checked_request(analysis, options)
    found = Runs(runs, *(options.pop(option, None) for option in COMMON_OPTIONS))
    report = ANALYSES[name](found, **options)
    notes = (*found.notes, *found.missing_frames.notes(report.from_frames), *report.notes)
    return replace(report, analysis=name, keys=report.keys or found.keys, notes=notes)


def checked_request(analysis: str, options: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """The analysis's proper name, and those options that are given, as numbers."""
    name = str(analysis).lower().replace("_", "-")
    if name not in ANALYSES:
        close = difflib.get_close_matches(name, ANALYSES, 1)
        hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(ANALYSES)}"
        raise InputError(f"there is no analysis {analysis!r}; {hint}")
    given = {option: value for option, value in options.items() if value is not None}
    allowed = [*list(inspect.signature(ANALYSES[name]).parameters)[1:], *COMMON_OPTIONS]
    if unused := [option for option in given if option not in allowed]:
        raise InputError(f"{name} takes no {flag(unused[0])}, only {', '.join(map(flag, allowed))}")
    return name, checked(given, several_areas=name in SEVERAL_AREAS)
