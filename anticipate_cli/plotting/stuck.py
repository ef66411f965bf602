"""The end of a run: who is stuck, where and since when."""

from collections import Counter

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from anticipate_cli.analysis.times.stuck import StuckPeople, places_of, stuck_people
from anticipate_cli.plotting import style
from anticipate_cli.plotting.maps import (
    add_colour_bar,
    add_legend,
    label_outer,
    run_bounds,
    run_title,
)
from anticipate_cli.plotting.people import draw_discs
from anticipate_cli.plotting.seam import Seam
from anticipate_cli.plotting.site.drawing import draw_site, draw_state, site_legend
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.panels import set_titles, storey_panels
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.plotting.timeline import (
    agents_of,
    frame_at,
    time_span,
    tracks_between,
)
from anticipate_cli.results.levels import last_rows
from anticipate_cli.results.run import Run

MOST_NAMED = 4
"""Ids and groups, in the line of one place."""
MOST_PATHS = 200
LETTERS = "ABCDEFGHI"
MOST_PLACES = len(LETTERS)


@style.styled
def plot_stuck(run: Run, level: str | None = None) -> Figure:
    """The last frame, with those who are stuck coloured by since when, and a line on each place.

    Args:
        run: A result, finished or not.
        level: In a building, the one level to draw; by default the storeys on which someone is stuck.

    Returns:
        A Matplotlib figure, which pyplot does not know of.
    """
    stuck, end = stuck_people(run), time_span(run)[1]
    seen = StuckPeople(*(column[np.isfinite(stuck.xy[:, 0])] for column in stuck))
    storeys = storeys_of(run.building, level)
    last = run.trajectory[last_rows(run)[seen.person]]
    by_storey = [np.isin(last["id"], storey.select(last)["id"]) for storey in storeys]
    shown = [index for index, here in enumerate(by_storey) if here.any()] or range(len(storeys))
    storeys, by_storey = [storeys[index] for index in shown], [by_storey[index] for index in shown]
    bounds, states = run_bounds(run, storeys=storeys), States(run)
    figure, rows = storey_panels(bounds, storeys, colour_bars=1)
    panels, sites = [ax for (ax,) in rows], [Scenery.of(run, storey) for storey in storeys]
    scale, has_lost = ScalarMappable(Normalize(0, end), "autumn"), False
    for ax, site, here in zip(panels, sites, by_storey, strict=True):
        draw_site(ax, site, bounds)
        draw_state(ax, site, states, end)
        has_lost |= _draw_everyone(ax, run, site.storey, end)
        if here.any():
            _draw_stuck(ax, run, site.storey, StuckPeople(*(column[here] for column in seen)), scale)

    legend: list[Artist] = [Line2D([], [], marker="o", linestyle="", color=style.WALL, label="not stuck")]
    if has_lost:
        legend.append(Line2D([], [], marker="+", linestyle="", color=style.INK, label="has no route"))
    if np.any(by_storey):
        add_colour_bar(scale, panels, "stuck since (s)")
        legend.append(Line2D([], [], color=style.STATIC, linewidth=0.6, label="how they came"))
        _list_places(panels, run, storeys, seen, np.array(by_storey))
    count = len(stuck.person) if level is None else np.count_nonzero(by_storey[0])
    verdict = "nobody is" if not count else "1 person is" if count == 1 else f"{count} people are"
    label_outer(panels)
    set_titles(panels, storeys, run_title(run, f"{verdict} stuck at t = {end:g} s"))
    add_legend(figure, legend + site_legend(sites, [states.doors(end, end)], at_a_time=True))
    return figure


def _draw_everyone(ax: Axes, run: Run, storey: Storey, end: float) -> bool:
    """Tells whether anyone is marked as having no route."""
    ids, xy = frame_at(run, end, storey)
    present = agents_of(run, ids)
    centres, rows = Seam.of(run).fold_bodies(xy, run.agents["radius"][present])
    draw_discs(ax, centres, run.agents["radius"][present[rows]], [style.WALL] * len(rows))
    lost = centres[np.isfinite(run.agents["t_no_route"][present[rows]])]
    if len(lost):
        ax.plot(*lost.T, "+", color=style.INK, zorder=4)
    return len(lost) > 0


def _draw_stuck(ax: Axes, run: Run, storey: Storey, stuck: StuckPeople, scale: ScalarMappable) -> None:
    seam, radius = Seam.of(run), run.agents["radius"][stuck.person]
    centres, rows = seam.fold_bodies(stuck.xy, radius)
    draw_discs(ax, centres, radius[rows], scale.to_rgba(stuck.since[rows]))
    ids = set(run.agents["id"][stuck.person[:: len(stuck.person) // MOST_PATHS + 1]].tolist())
    tracks = [track for track in tracks_between(run, *time_span(run), storey) if track.id in ids]
    pieces = [piece for track in tracks for piece in seam.fold_line(track.xy)]
    ax.add_collection(LineCollection(pieces, color=style.STATIC, linewidth=0.4, zorder=2), autolim=False)


def _list_places(
    panels: list[Axes], run: Run, storeys: list[Storey], stuck: StuckPeople, by_storey: np.ndarray
) -> None:
    """A letter on the maps for each of the largest places, and its line under them."""
    places: list[tuple[int, np.ndarray]] = []
    for panel in range(len(panels)):
        here = np.flatnonzero(by_storey[panel] & (by_storey.argmax(axis=0) == panel))
        place = places_of(run, stuck.xy[here])
        places += [(panel, here[place == number]) for number in np.unique(place)]
    places.sort(key=lambda place: -len(place[1]))
    lines = []
    for letter, (panel, here) in zip(LETTERS, places, strict=False):
        people, xy = run.agents[stuck.person[here]], stuck.xy[here]
        x, y = xy[np.hypot(*(xy - xy.mean(axis=0)).T).argmin()]
        halo = [withStroke(linewidth=3, foreground="white")]
        look = {"textcoords": "offset points", "weight": "bold", "path_effects": halo, "zorder": 7}
        panels[panel].annotate(letter, (x, y), (6, 6), **look)  # type: ignore[arg-type]
        groups = Counter(run.group_names[group][:30] for group in people["group"]).most_common()
        where = f" on {storeys[panel].name[:30]}" if run.building else ""
        lines.append(
            f"{letter}: {len(people)} near ({x:.1f}, {y:.1f}){where} since {stuck.since[here].min():.0f} s; "
            f"{_first_few([f'{name} ({count})' for name, count in groups])}; "
            f"id {_first_few([str(one) for one in people['id']])}"
        )
    if len(places) > MOST_PLACES:
        lines.append(f"and {len(places) - MOST_PLACES} smaller places")
    columns = panels[0].get_gridspec().ncols  # type: ignore[union-attr]
    ax, text = panels[(len(panels) - 1) // columns * columns], style.literal("\n".join(lines))
    ax.annotate(text, (0, 0), (0, -36), "axes fraction", "offset points", va="top", fontsize=8)
    ax.figure.set_figheight(ax.figure.get_figheight() + 0.14 * len(lines))  # type: ignore[union-attr]


def _first_few(texts: list[str]) -> str:
    return ", ".join(texts[:MOST_NAMED]) + (", …" if len(texts) > MOST_NAMED else "")
