"""Errors and notes that know which key caused them, where it was written, and their place on the floor."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsInt

from anticipate_cli.errors import InputError
from anticipate_cli.network.floors import BuiltGeometry

if TYPE_CHECKING:
    from shapely import Geometry

Key = tuple[str | int, ...]
"""The path to a value: ("agents", 0, "count")."""


class Mark(NamedTuple):
    """A place that the picture of the set-up points out."""

    shape: "Geometry"
    label: str
    level: int | None = None
    """The surface of a building that it lies on. None stands for all of them."""


class Note(NamedTuple):
    """Something that the user should know about a scenario that is valid."""

    text: str
    marks: Sequence[Mark] = ()


class Fault(InputError):
    """A fault at a key. `Origin.locating` adds the file and the line."""

    def __init__(self, message: str, *key: str | int, marks: Sequence[Mark] = ()) -> None:
        super().__init__(message)
        self.key: Key = key
        self.marks = marks


@contextmanager
def at(*key: str | int) -> Iterator[None]:
    """Prefix this key to the key of any fault that the block raises."""
    try:
        yield
    except InputError as error:
        marks = getattr(error, "marks", ())
        raise Fault(str(error), *key, *getattr(error, "key", ()), marks=marks) from None


@contextmanager
def on_level(level: int, name: str) -> Iterator[None]:
    """Name a level in any fault that the block raises, and put the fault's marks on it."""
    try:
        yield
    except InputError as error:
        marks = marks_on(level, getattr(error, "marks", ()))
        raise Fault(
            f"on level {shortened(name)!r}: {error}", *getattr(error, "key", ()), marks=marks
        ) from None


def naming_level(layout: BuiltGeometry, level: int) -> AbstractContextManager[None]:
    """`on_level`, if there are levels."""
    return on_level(level, layout.building.surfaces[level].name) if layout.building else nullcontext()


def marks_on(level: int | None, marks: Iterable[Mark]) -> list[Mark]:
    """The marks, with this level for those that have none."""
    return [mark._replace(level=level) if mark.level is None else mark for mark in marks]


@dataclass(frozen=True)
class Origin:
    """Where some data came from."""

    file: str = ""
    lines: Mapping[Key, int] = field(default_factory=dict)
    overridden: tuple[Key, ...] = ()
    """The keys whose values come from settings, not from the file."""
    sources: Mapping[Key, Key] = field(default_factory=dict)
    """The item of the file from which each part of a repeated storey or a stairwell comes."""
    included: Mapping[Key, "Origin"] = field(default_factory=dict)
    """The file of each item that was read through its section's `file`."""

    def error(self, key: Key, message: str) -> InputError:
        """An error that reads `station.yaml, line 7: agents.0.count: message`."""
        if source := self.sources.get(key[:2]):
            is_copy = source[0] == key[0]
            message = message if is_copy else f"{shortened(str(key[1]))}: {message}"
            key = source + key[2:] if is_copy else source
        wanted, place = folded(key), self.file
        settings = [folded(setting) for setting in self.overridden]
        not_in_file = wanted not in map(folded, self.lines)
        if any(
            wanted[: len(setting)] == setting or (key and not_in_file and setting[: len(key)] == wanted)
            for setting in settings
        ):
            place = f"{place} with --set" if place else ""
        elif not_in_file and (own := self.included.get(key[:2])):
            place = f"{own.file}, line {own._line(key[1:])}"
        elif line := self._line(key):
            place = f"{place}, line {line}"
        return InputError(": ".join(part for part in (place, dotted(key), message) if part))

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Add the file and the line to any fault that the block raises."""
        try:
            yield
        except InputError as error:
            raise self.error(getattr(error, "key", ()), str(error)) from None

    def _line(self, key: Key) -> int | None:
        """The line of the key or, if it was left out, of what should have held it."""
        lines = {folded(written): line for written, line in self.lines.items()}
        for length in range(len(key), 0, -1):
            if line := self.lines.get(key[:length]) or lines.get(folded(key[:length])):
                return line
        return None


def folded(key: Key) -> Key:
    """The key in a form that ignores letter case."""
    return tuple(str(part).casefold() for part in key)


def dotted(key: Key) -> str:
    """The key as users write it: agents.0.count."""
    return ".".join(shortened(str(part)) for part in key)


def shortened(text: str, most: int = 60) -> str:
    """Text from a file, cut to `most` letters and made printable, for a message."""
    text = text if len(text) <= most else f"{text[: most - 3]}..."
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def coordinates(point: Any) -> str:
    """A pair of numbers as "(x, y)", to the centimetre."""
    x, y = (round(float(value), 2) + 0.0 for value in point)
    return f"({x:.10g}, {y:.10g})"


def counted(count: SupportsInt, one: str, many: str = "") -> str:
    """A number with its noun: "1 area", "2 areas"."""
    return f"{int(count):,} {one if int(count) == 1 else many or one + 's'}"


def some_of(items: Sequence[str], most: int = 8) -> str:
    """The first items of a list, and how many more there are."""
    more = f" and {len(items) - most:,} more" if items[most:] else ""
    return ", ".join(shortened(item, 130) for item in items[:most]) + more


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choice of which the word may be a misspelling, or else all of them."""
    by_fold, word = {choice.casefold(): choice for choice in choices}, word.casefold()[:100]
    if close := difflib.get_close_matches(
        word, [one for one in by_fold if not _are_siblings(word, one)], 1, 0.7
    ):
        return f"Did you mean {by_fold[close[0]]!r}?"
    return f"Choose from: {shortened(', '.join(by_fold.values()), 500)}." if by_fold else "There are none."


def _are_siblings(one: str, other: str) -> bool:
    """Whether both names hold numbers, and different ones. `exit-4` is no misspelling of `exit-5`."""
    numbers = [re.findall(r"0*(\d+)", name) for name in (one, other)]
    return all(numbers) and numbers[0] != numbers[1]
