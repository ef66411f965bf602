"""The floor plan that lies under every map: walls, targets and zones."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from shapely import Geometry

from anticipate_cli.plotting import style
from anticipate_cli.scene import Target, Zone

Bounds = tuple[float, float, float, float]
"""Left, bottom, right, top, in metres."""

MOST_LABELS = 12
"""With more targets or zones than this, their names would hide the plan."""
REFUGE_LOOK: dict[str, Any] = {
    "facecolor": to_rgba(style.REFUGE, 0.2),
    "edgecolor": style.REFUGE,
    "linewidth": 1.6,
}


def draw_floor(
    ax: Axes,
    floor: Geometry | None,
    walled: bool,
    targets: Sequence[Target] = (),
    zones: Sequence[Zone] = (),
    *,
    periodic: bool = False,
    walls: tuple[list[np.ndarray], list[np.ndarray]] | None = None,
    solid: Geometry | None = None,
) -> None:
    """Draw the plan to scale and frame it. Walls cover images and meshes (zorder below 1.5), not lines.

    `walls` and `solid` are as `wall_lines` and `solid_parts` give them, which is the default.
    """
    ax.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    for zone in zones:
        tint = zone_colour(zone)
        fill(ax, zone.shape, facecolor=to_rgba(tint, 0.13), edgecolor=to_rgba(tint, 0.4), hatch="///")
    places = [target for target in targets if target.shape is not None]
    for target in places:
        _draw_target(ax, target, small=len(places) > MOST_LABELS)
    if floor is None:
        return
    solid = solid_parts(floor, walled, periodic) if solid is None else solid
    fill(ax, solid, facecolor=style.WALL, edgecolor="none", zorder=1.5)
    lines, seams = walls or wall_lines(floor, walled, periodic)
    ax.add_collection(LineCollection(lines, colors=style.INK, linewidths=0.9, zorder=1.6))
    ax.add_collection(LineCollection(seams, colors=style.MUTED, linewidths=0.7, linestyles=":", zorder=1.6))
    set_bounds(ax, floor_bounds(floor, periodic))


def floor_bounds(floor: Geometry, periodic: bool = False) -> Bounds:
    """The floor with a rim that shows the outer wall. A periodic floor has none at its seam."""
    left, bottom, right, top = floor.bounds
    rim = 0.02 * np.sqrt((right - left) * (top - bottom))
    side = 0.0 if periodic else rim
    return left - side, bottom - rim, right + side, top + rim


def set_bounds(ax: Axes, bounds: Bounds) -> None:
    ax.set(xlim=(bounds[0], bounds[2]), ylim=(bounds[1], bounds[3]))


def solid_parts(floor: Geometry, walled: bool, periodic: bool = False) -> Geometry:
    """What nobody can enter: obstacles, and the rim around a walled floor."""
    return shapely.box(*(floor_bounds(floor, periodic) if walled else floor.bounds)).difference(floor)


def wall_lines(floor: Geometry, walled: bool, periodic: bool) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The floor's outline as polylines: the walls, and the open ends of a periodic floor."""
    left, bottom, right, top = floor.bounds
    ends = shapely.MultiLineString([[(x, bottom), (x, top)] for x in (left, right) if periodic])
    walls = floor.boundary.difference(ends if walled else shapely.box(*floor.bounds).boundary)
    return polylines(walls), polylines(floor.boundary.intersection(ends))


def outlines(shape: Geometry) -> list[np.ndarray]:
    """The rings of an area, holes wound against their shells so that any fill rule leaves them empty."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return [shapely.get_coordinates(ring) for ring in rings]


def spot_of(shape: Geometry) -> np.ndarray:
    """A point within a shape, for its label."""
    return shapely.get_coordinates(shape.representative_point())[0]


def zone_colour(zone: Zone) -> str:
    return style.AVOIDED_ZONE if zone.avoid > 0 else style.SLOW_ZONE


def target_colour(target: Target) -> str:
    return style.REFUGE if target.refuge else style.TARGET


def is_named(target: Target) -> bool:
    """Whether the user gave the name. The loader makes one up for a target that is written in place."""
    return not re.fullmatch(r"target of .*|antipode \d+", target.name)


def polylines(lines: Geometry) -> list[np.ndarray]:
    return [shapely.get_coordinates(line) for line in shapely.get_parts(shapely.line_merge(lines))]


def fill(ax: Axes, shape: Geometry, zorder: float = 1.2, linewidth: float = 0.0, **look: Any) -> list[Artist]:
    """Paint an area, and return what was drawn: nothing if it is empty."""
    if not (rings := [Path(ring, closed=True) for ring in outlines(shape)]):
        return []
    return [
        ax.add_patch(PathPatch(Path.make_compound_path(*rings), zorder=zorder, linewidth=linewidth, **look))
    ]


def _draw_target(ax: Axes, target: Target, small: bool) -> None:
    if isinstance(target.shape, shapely.Point):
        size, width = (3, 0.6) if small else (6, 1.3)
        ax.plot(*target.shape.xy, "x", color=style.INK, markersize=size, mew=width, zorder=1.8)
    elif target.refuge:
        fill(ax, target.shape, **REFUGE_LOOK)
    else:
        face = to_rgba(style.TARGET, 0.35 if target.exit else 0.12)
        fill(ax, target.shape, facecolor=face, edgecolor=style.TARGET, linewidth=0.8)
