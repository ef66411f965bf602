"""The identity of a case: a digest of all that decides a run, apart from its seed.

It covers the release, every value of the scenario, the order of its levels and other named things, the
contents of each file that it reads, and the formulas of its terms. It leaves out the scenario's name, the
names of its files, and how a value is spelt.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from anticipate_cli.scenario.geometry import dxf_file
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.terms import terms_of

_REFERENCES = ("level", "levels", "target", "journey", "profile", "split")
"""The keys whose values name something, in any letter case."""
_ONE_OR_MANY = ("walkable", "obstacles", "region", "each_in", "target", "rooms", "without")
"""The keys whose one value may also be written as a list."""
_references_by_digest: dict[str, list[str]] = {}
"""The paths that each drawing refers to. A sweep asks for them once for each run, and parsing is slow."""


class InputFile(NamedTuple):
    path: Path
    digest: str
    """SHA-256, or empty for an external reference that is not found."""


Inputs: TypeAlias = dict[str, list[InputFile]]
"""For each path as a scenario writes it: that file, and then those that are read by way of it."""


def read_inputs(scenario: Scenario) -> Inputs:
    """Digest every file that a scenario reads. Raises InputError if one is missing."""
    return {written: list(_with_references(path, set())) for written, path in scenario.named_files().items()}


def digests_by_name(inputs: Inputs) -> dict[str, str]:
    """The digest of each file by its name, which is numbered if several files share it."""
    found: dict[str, str] = {}
    for path, digest in dict(file for files in inputs.values() for file in files if file.digest).items():
        found[path.name if path.name not in found else f"{path.name} ({len(found) + 1})"] = digest
    return found


def identity_of(scenario: Scenario, inputs: Inputs, producer: str) -> str:
    """The identity, as a SHA-256. `inputs` is what `read_inputs` gives, and `producer` names the release."""
    data = scenario.model_dump(mode="json", exclude_none=True, exclude={"name", "seed", "terms"})
    if terms := terms_of(scenario):
        data["terms"] = [
            [term.formula.digest, term.reach, sorted(term.payers), sorted(term.partners), term.level]
            for term in terms
        ]
    data["profiles"] = dict(sorted(data.get("profiles", {}).items()))
    names = [*(scenario.levels or ()), *scenario.targets, *(scenario.profiles or ())]
    return hashlib.sha256(
        json.dumps([producer, _Spelling(names, inputs).plain(data, "")]).encode()
    ).hexdigest()


class _Spelling:
    """Writes in one way what a scenario may write in several."""

    def __init__(self, names: list[str], inputs: Inputs) -> None:
        self._inputs, self._names = inputs, dict[str, set[str]]()
        for name in names:
            self._names.setdefault(name.casefold(), set()).add(name)

    def plain(self, value: Any, key: str) -> Any:
        """`key` is that of the value, or of the list that holds it."""
        if isinstance(value, Mapping):
            return {self._name(inner, key): self.plain(part, inner) for inner, part in value.items()}
        if isinstance(value, list):
            items = [self.plain(item, key) for item in value]
            return items[0] if len(items) == 1 and key in _ONE_OR_MANY else items
        if isinstance(value, str) and key == "file":
            return [Path(value).suffix.lower(), *(file.digest for file in self._inputs[value])]
        return self._name(value, key) if isinstance(value, str) else value

    def _name(self, written: str, key: str) -> str:
        """A name that stands for only one thing, as that thing's own definition spells it."""
        matches = self._names.get(written.casefold(), ()) if key in _REFERENCES else ()
        return next(iter(matches)) if len(matches) == 1 else written


def _with_references(path: Path, seen: set[Path]) -> Iterator[InputFile]:
    seen.add(path.resolve())
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    yield InputFile(path, digest)
    is_drawing = len(seen) > 1 or path.suffix.lower() == ".dxf"
    for written in _references(path, digest) if is_drawing else ():
        found = dxf_file.find_reference(path.parent, written)
        if found is None:
            yield InputFile(Path(written), "")
        elif found.resolve() not in seen:
            yield from _with_references(found.resolve(), seen)


def _references(path: Path, digest: str) -> list[str]:
    if digest not in _references_by_digest:
        with dxf_file.reporting_damage(path):
            blocks = [layout.block for layout in dxf_file.open_dxf(path).blocks]
        references = [block for block in blocks if block.is_xref or block.is_xref_overlay]
        _references_by_digest[digest] = [block.dxf.get("xref_path", "") for block in references]
    return _references_by_digest[digest]
