"""From data to a pydantic model, or to one message in plain words."""

import re
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from anticipate_cli.scenario.faults import Fault, shortened, suggestion
from anticipate_cli.scenario.language.section import FORM, UnknownKey
from anticipate_cli.scenario.reading.key_homes import homes_of

Checked = TypeVar("Checked", bound=BaseModel)

_EXPECTED = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
    "tuple": "a list, as [a, b] or with a dash before each item",
    "list": "a list, as [a, b] or with a dash before each item",
    "dict": "names, each with a colon and its value",
    "model": "keys and their values, as {key: value}",
}
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def validate(kind: type[Checked], data: Any) -> Checked:
    """`data` as an instance of `kind`. Raises a `Fault` for the first thing that is wrong."""
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
    key = [part for part in first["loc"] if not str(part).startswith(FORM) and part != "[key]"]
    if isinstance(cause := first.get("ctx", {}).get("error"), UnknownKey):
        hint = f"unknown key. {_elsewhere(str(cause.key[-1]), kind)}"
        raise Fault(str(cause).replace("unknown key. ", hint, 1), *key, *cause.key)
    if isinstance(cause, Exception):
        raise Fault(str(cause), *key, *getattr(cause, "key", ()))
    raise Fault(_in_plain_words(first), *key)


def _elsewhere(key: str, kind: type[BaseModel]) -> str:
    homes = homes_of(key, kind)
    if homes == [""]:
        return "It belongs at the top of the file, and is not indented. "
    return f"It belongs under {' or '.join(f'`{home}`' for home in homes)}. " if homes else ""


def _in_plain_words(error: Mapping[str, Any]) -> str:
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    if kind == "missing":
        return "this key is required"
    if kind == "literal_error":
        choices = re.findall(r"'(.*?)'", context["expected"])
        return f"{_shown(value)} is not a choice here. {suggestion(str(value), choices)}"
    if kind in ("too_short", "too_long"):
        return _wrong_length(value, context)
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"must be {words} {context[bound]:,.10g}, got {_shown(value)}"
    if kind.startswith("string_too"):
        return "must not be empty" if value == "" else f"is longer than {context['max_length']} letters"
    if expected := _EXPECTED.get(kind.split("_")[0]):
        has_comma = isinstance(value, str) and re.fullmatch(r"\s*[-+]?\d*,\d+\s*", value)
        hint = "; write a decimal point, not a comma" if has_comma else ""
        return f"expected {expected}, got {_shown(value)}{hint}"
    return str(error["msg"])


def _wrong_length(items: Any, context: Mapping[str, Any]) -> str:
    if "min_length" in context:
        least = context["min_length"]
        return "must not be empty" if least == 1 else f"needs {least} items, got only {len(items)}"
    message = f"takes {context['max_length']} items, got {len(items)}"
    if all(isinstance(item, int | float) for item in items):
        return f"{message}; if there is a decimal comma, write a point"
    return message


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a list" if isinstance(value, list) else "keys and values"
    if value is None or isinstance(value, bool):
        return "nothing" if value is None else str(value).lower()
    return shortened(repr(value))
