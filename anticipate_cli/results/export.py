"""Trajectories as CSV, or as the text and the HDF5 that PedPy and the Jülich archive use."""

from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np
import shapely

from anticipate_cli.errors import InputError
from anticipate_cli.files import replacing
from anticipate_cli.periodic import lap_of, wrapped_from
from anticipate_cli.results.csv_file import write_csv
from anticipate_cli.results.levels import EDGE_SLACK, level_index, listed
from anticipate_cli.results.run import TRAJECTORY_ROW, Run
from anticipate_cli.results.tables import layout
from anticipate_cli.results.tables.geometry import joined_pieces, to_wkt

DECIMALS = 6
BLOCK_ROWS = 50_000
TRACK_ROW = np.dtype([*TRAJECTORY_ROW.descr, ("z", "f8"), ("person", "i4")])
"""`id` names an unbroken track, and `person` the one who walked it."""


def export_csv(run: Run, path: str | Path, level: str | None = None) -> None:
    """Write the trajectories as CSV, with one row for each person and frame.

    Args:
        run: A result or a recording. Periodic positions stay unwrapped. A building adds `level` and `z`.
        path: The file to write. Times are in seconds and positions in metres.
        level: Only this level, flight or lift of a building.
    """
    header = ("id", "frame", "time", "x", "y", "group", *(("level", "z") if run.building else ()))
    write_csv(path, header, _csv_rows(run, _rows_on(run, level)))


def export_text(run: Run, path: str | Path, level: str | None = None) -> None:
    """Write the trajectories as the text that PedPy reads, sorted by person.

    Args:
        run: A result or a recording. Periodic positions are wrapped. Each further lap, and each return to
            the level, gets an id of its own, since PedPy would take the jump for a step.
        path: The file to write. Positions are in metres.
        level: The level, flight or lift of a building, which needs one.
    """
    rows = _unbroken_tracks(run, _one_level(run, level))[["id", "frame", "x", "y", "z"]]
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8") as file:
        # The header holds no scenario name, because PedPy searches all of it for a unit and a frame rate.
        file.write(f"# framerate: {run.fps:.12g}\n# id\tframe\tx/m\ty/m\tz/m\n")
        for block in _blocks(rows):
            file.writelines(
                f"{person}\t{frame}\t{x:.{DECIMALS}f}\t{y:.{DECIMALS}f}\t{round(z, DECIMALS):.12g}\n"
                for person, frame, x, y, z in block.tolist()
            )


def export_hdf5(run: Run, path: str | Path, level: str | None = None) -> None:
    """Write the trajectories and the floor in the layout of the Jülich archive, which PedPy reads.

    Args:
        run: A result or a recording. Ids are as for `export_text`, and the column `person` has the run's own.
        path: The file to write. Positions are in metres.
        level: The level, flight or lift of a building, which needs one.
    """
    level = _one_level(run, level)
    rows = _unbroken_tracks(run, level)
    with replacing(path) as temporary, h5py.File(temporary, "w") as file:
        file[layout.TRAJECTORY] = rows[np.argsort(rows["frame"], kind="stable")]
        file[layout.TRAJECTORY].attrs["fps"] = run.fps
        if (floor := run.floor if level is None else _floor_under(run.on_level(level), rows)) is not None:
            file.attrs["wkt_geometry"] = to_wkt(joined_pieces(floor))


def _one_level(run: Run, level: str | None) -> str | None:
    if level is None and len(run.level_names) > 1:
        raise InputError(
            "PedPy would take all storeys for one floor; export a .csv, or give one of these as --level: "
            + listed(run.level_names)
        )
    return level


def _rows_on(run: Run, level: str | None) -> np.ndarray:
    if level is None:
        return run.trajectory
    surface = level_index(run, level)
    return run.trajectory[run.trajectory["level"] == surface]


def _floor_under(part: Run, rows: np.ndarray) -> shapely.Geometry | None:
    """PedPy refuses a position on the outline, where someone who steps on or off a flight can be."""
    if part.part_of is None or shapely.contains_xy(part.floor, rows["x"], rows["y"]).all():
        return part.floor
    sills = shapely.buffer([shapely.LineString(line) for line in part.part_of.openings], EDGE_SLACK)
    return shapely.union_all([part.floor, *sills])


def _blocks(rows: np.ndarray) -> Iterator[np.ndarray]:
    return (rows[start : start + BLOCK_ROWS] for start in range(0, len(rows), BLOCK_ROWS))


def _csv_rows(run: Run, rows: np.ndarray) -> Iterator[tuple[object, ...]]:
    names, levels = dict(enumerate(run.group_names)), np.array(run.level_names, object)
    group_of = {person: names.get(group, "") for person, group in run.agents[["id", "group"]].tolist()}
    for block in _blocks(rows):
        ids = block["id"].tolist()
        numbers = np.round([block["frame"] / run.fps, block["x"], block["y"]], DECIMALS).tolist()
        height = (levels[block["level"]], block["z"].round(DECIMALS).tolist()) if run.building else ()
        yield from zip(ids, block["frame"].tolist(), *numbers, map(group_of.get, ids), *height, strict=True)


def _unbroken_tracks(run: Run, level: str | None) -> np.ndarray:
    """Rows of `TRACK_ROW` by id. A person's first track keeps their id, and the others get new ones."""
    rows = _rows_on(run, level)
    rows = rows[np.argsort(rows["id"], kind="stable")]
    tracks = np.zeros(len(rows), TRACK_ROW)
    if not len(rows):
        return tracks
    x = wrapped_from(rows["x"], run.floor.bounds[0] if run.floor else 0.0, run.period_x)
    breaks = np.diff(rows["frame"]) > 1 if run.building else np.diff(lap_of(rows["x"] - x, run.period_x)) != 0
    first = np.r_[True, np.diff(rows["id"]) != 0]
    again = np.r_[False, breaks] & ~first
    starts = first | again
    track_ids = np.where(again, run.trajectory["id"].max() + np.cumsum(again), rows["id"])[starts]
    tracks["id"], tracks["person"] = track_ids[np.cumsum(starts) - 1], rows["id"]
    tracks["frame"], tracks["x"], tracks["y"] = rows["frame"], x, rows["y"]
    tracks["z"] = rows["z"] if run.building else 0
    return tracks[np.argsort(tracks["id"], kind="stable")]
