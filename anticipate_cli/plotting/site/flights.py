"""Flights, landings and lift shafts on a map."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Patch

from anticipate_cli.building import Building, Flight
from anticipate_cli.design import Design
from anticipate_cli.plotting import style
from anticipate_cli.plotting.floor import fill, polylines, spot_of
from anticipate_cli.plotting.site.doors import cap_label, own_cap
from anticipate_cli.plotting.site.labels import Label, Spot, shortened
from anticipate_cli.plotting.storeys.storey import Part, Storey

RISER = 0.175
"""Metres. A scenario does not give its steps, so they are drawn at a usual height."""
ESCALATOR_TREAD = 0.4
CLOSEST_STEPS = 1.6
"""Points. On a small map, fewer steps are drawn."""
LEGEND = {
    "stairs": "stairs (→ up)",
    "ramp": "ramp (→ up)",
    "escalator": "escalator (→ travel)",
    "landing": "landing",
    "lift": "lift shaft",
}


class Symbol(NamedTuple):
    """The lines that tell what a surface is, each (points, 2)."""

    steps: list[np.ndarray]
    """For a lift, the cross of its shaft."""
    arrow: list[np.ndarray]


def kind_of(storey: Storey, surface: int) -> str:
    """A key of `style.SURFACES`."""
    assert storey.building is not None
    kind = storey.building.surfaces[surface].kind
    return "landing" if kind == "level" and surface not in storey.main else kind


def symbol_of(building: Building, part: Part, closest: float = 0.0) -> Symbol:
    """Steps, at least `closest` metres apart, and an arrow that points up or the way an escalator runs."""
    surface = building.surfaces[part.surface]
    if surface.kind == "level":
        return Symbol([], [])
    if surface.kind == "lift":
        corners = shapely.get_coordinates(shapely.oriented_envelope(surface.area))
        cross = shapely.MultiLineString([corners[[0, 2]], corners[[1, 3]]])
        return Symbol(polylines(cross.intersection(surface.area)), [])
    flight = _flight(building, part.surface)
    first, second = np.array(flight.edges)
    length, rise = math.hypot(*flight.run), building.rise(flight)
    count = {"stairs": abs(rise) / RISER, "escalator": length / ESCALATOR_TREAD, "ramp": 1}[surface.kind]
    count = max(1, round(min(count, length / max(closest, 0.1))))
    steps = [first + share * (second - first) for share in np.linspace(0, 1, count + 1)]
    inside = part.area.buffer(0.01)
    steps = [step for step in steps if inside.contains(shapely.Point(step.mean(axis=0)))]
    if surface.kind != "escalator" and rise == 0:
        return Symbol(steps, [])
    centre = shapely.LineString([first.mean(axis=0), second.mean(axis=0)]).intersection(inside)
    tail, tip = shapely.get_coordinates(centre)[
        [0, -1] if surface.kind == "escalator" or rise > 0 else [-1, 0]
    ]
    tail, tip = tail + 0.1 * (tip - tail), tip - 0.1 * (tip - tail)
    back = (tail - tip) * min(0.3, 0.35 * min(math.dist(*first), 2) / math.dist(tail, tip))
    side = 0.55 * np.array([-back[1], back[0]])
    return Symbol(steps, [np.array([tail, tip]), np.array([tip + back + side, tip, tip + back - side])])


def surface_label(building: Building, surface: int, design: Design | None) -> str:
    """The name, and any cap. From above, an escalator's arrow does not tell whether it runs up or down."""
    own = building.surfaces[surface]
    if own.kind in ("level", "lift"):
        return shortened(own.name)
    flight = _flight(building, surface)
    rise = building.rise(flight) if own.kind == "escalator" else 0
    way = "" if rise == 0 else "up" if rise > 0 else "down"
    name = own.name if not way or way in re.split(r"[\W_]+", own.name.lower()) else f"{own.name} ({way})"
    flow = own_cap(flight.flow, design.flow(flight.width, own.kind)) if design else flight.flow
    return shortened(name, cap_label(flow))


def draw_surfaces(ax: Axes, storey: Storey) -> None:
    """Tints lie under images and meshes, and symbols over them."""
    for part in storey.parts:
        assert storey.building is not None
        if (kind := kind_of(storey, part.surface)) != "level":
            fill(ax, part.area, facecolor=style.SURFACES[kind], zorder=-1)
            steps, arrow = symbol_of(storey.building, part, CLOSEST_STEPS / style.points_per_metre(ax))
            ax.add_collection(LineCollection(steps, color=style.STATIC, lw=0.4, zorder=1.3), autolim=False)
            ax.add_collection(LineCollection(arrow, color=style.INK, lw=0.7, zorder=2.5), autolim=False)


def surface_labels(storey: Storey, design: Design | None) -> Iterator[Label]:
    """The flights that start on the storey, its lifts, and its levels if it has several.

    The first flight of a stair takes the stair's name if its own is too long.
    """
    if (building := storey.building) is None:
        return
    named = {flight.surface for flight in building.flights if set(flight.levels) & set(storey.main)}
    named |= {lift.surface for lift in building.lifts} | set(storey.main if storey.main[1:] else ())
    firsts = {one.part_of: one.surface for one in reversed(building.flights) if one.surface in named}
    for part in storey.parts:
        if part.surface in named and not building.surfaces[part.surface].lost:
            stair = [shortened(name) for name, first in firsts.items() if name and first == part.surface]
            texts = surface_label(building, part.surface, design), *stair
            yield Label(texts, list(_spots(building, storey, part)), size=6)


def surface_legend(storeys: list[Storey]) -> list[Artist]:
    kinds = {kind_of(storey, part.surface) for storey in storeys for part in storey.parts}
    return [
        Patch(facecolor=style.SURFACES[kind], edgecolor=style.STATIC, linewidth=0.5, label=label)
        for kind, label in LEGEND.items()
        if kind in kinds
    ]


def _flight(building: Building, surface: int) -> Flight:
    return next(flight for flight in building.flights if flight.surface == surface)


def _spots(building: Building, storey: Storey, part: Part) -> Iterator[Spot]:
    """Next to a flight or a lift, where it hides nobody on it, or else on it."""
    kind, middle = building.surfaces[part.surface].kind, shapely.get_coordinates(part.area.centroid)[0]
    if kind == "lift":
        door = np.mean(next(lift.door for lift in building.lifts if lift.surface == part.surface), axis=0)
        back = (middle - door) / math.dist(middle, door)
        yield Spot(2 * middle - door, np.array([-back[1], back[0]]), back, gap=1.5)
    if kind in ("level", "lift"):
        yield Spot(spot_of(part.area))
        return
    flight = _flight(building, part.surface)
    along, width = flight.run / math.hypot(*flight.run), math.dist(*flight.edges[0])
    across, length = np.array([-along[1], along[0]]), part.area.area / width
    flights = [other.area for other in storey.parts if building.surfaces[other.surface].kind != "level"]
    for side in (across, -across):
        if not shapely.intersects_xy(flights, *(middle + side * (width / 2 + 0.8))).any():
            yield Spot(middle + side * width / 2, along, side, gap=1.5, room=1.5 * length)
    yield Spot(middle, along, room=length)
