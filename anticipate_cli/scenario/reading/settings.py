"""Overriding single values by dotted key, as `--set` does."""

from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import PurePath
from typing import Any

import numpy as np

from anticipate_cli.errors import InputError
from anticipate_cli.scenario.faults import Fault, Key, shortened
from anticipate_cli.scenario.reading.yaml_file import MOST_DEPTH, parse_yaml

_ALTERNATIVES = {
    "model": ({"pe", "inverse_pe"},),
    "agents": (
        {"count", "density", "area_per_person"},
        {"target", "journey"},
        {"positions", "file"},
        {"region", "rooms"},
        {"rate", "interval"},
    ),
}
"""Keys that exclude each other: setting one removes the others."""


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """["model.T_ant=6"] becomes {"model.T_ant": 6}. Values are YAML."""
    settings: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals and text):
            raise InputError(f"--set {shortened(assignment)}: write KEY=VALUE, as in --set model.T_ant=6")
        settings.pop(key, None)  # a repeated key is applied at its last place in the order
        settings[key] = parse_yaml(text, f"--set {key}")[0]
    return settings


def key_of(setting: str) -> Key:
    return tuple(str(setting).split("."))


def plain_copy(data: Any, depth: int = 0) -> Any:
    """A deep copy in which mappings, tuples, paths and NumPy values have become plain Python data."""
    if depth > MOST_DEPTH:
        raise InputError(f"nested deeper than the limit of {MOST_DEPTH} levels")
    if isinstance(data, Mapping):
        return {str(key): plain_copy(value, depth + 1) for key, value in data.items()}
    if isinstance(data, np.ndarray | np.generic):
        return data.tolist()
    if isinstance(data, set | frozenset) and any(isinstance(item, Real) for item in data):
        raise InputError(f"{shortened(repr(data))} is a set, which has no order; write a list")
    if isinstance(data, list | tuple):
        return [plain_copy(item, depth + 1) for item in data]
    return str(data) if isinstance(data, PurePath) else data


def apply_setting(data: dict[str, Any], key: Key, value: Any) -> None:
    """Set one value in `data`, in place. Sections that are missing along the key are created."""
    if "" in key:
        raise Fault("a part of this key is empty", *key)
    holder: Any = data
    for depth in range(len(key) - 1):
        slot = _slot(holder, key, depth)
        inner = holder[slot] if isinstance(holder, list) else holder.get(slot)
        if not isinstance(inner, dict | list):
            inner = holder[slot] = {}
        holder = inner
    slot = _slot(holder, key, len(key) - 1)
    if isinstance(holder, dict) and value is not None:
        for alternatives in _ALTERNATIVES.get(str(key[0]).casefold(), ()):
            if slot.casefold() in alternatives:
                for name in [name for name in holder if name != slot and name.casefold() in alternatives]:
                    del holder[name]
    if value is None and isinstance(holder, dict) and slot in holder:
        del holder[slot]
    else:
        holder[slot] = plain_copy(value)


def _slot(holder: Any, key: Key, depth: int) -> Any:
    part = str(key[depth])
    if isinstance(holder, dict):
        return part if part in holder else next((k for k in holder if k.casefold() == part.casefold()), part)
    if part not in map(str, range(len(holder))):
        extent = f"from 0 to {len(holder) - 1}" if holder else "but it has none"
        raise Fault(f"{key[depth - 1]} is a list, whose items go by index, {extent}", *key)
    return int(part)
