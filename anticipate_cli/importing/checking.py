"""Trying a layout's scenario, and leaving out what its checks refuse."""

import re
from collections.abc import Container
from dataclasses import replace

from anticipate_cli.errors import InputError
from anticipate_cli.files import scratch_folder
from anticipate_cli.importing.building import Building, Flight
from anticipate_cli.importing.layout import SimulatedBuilding, lay_out
from anticipate_cli.importing.naming import with_rooms_and_names
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.scenario_files import scenario_files
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.load import load_scenario

_MOST_TRIES = 5
"""At leaving out one flight, door or room. After that, all of its kind are left out."""


def checked_layout(building: Building, options: Options) -> tuple[SimulatedBuilding, str | None]:
    """A layout without the flights, doors and rooms that the checks refuse, and any fault that is left."""
    refused: list[Flight] = []
    notes: list[str] = []
    while True:
        layout, fault = accepted(with_rooms_and_names(lay_out(building, options, refused), building))
        if not fault or not layout.flights or len(notes) > _MOST_TRIES:
            return replace(layout, notes=layout.notes + notes), fault
        named = [flight for name, flight in layout.flights.items() if _mentions(fault, name)]
        refused += named[:1] if named and len(notes) < _MOST_TRIES else layout.flights.values()
        notes.append(f"Doubt: stairs are left out, since the scenario was refused with them: {fault}")


def accepted(layout: SimulatedBuilding) -> tuple[SimulatedBuilding, str | None]:
    """The layout without the doors and rooms that the checks refuse, and any fault of something else."""
    tries = {"doors": 0, "rooms": 0}
    while fault := _fault_of(layout):
        kind = "doors" if fault.startswith("doors") else "rooms"
        names = [one.name for level in layout.levels for one in getattr(level, kind)]
        named = [name for name in names if _mentions(fault, name)]
        if not names or not (fault.startswith(kind) or (named and fault.startswith("agents"))):
            break
        tries[kind] += 1
        names = named[:1] if named and tries[kind] <= _MOST_TRIES else names
        note = f"Left out, as the scenario was refused with them ({fault}): the {kind} {'; '.join(names)}."
        layout = replace(_without(layout, kind, set(names)), notes=[*layout.notes, note])
    return layout, fault


def _without(layout: SimulatedBuilding, kind: str, names: Container[str]) -> SimulatedBuilding:
    levels = [
        replace(level, doors=tuple(door for door in level.doors if door.name not in names))
        if kind == "doors"
        else replace(level, rooms=tuple(room for room in level.rooms if room.name not in names))
        for level in layout.levels
    ]
    return replace(layout, levels=levels)


def _mentions(fault: str, name: str) -> bool:
    """As a part of its key, or in quotes."""
    return (
        bool(re.match(rf"\w+\.{re.escape(shortened(name))}(\.[a-z_.\d]+)?: ", fault)) or repr(name) in fault
    )


def _fault_of(layout: SimulatedBuilding) -> str | None:
    with scratch_folder("check the scenario") as folder:
        scenario = folder / "scenario.yaml"
        for path, text in scenario_files(layout, scenario, "").items():
            path.write_text(text, encoding="utf-8")
        try:
            build_scene(load_scenario(scenario))
        except InputError as error:
            return re.sub(r"^.*?scenario(-\w+)?\.yaml(, line \d+)?: ", "", str(error))
    return None
