"""People who wait for helpers: who they are, and the ring that tells them from the others."""

import re

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from anticipate_cli.plotting import style
from anticipate_cli.plotting.people import draw_discs
from anticipate_cli.results.run import Run
from anticipate_cli.scene import Scene

WAITS = "waiting for help"
RING_GAP = 2.0
"""Points between a body and its ring."""


def pickups_of(place: Scene | Run) -> dict[str, int]:
    """By the name of each target to which helpers come, the id of the person who waits there."""
    if isinstance(place, Scene):
        needs = place.people.needs
        return {place.targets[needs[person].pickup].name: person for person in np.flatnonzero(needs).tolist()}
    # A result tells them only by their names, which a user may also give to targets of their own.
    own = place.scenario.get("targets") or ()
    areas = [target.name for target in place.whole.targets if not isinstance(target.shape, shapely.Point)]
    return {
        name: int(found[1])
        for name in areas
        if name not in own and (found := re.fullmatch(r"pickup (\d+)", name))
    }


def waits_until(run: Run) -> np.ndarray:
    """When each of `run.agents` sets off with helpers, s: infinite if never, and NaN if they need none."""
    is_helped = np.isin(run.agents["id"], list(pickups_of(run).values()))
    return np.where(is_helped, np.nan_to_num(run.agents["t_start"], nan=np.inf), np.nan)


def draw_rings(ax: Axes, xy: np.ndarray, radius: np.ndarray) -> list[Artist]:
    """A ring around each of these bodies, which shows however small they are drawn."""
    if len(xy) == 0:
        return []
    rings = draw_discs(ax, xy, radius + RING_GAP / style.points_per_metre(ax), [style.INK] * len(xy))
    rings.set(facecolor="none", edgecolor=style.INK, linewidth=1, zorder=4)
    return [rings]


def ring_legend() -> Artist:
    return Line2D([], [], color=style.INK, marker="o", ms=8, mfc="none", ls="", label=WAITS)
