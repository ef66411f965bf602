"""The guesses and doubts of several storeys, as one list."""

from collections.abc import Container

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Storey
from anticipate_cli.importing.served import CLEARANCE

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


def blocked_door_notes(storey: Storey, served: np.ndarray, unreached: list[Geometry]) -> list[str]:
    """On the doors that an obstacle shuts.

    Args:
        storey: With its doors and obstacles.
        served: The areas within which the centre of a body has a way out.
        unreached: Its exits that nobody can get to.
    """
    places = [
        "{:.1f},{:.1f}".format(*door.line.centroid.coords[0])
        for door in storey.doors
        if storey.obstacles.dwithin(door.area, CLEARANCE * 2)
        and (
            not shapely.intersects(served, door.line).any()
            or any(door.area.dwithin(area, 0.05) for area in unreached)
        )
    ]
    listed = "; ".join(places[:5]) + "; ..." * (len(places) > 5)
    doubt = f"Doubt: something stands in {len(places)} door(s) of {storey.name}, at {listed}."
    return [f"{doubt} Override: --leave-out CLASS or NAME"] if places else []


def _has_stray_walls(storey: Storey) -> bool:
    if storey.walls.is_empty:
        return False
    outline = shapely.boundary(planar.united([storey.walls]))
    stray = outline.difference(storey.floor.buffer(_STRAY_DISTANCE, quad_segs=2))
    return bool(stray.length > _STRAY_SHARE * outline.length)
