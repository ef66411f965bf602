"""The floor, targets, zones and doors, to and from their form in the result file."""

import math
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.building import Line
from anticipate_cli.results.tables.layout import DOOR_ROW, DOOR_TIME_ROW, TARGET_ROW, ZONE_ROW
from anticipate_cli.scene import Door, Target, Zone

STRIP_WIDTH = 1e-4
"""Metres. Far too narrow to walk through, and too thin to change the floor's area noticeably."""


def to_wkt(shape: Geometry) -> str:
    return shapely.to_wkt(shape, rounding_precision=-1)


def line_wkt(line: Line) -> str:
    return to_wkt(shapely.LineString(line))


def line_from(wkt: bytes) -> Line:
    start, end = shapely.from_wkt(wkt.decode()).coords
    return start, end


def joined_pieces(area: Geometry) -> Geometry:
    """Join the pieces of a floor by thin strips, since PedPy takes only one polygon."""
    pieces = shapely.get_parts(area)
    while len(pieces) > 1:
        piece, nearest = shapely.STRtree(pieces).query_nearest(pieces, exclusive=True, all_matches=False)
        gaps = shapely.shortest_line(pieces[piece], pieces[nearest])
        strips = shapely.buffer(gaps, STRIP_WIDTH / 2, cap_style="square")
        pieces = shapely.get_parts(shapely.union_all([*pieces, *strips]))
    return pieces[0]


def with_outer_box(area: Geometry, bounds: np.ndarray) -> Geometry:
    """The open plane's floor in a larger box, with the same obstacles."""
    obstacles = shapely.box(*area.bounds).difference(area)
    return shapely.box(*bounds).difference(obstacles)


def target_rows(targets: tuple[Target, ...]) -> np.ndarray:
    rows = [
        (
            target.name,
            "" if target.shape is None else to_wkt(target.shape),
            *(target.direction or (math.nan, math.nan)),
            target.exit,
            target.opens,
            target.closes,
            target.servers,
            "" if target.queue is None else to_wkt(target.queue),
            target.level,
            target.refuge,
            target.lost,
        )
        for target in targets
    ]
    return np.array(rows, TARGET_ROW)


def targets_from(rows: np.ndarray) -> tuple[Target, ...]:
    return tuple(
        Target(
            name=row["name"].decode(),
            shape=_shape(row["wkt"]),
            direction=_direction(row),
            exit=bool(row["exit"]),
            opens=float(row["opens"]),
            closes=float(row["closes"]),
            servers=int(added_column(row, "servers", 0)),
            queue=_shape(added_column(row, "queue", b"")),
            level=int(added_column(row, "level", 0)),
            refuge=int(added_column(row, "refuge", 0)),
            lost=bool(added_column(row, "lost", False)),
        )
        for row in rows
    )


def zone_rows(zones: tuple[Zone, ...]) -> np.ndarray:
    return np.array([(z.name, to_wkt(z.shape), z.speed_factor, z.avoid, z.level) for z in zones], ZONE_ROW)


def zones_from(rows: np.ndarray) -> tuple[Zone, ...]:
    return tuple(
        Zone(
            name=row["name"].decode(),
            shape=shapely.from_wkt(row["wkt"].decode()),
            speed_factor=float(row["speed_factor"]),
            avoid=float(row["avoid"]),
            level=int(added_column(row, "level", 0)),
        )
        for row in rows
    )


def door_rows(doors: tuple[Door, ...]) -> tuple[np.ndarray, np.ndarray]:
    """The doors, and the spans of time in which they are open."""
    neither = (math.nan, math.nan)
    rows = [
        (
            *(d.name, line_wkt(d.line), d.flow, *(d.one_way or neither), d.open is not None, d.every),
            *(d.level, *(d.first or neither), d.lost),
        )
        for d in doors
    ]
    times = [(index, *span) for index, door in enumerate(doors) for span in door.open or ()]
    return np.array(rows, DOOR_ROW), np.array(times, DOOR_TIME_ROW)


def doors_from(rows: np.ndarray, times: np.ndarray) -> tuple[Door, ...]:
    return tuple(
        Door(
            name=row["name"].decode(),
            line=line_from(row["wkt"]),
            flow=float(row["flow"]),
            one_way=_direction(row),
            open=tuple(times[times["door"] == index][["opens", "closes"]].tolist()) if row["timed"] else None,
            every=float(row["every"]),
            level=int(row["level"]),
            first=_direction(row, "first_"),
            lost=bool(added_column(row, "lost", False)),
        )
        for index, row in enumerate(rows)
    )


def _shape(wkt: bytes) -> Geometry | None:
    return shapely.from_wkt(wkt.decode()) if wkt else None


def _direction(row: np.void, prefix: str = "") -> tuple[float, float] | None:
    x, y = (float(added_column(row, prefix + axis, math.nan)) for axis in ("dx", "dy"))
    return None if math.isnan(x) else (x, y)


def added_column(row: np.void, column: str, otherwise: Any) -> Any:
    """The value in a column that the files of earlier releases lack."""
    return row[column] if column in (row.dtype.names or ()) else otherwise
