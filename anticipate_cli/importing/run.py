"""The course of one import."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from anticipate_cli.errors import InputError
from anticipate_cli.files import remove_leftovers, replacing, scratch_folder
from anticipate_cli.importing.checking import checked_layout
from anticipate_cli.importing.layout import SimulatedBuilding
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.picture import import_picture
from anticipate_cli.importing.plan_file import read_building
from anticipate_cli.importing.scenario_files import picture_beside, scenario_files
from anticipate_cli.plotting.style import checked_suffix, save_figure


@np.errstate(all="ignore")  # GEOS divides by zero on harmless slivers, and NumPy would warn of it
def import_plans(
    plans: list[Path], scenario: Path, options: Options, command: str, *, force: bool
) -> list[str]:
    """Write a scenario, the files that it reads, and a picture of it.

    Args:
        plans: One IFC model, or a drawing, image or WKT file for each storey.
        scenario: The YAML file to write. The other files are named after it.
        options: What overrides the guesses.
        command: The command line, for the scenario's first comment.
        force: Whether files of an earlier import are replaced. A plan never is.

    Returns:
        Lines for the user: each guess and doubt, what was left out, and what was written.
    """
    checked_suffix(scenario, (".yaml", ".yml"))
    picture = picture_beside(scenario)
    _refuse_to_overwrite({scenario: None}, plans, force=force)
    layout, fault = checked_layout(read_building(plans, options), options)
    files = scenario_files(layout, scenario, command)
    with scratch_folder(f"draw {picture}") as folder:
        contents = {picture: save_figure(import_picture(layout), folder / "import.png").read_bytes()}
    contents |= {path: text.encode() for path, text in files.items()}
    _refuse_to_overwrite(contents, plans, force=force)
    _write(contents)
    written = f"{scenario}, {picture} and {len(files) - 1} files beside them"
    if fault:
        raise InputError(
            "\n  ".join([f"wrote {written}, but it cannot run as it is: {fault}", *layout.notes])
        )
    return [*layout.notes, *_summary(layout), f"Wrote {written}."]


def _write(contents: dict[Path, bytes]) -> None:
    """All are written before any takes its place, so that a full disk leaves an earlier import whole."""
    remove_leftovers(*contents)
    with ExitStack() as stack:
        for path, content in reversed(contents.items()):
            stack.enter_context(replacing(path)).write_bytes(content)


def _refuse_to_overwrite(contents: Mapping[Path, bytes | None], plans: list[Path], *, force: bool) -> None:
    """A file that already holds its content is no loss: an import that was stopped leaves such files."""
    for path in filter(os.path.lexists, contents):
        if any(path.exists() and plan.exists() and path.samefile(plan) for plan in plans):
            raise InputError(f"{path} is the plan itself; choose another name with -o")
        if not force and not _holds(path, contents[path]):
            raise InputError(
                f"{path} already exists; choose another name with -o, or replace it with --force"
            )


def _holds(path: Path, content: bytes | None) -> bool:
    if content is None or not path.is_file() or path.stat().st_size != len(content):
        return False
    return path.read_bytes() == content


def _summary(layout: SimulatedBuilding) -> list[str]:
    lines = []
    for level in layout.storeys:
        left, bottom, right, top = level.floor.bounds
        spaces = f" (the model's own spaces have {area:,.1f} m2)" if (area := level.storey.space_area) else ""
        counts = f"Rooms: {len(level.rooms)}. Doors: {len(level.doors)}. Exits: {len(level.exits)}."
        size = f"{level.floor.area:,.1f} m2{spaces} within {right - left:,.1f} x {top - bottom:,.1f} m"
        where = f" of {level.storey.name}, at {level.storey.elevation:g} m" if layout.levels[1:] else ""
        lines.append(f"Floor{where}: {size}. {counts}")
    if layout.levels[1:]:
        landings = len(layout.levels) - len(layout.storeys)
        stairs = "; ".join(dict.fromkeys(flight.part_of for flight in layout.flights.values()))
        lines.append(f"Stairs: {stairs or 'none'}. Flights: {len(layout.flights)}. Landings: {landings}.")
    lines[-1] += " Override: --exit X,Y for each exit, --crop X0,Y0,X1,Y1"
    lines[-1] += ", --storey NAME for each storey to keep" if layout.levels[1:] else ""
    return lines
