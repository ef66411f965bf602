"""The rooms that a scenario names, cut to its floor."""

from dataclasses import replace

import numpy as np
import shapely

from anticipate_cli.network.areas import polygons_of
from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.network.named_rooms import NamedRoom
from anticipate_cli.scenario.faults import Fault, Mark, Note, at, naming_level, some_of
from anticipate_cli.scenario.geometry.shapes import read_shape
from anticipate_cli.scenario.language.scenario import Scenario

_NOTED_OVERLAP = 0.1
"""m2. Rooms that overlap by less only share a wall that is drawn loosely."""


def read_rooms(scenario: Scenario, layout: BuiltGeometry, notes: list[Note]) -> tuple[NamedRoom, ...]:
    """The rooms in their order. Where two overlap, the smaller keeps the overlap, and `notes` says so."""
    rooms = []
    for name, written in (scenario.rooms or {}).items():
        with at("rooms", name, "level"):
            level = scenario.level_number(written.level)
        with at("rooms", name), naming_level(layout, level):
            shape = polygons_of(read_shape(written, scenario.folder).intersection(layout.floors[level].area))
            if shape.is_empty:
                raise Fault("lies outside the walkable area")
        rooms.append(NamedRoom(name, level, shape, written.use or ""))
    return _without_overlaps(rooms, notes)


def _without_overlaps(rooms: list[NamedRoom], notes: list[Note]) -> tuple[NamedRoom, ...]:
    shapes, levels = np.array([room.shape for room in rooms], object), [room.level for room in rooms]
    rank = np.argsort(np.argsort(shapely.area(shapes), kind="stable"))
    pairs, marks = [], []
    for larger, smaller in shapely.STRtree(shapes).query(shapes, "intersects").T.tolist():
        if levels[larger] != levels[smaller] or rank[larger] <= rank[smaller]:
            continue
        room, name = rooms[larger], rooms[smaller].name
        if (overlap := polygons_of(room.shape.intersection(shapes[smaller]))).is_empty:
            continue
        rooms[larger] = replace(room, shape=polygons_of(room.shape.difference(shapes[smaller])))
        if rooms[larger].shape.is_empty:
            message = f"has no floor of its own: other rooms, such as {name!r}, cover all of it"
            raise Fault(message, "rooms", room.name, marks=[Mark(room.shape, "covered room", room.level)])
        if overlap.area >= _NOTED_OVERLAP:
            pairs.append(f"{name!r} and {room.name!r}")
            marks.append(Mark(overlap, "in two rooms", room.level))
    if pairs:
        notes.append(Note(f"Rooms overlap: {some_of(pairs)}. The smaller of two has the overlap.", marks))
    return tuple(rooms)
