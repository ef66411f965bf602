"""Draws a site: first what stands still, then its state at a time."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from anticipate_cli.plotting import style
from anticipate_cli.plotting.floor import (
    MOST_LABELS,
    REFUGE_LOOK,
    Bounds,
    draw_floor,
    fill,
    is_named,
    outlines,
    set_bounds,
    spot_of,
)
from anticipate_cli.plotting.site.doors import door_labels, door_legend, draw_doors, draw_one_way_arrows
from anticipate_cli.plotting.site.flights import draw_surfaces, surface_labels, surface_legend
from anticipate_cli.plotting.site.labels import Label, Spot, shortened, write_labels
from anticipate_cli.plotting.site.losses import CROSS, draw_losses, loss_label, loss_legend
from anticipate_cli.plotting.site.rooms import room_label
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.scene import Target

QUEUE_LOOK: dict[str, Any] = {"color": style.QUEUE, "linewidth": 1.2, "linestyle": (0, (3, 1.5))}
ROOM_LOOK: dict[str, Any] = {"color": style.ROOM, "linewidth": 0.4, "alpha": 0.6}
RIGHT, UP = np.eye(2)


def draw_site(
    ax: Axes, site: Scenery, bounds: Bounds, labels: bool = True, loads: Mapping[str, int] | None = None
) -> None:
    """All but the lines of doors, whose look depends on the time. `loads` is as for `labels_of`."""
    walls = site.walls()
    draw_floor(
        ax,
        site.floor,
        site.walled,
        list(site.targets.values()),
        site.zones,
        periodic=site.periodic,
        walls=walls,
        solid=site.solid(bounds),
    )
    for disc in site.wells.values():
        fill(
            ax, disc, linewidth=0.6, facecolor=to_rgba(style.WELL, 0.15), edgecolor=style.WELL, linestyle=":"
        )
    frame_map(ax, bounds)
    draw_surfaces(ax, site.storey)
    if rooms := [ring for room in site.rooms for ring in outlines(room.shape)]:
        ax.add_collection(LineCollection(rooms, zorder=1.4, **ROOM_LOOK), autolim=False)
    draw_losses(ax, site.losses)
    draw_one_way_arrows(ax, site.doors.values())
    if queues := [shapely.get_coordinates(target.queue) for target in site.targets.values() if target.queue]:
        ax.add_collection(LineCollection(queues, zorder=1.7, **QUEUE_LOOK), autolim=False)
    if labels:
        kept_clear = [shapely.LineString(door.line) for door in site.doors.values()]
        cross = CROSS["ms"] / 2 / style.points_per_metre(ax)
        kept_clear += [shapely.Point(loss.spot).buffer(cross) for loss in site.losses]
        lines = shapely.GeometryCollection(list(map(shapely.LineString, walls[0])))
        write_labels(ax, labels_of(site, loads=loads), kept_clear, lines)


def draw_state(ax: Axes, site: Scenery, states: States, time: float) -> list[Artist]:
    """Doors open or shut, the lift cars that are on this storey, and the length of each queue."""
    drawn = draw_doors(ax, site.doors, states.doors(time, time))
    for queue in states.queues(site):
        if (length := states.length(queue, time)) or queue.always:
            drawn.append(_count(ax, queue.spot, length))
    for index, lift in site.lifts.items() if states.rides else ():
        (car,) = (part for part in site.storey.parts if part.surface == lift.surface)
        if car.low <= np.interp(time, *states.rides[index]) < car.high:
            drawn += fill(ax, car.area, facecolor=style.CAR, edgecolor=style.INK, linewidth=0.9, zorder=1.7)
    return drawn


def site_legend(
    sites: Sequence[Scenery], door_states: Sequence[Mapping[int, str]], at_a_time: bool = False
) -> list[Artist]:
    """Entries for the doors, refuges, queues, flights, lifts and losses that these sites have.

    `door_states` are those that the figure shows, and `at_a_time` tells whether it uses `draw_state`.
    """
    seen = {states[door] for states in door_states for site in sites for door in site.doors}
    targets = [target for site in sites for target in site.targets.values()]
    has_lifts = any(site.lifts for site in sites)
    legend = door_legend([door for site in sites for door in site.doors.values()], seen)
    if any(target.refuge for target in targets):
        legend.append(Patch(label="refuge", **REFUGE_LOOK))
    if any(target.queue for target in targets):
        legend.append(Line2D([], [], label="queue line", **QUEUE_LOOK))
    if at_a_time and (has_lifts or any(target.servers for target in targets)):
        legend.append(Line2D([], [], color=style.QUEUE, marker="s", ms=7, ls="", label="number queueing"))
    legend += surface_legend([site.storey for site in sites])
    if at_a_time and has_lifts:
        legend.append(Patch(facecolor=style.CAR, edgecolor=style.INK, linewidth=0.5, label="lift car"))
    return legend + loss_legend(site.losses for site in sites)


def frame_map(ax: Axes, bounds: Bounds) -> None:
    set_bounds(ax, bounds)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=2.5, width=0.6)


def target_label(target: Target) -> str:
    """Empty for a plain target that the user did not name."""
    servers = f"{target.servers} servers" if target.servers > 1 else ""
    capacity = f"holds {target.refuge:,}" if target.refuge else ""
    return ", ".join(filter(None, [shortened(target.name) if is_named(target) else "", servers, capacity]))


def labels_of(site: Scenery, most: int = MOST_LABELS, loads: Mapping[str, int] | None = None) -> list[Label]:
    """All that may be written on a site, with the most important first.

    Args:
        site: The site.
        most: Up to so many zones, and as many targets, are all named. Of more, only refuges and served
            targets are.
        loads: For the picture of the set-up, how many people start in each room, by its name.
    """
    places = [target for target in site.targets.values() if target.shape is not None and target_label(target)]
    few, areas = len(places) <= most, [(zone.name, zone.shape) for zone in site.zones]
    major_doors, minor_doors = door_labels(site.doors.values(), has_rooms=bool(site.rooms))

    def named(shapes: Collection[tuple[str, shapely.Geometry]]) -> list[Label]:
        return [
            Label((shortened(name),), _spots(one), 7.5, True) for name, one in shapes if len(shapes) <= most
        ]

    return [
        *map(loss_label, site.losses),
        *named(areas),
        *(_target_label(target, few) for target in places if few or target.servers or target.refuge),
        *named(site.wells.items()),
        *major_doors,
        *surface_labels(site.storey, site.design),
        *(room_label(room, None if loads is None else loads[room.name]) for room in site.rooms),
        *minor_doors,
    ]


def _target_label(target: Target, always: bool) -> Label:
    """Where there is little room, a refuge keeps its capacity and another target its name."""
    brief = target_label(replace(target, name="")) if target.refuge else shortened(target.name)
    spots = _spots(target.shape, is_occupied=bool(target.servers or target.refuge))
    return Label(
        (target_label(target), brief), spots, 7.5, always, style.REFUGE if target.refuge else style.INK
    )


def _spots(shape: shapely.Geometry, is_occupied: bool = False) -> list[Spot]:
    """Beside a point and on an area, but above an area in which people stand all the time."""
    xy, (left, bottom, right, top) = spot_of(shape), shape.bounds
    if isinstance(shape, shapely.Point):
        return [
            Spot(xy, along, away, 5)
            for along, away in ((RIGHT, UP), (RIGHT, RIGHT), (RIGHT, -RIGHT), (UP, UP))
        ]
    along, across = (UP, RIGHT) if top - bottom > 1.5 * (right - left) else (RIGHT, UP)
    above = [Spot(np.array([xy[0], top]), RIGHT, UP, 1.5)] if is_occupied else []
    on_it = Spot(xy, along, depth=min(right - left, top - bottom))
    return [*above, on_it, *(Spot(xy, along, side, 4) for side in (across, -across, along, -along))]


def _count(ax: Axes, xy: np.ndarray, count: int) -> Artist:
    box = {"boxstyle": "round,pad=0.2", "facecolor": style.QUEUE, "linewidth": 0}
    look: dict[str, Any] = {"color": "white", "size": 6.5, "weight": "bold", "ha": "center", "va": "center"}
    text = ax.annotate(
        str(count), tuple(xy), (0, -10), textcoords="offset points", bbox=box, zorder=7, **look
    )
    text.set_in_layout(False)
    return text
