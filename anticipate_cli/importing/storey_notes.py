"""The guesses and doubts of several storeys, as one list."""

import shapely

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Storey

_STRAY_DISTANCE, _STRAY_SHARE = 1.5, 0.15
"""If this share of the walls is this many metres from any floor, a room is probably open to the outside."""
_STRAY = "Doubt: many walls enclose no floor. If a room is missing, try a wider --gap METRES."


def notes_of(storeys: list[Storey]) -> list[str]:
    """What holds for every storey is said once, and the rest with the storey's name."""
    own = {storey.name: storey.notes + [_STRAY] * _has_stray_walls(storey) for storey in storeys}
    notes = [
        note if all(note in others for others in own.values()) else f"{name}: {note}"
        for name in own
        for note in own[name]
    ]
    return list(dict.fromkeys(notes))


def _has_stray_walls(storey: Storey) -> bool:
    if storey.walls.is_empty or not storey.is_declared:  # a landing lies among the walls of other rooms
        return False
    outline = shapely.boundary(planar.united([storey.walls]))
    stray = outline.difference(storey.floor.buffer(_STRAY_DISTANCE, quad_segs=2))
    return bool(stray.length > _STRAY_SHARE * outline.length)
