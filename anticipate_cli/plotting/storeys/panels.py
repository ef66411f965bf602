"""Lays out a panel for each storey, and for each time."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from anticipate_cli.errors import InputError
from anticipate_cli.plotting import style
from anticipate_cli.plotting.floor import Bounds
from anticipate_cli.plotting.maps import map_panels, panel_size
from anticipate_cli.plotting.storeys.storey import Storey

MOST_PANELS = 60
"""Of storeys times moments. One moment may have a panel for every storey, however many."""
WIDEST = 18.0
"""Inches."""
Page = tuple[float, float]
"""The width and the greatest height of a figure, in inches."""


def storey_panels(
    bounds: Bounds,
    storeys: Sequence[Storey],
    each: int = 1,
    columns: int | None = None,
    colour_bars: int = 0,
    page: Page | None = None,
) -> tuple[Figure, list[list[Axes]]]:
    """A figure, and the axes of each storey.

    Args:
        bounds: What every panel shows.
        storeys: As `storeys_of` gives them.
        each: Panels for each storey. If several, they make a row; if one, the storeys fill a page.
        columns: For a single storey, as in `map_panels`.
        colour_bars: How many to leave room for.
        page: For one panel of each storey, the room on a printed page. The figure is then made to fit it.
    """
    if page:
        return _on_page(bounds, len(storeys), page, colour_bars)
    if len(storeys) == 1:
        figure, axes = map_panels(bounds, each, columns, colour_bars)
        return figure, [axes]
    if each > 1 and each * len(storeys) > MOST_PANELS:
        raise InputError(
            f"{each} panels for each of {len(storeys)} storeys are too many for one picture (at most "
            f"{MOST_PANELS} in all). Choose a storey with --level, or give fewer times"
        )
    width, height = panel_size(bounds)
    columns = each if each > 1 else _page_columns(len(storeys), width + 0.3, height + 0.4)
    rows = math.ceil(each * len(storeys) / columns)
    shrink = min(1.0, WIDEST / (columns * width))
    figure = style.new_figure(
        columns * (max(shrink * width, 1.5) + 0.25) + 0.7 + 1.1 * colour_bars,
        rows * (shrink * height + 0.35) + 1.2,
    )
    axes = [figure.add_subplot(rows, columns, index + 1) for index in range(each * len(storeys))]
    return figure, [axes[start : start + each] for start in range(0, len(axes), each)]


def _on_page(bounds: Bounds, count: int, page: Page, colour_bars: int) -> tuple[Figure, list[list[Axes]]]:
    ratio = (bounds[2] - bounds[0]) / (bounds[3] - bounds[1])

    def height_in(columns: int) -> float:
        """Of a panel, which takes at most half of the page."""
        across = (page[0] - 0.6 - 0.8 * colour_bars) / columns - 0.1
        return min(across / ratio, (page[1] - 1.2) / max(math.ceil(count / columns), 2) - 0.35)

    # Maps that are only a little smaller are better than half a page left empty.
    best = max(map(height_in, range(1, count + 1)))
    columns = max(columns for columns in range(1, count + 1) if height_in(columns) >= 0.85 * best)
    rows = math.ceil(count / columns)
    figure = style.new_figure(page[0], rows * (height_in(columns) + 0.35) + 1.2)
    return figure, [[figure.add_subplot(rows, columns, index + 1)] for index in range(count)]


def _page_columns(count: int, width: float, height: float) -> int:
    """So that the figure is about square, with few empty places."""

    def misfit(columns: int) -> float:
        rows = math.ceil(count / columns)
        return abs(math.log(columns * width / (rows * height))) + 2 * (columns * rows / count - 1)

    return min(range(1, count + 1), key=misfit)


def enlarge(figure: Figure, factor: float) -> None:
    """Make the maps so many times as large. Their titles and the legend need no more height than before."""
    width, height = figure.get_size_inches()
    margins = 0.35 * figure.axes[0].get_gridspec().nrows + 0.8  # type: ignore[union-attr]
    figure.set_size_inches(factor * width, height + (factor - 1) * (height - margins))


def set_titles(panels: Sequence[Axes], storeys: Sequence[Storey], heading: str) -> None:
    """Title a figure that has one panel for each storey."""
    if len(storeys) == 1:
        panels[0].set_title(", ".join(filter(None, [heading, style.literal(storeys[0].title)])))
        return
    panels[0].figure.suptitle(heading, x=0.01, ha="left")
    for ax, storey in zip(panels, storeys, strict=True):
        ax.set_title(style.literal(storey.title))
