"""From a file, a bundled name or a mapping to a validated `Scenario`."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from anticipate_cli.arguments import refusal
from anticipate_cli.errors import InputError
from anticipate_cli.scenario.bundled import bundled_scenarios
from anticipate_cli.scenario.faults import Key, Origin, suggestion
from anticipate_cli.scenario.language.group_names import check_group_names, check_users
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.stairwells import without_stairwells
from anticipate_cli.scenario.language.storeys import Storeys
from anticipate_cli.scenario.reading.section_files import merge_section_files
from anticipate_cli.scenario.reading.settings import apply_setting, key_of, parse_settings, plain_copy
from anticipate_cli.scenario.reading.validation import validate
from anticipate_cli.scenario.reading.yaml_file import read_yaml

__all__ = ["Scenario", "find_scenario", "load_scenario", "parse_settings", "scenario_from_dict"]


def load_scenario(
    source: str | Path | Mapping[str, Any], settings: Mapping[str, Any] | None = None, seed: int | None = None
) -> Scenario:
    """Read and validate a scenario.

    Args:
        source: A YAML file, the name of a bundled scenario, or a mapping laid out like the YAML. The paths
            in a mapping are relative to the working directory.
        settings: Values that replace the source's, by dotted key, as `--set` does. The scenario keeps them
            as its `settings`.
        seed: Replaces the source's seed.

    Returns:
        The scenario, with every default filled in, and with repeated storeys and stairwells written out.

    Raises:
        InputError: Names the file, the line and the key of the first fault.
    """
    try:
        settings = dict(settings or {}) | ({} if seed is None else {"seed": seed})
    except (TypeError, ValueError):
        raise refusal("settings", 'values by their keys, such as {"model.T_ant": 6}', settings) from None
    if isinstance(source, Mapping):
        return _validated(plain_copy(source), Path(), Origin(), settings)
    if not isinstance(source, str | os.PathLike):
        raise refusal("a scenario", "a path, a bundled name or a mapping", source)
    path = find_scenario(source)
    data, origin = read_yaml(path)
    if not isinstance(data, dict):
        found = "is empty" if data is None else "is not a scenario, which has keys such as `agents:`"
        raise InputError(f"{path} {found}. `anticipate init` writes a starter.")
    if not any(key.casefold() == "name" and value is not None for key, value in data.items()):
        apply_setting(data, ("name",), path.stem.encode(errors="replace").decode()[:200])
    return _validated(data, path.parent, origin, settings)


def scenario_from_dict(data: Mapping[str, Any], folder: str | Path = ".") -> Scenario:
    """Validate a scenario that is given as data.

    Args:
        data: A mapping laid out like the YAML.
        folder: What the paths in it are relative to.

    Returns:
        The scenario, with every default filled in.
    """
    return _validated(plain_copy(data), Path(folder), Origin(), {})


def find_scenario(source: str | Path) -> Path:
    """The path of a scenario file or bundled scenario. A file comes first if both have the name."""
    path, bundled = Path(source), bundled_scenarios()
    if os.path.exists(path) and not path.is_dir():
        return path
    if str(source).casefold() in bundled:
        return bundled[str(source).casefold()]
    if os.path.isdir(path):
        raise InputError(f"{source} is a folder; give a scenario file")
    if path.suffix or len(path.parts) > 1:
        hint = f" The bundled scenario is called just {path.stem!r}." if path.stem in bundled else ""
        raise InputError(f"there is no file {source}.{hint}")
    names = [*bundled, *(str(near) for near in Path().glob("*.y*ml"))]
    raise InputError(
        f"there is no file or bundled scenario {str(source)!r}. {suggestion(str(source), names)}"
    )


def _validated(data: dict[str, Any], folder: Path, origin: Origin, settings: Mapping[str, Any]) -> Scenario:
    origin = replace(origin, overridden=tuple(key_of(setting) for setting in settings))
    with origin.locating():
        for setting, value in settings.items():
            apply_setting(data, key_of(setting), value)
        origin = replace(origin, included=merge_section_files(data, folder))
    with origin.locating():
        scenario, sources = validate(Scenario, data), dict[Key, Key]()
        written_out = without_stairwells(Storeys(scenario, sources).written_out(), sources)
    if written_out is not scenario:
        origin = replace(origin, sources=sources)
        with origin.locating():
            scenario = validate(Scenario, dict(written_out))
    with origin.locating():
        check_group_names(scenario, (str(group.name) for group in scenario.agents))
        check_users(scenario)
    scenario._folder, scenario._origin = folder.absolute(), origin
    scenario._settings = {
        str(key): plain_copy(value) for key, value in settings.items() if str(key).casefold() != "seed"
    }
    return scenario
