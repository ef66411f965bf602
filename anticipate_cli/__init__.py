"""A crowd simulator in which people plan ahead.

For notebooks: `load` a scenario, `run` it, `read` a result, `analyse` it. Each imports what it needs
when it is called, because the command line imports this module too.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from anticipate_cli.errors import InputError

if TYPE_CHECKING:
    from anticipate_cli.results.run import Run
    from anticipate_cli.scenario.load import Scenario

__version__ = "0.1.0"
__all__ = ["InputError", "analyse", "analyze", "load", "read", "run"]


def load(
    source: str | Path | Mapping[str, Any], settings: Mapping[str, Any] | None = None, seed: int | None = None
) -> Scenario:
    """Load a scenario from a path, a bundled name, or a mapping laid out like the YAML.

    `settings` overrides dotted keys, as `--set` does: {"model.T_ant": 6}.
    """
    from anticipate_cli.scenario.load import load_scenario

    return load_scenario(source, settings, seed)
