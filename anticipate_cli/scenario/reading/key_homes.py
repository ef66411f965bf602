"""Finding the sections in which a key is at home, for a hint when it is written in another."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel


def homes_of(key: str, root: type[BaseModel]) -> list[str]:
    """The dotted names of the outermost sections that have this key. That of the file itself is empty."""
    sections, seen = [("", root)], {root}
    while sections:
        if homes := [name for name, section in sections if key.strip().casefold() in _keys(section)]:
            return homes
        sections = [
            (f"{name}.{field.alias or own}".lstrip("."), inner)
            for name, section in sections
            for own, field in section.model_fields.items()
            for inner in dict.fromkeys(_sections_in(field.annotation))
            if inner not in seen
        ]
        seen |= {section for _, section in sections}
    return []


def _keys(section: type[BaseModel]) -> set[str]:
    return {(field.alias or name).casefold() for name, field in section.model_fields.items()}


def _sections_in(kind: Any) -> Iterator[type[BaseModel]]:
    if isinstance(kind, type) and not get_args(kind) and issubclass(kind, BaseModel):
        yield kind
    for part in get_args(kind):
        yield from _sections_in(part)
