"""Reads a figure as its viewer does: by the colour at a place on the map."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

WHITE = "#ffffff"


def colours_at(ax, *places):
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    picture = np.asarray(canvas.buffer_rgba())[::-1]
    return [to_hex(picture[int(y), int(x)] / 255) for x, y in ax.transData.transform(places)]


def legend_of(figure):
    return [text.get_text() for legend in figure.legends for text in legend.get_texts()]


def title_of(ax):
    return ax.get_title(loc="left")
