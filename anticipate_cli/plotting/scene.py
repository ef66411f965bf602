"""A scenario's set-up before anything is simulated."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from anticipate_cli.plotting import style
from anticipate_cli.plotting.assistance import draw_rings, ring_legend
from anticipate_cli.plotting.floor import Bounds, outlines, set_bounds
from anticipate_cli.plotting.maps import add_legend, bounds_around, label_outer, view_bounds
from anticipate_cli.plotting.marks import FAULT, NOTED, draw_marks
from anticipate_cli.plotting.people import draw_discs, group_colours, group_legend
from anticipate_cli.plotting.seam import Seam
from anticipate_cli.plotting.site.doors import draw_doors, planned_state
from anticipate_cli.plotting.site.drawing import draw_site, site_legend
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.panels import enlarge, set_titles, storey_panels
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.scenario.faults import Mark, counted
from anticipate_cli.scene import Scene

ARROW = 1.5
"""Length of the arrow on someone who keeps a direction, in body radii."""
ROOM_SIDE = 40.0
"""Points. A square room of this size holds a name and a load."""
MOST_ENLARGED, LARGEST = 2.0, 24.0
"""For its rooms, a figure grows by at most this factor, and to at most so many inches."""


def plot_scene(
    scene: Scene,
    path: Path | str,
    marks: Sequence[Mark] = (),
    refused: bool = False,
    level: str | None = None,
) -> Path:
    """Save the picture of the set-up.

    Args:
        scene: What to draw.
        path: The file, whose suffix names the format.
        marks: Places to point out.
        refused: Whether the marks are faults, and the scene is only what was built before the refusal.
        level: In a building, the one level to draw. By default each storey has a panel, or after a refusal,
            each with a fault.

    Returns:
        The path that was written.
    """
    return style.save_figure(scene_figure(scene, marks, refused, level), path)


@style.styled
def scene_figure(
    scene: Scene, marks: Sequence[Mark] = (), refused: bool = False, level: str | None = None
) -> Figure:
    """The floor plan with its places and marks, and everyone whose first position is known."""
    if refused and scene.building is None:
        level = None  # The refusal may have come before the levels were read.
    people, storeys = scene.people, storeys_of(scene.building, level)
    if refused and level is None:
        storeys = [storey for storey in storeys if _marks_on(storey, marks)] or storeys
    sites = [Scenery.of(scene, storey) for storey in storeys]
    marks = [mark for mark in marks if any(_marks_on(storey, [mark]) for storey in storeys)]
    bounds = _frame(scene, sites, marks)
    figure, rows = storey_panels(bounds, storeys)
    panels = [ax for (ax,) in rows]
    _enlarge_for_rooms(figure, bounds, sites)
    loads = _loads(scene)
    if refused and np.isnan(people.position).any():
        loads = dict.fromkeys(loads, 0)  # The refusal may have come before the rooms were filled.
    colours = group_colours(len(scene.groups), [i for i, group in enumerate(scene.groups) if group.static])
    doors = {index: planned_state(door) for index, door in enumerate(scene.doors)}
    labels = list(dict.fromkeys(mark.label for mark in marks))
    marked: dict[object, Artist] = {}
    for ax, site in zip(panels, sites, strict=True):
        draw_site(ax, site, bounds, loads=loads)
        draw_doors(ax, site.doors, doors)
        _draw_people(ax, scene, site.storey, colours)
        entries = draw_marks(ax, _marks_on(site.storey, marks), FAULT if refused else NOTED, labels)
        marked |= {(entry.get_label(), type(entry)): entry for entry in entries}

    shown = np.any([_start_on(storey, scene) for storey in storeys], axis=0)
    has_position = np.isfinite(people.position).all(axis=1)
    legend = group_legend([group.name for group in scene.groups], colours)
    placed, later = (
        np.count_nonzero(shown & has_position & when)
        for when in (people.t_request == 0, people.t_request > 0)
    )
    title = f"{counted(placed, 'person', 'people')} at the start"
    if later:
        title += f", {later:,} later"
        legend.append(Line2D([], [], color=style.MUTED, marker="+", linestyle="none", label="enters later"))
    if any(scene.groups[group].source is not None for group in np.unique(people.group[shown])):
        title += f", {np.count_nonzero(shown & ~has_position):,} from sources"
        legend.append(Line2D([], [], color=style.MUTED, linestyle="--", label="source"))
    if (shown & people.is_driven).any():
        legend.append(Line2D([], [], color=style.MUTED, linewidth=0.8, label="driven path"))
    if people.needs[shown].any():
        legend.append(ring_legend())
    label_outer(panels)
    set_titles(panels, storeys, "This scenario is refused" if refused else title)
    add_legend(figure, [*legend, *site_legend(sites, [doors]), *marked.values()])
    return figure


def _enlarge_for_rooms(figure: Figure, bounds: Bounds, sites: Sequence[Scenery]) -> None:
    """So that most rooms have space for their names."""
    if areas := [room.shape.area for site in sites for room in site.rooms]:
        ax, size = figure.axes[0], figure.get_size_inches()
        set_bounds(ax, bounds)
        wanted = ROOM_SIDE / (np.quantile(areas, 0.35) ** 0.5 * style.points_per_metre(ax))
        enlarge(figure, max(1, min(wanted, MOST_ENLARGED, LARGEST / size.max())))


def _loads(scene: Scene) -> dict[str, int]:
    """By the name of each room, how many people are known to start in it."""
    people = scene.people
    return {
        room.name: int(shapely.contains_xy(room.shape, *people.position[people.level == room.level].T).sum())
        for room in scene.named_rooms
    }


def _start_on(storey: Storey, scene: Scene) -> np.ndarray:
    """By id, who starts on a storey."""
    return np.isin(scene.people.level, [one for one in np.unique(scene.people.level) if storey.shows(one)])


def _marks_on(storey: Storey, marks: Sequence[Mark]) -> list[Mark]:
    """A mark that names no level is on every storey."""
    return [mark for mark in marks if mark.level is None or storey.shows(mark.level)]


def _frame(scene: Scene, sites: Sequence[Scenery], marks: Sequence[Mark]) -> Bounds:
    floor, position = scene.floor, scene.people.position
    marked = shapely.get_coordinates([mark.shape for mark in marks])
    sources = shapely.get_coordinates([group.source for group in scene.groups])
    paths = [path[:, 1:] for path in scene.people.path if path is not None]
    wells = shapely.get_coordinates([disc for site in sites for disc in site.wells.values()])
    rooms = shapely.get_coordinates([room.shape for room in scene.named_rooms])
    points = np.vstack([position[np.isfinite(position).all(axis=1)], sources, marked, wells, rooms, *paths])
    area = shapely.GeometryCollection([site.floor for site in sites]) if scene.building else floor.area
    bounds = view_bounds(area, floor.walled, floor.periodic, scene.targets, points)
    if not shapely.intersects_xy(shapely.box(*bounds), *marked.T).all():
        return bounds_around(np.vstack([np.reshape(bounds, (2, 2)), marked]), margin=0)
    return bounds


def _draw_people(ax: Axes, scene: Scene, storey: Storey, colours: list[str]) -> None:
    """Bodies for those who are there from the start, crosses for those who come later, and sources."""
    people, here = scene.people, np.array([storey.shows(group.level) for group in scene.groups], bool)
    known = _start_on(storey, scene) & np.isfinite(people.position).all(axis=1)
    placed, later = np.flatnonzero(known & (people.t_request == 0)), known & (people.t_request > 0)
    seam = Seam(scene.floor.area.bounds[0], scene.floor.period)
    centres, rows = seam.fold_bodies(people.position[placed], people.radius[placed])
    who = placed[rows]
    draw_discs(ax, centres, people.radius[who], [colours[group] for group in people.group[who]])
    _draw_directions(ax, scene, centres, who)
    waiting = known & people.needs.astype(bool)
    draw_rings(ax, people.position[waiting], people.radius[waiting])
    for group in np.flatnonzero(here):
        source = outlines(scene.groups[group].source)
        ax.add_collection(LineCollection(source, color=colours[group], linestyle="--"), autolim=False)
    driven = np.flatnonzero(known & people.is_driven)
    paths, tints = (
        [people.path[row][:, 1:] for row in driven],
        [colours[group] for group in people.group[driven]],
    )
    ax.add_collection(LineCollection(paths, colors=tints, linewidths=0.8, zorder=2), autolim=False)
    if later.any():
        x, y = people.position[later].T
        ax.scatter(x, y, s=12, c=[colours[group] for group in people.group[later]], marker="+", lw=0.7)


def _draw_directions(ax: Axes, scene: Scene, centres: np.ndarray, who: np.ndarray) -> None:
    """A direction target has no place on the plan, so it shows on those who follow it."""
    headings = np.zeros((len(scene.journeys), 2))
    for index, legs in enumerate(scene.journeys):
        if legs and legs[0].targets:
            headings[index] = scene.targets[legs[0].targets[0]].direction or (0, 0)
    arrows = headings[scene.people.journey[who]] * scene.people.radius[who, None] * ARROW
    has = arrows.any(axis=1)
    if has.any():
        look: dict[str, Any] = {
            "angles": "xy",
            "scale_units": "xy",
            "scale": 1,
            "units": "xy",
            "width": 0.035,
        }
        ax.quiver(*centres[has].T, *arrows[has].T, color=style.INK, pivot="middle", zorder=4, **look)
