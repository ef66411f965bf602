"""Writing files so that a fault never leaves half of one."""

import hashlib
import os
import re
import secrets
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from anticipate_cli.errors import InputError

OUTPUTS = Path("outputs")


def file_name(name: str) -> str:
    """A name from a scenario, made safe to use as one part of a path on any system."""
    encoding = sys.getfilesystemencoding()
    name = name.encode(encoding, "replace").decode(encoding)
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]', "-", name).strip(". ") or "run"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Make a failure name the file that the user asked for, not a temporary one or none."""
    try:
        yield
    except OSError as error:
        if error.errno is None:
            raise
        cause = "a file stands where a folder should be" if isinstance(error, FileExistsError) else None
        raise OSError(error.errno, f"cannot write {path}: {cause or os.strerror(error.errno)}") from error


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, and rename it to `path` if all goes well."""
    path = Path(path)
    with writing(path):
        if path.is_dir():
            raise InputError(f"{path} is a folder; give the name of a file")
        if path.exists() and not path.is_file():  # a pipe or a device must not be renamed away
            yield path
            return
        real = path.resolve()
        real.parent.mkdir(parents=True, exist_ok=True)
        temporary = real.with_name(f"{_temporary_prefix(real)}{secrets.token_hex(4)}{path.suffix}")
        try:
            yield temporary
            with temporary.open("r+b") as file:
                os.fsync(file.fileno())
            temporary.replace(real)
        finally:
            with suppress(OSError):
                temporary.unlink()


@contextmanager
def scratch_folder(purpose: str) -> Iterator[Path]:
    """Yield a temporary folder. A failure names its place and its purpose, such as "unpack plan.zip"."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)
    except OSError as error:
        if error.errno is None:
            raise
        place = f"the temporary folder {tempfile.tempdir}" if tempfile.tempdir else "any temporary folder"
        raise OSError(error.errno, f"cannot {purpose} in {place}: {os.strerror(error.errno)}") from error


def remove_leftovers(*paths: Path) -> None:
    """Remove what a killed process left of `replacing` these files. Nobody else may be writing them."""
    for real in (path.resolve() for path in paths):
        for leftover in real.parent.glob(f"{_temporary_prefix(real)}*"):
            with suppress(OSError):
                leftover.unlink()


def _temporary_prefix(path: Path) -> str:
    """A digest stands for the name, which may already be as long as the system allows."""
    return f".writing-{hashlib.sha256(os.fsencode(path.name)).hexdigest()[:12]}-"
