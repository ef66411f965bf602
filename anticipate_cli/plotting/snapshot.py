"""The crowd at chosen moments: bodies to scale, with their plans ahead of them."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from anticipate_cli.arguments import truth
from anticipate_cli.plotting import style
from anticipate_cli.plotting.assistance import draw_rings, ring_legend
from anticipate_cli.plotting.maps import add_legend, label_outer, run_bounds, run_title
from anticipate_cli.plotting.people import Cast
from anticipate_cli.plotting.site.drawing import draw_site, draw_state, site_legend
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.panels import Page, set_titles, storey_panels
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.plotting.timeline import (
    SAME_TIME,
    PlansAhead,
    agents_of,
    default_time,
    frame_at,
    frame_time,
    plans_ahead_at,
)
from anticipate_cli.results.run import Run


@style.styled
def plot_snapshot(
    run: Run, times: Sequence[float] = (), plans: bool = True, level: str | None = None
) -> Figure:
    """One panel per time (s). Plans are drawn where the run holds them.

    Args:
        run: A result, as `anticipate_cli.read` gives it.
        times: Seconds; by default one moment about a quarter into the run.
        plans: Whether to draw the plans.
        level: In a building, the one level to draw; by default a panel for each storey.

    Returns:
        A Matplotlib figure, which pyplot does not know of.
    """
    return snapshot_of(run, storeys_of(run.building, level), times, truth("plans", plans))


@style.styled
def snapshot_of(
    run: Run, storeys: Sequence[Storey], times: Sequence[float], plans: bool, page: Page | None = None
) -> Figure:
    """As `plot_snapshot`, for these storeys. `page` is as for `storey_panels`."""
    times = [frame_time(run, time) for time in times] or [default_time(run)]
    planned_by_time = [plans_ahead_at(run, time) if plans else None for time in times]
    cast, states = Cast.of(run), States(run)
    bounds = run_bounds(run, [planned.xy for planned in planned_by_time if planned], storeys)
    figure, rows = storey_panels(bounds, storeys, len(times), page=page)
    sites, moments = [Scenery.of(run, storey) for storey in storeys], list(map(_said, times, planned_by_time))
    for site, row in zip(sites, rows, strict=True):
        for ax, time, moment in zip(row, times, moments, strict=True):
            draw_site(ax, site, bounds, labels=ax is row[0])
            draw_moment(ax, cast, site, states, time, plans)
            if len(times) > 1:
                ax.set_title(", ".join(filter(None, [moment, style.literal(site.storey.title)])))
    panels = [ax for row in rows for ax in row]
    if len(times) == 1:
        set_titles(panels, storeys, run_title(run, moments[0]))
    else:
        panels[0].set_title(run_title(run, panels[0].get_title("left")))
    label_outer(panels)
    add_legend(figure, moments_legend(cast, sites, states, times))
    return figure


def draw_moment(
    ax: Axes, cast: Cast, site: Scenery, states: States, time: float, plans: bool
) -> list[Artist]:
    """Draw everyone and the site's state at a frame's time, and return what was drawn, bottom up."""
    planned = plans_ahead_at(cast.run, time, site.storey) if plans else None
    lines = [cast.draw_lines(ax, planned.ids, planned.xy, weight=0.8)] if planned else []
    ids, xy = frame_at(cast.run, time, site.storey)
    who = agents_of(cast.run, ids)
    waits = states.helped_at[who] > time + SAME_TIME
    drawn = [*lines, cast.draw_bodies(ax, ids, xy), *draw_rings(ax, xy[waits], cast.radius[who[waits]])]
    return sorted(drawn + draw_state(ax, site, states, time), key=Artist.get_zorder)


def moments_legend(
    cast: Cast, sites: Sequence[Scenery], states: States, times: Sequence[float]
) -> list[Artist]:
    """The entries for what `draw_moment` draws at these times."""
    rings = [ring_legend()] if (states.helped_at > min(times) + SAME_TIME).any() else []
    return (
        cast.legend + rings + site_legend(sites, [states.doors(time, time) for time in times], at_a_time=True)
    )


def _said(time: float, planned: PlansAhead | None) -> str:
    is_older = planned and time - planned.made > SAME_TIME
    return f"t = {time:g} s" + (f" (plans made at {planned.made:g} s)" if planned and is_older else "")
