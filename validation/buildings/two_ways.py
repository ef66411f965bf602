"""Generated buildings with two ways out, and the same with everyone sent one way or the other."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from validation.everyday.parts import exit_at, rectangle, xy
from validation.layouts import Layout, line

_SPACING = 0.6
"""Metres between the spots on which people may start."""
Crowd = tuple[str | None, np.ndarray]
"""A level, and the (n, 2) places of those who start on it."""


def generate(seed: int, share: float | None = None) -> dict[str, Any]:
    """A building whose two ways lead to the exits `west` and `east`.

    Args:
        seed: Decides the building and its people.
        share: On each level, send this share to the west, those furthest west first. By default all choose.
    """
    random, layout = np.random.default_rng([seed, *b"two ways"]), Layout(600)
    build = KINDS[seed % len(KINDS)]
    for number, (level, places) in enumerate(build(layout, random)):
        places = places[np.argsort(places[:, 0], kind="stable")]
        west = 0 if share is None else round(share * len(places))
        parts = {"all": places} if share is None else {"west": places[:west], "east": places[west:]}
        for name, own in parts.items():
            if len(own):
                keys = {"target": ["west", "east"] if share is None else name} | (
                    {"level": level} if level else {}
                )
                layout.add_group(f"{name}-{number}", positions=[xy(*place) for place in own], **keys)
    layout.degrees = float(random.choice([0, random.uniform(0, 90)]))
    return layout.scenario(
        f"{build.__name__.strip('_')}-{seed}" + ("" if share is None else f"-{share:.3f}"), seed
    )


def _spots(random: np.random.Generator, count: int, *boxes: tuple[float, float, float, float]) -> np.ndarray:
    region = shapely.union_all([shapely.box(*box) for box in boxes]).buffer(-0.35)
    left, bottom, right, top = region.bounds
    spots = np.mgrid[left:right:_SPACING, bottom:top:_SPACING].reshape(2, -1).T
    spots = random.permutation(spots[shapely.intersects_xy(region, *spots.T)])[:count]
    return spots + random.uniform(-0.05, 0.05, spots.shape)


def _way_out(
    layout: Layout, random: np.random.Generator, name: str, x: float, y: float, outward: int
) -> None:
    """A doorway in a wall at x, a lobby, and an exit. The doorway may be a door, and that may have a cap."""
    half, depth = random.uniform(0.35, 0.9), random.uniform(3, 15)
    beyond, end = x + 0.2 * outward, x + depth * outward
    layout.walkable += [
        rectangle(min(x, beyond), y - half, max(x, beyond), y + half),
        rectangle(min(beyond, end), y - 2, max(beyond, end), y + 2),
    ]
    layout.targets[name] = exit_at(min(end, end - 0.5 * outward), y - 2, max(end, end - 0.5 * outward), y + 2)
    if keys := [None, {"flow": None}, {"flow": round(random.uniform(0.4, 1.3), 2)}][random.integers(3)]:
        layout["doors"][name] = {
            "line": line(x + 0.1 * outward, y - half, x + 0.1 * outward, y + half),
            **keys,
        }


def _hall(layout: Layout, random: np.random.Generator) -> list[Crowd]:
    length, depth = random.uniform(12, 35), random.uniform(8, 14)
    layout.walkable.append(rectangle(0, 0, length, depth))
    _way_out(layout, random, "west", 0, random.uniform(2, depth - 2), -1)
    _way_out(layout, random, "east", length, random.uniform(2, depth - 2), 1)
    return [(None, _spots(random, random.integers(70, 150), (0, 0, random.uniform(0.5, 1) * length, depth)))]


def _offices(layout: Layout, random: np.random.Generator) -> list[Crowd]:
    count, half = int(random.integers(3, 7)), random.uniform(1.0, 1.5)
    layout.walkable.append(rectangle(0, -half, 5 * count, half))
    rooms = []
    for x in range(0, 5 * count, 5):
        for side in (-1, 1):
            low, high = sorted((side * (half + 0.2), side * (half + 5)))
            rooms.append((x + 0.1, low, x + 4.9, high))
            door = x + random.uniform(1, 3)
            layout.walkable += [rectangle(*rooms[-1]), rectangle(door, min(0, low), door + 0.9, max(0, high))]
    _way_out(layout, random, "west", 0, 0, -1)
    _way_out(layout, random, "east", 5 * count, 0, 1)
    return [(None, _spots(random, random.integers(70, 150), *rooms[: random.integers(4, len(rooms) + 1)]))]


def _storeys(layout: Layout, random: np.random.Generator) -> list[Crowd]:
    """The ground floor is two lobbies, one at the foot of each stair."""
    length, storeys = round(random.uniform(16, 36), 1), [f"storey-{n}" for n in range(random.integers(1, 4))]
    layout["levels"]["ground"] = {"walkable": [rectangle(0, 0, 5, 7), rectangle(length - 5, 0, length, 7)]}
    for number, name in enumerate(storeys, 1):
        layout["levels"][name] = {"elevation": 3.2 * number, "walkable": rectangle(0, 0, length, 7)}
    for name, x, outward in (("west", 0.0, -1), ("east", length, 1)):
        width, inner = round(random.uniform(0.9, 1.8), 1), x - 4.75 * outward
        edge = line(x, 3.4 - width, x, 3.6 + width)[::outward]
        well = {"levels": ["ground", *storeys], "edge": edge, "run": [2.6 * outward, 0], "width": width}
        layout["stairwells"][f"{name}-stair"] = well
        layout.targets[name] = exit_at(inner - 0.25, 0, inner + 0.25, 7) | {"level": "ground"}
    count, extent = random.integers(80, 140) // len(storeys), random.uniform(0.5, 1) * length
    return [(name, _spots(random, count, (0, 0, extent, 7))) for name in storeys]


KINDS: tuple[Callable[[Layout, np.random.Generator], list[Crowd]], ...] = (_hall, _offices, _storeys)
