"""The properties and quantities of an IFC element, whichever set a program has put them in."""

import math
import re
from typing import Any

from anticipate_cli.importing.names import tidy

_PLACEHOLDERS = {"notdefined", "undefined", "userdefined", "unclassified", "default", "none", "na", "space"}


class Properties:
    """Those of an element and of its type. Keys are in lower case, with only their letters and digits."""

    def __init__(self, element: Any) -> None:
        from ifcopenshell.util.element import get_psets

        self._values: dict[str, list[Any]] = {}
        try:
            sets = get_psets(element)
        except (AttributeError, TypeError, IndexError, RuntimeError):  # a damaged set is no reason to refuse
            sets = {}
        for properties in sets.values():
            for key, value in properties.items():
                self._values.setdefault(_folded(str(key)), []).append(value)

    def text(self, *keys: str) -> str:
        """That of the first key which has any, or "". Templates often hold a key's own name as its value."""
        texts = ((key, meaningful(value)) for key in keys for value in self._values.get(key, ()))
        return next((text for key, text in texts if text and _folded(text) != key), "")

    def number(self, *keys: str) -> float:
        """The first positive one, in the model's units, or 0."""
        values = (value for key in keys for value in self._values.get(key, ()))
        return next((float(v) for v in values if type(v) in (int, float) and 0 < v < math.inf), 0.0)


def meaningful(value: Any) -> str:
    """The value as tidy text, or "" if it only says that nothing is known."""
    text = tidy(value)
    return "" if not _folded(text) or _folded(text) in _PLACEHOLDERS else text


def own_name(element: Any) -> str:
    """Its name, unless a program made that up from its family, type and id, as "Door:900 x 2100:14659"."""
    return "" if re.search(r":.*\d{4}", element.Name or "") else meaningful(element.Name)


def _folded(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())
