"""Opening a result file, with a plain message for one that is truncated, foreign or too new."""

import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

import h5py
import numpy as np
import shapely.errors
import yaml

from anticipate_cli.errors import InputError
from anticipate_cli.results.storage.journal import JournaledFile, journal_of
from anticipate_cli.results.storage.locks import try_lock
from anticipate_cli.results.tables.layout import FORMAT_VERSION

_LONGEST_SAVE = 5.0
"""Seconds. A run that holds the lock for longer is suspended; its journal still gives a whole save."""
# h5py reports damage through most of the built-in exceptions.
_DAMAGE = (
    OSError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    OverflowError,
    RuntimeError,
    shapely.errors.ShapelyError,
    yaml.YAMLError,
)


@contextmanager
def open_result(path: Path) -> Iterator[h5py.File]:
    """Open for reading. Whatever goes wrong with the file inside the block becomes an InputError."""
    if not path.is_file():
        raise InputError(
            f"{path} is a folder, not a result file" if path.is_dir() else f"{path}: no such file"
        )
    try:
        with ExitStack() as stack:
            if not h5py.is_hdf5(path):
                raise InputError(f"{path} is not a result file: it is not in HDF5 format")
            _lock_for_reading(path, stack.enter_context(path.open("rb")))
            source = stack.enter_context(JournaledFile(path)) if journal_of(path).exists() else path
            file = stack.enter_context(h5py.File(source, "r"))
            _check_version(path, file)
            yield file
    except InputError:
        raise
    except FileNotFoundError as error:  # a partial result is renamed when its run ends
        raise InputError(f"{path}: no such file") from error
    except PermissionError as error:
        raise InputError(f"cannot read {path}: permission denied") from error
    except BlockingIOError as error:
        raise InputError(f"cannot read {path}: another program has it open for writing") from error
    except _DAMAGE as error:
        raise InputError(f"{path} is truncated or damaged: {error}") from error


def _lock_for_reading(path: Path, file: IO[bytes]) -> None:
    """Keep a running simulation from changing the bytes that are being read."""
    # A run holds the lock only while its journal exists. Any other holder is reported by h5py.
    while not try_lock(file, exclusive=False, seconds=0.05):
        if not journal_of(path).exists():
            try_lock(file, exclusive=False, seconds=0.05)
            return
        if time.time() - os.fstat(file.fileno()).st_mtime > _LONGEST_SAVE:
            return


def _check_version(path: Path, file: h5py.File) -> None:
    version = file.attrs.get("format_version")
    if not isinstance(version, np.integer) or version < 1:
        raise InputError(f"{path} is an HDF5 file, but not a result of anticipate: it has no format_version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, newer than the version {FORMAT_VERSION} that this "
            "release reads; upgrade anticipate"
        )


def read_table(table: h5py.Dataset) -> np.ndarray:
    """Read a whole dataset, unless damage has made it claim more than the file holds."""
    packed = table.compression is not None
    if not packed and table.nbytes > table.file.id.get_filesize():
        raise ValueError(f"{table.name} claims {table.size} values, more than the file holds")
    return table[()]
