"""The keys whose values name groups."""

from collections.abc import Iterable, Iterator
from typing import Any

from anticipate_cli.scenario.faults import Fault, Key, shortened, suggestion
from anticipate_cli.scenario.language.profiles import profile_names
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.section import Section, listed
from anticipate_cli.scene import GroupNames

NAMING_GROUPS = ("ignores", "follow", "payers", "partners", "helpers")
"""By the names of their fields."""
MOST_IGNORED = 32
"""The engine gives each group that anyone ignores one bit of a word."""
TOO_MANY_IGNORED = f"no more than {MOST_IGNORED} groups can be ignored in one run"
_WITHOUT_NAMES = ("geometry", "levels", "rooms", "positions", "path", "each", "polygon")
"""These may be long."""


def names_in(written: Any) -> GroupNames:
    """The groups that a key names."""
    return frozenset(name.casefold() for _, name in listed(written))


def check_group_names(value: Any, groups: Iterable[str]) -> None:
    """Refuse a section, or a tuple of them, in which a key names none of these groups."""
    known, ignored = {name.casefold(): name for name in groups}, set[str]()
    for key, name in _named(value, (), NAMING_GROUPS):
        if name.casefold() not in known:
            raise Fault(f"there is no group {shortened(name)!r}. {suggestion(name, known.values())}", *key)
        ignored |= {name.casefold()} if "ignores" in key[-2:] else set()
        if len(ignored) > MOST_IGNORED:
            raise Fault(TOO_MANY_IGNORED, *key)


def check_users(scenario: Scenario) -> None:
    """Refuse a target that is `for` something which is neither a group nor a profile."""
    names = [*(str(group.name) for group in scenario.agents), *profile_names(scenario.profiles or {})]
    known = {name.casefold() for name in names}
    for key, name in _named(scenario, (), ("users",)):
        if name.casefold() not in known:
            raise Fault(f"there is no group or profile {shortened(name)!r}. {suggestion(name, names)}", *key)


def _named(value: Any, key: Key, fields: tuple[str, ...]) -> Iterator[tuple[Key, str]]:
    if isinstance(value, dict | tuple):
        for part, inner in enumerate(value) if isinstance(value, tuple) else value.items():
            yield from _named(inner, (*key, part), fields)
    for name, field in type(value).model_fields.items() if isinstance(value, Section) else ():
        inner, own = getattr(value, name), (*key, field.alias or name)
        if name in fields:
            yield from ((own + index, group) for index, group in listed(inner))
        elif name not in _WITHOUT_NAMES:
            yield from _named(inner, own, fields)
