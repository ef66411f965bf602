"""The crowd at chosen moments: bodies to scale, with their plans ahead of them."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from anticipate_cli.plotting import style
from anticipate_cli.plotting.maps import add_legend, draw_map, label_outer, map_panels, run_bounds, run_title
from anticipate_cli.plotting.people import Cast
from anticipate_cli.plotting.timeline import SAME_TIME, frame_at, frame_time, outlook_at, telling_time
from anticipate_cli.results.run import Run


@style.styled
def plot_snapshot(run: Run, times: Sequence[float] = (), plans: bool = True) -> Figure:
    """One panel per time (s). Plans are drawn where the run holds them."""
    times = [frame_time(run, time) for time in times] or [telling_time(run)]
    outlooks = [outlook_at(run, time) if plans else None for time in times]
    cast, bounds = Cast.of(run), run_bounds(run, [outlook.xy for outlook in outlooks if outlook])
    figure, panels = map_panels(bounds, len(times))
    for ax, time, outlook in zip(panels, times, outlooks, strict=True):
        draw_map(ax, run, bounds, labels=ax is panels[0])
        draw_moment(ax, cast, time, plans)
        title = f"t = {time:g} s"
        if outlook and time - outlook.made > SAME_TIME:
            title += f" (plans made at {outlook.made:g} s)"
        ax.set_title(run_title(run, title) if ax is panels[0] else title)
    label_outer(panels)
    add_legend(figure, cast.legend)
    return figure


def draw_moment(ax: Axes, cast: Cast, time: float, plans: bool = True) -> list[Artist]:
    """Draw everyone at a frame's time, and return what was drawn, from the bottom up."""
    outlook = outlook_at(cast.run, time) if plans else None
    lines = [cast.draw_lines(ax, outlook.ids, outlook.xy, weight=0.8)] if outlook else []
    return [*lines, cast.draw_bodies(ax, *frame_at(cast.run, time))]
