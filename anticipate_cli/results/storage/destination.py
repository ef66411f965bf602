"""The files of a run: the result, its working files, and the renaming of earlier results."""

import errno
import itertools
import os
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import h5py
from filelock import FileLock, Timeout

from anticipate_cli.errors import InputError
from anticipate_cli.files import remove_leftovers, writing
from anticipate_cli.results.opening import open_result
from anticipate_cli.results.storage.journal import journal_of


@contextmanager
def exclusively(path: Path, lock_file: Path) -> Iterator[None]:
    """Hold a lock against other writers of `path`. The system frees it even if this process is killed."""
    lock = FileLock(lock_file)
    with writing(path):
        lock_file.parent.mkdir(parents=True, exist_ok=True)
        with suppress(Timeout):
            lock.acquire(blocking=False)
    if not lock.is_locked:
        raise OSError(errno.EBUSY, f"another run is writing {path}; wait for it, or choose another output")
    try:
        yield
    finally:
        with suppress(OSError):  # Windows keeps an open file; there the release removes it
            lock_file.unlink()
        lock.release()


@dataclass(frozen=True)
class Destination:
    """A run grows in `partial`, and takes the name `result` only when it is complete."""

    result: Path

    @property
    def partial(self) -> Path:
        return self._working_files[0]

    @property
    def checkpoint(self) -> Path:
        return self._working_files[2]

    @contextmanager
    def claimed(self) -> Iterator[None]:
        with writing(self.result):
            if self.result.exists() and not self.result.is_file():
                raise InputError(f"{self.result} is a folder or a device; name a file, such as result.h5")
        with exclusively(self.result, self.result.with_name(f".{self.result.name}.lock")):
            remove_leftovers(self.result, *self._working_files)
            yield

    def next_free(self) -> "Destination":
        """The first of NAME.1.h5, NAME.2.h5, ... that no run has."""
        stem, suffix = self.result.stem, self.result.suffix
        numbered = (Destination(self.result.with_name(f"{stem}.{n}{suffix}")) for n in itertools.count(1))
        return next(place for place in numbered if not place.result.exists() and not place.partial.exists())

    def clear_unfinished(self, *, keep: bool) -> "Destination | None":
        """Make room for a new run. Returns where the unfinished one went; it can be resumed there."""
        kept = self.next_free() if keep and self.partial.exists() else None
        if kept:
            for old, new in zip(self._working_files, kept._working_files, strict=True):
                with suppress(FileNotFoundError):
                    old.replace(new)
        for path in self._working_files:
            path.unlink(missing_ok=True)
        return kept

    def publish(self, *, keep: bool) -> Path | None:
        """Give the complete run its name. Returns where the earlier result went."""
        kept = self.next_free().result if keep and self.result.exists() else None
        if kept:
            self.result.rename(kept)
        self.partial.replace(self.result)
        self.checkpoint.unlink(missing_ok=True)
        return kept

    @cached_property
    def _working_files(self) -> tuple[Path, Path, Path]:
        """The partial result, its journal and the checkpoint. Names that a user's files have are avoided."""
        result, number = self.result, 1
        while True:
            mark = f"-{number}" if number > 1 else ""
            partial = result.with_name(f"{result.stem}.partial{mark}{result.suffix}")
            checkpoint = result.with_name(f"{result.name}.checkpoint{mark}")
            if _free_or_left_by_a_run(partial, checkpoint):
                return partial, journal_of(partial), checkpoint
            number += 1


def _free_or_left_by_a_run(partial: Path, checkpoint: Path) -> bool:
    if not os.path.lexists(partial):
        return not os.path.lexists(journal_of(partial)) and (
            not os.path.lexists(checkpoint) or _is_checkpoint(checkpoint)
        )
    with suppress(InputError), open_result(partial) as file:
        if not file.attrs["complete"]:
            return True
    # With its checkpoint, it is a run's that was damaged, or was killed just before it took its name.
    return _is_checkpoint(checkpoint) and h5py.is_hdf5(partial)


def _is_checkpoint(path: Path) -> bool:
    with suppress(OSError, zipfile.BadZipFile):
        if path.is_file():
            with zipfile.ZipFile(path) as archive:
                return "result_mark.npy" in archive.namelist()
    return False
