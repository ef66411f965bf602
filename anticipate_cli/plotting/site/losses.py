"""The exits, doors, flights and lifts that a case does without."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from shapely import Geometry

from anticipate_cli.plotting import style
from anticipate_cli.plotting.floor import fill, spot_of
from anticipate_cli.plotting.site.labels import Label, Spot, shortened
from anticipate_cli.plotting.storeys.storey import Storey

LOST = "lost in this case"
CROSS: dict[str, Any] = {"marker": "X", "color": style.LOST, "ms": 9, "mec": "white", "mew": 0.6, "ls": ""}


class Loss(NamedTuple):
    name: str
    shape: Geometry
    """A door's line, or else an area or a point."""

    @property
    def spot(self) -> np.ndarray:
        """Where its cross stands."""
        return spot_of(self.shape.centroid)

    @property
    def lines(self) -> list[np.ndarray]:
        return [shapely.get_coordinates(self.shape)] if isinstance(self.shape, shapely.LineString) else []


def lost_surfaces(storey: Storey) -> list[Loss]:
    """The lifts and flights. Those flights of one stair that lie side by side are one loss."""
    if (building := storey.building) is None:
        return []
    stairs, areas = {flight.surface: flight.part_of for flight in building.flights}, defaultdict(list)
    for part in storey.parts:
        if (surface := building.surfaces[part.surface]).lost:
            areas[stairs.get(part.surface) or surface.name].append(part.area)
    return [
        Loss(name, shapely.union_all([area for area in own if area.intersects(cluster)]))
        for name, own in areas.items()
        for cluster in shapely.get_parts(shapely.union_all(shapely.buffer(own, 0.5)))
    ]


def draw_losses(ax: Axes, losses: Sequence[Loss]) -> None:
    for loss in losses:
        fill(ax, loss.shape, 2.6, 1.0, facecolor=to_rgba(style.LOST, 0.2), edgecolor=style.LOST)
        ax.add_collection(LineCollection(loss.lines, color=style.LOST, lw=2.6, zorder=3.5), autolim=False)
        ax.plot(*loss.spot, zorder=5.5, **CROSS)


def loss_label(loss: Loss) -> Label:
    """Beside the cross, or above or below the whole shape."""
    (right, up), (_, bottom, _, top) = np.eye(2), loss.shape.bounds
    spots = [Spot(np.array([loss.spot[0], y]), right, side, 6) for y, side in ((top, up), (bottom, -up))]
    spots += [Spot(loss.spot, along, sign * along, 7) for along in (right, up) for sign in (1, -1)]
    return Label((shortened(loss.name, " (lost)"), "lost"), spots, 7, colour=style.LOST)


def loss_legend(losses: Iterable[Sequence[Loss]]) -> list[Artist]:
    """One entry if any panel has losses, and else none."""
    return [Line2D([], [], label=LOST, **CROSS)] if any(losses) else []
