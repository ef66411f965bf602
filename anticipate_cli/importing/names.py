"""Names for a scenario, made from the text of a plan."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import count

from anticipate_cli.scenario.language.building import name_form

_LONGEST = 80
"""Letters. The name of a flight is made from that of a room, and must still fit a scenario's limit."""
STAIR, OUTDOORS = "stair", "outdoors"
_WORDS = {
    STAIR: r"\bstair|treppe|\btrh\b|escali|escalera|\bscal[ae]\b|escada|\btrap\b|\btrap(?:pen)?h|\btrapp[ae]|"
    r"schod[iyo]|лестни|楼梯|階段|계단",
    "lift": r"\blifts?\b|elevator|aufzug|fahrstuhl|ascens[eo]|elevador|\bhiss\b|лифт|电梯|エレベータ|승강기",
    "shaft": r"shafts?\b|schacht\b|\brisers?\b|\bducts?\b|\bchase\b|\bgaine|cavedio|шахта|管井|"
    r"\bvoid\b|luftraum|open to below",
}
_BESIDE_ONE = r"lobby|foyer|\bhall\b|corridor|vorraum|flur|холл|厅|ホール"
UNOCCUPIED = (*_WORDS, OUTDOORS)
"""The uses of the rooms in which no example people start."""


def tidy(text: object) -> str:
    """Text from a plan on one line, or "" if it is no text or has neither a letter nor a digit."""
    if not isinstance(text, str) or not any(map(str.isalnum, text)):
        return ""
    printable = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", text))
    # As a pattern, a name that began with "!" would leave rooms out.
    return " ".join(printable.split()).lstrip("! ")[:_LONGEST].rstrip()


def has_words(text: str) -> bool:
    """Whether it is more than a number or a code, such as 1.02, A-104 or EG.12b."""
    return any(
        re.search(r"[^\W\d_]{4}|[\u2e80-\ud7af]", word)
        or (not re.search(r"\d", word) and sum(map(str.isalpha, word)) > 1)
        for word in text.split()
    )


def use_in(name: str) -> str:
    """A room's name without the numbers at its ends: "Office" for "Office 1.02"."""
    words = name.split()
    kept = [index for index, word in enumerate(words) if has_words(word)]
    return " ".join(words[kept[0] : kept[-1] + 1]) if kept else ""


def unoccupied_use(text: str) -> str:
    """One of `UNOCCUPIED`, if a room's name or use says so in one of several languages; else ""."""
    words = re.sub(r"[\W\d_]+", " ", text.casefold())
    if re.search(_BESIDE_ONE, words):
        return ""
    return next((use for use, pattern in _WORDS.items() if re.search(pattern, words)), "")


class Names:
    """Hands out distinct names. A scenario ignores letter case, and takes 1.1 and 1.10 for one name."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(map(name_form, taken))

    def distinct(self, name: str) -> str:
        """The name or, if it is taken, "name (2)" and so on."""
        return self._first(f"{name} ({n})" if n > 1 else name for n in count(1))

    def numbered(self, kind: str) -> str:
        """The first of "kind-1", "kind-2" and so on that is free."""
        return self._first(f"{kind}-{n}" for n in count(1))

    def _first(self, names: Iterable[str]) -> str:
        name = next(name for name in names if name_form(name) not in self._taken)
        self._taken.add(name_form(name))
        return name
