"""The text of a drawing that may name a room."""

import math
import re

import numpy as np
import shapely

from anticipate_cli.importing.building import Label, Standing
from anticipate_cli.importing.layers import OPENINGS, role_by_name
from anticipate_cli.importing.names import has_words, tidy
from anticipate_cli.scenario.geometry.dxf_text import Text

_FARTHEST_MIDDLE = 0.6
"""Metres from where a text is anchored. A long one may run on through a wall."""
_MOST_WORDS, _MOST_LINES = 5, 3
_NUMBER = r"\d+(?:[.,]\d+)*"
_FEET = r"""\d+[ ]?'(?:[ -]?\d+(?:[ ]\d/\d)?"?)?"""
_MEASURE = re.compile(
    rf"""(?ix) \(? (?:\b[^\W\d]+\.?\ ?[=:]\ ?)? (?<![\w.,]) (?:
      (?:{_FEET}|{_NUMBER}"?) \ ?[x\u00d7]\ ? (?:{_FEET}|{_NUMBER}"?) (?:\ ?[cm]?m\b)?
    | {_NUMBER} \ ? (?:m\^?[²2³3]|㎡|м[²2]|qm|sq\.?\ ?(?:m|ft)\.?|s\.?f\.?|ft[²2]|[cm]m|m(?=$|\)))(?!\w)
    | {_FEET}
    | [+±]\ ?{_NUMBER}
    ) \)?"""
)
"""Sizes, areas and heights, such as 4.2 x 3.1, A = 24.5 m2, 13'-6" and +3.40."""
_OF_ROOMS = re.compile(r"(?i)room|raum|space|area|zone|pi[eè]ce|local|помещ|房间|室名")
_OF_NAMES = re.compile(r"(?i)name|\bnom|bez|descr|label|number|num|nr\b|no\b|^room$|^raum$")
_OF_OTHER_THINGS = re.compile(
    r"(?i)\bdim|bema(ss|ß)|\bcot[ae]s?\b|grid|\baxi?e?s\b|achse|furn|m(oe|ö)bel|fixt|equip|\belec|title"
)


def labels_of(texts: list[Text], scale: float) -> tuple[Label, ...]:
    """The texts without their measures, and placed in metres. `scale` is metres per drawing unit."""
    labels = []
    for text in texts:
        lines = _without_measures(text.lines)
        anchor, shift = np.multiply(text.anchor, scale), np.subtract(text.middle, text.anchor) * scale
        if not lines or not np.isfinite([*anchor, *shift, text.height]).all():
            continue
        standing = _standing(text, lines)
        if standing is Standing.NOTE and not any(map(has_words, lines)):
            continue
        place = shapely.Point(anchor + shift * _FARTHEST_MIDDLE / max(math.hypot(*shift), _FARTHEST_MIDDLE))
        labels.append(Label(tidy(" ".join(lines)), place, text.height * scale, standing))
    return tuple(labels)


def _without_measures(lines: list[str]) -> list[str]:
    """What follows the area on a room's tag, such as its finishes, is no part of its name."""
    kept: list[str] = []
    for line in lines:
        rest, measures = _MEASURE.subn(" ", line)
        kept += filter(None, [tidy(rest).strip(" ,;-")])
        if measures and any(map(has_words, kept)):
            break
    return kept


def _standing(text: Text, lines: list[str]) -> Standing:
    layer = re.split(r"\||\$\d+\$", text.layer)[-1].replace("_", " ")
    is_a_sentence = sum(len(line.split()) for line in lines) > _MOST_WORDS or len(lines) > _MOST_LINES
    is_of_an_opening = any(
        role_by_name(word) in ("doors", "windows", OPENINGS) for word in f"{layer} {text.block}".split("-")
    )
    if is_a_sentence or is_of_an_opening or _OF_OTHER_THINGS.search(layer) or lines[0].endswith(":"):
        return Standing.NOTE
    if text.tag and not _OF_NAMES.search(text.tag) and _OF_ROOMS.search(f"{layer} {text.block}"):
        return Standing.NOTE  # such as the floor's finish on a room's tag
    if not any(map(has_words, lines)):
        return Standing.NUMBER
    return Standing.ROOM_NAME if _OF_ROOMS.search(f"{layer} {text.block} {text.tag}") else Standing.WORDS
