"""The `anticipate` command, in this process or in one of its own."""

import subprocess
import sys
import time
from contextlib import contextmanager

import h5py
import numpy as np
import pytest

from anticipate_cli.cli.main import main


def exit_code(*arguments):
    with pytest.raises(SystemExit) as ending:
        main([str(argument) for argument in arguments])
    return ending.value.code


@contextmanager
def started(*arguments, code=None, **options):
    """Run the command, or some Python `code`. It does not outlive the block."""
    program = ["-c", code] if code else ["-m", "anticipate_cli"]
    command = [sys.executable, *program, *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    """The limit only keeps a broken test from hanging; it leaves time to compile the kernels."""
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def contents(path):
    """Every attribute and dataset of an HDF5 file, bit for bit."""
    found = {}

    def take(name, item):
        found[f"{name} attributes"] = {key: np.asarray(value).tolist() for key, value in item.attrs.items()}
        if isinstance(item, h5py.Dataset):
            found[name] = repr(item[()].tolist()) if item.dtype.hasobject else item[()].tobytes()

    with h5py.File(path) as file:
        take("/", file)
        file.visititems(take)
    return found
