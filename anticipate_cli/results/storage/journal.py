"""A file that is updated atomically, through a write-ahead journal.

HDF5 updates its indexes in place, so a kill or a full disk in the middle of a flush can ruin a whole
file. Here it writes to memory. A commit first appends what is new, which nothing points to yet, then
saves the changes to old bytes in a journal, and only then makes them. Whoever finds a journal replays it.

While a reader holds a lock on the file, the changes stay in the journal. So the reader sees one whole state,
and the writer need not wait.
"""

import io
import os
import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from anticipate_cli.files import replacing, writing
from anticipate_cli.results.storage.locks import try_lock

_ENTRY = struct.Struct("<QQ")  # offset, length
_SECONDS_FOR_READERS = 5.0
"""How long the writer waits for readers when it closes the file."""


def journal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.journal")


class JournaledFile(io.RawIOBase):
    """A file object for h5py. Nothing reaches the disk, not even a new file's name, before `commit`."""

    def __init__(self, path: Path, *, new: bool = False) -> None:
        self._path = path
        self._position = 0
        self._patches = [] if new else list(_read_journal(journal_of(path)))
        self._disk = None if new else path.open("rb", buffering=0)
        self._stored = 0 if new else path.stat().st_size
        self._tail = bytearray()
        self._postponed: list[tuple[int, bytes]] = []

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._stored + len(self._tail))[whence]
        return self._position

    def readinto(self, buffer: Any) -> int:
        start, size = self._position, len(buffer)
        data = bytearray()
        if self._disk and start < self._stored:
            self._disk.seek(start)
            data += self._disk.read(min(size, self._stored - start))
            for offset, patch in self._patches:
                low, high = max(start, offset), min(start + len(data), offset + len(patch))
                if low < high:
                    data[low - start : high - start] = patch[low - offset : high - offset]
        data += self._tail[max(0, start - self._stored) : max(0, start + size - self._stored)]
        memoryview(buffer).cast("B")[:] = data.ljust(size, b"\0")
        self._position += size
        return size

    def write(self, buffer: Any) -> int:
        data = bytes(buffer)
        old = min(len(data), max(0, self._stored - self._position))
        if old:
            self._patches.append((self._position, data[:old]))
        if old < len(data):
            start = self._position + old - self._stored
            self._tail += bytes(max(0, start - len(self._tail)))
            self._tail[start : start + len(data) - old] = data[old:]
        self._position += len(data)
        return len(data)

    def truncate(self, size: int | None = None) -> int:
        """Never cuts committed bytes: the last commit may need them, and HDF5 ignores extra ones."""
        size = self._position if size is None else size
        length = max(0, size - self._stored)
        del self._tail[length:]
        self._tail += bytes(length - len(self._tail))
        return size

    def commit(self) -> None:
        with writing(self._path):
            if self._disk is None:
                with replacing(self._path) as temporary:
                    temporary.write_bytes(self._tail)
                self._disk = self._path.open("rb", buffering=0)
            else:
                self._update()
        self._stored += len(self._tail)
        self._tail, self._patches = bytearray(), list(self._postponed)

    def _update(self) -> None:
        self._postponed = []
        self._put([(self._stored, self._tail)])
        # Only the last write to each range counts, which keeps a postponed journal short.
        order = {(at, len(data)): index for index, (at, data) in enumerate(self._patches) if data}
        patches = [self._patches[index] for index in sorted(order.values())]
        with replacing(journal_of(self._path)) as temporary:
            temporary.write_bytes(b"".join(_ENTRY.pack(at, len(data)) + data for at, data in patches))
        if not self._apply(patches, closing=False):
            self._postponed = patches

    def _apply(self, patches: list[tuple[int, bytes]], *, closing: bool) -> bool:
        """Make the journal's changes and remove it. Returns False if a reader is in the way."""
        with self._path.open("r+b") as lock:
            if not try_lock(lock, exclusive=True, seconds=_SECONDS_FOR_READERS * closing) and not closing:
                return False
            self._put(patches)
        journal_of(self._path).unlink()
        return True

    def _put(self, pieces: list[tuple[int, Any]]) -> None:
        with self._path.open("r+b") as file:
            for offset, data in pieces:
                file.seek(offset)
                file.write(data)
            file.flush()
            os.fsync(file.fileno())

    def close(self) -> None:
        """Drop whatever was not committed."""
        if disk := getattr(self, "_disk", None):
            disk.close()
        super().close()
        if postponed := getattr(self, "_postponed", None):
            self._postponed = []
            with writing(self._path):
                self._apply(postponed, closing=True)


def _read_journal(path: Path) -> Iterator[tuple[int, bytes]]:
    with suppress(FileNotFoundError), path.open("rb") as file:
        while len(entry := file.read(_ENTRY.size)) == _ENTRY.size:
            offset, length = _ENTRY.unpack(entry)
            yield offset, file.read(length)
