"""The engine's state beside an unfinished result, from which the run can go on."""

import json
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from anticipate_cli.errors import InputError
from anticipate_cli.files import replacing
from anticipate_cli.results.write import Mark

_MARK = "result_mark"


class Checkpoint(NamedTuple):
    state: dict[str, np.ndarray]
    mark: Mark
    """What the result file held at that moment."""


def save_checkpoint(path: Path, checkpoint: Checkpoint) -> None:
    arrays: dict = checkpoint.state | {_MARK: np.array(json.dumps(checkpoint.mark))}
    with replacing(path) as temporary, temporary.open("wb") as file:
        np.savez(file, **arrays)


def load_checkpoint(path: Path) -> Checkpoint:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            arrays = dict(archive)
        mark = json.loads(arrays.pop(_MARK).item())
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"the checkpoint {path} is damaged; run without --resume to start again") from error
    return Checkpoint(arrays, mark)
