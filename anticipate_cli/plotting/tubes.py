"""One person's successive plans: at each step the first link freezes into the past, and the rest moves on."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from anticipate_cli.errors import InputError
from anticipate_cli.plotting import style
from anticipate_cli.plotting.chains import (
    FUTURE_LABEL,
    LINEAR_LAW_LABEL,
    LINEAR_LAW_LOOK,
    draw_chain,
    linear_rmsd,
    tube,
)
from anticipate_cli.plotting.floor import outlines
from anticipate_cli.plotting.maps import (
    add_colour_bar,
    add_legend,
    bounds_around,
    label_outer,
    map_panels,
    run_bounds,
    run_title,
)
from anticipate_cli.plotting.people import Cast, draw_discs
from anticipate_cli.plotting.seam import Seam
from anticipate_cli.plotting.site.drawing import draw_site, draw_state
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.plotting.timeline import (
    agents_of,
    frame_at,
    frame_time,
    model_of,
    required_plans_ahead,
    storey_of,
    stretches,
)
from anticipate_cli.results.run import Run

PANELS = 4
PAST = style.PALETTE[0]


@style.styled
def plot_tubes(
    run: Run, times: Sequence[float] = (), person: int | None = None, level: str | None = None
) -> Figure:
    """One panel per time (s), for the person with this id; by default the first who walks.

    Args:
        run: A result that holds plans (`output.plans`).
        times: Seconds; by default four from the start of the walk.
        person: An id of `run.agents`.
        level: In a building, the level to draw, and on which to look for the person and the times. By default
            each panel shows the storey that the person is on.

    Returns:
        A Matplotlib figure, which pyplot does not know of.
    """
    cast, states, storeys = Cast.of(run), States(run), storeys_of(run.building, level)
    rows = run.trajectory if level is None else storeys[0].select(run.trajectory)
    if len(rows) == 0:
        raise InputError(f"{run.name}: nobody is ever on {level}")
    if person is None:
        person = _first_walker(rows)
    own = run.trajectory[run.trajectory["id"] == person]
    if len(own) == 0:
        known = run.agents["id"]
        raise InputError(f"{run.name} has no person {person}: ids go from {known[0]} to {known[-1]}")
    present = rows["frame"][rows["id"] == person] / run.fps
    if len(present) == 0:
        raise InputError(f"{run.name}: person {person} is never on {level}")
    times = [frame_time(run, time) for time in times] or _first_plans(run, person, present)
    storeys = [storey_of(run, storeys, person, time) for time in times]
    plans = [_plan(run, person, time, storey) for time, storey in zip(times, storeys, strict=True)]
    tubes = [outlines(tube(xy, linear_rmsd(run, person, ahead))) for ahead, xy in plans]
    own = own[own["frame"] >= round((min(times) - model_of(run).T_ant) * run.fps)]
    pasts = [
        stretches(run, storey.select(own[own["frame"] <= round(time * run.fps)]))[-1]
        for time, storey in zip(times, storeys, strict=True)
    ]
    paths = [np.column_stack([past["x"], past["y"]]) for past in pasts]
    shown = np.vstack([*paths, *(ring for rings in tubes for ring in rings)])
    bounds = run_bounds(run) if run.period_x else bounds_around(shown, margin=0.6)

    figure, panels = map_panels(bounds, len(times), colour_bars=1)
    seam = Seam.of(run)
    for ax, time, storey, (ahead, xy), rings, path in zip(
        panels, times, storeys, plans, tubes, paths, strict=True
    ):
        site = Scenery.of(run, storey)
        draw_site(ax, site, bounds, labels=False)
        draw_state(ax, site, states, time)
        _draw_bodies(ax, cast, storey, time, person)
        ax.add_collection(LineCollection(seam.fold_line(path), color=PAST, linewidth=2.2, zorder=3.5))
        for shift in seam.shifts(xy):
            around = [ring + shift for ring in rings]
            ax.add_collection(PolyCollection(around, facecolor="#fdae61", alpha=0.25, zorder=2))
            ax.add_collection(LineCollection(around, zorder=2, **LINEAR_LAW_LOOK))
            beads = draw_chain(ax, xy + shift, ahead, model_of(run).T_ant, size=13)
        title = ", ".join(filter(None, [f"t = {time:g} s", style.literal(storey.name)]))
        ax.set_title(run_title(run, f"person {person}, {title}") if ax is panels[0] else title)
    label_outer(panels)
    add_colour_bar(beads, panels, FUTURE_LABEL)
    past_entry = Line2D([], [], color=PAST, linewidth=2.2, label="frozen past")
    add_legend(figure, [past_entry, Line2D([], [], label=LINEAR_LAW_LABEL, **LINEAR_LAW_LOOK)])
    return figure


def _first_walker(rows: np.ndarray) -> int:
    """The lowest id among those who get at least half as far as the one who gets furthest."""
    ids, first = np.unique(rows["id"], return_index=True)
    last = len(rows) - 1 - np.unique(rows["id"][::-1], return_index=True)[1]
    reach = np.hypot(rows["x"][last] - rows["x"][first], rows["y"][last] - rows["y"][first])
    return int(ids[np.argmax(reach >= reach.max() / 2)])


def _first_plans(run: Run, person: int, present: np.ndarray) -> list[float]:
    """Times of recorded plans over the first horizon of this person's walk."""
    start = np.fmin(np.fmax(run.agents["t_start"][agents_of(run, [person])[0]], present[0]), present[-1])
    recorded = np.array([plans.time for plans in run.plans])
    recorded = recorded[(recorded >= start - 0.5 / run.fps) & (recorded <= present[-1] + 0.5 / run.fps)]
    if len(recorded) == 0:
        return [frame_time(run, start)]
    spacing = model_of(run).T_ant / PANELS
    stride = max(1, min(round(spacing / np.diff(recorded).min(initial=np.inf)), len(recorded) // PANELS))
    return [frame_time(run, time) for time in recorded[::stride][:PANELS]]


def _plan(run: Run, person: int, time: float, storey: Storey) -> tuple[np.ndarray, np.ndarray]:
    """How far ahead each atom lies, and where, until the plan leaves the storey."""
    planned = required_plans_ahead(run, time, storey)
    if person not in planned.ids:
        raise InputError(
            f"{run.name} holds no plan of person {person} at {time:g} s. Choose a time when they are "
            "present, or record plans more often with output.plans"
        )
    xy = planned.xy[planned.ids == person][0]
    here = np.logical_and.accumulate(np.isfinite(xy[:, 0]))
    atoms = np.flatnonzero(here) if here[1] else np.zeros(2, int)
    return planned.time[atoms] - time, xy[atoms]


def _draw_bodies(ax: Axes, cast: Cast, storey: Storey, time: float, person: int) -> None:
    ids, xy = frame_at(cast.run, time, storey)
    radius = cast.radius[agents_of(cast.run, ids)]
    centres, rows = Seam.of(cast.run).fold_bodies(xy, radius)
    draw_discs(ax, centres, radius[rows], [PAST if i == person else style.STATIC for i in ids[rows]], 0.45)
