"""What a room must be like, and what of a level is stairs."""

from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import STEP
from anticipate_cli.importing.layout import Level, SimulatedBuilding

_LEAST_AREA, _LEAST_WIDTH = 1.0, 0.6
"""m2, m. A smaller piece of floor is a threshold or a margin."""
_A_PERSON = 0.3
"""Square metres."""


def is_roomy(floor: Geometry) -> bool:
    """Whether a piece of floor is a room even though nothing names it."""
    return bool(floor.area >= _LEAST_AREA and floor.buffer(-_LEAST_WIDTH / 2).area > 0)


def holds_someone(outline: Geometry, level: Level) -> bool:
    """Whether a person can stand in a room, and get out from there."""
    return bool((outline & level.floor).area >= _A_PERSON and (outline & level.served).area > 0.01)


def stairs_on(level: Level, layout: SimulatedBuilding) -> Geometry:
    """The flights and landings from the storey below a level to the one above it, seen from above."""
    z, heights = level.storey.elevation, [other.storey.elevation for other in layout.storeys]
    low = max((other for other in heights if other < z - STEP), default=z - STEP)
    high = min((other for other in heights if other > z + STEP), default=z + STEP)
    flights = [f for f in (*layout.flights.values(), *layout.unused) if low < (f.bottom + f.top) / 2 < high]
    landings = [o.floor for o in layout.levels if o.storey.is_landing and low < o.storey.elevation < high]
    return planar.united([level.storey.stairs, *landings, *(flight.footprint for flight in flights)])
