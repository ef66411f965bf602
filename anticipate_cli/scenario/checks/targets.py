"""Checks of a target's place: on the floor, with room for its queue, and beyond any door before it."""

import shapely

from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.scenario.faults import Fault, Mark, Note, coordinates
from anticipate_cli.scenario.people.stages import described
from anticipate_cli.scene import Door, Target

_FLOOR_TOLERANCE = 1e-3
"""A target within so many metres of the floor is on it."""
_FARTHEST_HEAD = 3.0
"""Metres from its servers, beyond which the head of a queue is suspected of being its tail."""


def check_target(target: Target, layout: BuiltGeometry) -> list[Note]:
    """Refuse a target or a queue that is off its floor. Returns the notes on one that is on it."""
    if target.shape is None:
        return []
    area, level = layout.floors[target.level].area, target.level
    if not shapely.dwithin(area, target.shape, _FLOOR_TOLERANCE):
        message = (
            f"{described(target)}{layout.where(level)} is outside the walkable area, or inside an obstacle"
        )
        if layout.joints:
            message += ", a flight or a lift"
        raise Fault(message, marks=[Mark(target.shape, "target off the floor", level)])
    notes = [_note_on_exit(target, door) for door in layout.doors if _is_bypassed(door, target)]
    if target.queue is not None:
        if not (off := target.queue.difference(area.buffer(_FLOOR_TOLERANCE))).is_empty:
            place = coordinates(shapely.get_coordinates(off)[0]) + layout.where(level)
            raise Fault(
                f"leaves the floor at {place}", "queue", marks=[Mark(off, "queue off the floor", level)]
            )
        head, tail = shapely.distance(target.shape, shapely.get_point(target.queue, [0, -1]))
        if head > max(tail, _FARTHEST_HEAD):
            text = (
                f"The queue of {target.name!r} begins {head:.1f} m from it and ends {tail:.1f} m from it. "
                "The first point of `queue` is its head."
            )
            notes.append(Note(text, [Mark(target.queue, "queue that may be reversed", level)]))
    return notes


def _is_bypassed(door: Door, target: Target) -> bool:
    """Whether people leave by an exit before they come to the line of a door in it."""
    if not target.exit or door.level != target.level:
        return False
    return bool(shapely.contains_properly(target.shape, shapely.LineString(door.line).centroid))


def _note_on_exit(target: Target, door: Door) -> Note:
    text = (
        f"Door {door.name!r} lies within the exit {target.name!r}, so people leave before they pass it. "
        "Put the exit beyond the door."
    )
    return Note(text, [Mark(shapely.LineString(door.line), "door within an exit", door.level)])
