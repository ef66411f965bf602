"""Sections whose items stand in a file of their own, which keeps the scenario of a large building short."""

from pathlib import Path
from typing import Any

from anticipate_cli.scenario.faults import Fault, Key, Origin, at
from anticipate_cli.scenario.reading.text_file import find_file
from anticipate_cli.scenario.reading.yaml_file import read_yaml

SECTIONS = ("levels", "stairs", "ramps", "doors", "rooms", "zones", "targets")
"""Those that may have a `file`."""


def merge_section_files(data: dict[str, Any], folder: Path) -> dict[Key, Origin]:
    """Replace the `file` of each section by the items that it holds.

    An item that is written beside `file` is added, or changes the keys of the file's item of that name. With
    no value, it removes that item.

    Args:
        data: A scenario as it is written. It is changed in place.
        folder: What the paths are relative to.

    Returns:
        For the key of each item that was read, the file that it came from.
    """
    origins: dict[Key, Origin] = {}
    for written, section in data.items():
        name = written.strip().casefold()
        own = dict(section) if name in SECTIONS and isinstance(section, dict) else {}
        key = next((key for key in own if key.casefold() == "file" and isinstance(own[key], str)), None)
        if key is not None:
            with at(name, key):
                items, origin = _read(find_file(folder, own.pop(key)))
            origins |= dict.fromkeys(((name, item) for item in items), origin)
            data[written] = _merged(items, own)
    return origins


def _read(path: Path) -> tuple[dict[str, Any], Origin]:
    items, origin = read_yaml(path)
    if not isinstance(items, dict) or not all(isinstance(item, dict) for item in items.values()):
        raise Fault(f"{path} must hold names, each with its keys, as they would stand in the scenario")
    return items, origin


def _merged(items: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged, spelt = dict(items), {name.casefold(): name for name in items}
    for written, changes in own.items():
        name = written if written in items else spelt.get(written.casefold(), written)
        if changes is None and name in merged:
            del merged[name]
        elif isinstance(changes, dict) and name in merged:
            changed = {key.casefold() for key in changes}
            merged[name] = {k: v for k, v in merged[name].items() if k.casefold() not in changed} | changes
        else:
            merged[name] = changes
    return merged
