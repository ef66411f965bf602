"""The sheet as kernels see it, and which patch a move leads to."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from anticipate_cli.building import Building
from anticipate_cli.constants import CLIMBING_SLOWNESS, DESCENDING_SLOWNESS
from anticipate_cli.jit import inlined
from anticipate_cli.space.building.patches import Patch

_TILE = 4.0
"""Metres. Each square of this size lists the joints that are within this distance of it."""

PATCH = np.dtype(
    [
        ("x", "f8"),  # its offset
        ("y", "f8"),
        ("joints", "i4", 2),  # the range of its rows among the joints
        ("views", "i4", 2),  # and among the views
        ("up_x", "f4"),  # the unit vector up a flight
        ("up_y", "f4"),
        ("cosine", "f4"),  # of its slope
        ("slowness", "f4", 2),  # v0 over the usual speed along the slope, up and down
        ("has_steps", "u1"),  # people's own stair speeds apply
        ("belt_x", "f4"),  # an escalator's velocity, seen from above
        ("belt_y", "f4"),
        ("walking_share", "f4"),
    ],
    align=True,
)
JOINT = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("normal_x", "f8"),
        ("normal_y", "f8"),
        ("half_length", "f8"),
        ("beyond", "i8"),
    ]
)
"""The middle of a joint's line, and the normal that points into the patch beyond."""
VIEW = np.dtype([("patch", "i8"), ("left", "f8"), ("bottom", "f8"), ("right", "f8"), ("top", "f8")])
"""Another patch, and the box within which an apron shows it."""


class Layout(NamedTuple):
    """The sheet for kernels. A floor without levels is one patch without joints."""

    patches: np.ndarray
    joints: np.ndarray
    views: np.ndarray
    tiles: np.ndarray
    """(rows, columns, 2): for squares that are laid about zero, a range of `near_joints`."""
    near_joints: np.ndarray
    """Rows of `joints`."""

    @classmethod
    def of_one_floor(cls, offset: np.ndarray) -> "Layout":
        patch = np.zeros(1, PATCH)
        patch["x"], patch["y"] = offset
        joints = np.zeros(0, JOINT)
        return cls(patch, joints, np.zeros(0, VIEW), *tile_lines(joints))


def lay_out(building: Building, patches: list[Patch], offsets: np.ndarray) -> Layout:
    """`offsets` has a row of x and y for each patch, in metres."""
    table, joints, views = np.zeros(len(patches), PATCH), list[tuple](), list[tuple]()
    table["x"], table["y"] = offsets.T
    table["cosine"] = table["slowness"] = table["walking_share"] = 1
    for number, (row, patch) in enumerate(zip(table, patches, strict=True)):
        first_joint, first_view = len(joints), len(views)
        for line, beyond, normal, _ in patch.joints:
            middle = shapely.get_coordinates(line).mean(axis=0) + offsets[number]
            joints.append((*middle, *normal, line.length / 2, beyond))
        for other in sorted({owner for owner, _ in patch.apron} - {number}):
            box = shapely.total_bounds([part for owner, part in patch.apron if owner == other])
            views.append((other, *(box + np.tile(offsets[number], 2))))
        row["joints"], row["views"] = (first_joint, len(joints)), (first_view, len(views))
    for flight in building.flights:
        row, kind = table[flight.surface], building.surfaces[flight.surface].kind
        run, rise = float(np.hypot(*flight.run)), building.rise(flight)
        row["up_x"], row["up_y"] = math.copysign(1, rise) * flight.run / run
        row["cosine"], row["has_steps"] = run / math.hypot(run, rise), kind != "ramp" and rise != 0
        row["slowness"] = 1 + abs(rise) / run * np.array([CLIMBING_SLOWNESS, DESCENDING_SLOWNESS])
        if kind == "escalator":
            row["belt_x"], row["belt_y"] = flight.speed * row["cosine"] * flight.run / run
            row["walking_share"] = flight.walking_share
    all_joints = np.array(joints, JOINT)
    return Layout(table, all_joints, np.array(views, VIEW), *tile_lines(all_joints))


def tile_lines(joints: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`Layout.tiles` and `Layout.near_joints`, for any rows with `x`, `y` and `half_length`."""
    middles, reach = np.column_stack([joints["y"], joints["x"]]), joints["half_length"][:, None] + _TILE
    half = np.ceil((abs(middles) + reach).max(axis=0, initial=0) / _TILE).astype(int) + 1
    low, high = ((corner // _TILE).astype(int) + half for corner in (middles - reach, middles + reach))
    pairs = [
        (row * 2 * half[1] + column, joint)
        for joint, (first, last) in enumerate(zip(low, high, strict=True))
        for row in range(first[0], last[0] + 1)
        for column in range(first[1], last[1] + 1)
    ]
    tile_of, near = np.array(sorted(pairs), np.int32).reshape(-1, 2).T
    starts = np.searchsorted(tile_of, np.arange(4 * half.prod() + 1)).astype(np.int32)
    return np.column_stack([starts[:-1], starts[1:]]).reshape(*2 * half, 2), near.copy()


@inlined
def lines_near(tiles: np.ndarray, x: float, y: float) -> tuple[int, int]:
    """A range of `Layout.near_joints`."""
    rows, columns, _ = tiles.shape
    row, column = int(y / _TILE + rows // 2), int(x / _TILE + columns // 2)
    tile = tiles[min(max(row, 0), rows - 1), min(max(column, 0), columns - 1)]
    return tile[0], tile[1]


@inlined
def patch_reached(layout: Layout, patch: int, x: float, y: float, dx: float, dy: float) -> tuple[int, float]:
    """The patch in which a straight move ends that begins at a point of this one.

    Also returns a distance from its end within which there is no joint.
    """
    room = 0.0
    for _ in range(len(layout.patches)):
        own, crossed, share, room = layout.patches[patch], -1, 0.0, _TILE - abs(dx) - abs(dy)
        is_short = room > 0
        first, stop = lines_near(layout.tiles, x, y) if is_short else (own.joints[0], own.joints[1])
        for k in range(first, stop):
            number = layout.near_joints[k] if is_short else k
            if not own.joints[0] <= number < own.joints[1]:
                continue
            joint = layout.joints[number]
            before = (x - joint.x) * joint.normal_x + (y - joint.y) * joint.normal_y
            aside = (x - joint.x) * joint.normal_y - (y - joint.y) * joint.normal_x
            onward, sideways = (
                dx * joint.normal_x + dy * joint.normal_y,
                dx * joint.normal_y - dy * joint.normal_x,
            )
            room = min(room, max(abs(before + onward), abs(aside + sideways) - joint.half_length))
            # Rounding can leave someone who has just crossed a hair short of the line.
            if before < 1e-3 and onward > 0 and before + onward > 0:
                part = max(-before, 0.0) / onward
                if abs(aside + sideways * part) < joint.half_length:
                    crossed, share = joint.beyond, part
        if crossed < 0:
            break
        x += share * dx + layout.patches[crossed].x - own.x
        y += share * dy + layout.patches[crossed].y - own.y
        patch, dx, dy = crossed, (1 - share) * dx, (1 - share) * dy
    return patch, room
