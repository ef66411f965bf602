"""Plans and fields, which stay in the result file until they are asked for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import h5py

from anticipate_cli.errors import InputError
from anticipate_cli.records import Fields, Plans
from anticipate_cli.results.opening import open_result, read_table
from anticipate_cli.results.provenance import Provenance
from anticipate_cli.results.tables import layout

Snapshot = TypeVar("Snapshot")


@dataclass(frozen=True, repr=False)
class Snapshots(Sequence[Snapshot]):
    """Opens the file for each item, so that a thousand runs in memory hold no file open."""

    path: Path
    provenance: Provenance
    read: Callable[[h5py.File, int], Snapshot]
    indices: range

    def __len__(self) -> int:
        return len(self.indices)

    def __getitem__(self, which: Any) -> Any:
        chosen = self.indices[which]
        if isinstance(chosen, range):
            return replace(self, indices=chosen)
        with self._opened() as file:
            return self.read(file, chosen)

    def __repr__(self) -> str:
        return f"<{len(self)} snapshots in {self.path}>"

    @contextmanager
    def _opened(self) -> Iterator[h5py.File]:
        with open_result(self.path) as file:
            if Provenance.from_attributes(file.attrs) != self.provenance:
                raise InputError(f"{self.path} now holds another run; read it again")
            yield file


class StoredFields(Snapshots[Fields]):
    @cached_property
    def levels(self) -> list[int]:
        """The surface of each, without reading its grids."""
        with self._opened() as file:
            return [int(file[layout.FIELDS][str(index)].attrs.get("level", 0)) for index in self.indices]


def read_plans(file: h5py.File, index: int) -> Plans:
    time, start, stop = file[layout.PLAN_INDEX][index].tolist()
    level = file[layout.PLAN_LEVELS][start:stop] if layout.PLAN_LEVELS in file else None
    return Plans(time, file[layout.PLAN_IDS][start:stop], file[layout.PLAN_XY][start:stop], level)


def read_fields(file: h5py.File, index: int) -> Fields:
    group = file[layout.FIELDS][str(index)]
    x, y = group.attrs["origin"].tolist()
    return Fields(
        time=float(group.attrs["time"]),
        origin=(x, y),
        cell=float(group.attrs["cell"]),
        density=read_table(group["density"]),
        targets=tuple(name.decode() for name in read_table(group["targets"])),
        final_cost=read_table(group["final_cost"]),
        level=int(group.attrs.get("level", 0)),
    )
