"""The sections of an imported scenario that stand in files beside it: each maps names to items."""

import json
import re
from collections.abc import Callable, Iterator

import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.layout import Level, SimulatedBuilding
from anticipate_cli.network.areas import polygons_of

_MILLIMETRE = 0.001
HEADINGS = {
    "levels": "To widen a door, add a shape that reaches well past both faces of its wall.",
    "stairs": "Each flight is the surface between two edges. `part_of` names its stair.",
    "ramps": "Each flight is the surface between two edges. `part_of` names its ramp.",
    "doors": "Each line runs from wall to wall. The comments give the clear widths.",
    "rooms": "A room counts only where it is floor. The comments give that area.",
    "zones": "Stairs that lead to no other level are walked at half speed.",
    "targets": "The exits.",
}
Beside = Callable[[Level, str, Geometry], str]
"""Keeps a shape of a level in a file of a kind, such as "floor", and returns the key that reads it."""


def sections(layout: SimulatedBuilding, beside: Beside) -> dict[str, list[str]]:
    """The lines of each section that has any items, in the order of `HEADINGS`."""
    found: dict[str, list[str]] = {section: [] for section in HEADINGS}
    has_levels = bool(layout.levels[1:])
    for level in layout.levels:
        on = f"level: {quoted(level.storey.name)}, " * has_levels
        found["levels"] += [_level(level, layout, beside)] if has_levels else []
        for door in level.doors:
            ids = "".join(f", {one.global_id}" for one in door.stated)
            line = _corners(door.opening.line.coords)
            found["doors"].append(f"{quoted(door.name)}: {{{on}line: {line}}}  # {door.width:.2f} m{ids}")
        for room in level.rooms:
            use = f"use: {quoted(room.use)}, " * bool(room.use)
            remark = f"{(room.outline & level.floor).area:.1f} m2" + f", {room.global_id}" * bool(
                room.global_id
            )
            found["rooms"].append(f"{quoted(room.name)}: {{{on}{use}{_shape(room.outline)}}}  # {remark}")
        if not level.stairs.is_empty:
            name = f"steps-{len(found['zones']) + 1}" if has_levels else "stairs"
            found["zones"].append(
                f"{name}: {{{on}{beside(level, 'stairs', level.stairs)}, speed_factor: 0.5}}"
            )
        for name, area in level.exits.items():
            corners = _corners(area.simplify(0.005).exterior.coords[:-1])
            found["targets"].append(f"{quoted(name)}: {{{on}polygon: {corners}, exit: true}}")
    for kind in ("stairs", "ramps"):
        found[kind] += _flights(layout, kind)
    return {section: lines for section, lines in found.items() if lines}


def quoted(name: str) -> str:
    """A name for YAML: in quotes, unless it cannot be taken for a number, a date or a word such as `no`."""
    is_plain = re.fullmatch(r"[^\W\d][\w.-]{5,}", name)
    return name if is_plain else json.dumps(name, ensure_ascii=False)


def _level(level: Level, layout: SimulatedBuilding, beside: Beside) -> str:
    name = level.storey.name
    # The floor reaches a little under each flight, so that rounding cannot part them.
    ends = [f.ends[f.levels.index(name)] for f in layout.flights.values() if name in f.levels]
    floor = planar.united([level.floor, *(end.strip(-0.01, 0.01) for end in ends)])
    if level.storey.is_landing and floor.geom_type == "Polygon" and not floor.interiors:
        shape = f"polygon: {_corners(planar.opened(floor, 0.03).simplify(0.004).exterior.coords[:-1])}"
    else:
        shape = beside(level, "floor", floor)
    return f"{quoted(name)}: {{elevation: {round(level.storey.elevation, 3) + 0.0}, walkable: [{{{shape}}}]}}"


def _flights(layout: SimulatedBuilding, kind: str) -> Iterator[str]:
    for name, flight in layout.flights.items():
        if flight.kind == kind:
            yield f"{quoted(name)}:"
            yield f"  part_of: {quoted(flight.part_of)}"
            for key, level, edge in zip(
                ("from", "to"), flight.levels, (flight.foot, flight.head), strict=True
            ):
                yield f"  {key}: {{level: {quoted(level)}, edge: {(edge + 0.0).tolist()}}}"


def _shape(area: Geometry) -> str:
    area = polygons_of(shapely.set_precision(area.simplify(2 * _MILLIMETRE), _MILLIMETRE))
    if area.geom_type == "Polygon" and not area.interiors:
        return f"polygon: {_corners(area.exterior.coords[:-1])}"
    return f'wkt: "{shapely.to_wkt(area, 3)}"'


def _corners(points: list[tuple[float, float]]) -> str:
    return json.dumps([[round(x, 3) + 0.0, round(y, 3) + 0.0] for x, y in points])
