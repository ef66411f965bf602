"""The engine's state beside an unfinished result, from which the run can go on."""

import json
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from anticipate_cli.errors import InputError
from anticipate_cli.files import replacing
from anticipate_cli.results.tables import layout
from anticipate_cli.results.write import TableLengths

_LENGTHS = "result_mark"


class Checkpoint(NamedTuple):
    state: dict[str, np.ndarray]
    lengths: TableLengths
    """How much the result file held when the state was saved."""


def save_checkpoint(path: Path, checkpoint: Checkpoint) -> None:
    """Replace the file atomically, so that a kill leaves the previous checkpoint."""
    arrays: dict = checkpoint.state | {_LENGTHS: np.array(json.dumps(checkpoint.lengths))}
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, **arrays)


def load_checkpoint(path: Path) -> Checkpoint:
    """Read what `save_checkpoint` wrote. Raises InputError if the file is damaged."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            arrays = dict(archive)
        stored = json.loads(arrays.pop(_LENGTHS).item())
        lengths = {name: int(stored[name]) for name in (*layout.GROWING, layout.FIELDS)}
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"the checkpoint {path} is damaged; run without --resume to start again") from error
    return Checkpoint(arrays, lengths)
