"""Draw scenarios/metro.png: two doors' worth of an ET 423 beside a platform.

The dimensions, in metres, are those that the Vadere team gives for this train.
"""

from pathlib import Path

import numpy as np
import shapely
from PIL import Image

DOOR, ENTRANCE, COMPARTMENT = 1.3, 1.65, 3.3
BENCH_WIDTH, AISLE, LEG_ROOM = 0.965, 0.825, 0.545
DOORS, PLATFORM, WALL, PIXEL = 2, 3.0, 0.1, 0.025


def floor() -> shapely.Geometry:
    """Each entrance has half a compartment on either side: one bay of facing benches."""
    pitch, width = ENTRANCE + COMPARTMENT, 2 * BENCH_WIDTH + AISLE
    parts = [
        shapely.box(0, -PLATFORM, DOORS * pitch, -WALL),
        shapely.box(0, BENCH_WIDTH, DOORS * pitch, BENCH_WIDTH + AISLE),
    ]
    for middle in (np.arange(DOORS) + 0.5) * pitch:
        parts.append(shapely.box(middle - DOOR / 2, -WALL, middle + DOOR / 2, 0))
        parts.append(shapely.box(middle - ENTRANCE / 2, 0, middle + ENTRANCE / 2, width))
        for bay in middle + np.array([-1, 1]) * (ENTRANCE / 2 + COMPARTMENT / 4):
            parts.append(shapely.box(bay - LEG_ROOM / 2, 0, bay + LEG_ROOM / 2, width))
    return shapely.union_all(parts)


if __name__ == "__main__":
    area = floor()
    left, bottom, right, top = area.bounds
    x, y = np.arange(left + PIXEL / 2, right, PIXEL), np.arange(bottom + PIXEL / 2, top, PIXEL)
    pixels = shapely.intersects_xy(area, *np.meshgrid(x, y[::-1]))
    Image.fromarray(pixels).save(Path(__file__).parents[1] / "scenarios" / "metro.png", optimize=True)
