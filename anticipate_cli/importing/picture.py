"""The picture of what an import understood, laid over the plan as it was sent."""

import math
import textwrap
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from shapely import Geometry

from anticipate_cli.importing import planar
from anticipate_cli.importing.building import STEP, Backdrop, Flight
from anticipate_cli.importing.layout import Level, SimulatedBuilding
from anticipate_cli.importing.lettering import letter
from anticipate_cli.plotting import style

_INCHES, _MOST_INCHES = 10.0, 25.0
_LEGIBLE = 0.25
"""Inches for a metre."""
_PLAN_COLOUR = "#a3a8b0"


@style.styled
def import_picture(layout: SimulatedBuilding) -> Figure:
    """A panel for each storey, all to one scale."""
    storeys = layout.storeys
    shapes = [shape for level in storeys for shape in (level.storey.walls, level.storey.floor, level.floor)]
    shapes += [level.floor for level in layout.levels] + [level.storey.stairs for level in storeys]
    shapes += [flight.footprint for flight in (*layout.flights.values(), *layout.unused)]
    left, bottom, right, top = shapely.total_bounds(shapes)
    margin = 0.04 * max(right - left, top - bottom)
    shape = (top - bottom + 2 * margin) / (right - left + 2 * margin)
    columns = min(max(round(math.sqrt(len(storeys) * shape)), 1), len(storeys))
    rows = math.ceil(len(storeys) / columns)
    across = right - left + 2 * margin
    longest = max(columns, rows * shape)
    # The picture grows until the names of doors fit beside them.
    inches = max(_INCHES * min(len(storeys) ** 0.3, 2.5), min(_LEGIBLE * across * longest, _MOST_INCHES))
    width = inches / longest
    figure = style.new_figure(max(width * columns + 1, 7), (width * shape + 0.5) * rows + 0.5)
    legend: dict[str, Any] = {}
    for number, level in enumerate(storeys, 1):
        ax = figure.add_subplot(rows, columns, number)
        flights, landings = _stairs_shown(level, layout)
        legend |= _draw_storey(ax, level, flights, landings, layout.unused, margin)
        key = textwrap.fill(";  ".join(letter(ax, level, flights, across / width / 72)), int(13 * width) + 20)
        ax.set(xlim=(left - margin, right + margin), ylim=(bottom - margin, top + margin), aspect="equal")
        where = f", at {level.storey.elevation:g} m" if storeys[1:] else ""
        title = style.literal(f"{level.storey.name}{where}: {level.floor.area:,.1f} m²")
        ax.set(xlabel=style.literal(f"x (m)\n{key}".strip()), ylabel="y (m)", title=title)
        ax.ticklabel_format(useOffset=False, style="plain")
    figure.legend(handles=list(legend.values()), loc="outside lower center", ncols=4)
    return figure


def _stairs_shown(level: Level, layout: SimulatedBuilding) -> tuple[list[Flight], Geometry]:
    """The flights and landings up to the next storey, or down from the highest."""
    storey, z = level.storey, level.storey.elevation
    heights = [other.storey.elevation for other in layout.storeys]
    above = min((other for other in heights if other > z), default=None)
    low, high = (z, above) if above is not None else (max((h for h in heights if h < z), default=z), z)
    own = [f for f in layout.flights.values() if storey.name in f.levels or low <= f.bottom < high]
    landing = planar.united(
        o.floor for o in layout.levels if o.storey.is_landing and low < o.storey.elevation < high
    )
    return own, landing


def _draw_storey(
    ax: Axes, level: Level, own: list[Flight], landing: Geometry, left_out: list[Flight], margin: float
) -> dict[str, Any]:
    """With its own flights and landings, and those that are left out. Returns the legend."""
    storey, z = level.storey, level.storey.elevation
    flights = planar.united(flight.footprint for flight in own)
    unused = planar.united(f.footprint for f in left_out if f.bottom - STEP < z < f.top + STEP)
    _draw_backdrop(ax, storey.backdrop)
    doors = planar.united(
        door.line.buffer(max(door.depth / 2, margin / 30), cap_style="flat") for door in storey.doors
    )
    layers: list[tuple[str, Geometry, str, float, dict[str, Any]]] = [
        ("floor", level.floor, style.PALETTE[5], 0.25, {}),
        ("closed off, left out", level.closed_off, style.AVOIDED_ZONE, 0.12, {"hatch": "xxx"}),
        (
            "walls",
            planar.united([storey.walls, storey.obstacles - flights - unused - landing]),
            style.INK,
            0.8,
            {},
        ),
        (
            "stairs to no other level",
            planar.united([storey.stairs, unused]),
            style.SLOW_ZONE,
            0.3,
            {"hatch": "///"},
        ),
        ("flights; arrows point up", flights, style.SLOW_ZONE, 0.6, {}),
        ("landings", landing, style.SLOW_ZONE, 0.25, {}),
        ("windows, as walls", storey.windows, style.PALETTE[6], 1, {}),
        ("doors", doors, style.PALETTE[1], 1, {}),
        ("exits", planar.united(level.exits.values()), style.TARGET, 0.8, {}),
    ]
    legend: dict[str, Any] = {}
    for label, area, colour, alpha, more in layers:
        if rings := list(shapely.get_rings(shapely.orient_polygons(planar.parts(area)))):
            look: Any = {"facecolor": to_rgba(colour, alpha), "edgecolor": colour, "linewidth": 0.4} | more
            outline = Path.make_compound_path(*(Path(np.array(ring.coords), closed=True) for ring in rings))
            ax.add_artist(PathPatch(outline, zorder=2, **look))
            legend[label] = Patch(label=label, **look)
    if storey.backdrop.lines:
        legend["lines"] = ax.plot([], [], color=_PLAN_COLOUR, linewidth=0.6, label="other lines, left out")[0]
    arrow = {"arrowstyle": "->", "color": style.INK, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0}
    for flight in own:
        ax.annotate("", tuple(flight.head.mean(axis=0)), tuple(flight.foot.mean(axis=0)), arrowprops=arrow)
    if level.rooms:
        rings = shapely.get_rings(shapely.get_parts([room.outline for room in level.rooms]))
        look = {"color": style.PALETTE[0], "linewidth": 0.6}
        ax.add_collection(LineCollection(list(map(shapely.get_coordinates, rings)), zorder=2.5, **look))
        legend["rooms"] = ax.plot([], [], label="rooms", **look)[0]
    return legend


def _draw_backdrop(ax: Axes, backdrop: Backdrop) -> None:
    if backdrop.pixels is not None:
        height, width = np.multiply(backdrop.pixels.shape[:2], backdrop.pixel_size)
        x, y = backdrop.origin
        ax.imshow(backdrop.pixels, "gray", vmin=0, vmax=255, alpha=0.4, extent=(x, x + width, y, y + height))
    lines = [shapely.get_coordinates(line) for line in backdrop.lines]
    ax.add_collection(LineCollection(lines, colors=_PLAN_COLOUR, linewidths=0.4, zorder=1), autolim=False)
