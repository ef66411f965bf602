"""Finding runs, measuring them one at a time, and grouping those that differ only in their seed."""

import hashlib
import json
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

from tqdm import tqdm

from anticipate_cli.analysis.inputs.floors import FloorPlan, on_floor, share_off_floor
from anticipate_cli.analysis.inputs.intents import is_recording
from anticipate_cli.analysis.missing_frames import MissingFrames
from anticipate_cli.arguments import path_of
from anticipate_cli.errors import InputError
from anticipate_cli.results.provenance import Provenance
from anticipate_cli.results.read import locate
from anticipate_cli.results.recordings.read import COMPRESSED_SUFFIXES, HDF5_SUFFIXES, read_any
from anticipate_cli.results.run import Run

Source = str | os.PathLike[str] | Run
Value = TypeVar("Value")
Pool = TypeVar("Pool")
NOTABLE_SHARE = 0.01


@dataclass
class Case(Generic[Value]):
    """The runs that have one identity, and so differ only in their seed. A recording is a case of its own."""

    key: dict[str, Any]
    values: list[Value] = field(default_factory=list)
    """What was measured in each run."""
    runs: list[str] = field(default_factory=list)
    seeds: list[int | None] = field(default_factory=list)
    left_out: int = 0
    """For one surface of a building, the further runs in which there was nothing to measure on it."""
    provenance: Provenance | None = None
    """That of its first run."""

    @property
    def head(self) -> dict[str, Any]:
        """The columns with which its row starts."""
        return self.key | {"runs": len(self.values)}

    @property
    def label(self) -> str:
        """Its name and settings, for a note."""
        said = (f"{key} = {value}" for key, value in self.key.items() if key != "name" and value != "")
        return ", ".join([self.key["name"], *said])

    def each(self) -> Iterator[tuple[dict[str, Any], Value]]:
        """Each run's value, after the columns that name the run."""
        for run, seed, value in zip(self.runs, self.seeds, self.values, strict=True):
            yield self.key | {"run": run, "seed": "" if seed is None else seed}, value


class Runs:
    """Only one run is in memory at a time, so a sweep of any size can be analysed."""

    def __init__(
        self,
        sources: Source | Iterable[Source],
        unit: str | None = None,
        fps: float | None = None,
        floor: FloorPlan | None = None,
        level: str | None = None,
    ) -> None:
        listed = sources if isinstance(sources, Iterable) and not isinstance(sources, str) else [sources]
        self._sources = [found for source in listed for found in _expanded(source)]
        if not self._sources:
            raise InputError("name at least one result file, sweep folder or recording")
        self._unit, self._fps, self._floor, self._level = unit, fps, floor, level
        self.keys: tuple[str, ...] = ()
        self.notes: list[str] = []
        self.missing_frames = MissingFrames()

    def measure(self, measure: Callable[[Run], Value]) -> list[Case[Value]]:
        """Apply `measure` to each run, and group the values by case, in the order of their settings."""
        return [case for case, _ in self.pool(lambda: None, lambda run, _: measure(run))]

    def pool(
        self, new_pool: Callable[[], Pool], measure: Callable[[Run, Pool], Value]
    ) -> list[tuple[Case[Value], Pool]]:
        """As `measure`, with an object for each case into which its runs add what is too large to keep."""
        cases: dict[str, Case[Value]] = {}
        pools: dict[str, Pool] = defaultdict(new_pool)
        seen: dict[tuple[str, int | None], str] = {}
        for source in tqdm(self._sources, unit="run", delay=2, leave=False, disable=None):
            run = source if isinstance(source, Run) else read_any(source, self._unit, self._fps)
            named = run.name if isinstance(source, Run) else str(source)
            identity = _identity(run, source)
            if (identity, run.seed) in seen and (run.seed is not None or is_recording(run)):
                why = f"it repeats another run, {seen[identity, run.seed]}, and would shrink the errors"
                self.notes.append(f"Left out {named}: {why}.")
                continue
            seen[identity, run.seed] = named
            self.missing_frames.add(run)
            if not run.complete:
                self.notes.append(f"{named} is unfinished.")
            try:
                if not len(run.trajectory):
                    raise InputError("nobody appears in it")
                value = measure(self._chosen_part(run, named), pools[identity])
            except InputError as error:
                raise InputError(f"{named}: {error}") from error
            key = {"name": str(run.scenario.get("name") or run.name)} | _settings(run)
            key["name"] += f", {_level(run)}" if run.part_of else ""
            case = cases.setdefault(identity, Case(key, provenance=run.provenance))
            case.values.append(value)
            case.runs.append(run.name)
            case.seeds.append(run.seed)
        self.keys = _keep_what_differs(list(cases.values()))
        self.notes += _number_those_alike(cases.values())
        in_order = sorted(cases, key=lambda one: [_order(value) for value in cases[one].key.values()])
        return [(cases[identity], pools[identity]) for identity in in_order]

    def _chosen_part(self, run: Run, named: str) -> Run:
        """A simulated run keeps its own floor, and a recording is all on the chosen level."""
        if not is_recording(run):
            return run if self._level is None else run.on_level(self._level)
        if self._floor is None:
            return run
        run = on_floor(run, self._floor, self._level)
        if (share := share_off_floor(run)) >= NOTABLE_SHARE:
            self.notes.append(f"{share:.0%} of the positions in {named} lie off the floor; check --floor.")
        return run


def series_keys(keys: Iterable[str]) -> list[str]:
    """Cases that differ only in the size of the crowd are points of one curve."""
    return [key for key in keys if not re.fullmatch(r"agents\.\w+\.(count|density|rate)", key, re.IGNORECASE)]


def _expanded(source: Source) -> Sequence[Path | Run]:
    if isinstance(source, Run):
        return [source]
    path = path_of("a run", source)
    if not path.is_dir():
        return [locate(path)]
    files = sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))
    # Results win over text files in the same folder, which are usually their exports.
    for suffixes in (HDF5_SUFFIXES, (".txt", *COMPRESSED_SUFFIXES)):
        if found := [f for f in files if f.suffix.lower() in suffixes and not f.stem.endswith(".partial")]:
            return found
    raise InputError(f"{path} holds no finished results (.h5) and no recordings (.txt)")


def _settings(run: Run) -> dict[str, Any]:
    return {
        key: value if isinstance(value, str | int | float) else json.dumps(value, default=str)
        for key, value in run.settings.items()
        if key not in ("seed", "name")
    }


def _level(run: Run) -> str:
    """A script may hand over several levels of one run. They are no repetitions of each other."""
    return run.part_of.name if run.part_of else ""


def _identity(run: Run, source: Path | Run) -> str:
    """Equal for the runs of one case. A run that a script has put together has only its scenario."""
    if is_recording(run):
        return str(source.resolve() if isinstance(source, Path) else id(source))
    made_from = run.provenance.identity if run.provenance else (_settings(run), run.scenario | {"seed": None})
    return hashlib.sha256(repr([made_from, _level(run)]).encode()).hexdigest()


def _keep_what_differs(cases: list[Case[Any]]) -> tuple[str, ...]:
    """Give all cases the same key columns."""
    settings = dict.fromkeys(key for case in cases for key in case.key if key != "name")
    keys = ("name", *(key for key in settings if len({case.key.get(key) for case in cases}) > 1))
    for case in cases:
        case.key = {key: case.key.get(key, "") for key in keys}
    return keys


def _number_those_alike(cases: Iterable[Case[Any]]) -> list[str]:
    """Number the cases whose key columns are the same. Returns notes on what sets them apart."""
    alike, notes = defaultdict[tuple[Any, ...], list[Case[Any]]](list), []
    for case in cases:
        alike[tuple(case.key.values())].append(case)
    for first, *others in alike.values():
        for number, case in enumerate(others, 2):
            case.key["name"] += f" ({number})"
            if case.provenance and first.provenance:
                changes = "; ".join(case.provenance.changes_since(first.provenance, ignoring=["seed"]))
                notes.append(
                    f"{case.label} is a case of its own. It differs from {first.label} in {changes}."
                )
    return notes


def _order(value: Any) -> tuple[bool, Any]:
    return isinstance(value, str), value
