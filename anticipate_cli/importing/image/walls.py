"""Which pixels of a scanned or exported plan are wall."""

from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor
from scipy import ndimage

from anticipate_cli.errors import InputError
from anticipate_cli.importing.options import Options

_THINNEST_WALL = 0.07
"""Metres. Door swings, dimensions and furniture are drawn with finer lines."""
_WIDEST_HOLLOW = 0.5
"""Metres between the two lines of a wall that is not filled."""
_COLOUR_TOLERANCE = 40
_EIGHT_NEIGHBOURS = np.ones((3, 3), bool)


class Pixels(NamedTuple):
    walls: np.ndarray
    ink: np.ndarray
    """All that is drawn, the thin lines included."""
    notes: list[str]


def wall_pixels(image: Image.Image, pixel_size: float, options: Options) -> Pixels:
    """Choose the wall pixels by colour or darkness, and remove thin lines. `pixel_size` is in metres."""
    grey = np.asarray(image.convert("L"))
    paper = int(np.median(grey[grey >= grey.mean()]))
    ink = grey < 0.8 * paper
    override = "Override: --threshold 1-255 or --wall-colour COLOUR"
    if options.wall_colour is not None:
        chosen, note = _of_colour(image, options.wall_colour), f"Walls: {options.wall_colour}, as given."
    elif options.threshold is not None:
        chosen, note = grey < options.threshold, f"Walls: darker than {options.threshold}, as given."
    elif _is_tracing(darkest := grey == grey.min(), ink):
        colour = "#{:02x}{:02x}{:02x}".format(*np.asarray(image.convert("RGB"))[darkest][0])
        chosen, note = darkest, f"Walls: the colour {colour}, in which an outline is traced. {override}"
    else:
        threshold = _otsu(grey)
        chosen, note = grey < threshold, f"Walls: darker than {threshold} of 255. {override}"
    if not chosen.any():
        raise InputError(f"no pixel is wall. {note.partition(' Override')[0]} {override}")
    walls, how = _without_thin_lines(chosen, pixel_size, options.thinnest)
    return Pixels(walls, ink | chosen, [note, f"{how} Override: --thinnest METRES"])


def _of_colour(image: Image.Image, name: str) -> np.ndarray:
    """The pixels of exactly this colour if they form the walls by themselves, else also those near it."""
    try:
        colour = ImageColor.getrgb(f"rgb({name})" if name[:1].isdigit() and "," in name else name)[:3]
    except ValueError:
        raise InputError(f"--wall-colour takes a name, #rrggbb or R,G,B, not {name!r}") from None
    off = np.zeros(image.size[::-1], np.int16)
    for band, value in zip(image.convert("RGB").split(), colour, strict=True):
        np.maximum(off, abs(np.asarray(band, np.int16) - value), out=off)
    near = off <= _COLOUR_TOLERANCE
    return off == 0 if _is_tracing(off == 0, near, most=1.0) else near


def _is_tracing(pixels: np.ndarray, ink: np.ndarray, most: float = 0.5) -> bool:
    """Whether these pixels are long unbroken lines, with no lettering, among much other ink."""
    if not 0 < pixels.sum() <= most * ink.sum():
        return False
    return bool(_in_large_pieces(pixels, max(pixels.shape) / 4).sum() > 0.95 * pixels.sum())


def _in_large_pieces(pixels: np.ndarray, length: float) -> np.ndarray:
    labels, _ = ndimage.label(pixels, _EIGHT_NEIGHBOURS)
    sizes = [
        max(rows.stop - rows.start, across.stop - across.start)
        for rows, across in ndimage.find_objects(labels)
    ]
    return np.r_[False, np.array(sizes) >= length][labels]


def _otsu(grey: np.ndarray) -> int:
    """The threshold with the most variance between dark and light (Otsu 1979); the middle one of equals."""
    counts = np.array(Image.fromarray(grey).histogram(), float)
    dark, moment = np.cumsum(counts), np.cumsum(counts * np.arange(256))
    between = (moment[-1] * dark / dark[-1] - moment) ** 2 / np.maximum(dark * (dark[-1] - dark), 1)
    return int(np.flatnonzero(between >= between.max() * (1 - 1e-9)).mean()) + 1


def _without_thin_lines(
    chosen: np.ndarray, pixel_size: float, thinnest: float | None
) -> tuple[np.ndarray, str]:
    """Walls are drawn filled, or as two lines with or without hatching, or as thin as all other lines."""
    width = max(1, round((_THINNEST_WALL if thinnest is None else thinnest) / pixel_size))
    if thinnest is None:
        width = max(width, 2)
    removed = f"Lines thinner than {width * pixel_size:.2g} m and lettering are removed."
    # Closing by one pixel mends the speckle of a scan.
    filled = _opened(_closed(chosen, 2) if width > 3 else chosen, width)
    long_lines = _in_large_pieces(chosen, 2 / pixel_size)

    def share(walls: np.ndarray) -> float:
        return (_in_large_pieces(walls, 1 / pixel_size) & long_lines).sum() / max(long_lines.sum(), 1)

    if thinnest is not None or share(filled) > 0.4:
        return filled, removed
    hollow = _with_hollows_filled(chosen, round(_WIDEST_HOLLOW / pixel_size) + 1)
    hollow = _opened(hollow, max(width, _stroke(long_lines) + 2))
    if share(hollow) > 0.5:
        return hollow, f"Walls are drawn as two lines, and are filled. {removed}"
    return chosen, "The walls are as thin as other lines, so only lettering is removed."


def _with_hollows_filled(lines: np.ndarray, width: int) -> np.ndarray:
    """The lines, and each area between them that is nowhere wider than the given pixels."""
    labels, count = ndimage.label(~lines)
    is_room = np.zeros(count + 1, bool)
    # These two distances add up to about twice the true one, which would take far more memory.
    room = ndimage.distance_transform_cdt(~lines, "taxicab")
    room += ndimage.distance_transform_cdt(~lines, "chessboard")
    is_room[labels[room > width]] = True
    return ~is_room[labels]


def _stroke(lines: np.ndarray) -> int:
    """The mean width of lines in pixels: twice their area over their outline."""
    outline = np.count_nonzero(np.diff(lines, axis=0)) + np.count_nonzero(np.diff(lines, axis=1))
    return round(2 * lines.sum() / max(outline, 1))


def _opened(pixels: np.ndarray, width: int) -> np.ndarray:
    return ndimage.grey_opening(pixels, size=width, mode="nearest")


def _closed(pixels: np.ndarray, width: int) -> np.ndarray:
    return ndimage.grey_closing(np.pad(pixels, width), size=width)[width:-width, width:-width]
