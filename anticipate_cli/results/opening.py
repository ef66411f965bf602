"""Opening a result file, with a plain message for one that is truncated, foreign or too new."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import h5py
import numpy as np
import shapely.errors
import yaml

from anticipate_cli.errors import InputError
from anticipate_cli.results.journal import JournaledFile, journal_of
from anticipate_cli.results.layout import FORMAT_VERSION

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
            source = stack.enter_context(JournaledFile(path)) if journal_of(path).exists() else path
            file = stack.enter_context(h5py.File(source, "r"))
            _check_version(path, file)
            yield file
    except InputError:
        raise
    except PermissionError as error:
        raise InputError(f"cannot read {path}: permission denied") from error
    except BlockingIOError as error:
        raise InputError(f"cannot read {path}: another program has it open for writing") from error
    except _DAMAGE as error:
        raise InputError(f"{path} is truncated or damaged: {error}") from error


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
