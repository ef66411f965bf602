"""Taking a plan out of a compressed file or an archive."""

import bz2
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from anticipate_cli.errors import InputError
from anticipate_cli.files import file_name, scratch_folder
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.reading.text_file import MOST_DATA_BYTES, read_bytes

_PACKERS = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_ZIP = b"PK\x03\x04"
_SUFFIXES = (
    (".ifc",),
    (".ifcxml",),
    (".dxf",),
    (".wkt",),
    (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp"),
)
"""The first kind that an archive holds is the plan. Images beside a model or a drawing are its textures."""


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """The file itself or, if it is compressed, a temporary copy of the plan that it holds."""
    start = read_bytes(path)[:8]
    if not start.startswith((_ZIP, *_PACKERS)):
        yield path
        return
    try:
        name, content = _from_zip(path) if start.startswith(_ZIP) else _from_stream(path, start)
    except (OSError, EOFError, RuntimeError, lzma.LZMAError, zlib.error, zipfile.BadZipFile) as error:
        raise InputError(f"{path} is damaged or cut off: {error}") from None
    with scratch_folder(f"unpack {path}") as folder:
        copy = folder / name
        copy.write_bytes(content)
        del content
        try:
            yield copy
        except InputError as error:
            raise InputError(str(error).replace(str(copy), str(path))) from None


def _from_stream(path: Path, start: bytes) -> tuple[str, bytes]:
    packer = next(module for mark, module in _PACKERS.items() if start.startswith(mark))
    with packer.open(path) as stream:
        return path.stem, stream.read(MOST_DATA_BYTES + 1)


def _from_zip(path: Path) -> tuple[str, bytes]:
    with zipfile.ZipFile(path) as archive:
        # macOS adds a hidden twin to each file, and some programs write backslashes.
        members = {name: PureWindowsPath(name) for name in archive.namelist() if not name.endswith("/")}
        names = [name for name, member in members.items() if not member.name.startswith(".")]
        kinds = ([name for name in names if members[name].suffix.lower() in kind] for kind in _SUFFIXES)
        plans = next(filter(None, kinds), names)
        if len(plans) != 1:
            listed = "".join(f", {shortened(name)}" for name in plans[:5]) + ", ..." * (len(plans) > 5)
            raise InputError(f"{path} holds {len(plans)} files{listed}; unpack it and name the plan")
        with archive.open(plans[0]) as stream:
            return file_name(members[plans[0]].name), stream.read(MOST_DATA_BYTES + 1)
