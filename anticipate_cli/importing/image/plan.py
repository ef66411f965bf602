"""A storey from an image of a plan. Its lower left corner is the origin."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import shapely
from scipy import ndimage

from anticipate_cli.errors import InputError
from anticipate_cli.importing import planar
from anticipate_cli.importing.building import Backdrop, Filling, Opening, Storey
from anticipate_cli.importing.image.walls import wall_pixels
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.walls.enclosure import enclosed, storey_within
from anticipate_cli.importing.walls.gaps import wall_gaps
from anticipate_cli.importing.walls.openings import distinct
from anticipate_cli.importing.walls.swings import LEAF_WIDTHS
from anticipate_cli.scenario.geometry.raster import pixel_area, read_image, smoothed

MOST_MARKS = 10_000
"""Separate dark and light areas. A plan has hundreds; a photograph has many more."""
_LETTER_SIZE = 1.2
"""Metres. What is smaller than this is lettering, unless it is a column or a piece of straight wall."""
_PIXEL_SIZES = (0.0005, 1.0)
_LEAST_ENCLOSED = 0.25
"""Of the area that the walls span. With less, the plan is taken to go on beyond the image."""
_BACKDROP_PIXELS = 2400


def read_image_plan(path: Path, options: Options) -> Storey:
    image = read_image(path)
    if (pixel := options.scale) is None:
        raise InputError(
            f"{path} has {image.width} x {image.height} pixels, but no scale. Give --scale METRES for one "
            "pixel, or --distance X0,Y0,X1,Y1,METRES for two pixels a known distance apart"
        )
    if not _PIXEL_SIZES[0] <= pixel <= _PIXEL_SIZES[1]:
        raise InputError(f"a pixel of {pixel:g} m is not within {_PIXEL_SIZES[0]:g} to {_PIXEL_SIZES[1]:g} m")
    chosen, ink, notes = wall_pixels(image, pixel, options)
    whole = shapely.box(0, 0, image.width * pixel, image.height * pixel)
    notes.insert(
        0,
        f"Scale: {pixel:.4g} m a pixel, so the image spans {whole.bounds[2]:.1f} x {whole.bounds[3]:.1f} m.",
    )
    whole = whole.intersection(shapely.box(*options.crop)) if options.crop else whole
    if (count := sum(ndimage.label(pixels)[1] for pixels in (chosen, ~chosen))) > MOST_MARKS:
        raise InputError(
            f"{path} has {count:,} separate marks once it is cleaned; the limit is {MOST_MARKS:,}. "
            "Is it a plan? Try another --threshold or --wall-colour, or a larger --thinnest"
        )
    drawn = planar.parts(shapely.transform(smoothed(pixel_area(chosen, path)), lambda xy: xy * pixel) & whole)
    walls = planar.closed(planar.united(drawn[~_is_lettering(drawn)]), options.gap)
    near_ink = _Ink(ndimage.maximum_filter(ink, 3), pixel)
    gaps = distinct(wall_gaps(walls, 1.5 * pixel, lambda gap: near_ink.filling_of(gap) is not Filling.NONE))
    openings = [replace(gap, filling=near_ink.filling_of(gap)) for gap in gaps]
    footprint = enclosed(walls, openings)
    if footprint.difference(walls).area <= _LEAST_ENCLOSED * walls.convex_hull.difference(walls).area:
        footprint, openings = whole, []
        notes.append("Doubt: the walls enclose little, so the edge of the image is taken for the outer wall.")
    storey = storey_within(path.stem, footprint, walls, openings)
    step = -(-max(image.size) // _BACKDROP_PIXELS)
    return replace(storey, notes=notes, backdrop=Backdrop([], np.asarray(image.reduce(step)), pixel * step))


def _is_lettering(pieces: np.ndarray) -> np.ndarray:
    size, area = planar.span(pieces), shapely.area(pieces)
    is_solid = area > 0.85 * shapely.area(shapely.convex_hull(pieces))
    return (size < _LETTER_SIZE) & ~(is_solid & (area > 0.035))


class _Ink:
    """The thin lines of the image, which tell what is in a gap."""

    def __init__(self, pixels: np.ndarray, pixel_size: float) -> None:
        self._pixels, self._pixel_size = pixels[::-1], pixel_size

    def filling_of(self, gap: Opening) -> Filling:
        middle, along, across = planar.frame(gap.line)
        width, angles = gap.line.length, np.radians(np.linspace(20, 75, 16))[:, None]
        for jamb, side, face, leaves, frame in product((-1, 1), (-1, 1), (-1, 0, 1), (1, 2), (0, 0.03, 0.06)):
            if width / leaves > LEAF_WIDTHS[1]:
                continue
            hinge = middle + jamb * along * (width / 2 - frame) + face * across * gap.depth / 2
            arc = hinge + (width - 2 * frame) / leaves * (
                side * across * np.sin(angles) - jamb * along * np.cos(angles)
            )
            # Ink within the arc as well would be a wall or a hatch, not a swing.
            if self._share(arc) > 0.85 and self._share(hinge + 0.7 * (arc - hinge)) < 0.5:
                return Filling.DOOR
        line = middle + along * width * np.linspace(-0.45, 0.45, 30)[:, None]
        offsets = np.linspace(-0.5, 0.5, 2 + int(gap.depth / self._pixel_size)) * gap.depth
        is_barred = any(self._share(line + across * offset) > 0.9 for offset in offsets)
        return Filling.UNCLEAR if is_barred else Filling.NONE

    def _share(self, points: np.ndarray) -> float:
        rows_and_columns = np.floor(points[:, ::-1].T / self._pixel_size)
        return float(ndimage.map_coordinates(self._pixels, rows_and_columns, order=0).mean())
