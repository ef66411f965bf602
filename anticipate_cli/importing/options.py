"""The choices with which a user overrides the guesses of an import."""

import math
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from anticipate_cli.errors import InputError
from anticipate_cli.scenario.geometry.dxf_file import METRES

UNITS = METRES | {"yd": 0.9144}
XY = tuple[float, ...]


class Placed(NamedTuple):
    """The value of a flag that may begin with `STOREY:`."""

    numbers: XY
    storey: str | None = None


@dataclass(frozen=True)
class Options:
    """Each is the flag of the same name. None or empty leaves the choice to the importer."""

    scale: float | None = None
    """Metres per drawing unit or pixel, from --units, --scale or --distance."""
    layers: dict[str, list[str]] = field(default_factory=dict)
    """Wildcard patterns for each role of a layer. Those of obstacles also choose elements of a model."""
    leave_out: tuple[str, ...] = ()
    door_frame: float | None = None
    gap: float = 0.3
    wall_thickness: float | None = None
    threshold: int | None = None
    wall_colour: str | None = None
    thinnest: float | None = None
    crop: XY | None = None
    exits: tuple[Placed, ...] = ()
    storeys: tuple[str, ...] = ()
    flights: tuple[Placed, ...] = ()
    elevations: XY = ()
    align: tuple[XY, ...] = ()


def numbers(flag: str, text: str, form: str, counts: Container[int] = ()) -> XY:
    """The numbers of a flag's value. There must be one of `counts`, or as many as in `form`, such as X,Y."""
    try:
        values = tuple(float(word) for word in text.replace(",", " ").split())
    except ValueError:
        values = ()
    if len(values) not in (counts or [form.count(",") + 1]) or not all(map(math.isfinite, values)):
        raise InputError(f"{flag} takes the numbers {form}, with decimal points, not {text!r}")
    return values


def placed(flag: str, text: str, form: str, counts: Container[int] = ()) -> Placed:
    """As `numbers`, after the name of a storey and a colon, if there is one."""
    storey, _, rest = text.rpartition(":")
    return Placed(numbers(flag, rest, form, counts), storey or None)


def scale_from(units: str | None, scale: float | None, distance: str | None) -> float | None:
    """Metres per drawing unit or pixel, from whichever of the three flags is given."""
    if [units, scale, distance].count(None) < 2:
        raise InputError("give only one of --units, --scale and --distance")
    if units is not None:
        if units.lower() not in UNITS:
            raise InputError(f"--units must be one of {', '.join(UNITS)}, not {units!r}")
        return UNITS[units.lower()]
    if distance is not None:
        x0, y0, x1, y1, metres = numbers("--distance", distance, "X0,Y0,X1,Y1,METRES")
        if (x0, y0) == (x1, y1):
            raise InputError("the two points of --distance must differ")
        scale = metres / math.hypot(x1 - x0, y1 - y0)
    if scale is not None and not 1e-9 < scale < 1e6:
        raise InputError(f"the scale must be a positive number of metres, not {scale:g}")
    return scale
