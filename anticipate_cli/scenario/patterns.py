"""Names, and patterns that stand for several."""

import re
from collections.abc import Sequence
from fnmatch import translate

from anticipate_cli.scenario.language.building import name_form


def matching(pattern: str, names: Sequence[str]) -> list[int]:
    """The indices of the names that a pattern matches, in any letter case.

    `*` stands for any letters, `?` for one, and `[1-3]` for one of those. A pattern that is itself one of the
    names stands for that name alone.
    """
    form = name_form(pattern)
    if exact := [index for index, name in enumerate(names) if name and name_form(name) == form]:
        return exact
    expression = re.compile(translate(pattern.strip().casefold()))
    return [index for index, name in enumerate(names) if name and expression.match(name.casefold())]
