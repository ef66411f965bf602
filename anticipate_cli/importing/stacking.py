"""Several drawings as the storeys of one building: their elevations, and where they lie above one another."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from anticipate_cli.errors import InputError
from anticipate_cli.importing.building import Building, Storey
from anticipate_cli.importing.options import Options

_STOREY_HEIGHT = 3.0
_HEIGHTS = (1.0, 100.0)
"""Metres from one drawing's floor to the next."""


def stacked(storeys: list[Storey], options: Options) -> Building:
    """The drawings, which are given from the lowest up, in the coordinates of the first."""
    elevations = options.elevations or tuple(_STOREY_HEIGHT * np.arange(len(storeys)))
    if not all(_HEIGHTS[0] <= rise <= _HEIGHTS[1] for rise in np.diff(elevations)):
        raise InputError(
            f"--elevations must rise by {_HEIGHTS[0]:g} to {_HEIGHTS[1]:g} m from each plan to the next; "
            "name the plans from the lowest up"
        )
    if len(options.align) not in (0, len(storeys)):
        raise InputError(f"give --align X,Y once for each of the {len(storeys)} plans")
    notes = []
    if storeys[1:] and not options.elevations:
        notes.append(
            f"The plans are taken from the lowest up, {_STOREY_HEIGHT:g} m apart. "
            f"Override: --elevations {','.join(f'{z:g}' for z in elevations)}"
        )
    points = np.array(options.align or [(0, 0)] * len(storeys), float)
    outlines = [storey.floor.convex_hull for storey in storeys]
    if not options.align and all(outlines) and not shapely.intersects(outlines[:-1], outlines[1:]).all():
        points = np.array([(storey.walls or storey.floor).bounds[:2] for storey in storeys])
        notes.append(
            "Doubt: the plans do not lie above one another, so they are moved to share their lower left "
            f"corner. Override: {' '.join(f'--align {x:.2f},{y:.2f}' for x, y in points)}"
        )
    placed = [
        replace(_moved(storey, points[0] - point), elevation=float(z))
        for storey, point, z in zip(storeys, points, elevations, strict=True)
    ]
    return Building(tuple(placed), notes=notes)


def _moved(storey: Storey, by: np.ndarray) -> Storey:
    def move(shape: Any) -> Any:
        return shapely.transform(shape, lambda xy: xy + by)

    if not by.any():
        return storey
    return replace(
        storey,
        **{name: move(getattr(storey, name)) for name in ("floor", "walls", "windows", "stairs")},
        doors=tuple(replace(door, line=move(door.line)) for door in storey.doors),
        gaps=tuple(replace(gap, line=move(gap.line)) for gap in storey.gaps),
        labels=tuple(label._replace(place=move(label.place)) for label in storey.labels),
        exits=tuple(map(move, storey.exits)),
        stair_lines=list(map(move, storey.stair_lines)),
        backdrop=replace(storey.backdrop, lines=list(map(move, storey.backdrop.lines)), origin=tuple(by)),
    )
