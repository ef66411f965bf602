"""Opening an IFC file of any schema and encoding, with a plain message if it is cut off or too large."""

import re
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

from anticipate_cli.errors import InputError
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.reading.text_file import read_text

MOST_ELEMENTS = 100_000
_NEAREST_SCHEMA = {"IFC2X": "IFC2X3", "IFC4X": "IFC4X3_ADD2", "IFC4": "IFC4"}
"""By the start of a schema's name, for the editions and drafts that IfcOpenShell does not hold."""
_SCHEMA = re.compile(r"(?i)FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'")
_CLASS = re.compile(r"(?i)(?<=[\d\s]=)\s*(IFC\w+)(?=\s*\()")


class ModelFile(NamedTuple):
    file: Any
    """The IfcOpenShell file."""
    unit: float
    """Metres per unit, as the file states."""
    notes: list[str]


def open_model(path: Path) -> ModelFile:
    try:
        import ifcopenshell
        from ifcopenshell.util.unit import calculate_unit_scale
    except ImportError:
        raise InputError("reading IFC needs the extra `ifc`: pip install ifcopenshell") from None
    text = read_text(path)
    if "ISO-10303-21" not in text[:4096] or not (stated := _SCHEMA.search(text)):
        raise InputError(f"{path} is not an IFC file")
    if "END-ISO-10303-21" not in text[-4096:]:
        raise InputError(f"{path} is cut off: it lacks the END-ISO-10303-21 that ends an IFC file")
    schema = _schema_for(name := stated[1].strip().upper(), path)
    notes = [f"The schema {shortened(name)} is read as {schema}."] if schema != name else []
    text = f"{text[: stated.start(1)]}{schema}{text[stated.end(1) :]}"
    text = _escaped(_in_known_classes(text, schema, path, notes))
    try:
        file = ifcopenshell.file.from_string(text)
        if not file.by_type("IfcProduct"):
            raise ValueError("no element of it can be read")
        return ModelFile(file, float(calculate_unit_scale(file)), notes)
    except MemoryError:
        raise
    except Exception as error:  # IfcOpenShell raises errors of many kinds for a damaged file
        raise InputError(f"{path} is damaged, or is not an IFC file ({shortened(str(error))})") from None


def _schema_for(name: str, path: Path) -> str:
    from ifcopenshell.ifcopenshell_wrapper import schema_names

    nearest = [schema for start, schema in _NEAREST_SCHEMA.items() if name.startswith(start)]
    for schema in (name, *nearest):
        if schema in schema_names():
            return schema
    raise InputError(f"{path} has the schema {shortened(name)!r}; export the model as IFC2X3, IFC4 or IFC4X3")


def _in_known_classes(text: str, schema: str, path: Path, notes: list[str]) -> str:
    """Count the elements, and note the classes that the schema lacks: IfcOpenShell would skip them unsaid."""
    from ifcopenshell.ifcopenshell_wrapper import schema_by_name

    known = {entity.name().upper(): entity for entity in schema_by_name(schema).entities()}
    counts, unknown = Counter(map(str.upper, _CLASS.findall(text))), []
    if (total := sum(n for name, n in counts.items() if _is_an_element(known.get(name)))) > MOST_ELEMENTS:
        raise InputError(f"{path} has {total:,} elements; the limit is {MOST_ELEMENTS:,}")
    for name in sorted(counts.keys() - known.keys()):
        # IFC4X3 dropped such subclasses as IfcSlabStandardCase, which add no attribute.
        if (
            general := re.sub("(STANDARD|ELEMENTED)CASE$", "", name).replace("OPENING", "OPENINGELEMENT")
        ) in known:
            text = re.sub(rf"(?i)=\s*{name}\b", f"={general}", text)
        else:
            unknown.append(f"{counts[name]} {shortened(name)}")
    if unknown:
        more = f" and {len(unknown) - 10} more classes" if unknown[10:] else ""
        notes.append(f"Left out, as {schema} has no such class: {', '.join(unknown[:10])}{more}.")
    return text


def _is_an_element(declaration: Any) -> bool:
    while declaration and declaration.name() != "IfcElement":
        declaration = declaration.supertype()
    return bool(declaration)


def _escaped(text: str) -> str:
    """Many programs write names as they are, though the format allows only ASCII and its own escapes."""
    return re.sub(r"[^\0-\x7f]+", lambda run: f"\\X4\\{run[0].encode('utf-32-be').hex().upper()}\\X0\\", text)
