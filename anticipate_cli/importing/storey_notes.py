"""The guesses and doubts of several storeys, as one list."""

from collections.abc import Container

import shapely

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Storey

_STRAY_DISTANCE, _STRAY_SHARE = 1.5, 0.15
"""If this share of the walls is this many metres from any floor, a room is probably open to the outside."""
_STRAY = "Doubt: many walls enclose no floor. If a room is missing, try a wider --gap METRES."


def notes_of(storeys: list[Storey], landings: Container[str] = ()) -> list[str]:
    """What holds for every storey is said once, and the rest with the storey's name.

    Args:
        storeys: Those that are imported.
        landings: The names of those that are only a part of the stairs.
    """
    # A floor between two storeys lies among the walls of their rooms.
    own = {
        s.name: s.notes + [_STRAY] * (s.is_declared and s.name not in landings and _has_stray_walls(s))
        for s in storeys
    }
    notes = [
        note if all(note in others for others in own.values()) else f"{name}: {note}"
        for name in own
        for note in own[name]
    ]
    return list(dict.fromkeys(notes))


def _has_stray_walls(storey: Storey) -> bool:
    if storey.walls.is_empty:
        return False
    outline = shapely.boundary(planar.united([storey.walls]))
    stray = outline.difference(storey.floor.buffer(_STRAY_DISTANCE, quad_segs=2))
    return bool(stray.length > _STRAY_SHARE * outline.length)
