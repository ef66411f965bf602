"""JuPedSim's SQLite trajectory files, which are in metres."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from anticipate_cli.errors import InputError


class SqliteRecording(NamedTuple):
    rows: np.ndarray
    """Columns id, frame, x, y."""
    fps: float | None
    floors: list[str]
    """WKT. There are several if the geometry was switched during the run."""


def is_sqlite(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"


def read_sqlite(path: Path, most_rows: int) -> SqliteRecording:
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            query = database.execute
            tables = {name for (name,) in query("SELECT name FROM sqlite_master WHERE type = 'table'")}
            if "trajectory_data" not in tables:
                raise InputError(f"{path} is an SQLite file, but not JuPedSim's: it has no trajectory_data")
            (count,) = query("SELECT count(*) FROM trajectory_data").fetchone()
            if count > most_rows:
                raise InputError(f"{path} has {count:,} rows; the limit is {most_rows:,}")
            rows = np.fromiter(query("SELECT id, frame, pos_x, pos_y FROM trajectory_data"), (float, 4))
            metadata = dict(query("SELECT key, value FROM metadata")) if "metadata" in tables else {}
            floors = [wkt for (wkt,) in query("SELECT wkt FROM geometry")] if "geometry" in tables else []
            return SqliteRecording(rows, float(metadata["fps"]) if "fps" in metadata else None, floors)
    except InputError:
        raise
    except (sqlite3.Error, ValueError, TypeError) as error:
        raise InputError(f"{path} is damaged or cut short: {error}") from error
