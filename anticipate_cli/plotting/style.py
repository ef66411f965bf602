"""The look that all figures share, and saving them. Nothing here touches pyplot or global settings."""

import functools
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from anticipate_cli.errors import InputError
from anticipate_cli.files import replacing
from anticipate_cli.plotting.fonts import add_fallback_fonts, without_glyph_warnings

PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#6a3d9a",
    "#8c564b",
    "#9aa812",
    "#b2182b",
)
"""For groups and series. The first six are Okabe and Ito's, which colour-blind readers tell apart."""

INK = "#23272e"
MUTED = "#6b7280"
WALL = "#d5d8dd"
STATIC = "#9aa0a9"
TARGET = "#2e9e5b"
REFUGE = "#2456c8"
ROOM = "#46607f"
LOST = "#d7191c"
SLOW_ZONE = "#d9a520"
AVOIDED_ZONE = "#c2453d"
WELL = "#b5479b"
OPEN_DOOR = "#0b8a8f"
SHUT_DOOR = "#8f1029"
QUEUE = "#7a4fb5"
CAR = "#c9b8e6"
SURFACES = {
    "level": "#ffffff",
    "landing": "#f7f1e4",
    "stairs": "#efe3c8",
    "ramp": "#e3eed8",
    "escalator": "#d9e9f5",
    "lift": "#f0ebf8",
}
HAZE = LinearSegmentedColormap.from_list("haze", ["white", "#c6dbef", "#6baed6", "#2171b5", "#08306b"])
"""For densities: nothing is white."""

PICTURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
DPI = 200

_SETTINGS: Any = {
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "font.size": 9,
    "grid.color": "#e5e7eb",
    "grid.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,  # Journals refuse the default Type 3 fonts.
    "text.color": INK,
    "xtick.color": MUTED,
    "xtick.labelsize": 8,
    "ytick.color": MUTED,
    "ytick.labelsize": 8,
}

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def styled(draw: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Decorate a function that makes a figure, so that it draws in the shared look."""

    @functools.wraps(draw)
    def in_style(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with matplotlib.rc_context(_SETTINGS), without_glyph_warnings():
            return draw(*args, **kwargs)

    return in_style


class _Figure(Figure):
    """Finds fonts for its text, and shows itself in a notebook although it is made without pyplot."""

    def draw(self, renderer: Any) -> None:
        add_fallback_fonts(self)
        with without_glyph_warnings():
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110, bbox_inches="tight")
        return picture.getvalue()


def new_figure(width: float = 6.0, height: float = 4.0) -> Figure:
    """An empty figure that lays itself out. Sizes are in inches. Call it from a `styled` function."""
    return _Figure(figsize=(width, height), layout="compressed")


def points_per_metre(ax: Axes) -> float:
    """Roughly how large a metre comes out, so that lines can stay thinner than bodies."""
    width, height = np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size) / ax.figure.dpi * 72
    return float(min(width / np.ptp(ax.get_xlim()), height / np.ptp(ax.get_ylim())))


def colour(index: int) -> str:
    """The colour of the group or series with this index."""
    return PALETTE[index % len(PALETTE)]


def literal(name: str) -> str:
    """A user's name as a label: Matplotlib would read text between dollar signs as a formula."""
    return name.replace("$", r"\$")


def checked_suffix(path: Path, allowed: tuple[str, ...] = PICTURE_SUFFIXES) -> str:
    """The format that a file name asks for, such as ".png"."""
    suffix = path.suffix.lower()
    if suffix not in allowed:
        raise InputError(f"{path}: the name must end in {' or '.join(allowed)}")
    return suffix


@styled
def save_figure(figure: Figure, path: Path | str) -> Path:
    """Write a figure, cropped to its content, in the format that the suffix names."""
    path = Path(path)
    suffix = checked_suffix(path)
    with replacing(path) as temporary:
        figure.savefig(temporary, format=suffix[1:], dpi=DPI, bbox_inches="tight", pad_inches=0.08)
    return path
