"""Recorded experiments and other simulators' trajectories, read as runs."""

import math
from numbers import Real
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.arguments import refusal
from anticipate_cli.errors import InputError
from anticipate_cli.results.read import read_run
from anticipate_cli.results.recordings.sqlite import is_sqlite, read_sqlite
from anticipate_cli.results.recordings.text import read_text
from anticipate_cli.results.run import TRAJECTORY_ROW, Run, unknown_agents

METRES_PER = {"m": 1.0, "cm": 0.01, "mm": 0.001}
HDF5_SUFFIXES = (".h5", ".hdf5")
COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
MOST_ROWS = 200_000_000
IMPOSSIBLE_SPEED = 15.0
"""A median speed above this, m/s, shows that the unit or the frame rate is wrong."""


def read_any(path: str | Path, unit: str | None = None, fps: float | None = None) -> Run:
    """Read one of our results, a Jülich text file, or an archive's or JuPedSim's HDF5 or SQLite file.

    Args:
        path: The file. A text file may be compressed.
        unit: m, cm or mm, for a text file whose header states none. It is never guessed.
        fps: Frames per second, for a file that states none.

    Returns:
        The trajectories in metres, with whatever else the file holds.
    """
    path = Path(path)
    unit = str(unit).lower() if unit else None
    if fps is not None and (isinstance(fps, bool) or not isinstance(fps, Real)):
        raise refusal("fps", "a number", fps)
    if unit is not None and unit not in METRES_PER:
        raise InputError(f"--unit must be m, cm or mm, not {unit!r}")
    if not path.is_file():
        raise InputError(f"{path} is a folder, not a file" if path.is_dir() else f"{path}: no such file")
    if path.suffix.lower() in HDF5_SUFFIXES or h5py.is_hdf5(path):
        return _read_hdf5(path, fps) or read_run(path)
    if is_sqlite(path):
        rows, stated, shapes = read_sqlite(path, MOST_ROWS)
        _stated_or_given(path, "--unit", "m", unit)
        floors = [floor for wkt in shapes if (floor := _floor(path, wkt)) is not None]
        rate = _stated_or_given(path, "--fps", stated, fps)
        return _recording(path, rows, rate, shapely.union_all(floors) if floors else None)
    text = read_text(path)
    if text.unit is None and unit is None:
        rate = "" if text.fps or fps else ", and the frame rate with --fps"
        raise InputError(f"{path} does not say its unit of length; give --unit m, cm or mm{rate}")
    scale = METRES_PER[_stated_or_given(path, "--unit", text.unit, unit)]
    return _recording(
        path, text.rows * [1, 1, scale, scale], _stated_or_given(path, "--fps", text.fps, fps), None
    )


def _stated_or_given(path: Path, option: str, stated: Any, given: Any) -> Any:
    if stated is None and given is None:
        raise InputError(f"{path} does not say its frame rate; give {option}")
    if None not in (stated, given) and stated != given:
        raise InputError(f"{path} says {stated}, but {option} says {given}; leave the option out")
    return given if stated is None else stated


def _read_hdf5(path: Path, fps: float | None) -> Run | None:
    """Another program's HDF5 file. None for our own or a damaged one, which `read_run` handles."""
    try:
        with h5py.File(path, "r") as file:
            table = file.get("trajectory")
            if "format_version" in file.attrs or not isinstance(table, h5py.Dataset):
                return None
            columns = ("id", "frame", "x", "y")
            if table.ndim != 1 or not set(columns) <= set(table.dtype.names or ()):
                raise InputError(f"{path}: /trajectory needs the columns id, frame, x and y")
            if len(table) > MOST_ROWS:
                raise InputError(f"{path} has {len(table):,} rows; the limit is {MOST_ROWS:,}")
            stored = table.fields(list(columns))[:]
            rows = np.column_stack([stored[column].astype(float) for column in columns])
            stated = table.attrs.get("fps", file.attrs.get("fps"))
            stated = None if stated is None else float(np.ravel(stated)[0])
            wkt = file.attrs.get("wkt_geometry")
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError):
        return None
    return _recording(path, rows, _stated_or_given(path, "--fps", stated, fps), _floor(path, wkt))


def _floor(path: Path, wkt: Any) -> Geometry | None:
    if wkt is None:
        return None
    try:
        shape = shapely.make_valid(shapely.from_wkt(wkt.decode() if isinstance(wkt, bytes) else str(wkt)))
    except (shapely.errors.ShapelyError, UnicodeError) as error:
        raise InputError(f"{path}: its geometry is not valid WKT: {error}") from error
    areas = [part for part in shapely.get_parts(shape) if part.area > 0]
    return shapely.union_all(areas) if areas else None


def _recording(path: Path, rows: np.ndarray, fps: float, floor: Geometry | None) -> Run:
    """`rows` holds id, frame, x and y in metres."""
    if not (math.isfinite(fps) and fps > 0):
        raise InputError(f"{path}: the frame rate must be above 0, not {fps}")
    rows = _checked(path, rows)
    same_person = np.diff(rows[:, 0]) == 0
    frames_apart = np.diff(rows[:, 1])[same_person].astype(int)
    if len(frames_apart):
        speed = np.median(np.hypot(*np.diff(rows[:, 2:], axis=0)[same_person].T) / frames_apart) * fps
        if speed > IMPOSSIBLE_SPEED:
            raise InputError(f"{path}: people would walk at {speed:.0f} m/s; check the unit and frame rate")
    # A file that keeps every k-th frame becomes one at a k-th of the rate.
    stride = max(int(np.gcd.reduce(frames_apart, initial=0)), 1)
    trajectory = np.zeros(len(rows), TRAJECTORY_ROW)
    trajectory["id"], trajectory["frame"] = rows[:, 0], rows[:, 1] // stride
    trajectory["x"], trajectory["y"] = rows[:, 2:].T
    fps /= stride

    ids, first = np.unique(trajectory["id"], return_index=True)
    agents = unknown_agents(len(ids))
    agents["id"], agents["t_enter"] = ids, trajectory["frame"][first] / fps
    agents["t_start"], agents["group"] = agents["t_enter"], 0
    name = Path(path.stem).stem if path.suffix.lower() in COMPRESSED_SUFFIXES else path.stem
    in_frame_order = trajectory[np.argsort(trajectory["frame"], kind="stable")]
    return Run(name, in_frame_order, fps, agents, floor, group_names=("recorded",))


def _checked(path: Path, rows: np.ndarray) -> np.ndarray:
    """The rows by id and frame, without those in which the tracker had lost someone."""
    rows = rows[~np.isnan(rows[:, 2:]).any(axis=1)]
    if not len(rows):
        raise InputError(f"{path} holds no positions")
    wrong = ~(np.abs(rows) < 2**31).all(axis=1) | (rows[:, :2] != rows[:, :2].round()).any(axis=1)
    if wrong.any():
        found = " ".join(f"{value:g}" for value in rows[wrong][0])
        raise InputError(f"{path}: expected a whole id, a whole frame, x and y, found {found}")
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    repeated = (np.diff(rows[:, :2], axis=0) == 0).all(axis=1)
    if repeated.any():
        person, frame = rows[1:][repeated][0, :2]
        raise InputError(f"{path}: person {person:.0f} appears twice in frame {frame:.0f}")
    return rows
