"""IFC files in the schemas, encodings and archives that programs write."""

import warnings
import zipfile

import numpy as np
import pytest

from anticipate_cli.importing import run
from anticipate_cli.importing.ifc import model_file
from anticipate_cli.importing.options import Options
from tests.importing.imported import level_of, said
from tests.importing.models import House
from tests.scenario.samples import refusal


@pytest.fixture(scope="module")
def texts(tmp_path_factory):
    path = tmp_path_factory.mktemp("ifc") / "house.ifc"
    return {s: House(storeys=["Ground"], schema=s).save(path).read_text() for s in ("IFC2X3", "IFC4")}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "model.ifc").write_text(text, encoding)
        return level_of(tmp_path / "model.ifc")

    return read


@pytest.mark.parametrize("name", ["IFC2X2_FINAL", "ifc4", "IFC4_ADD2", "IFC4X1", "IFC4X3", "IFC4X3_RC4"])
def test_another_edition_is_read_as_the_nearest(texts, read, name):
    base = "IFC2X3" if "2X" in name else "IFC4"
    text = texts[base].replace(f"'{base}'", f"'{name}'")
    level = read(text.replace("IFCSLAB(", "IFCSLABSTANDARDCASE(") if base == "IFC4" else text)
    assert level.floor.area == pytest.approx(60.45, abs=0.1) and "Doubt" not in said(level)


def test_a_class_that_the_schema_lacks_is_named(texts, read):
    assert "no such class: 1 IFCPYLON." in said(read(texts["IFC4"].replace("IFCCOLUMN(", "IFCPYLON(")))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_names_are_read_in_any_encoding(texts, read, encoding):
    assert read(texts["IFC4"].replace("'Ground'", "'Büro Süd'"), encoding).storey.name == "Büro Süd"


def test_a_model_is_found_among_the_textures_of_an_archive(texts, tmp_path):
    with zipfile.ZipFile(tmp_path / "model.ifczip", "w") as archive:
        for name in ("textures/brick.png", "__MACOSX/project/._model.IFC", "Thumbs.db"):
            archive.writestr(name, "x")
        archive.writestr("project/model.IFC", texts["IFC4"])
    assert len(level_of(tmp_path / "model.ifczip").exits) == 1


def test_what_cannot_be_read_is_refused_with_its_cause(texts, read, monkeypatch):
    assert "schema 'AUTOMOTIVE_DESIGN'" in refusal(
        read, texts["IFC4"].replace("'IFC4'", "'AUTOMOTIVE_DESIGN'")
    )
    assert "is ifcXML" in refusal(read, '<?xml version="1.0"?>\n<ifcXML></ifcXML>')
    assert "damaged" in refusal(read, "ISO-10303-21;\nFILE_SCHEMA(('IFC4'));\nEND-ISO-10303-21;")
    monkeypatch.setattr(model_file, "MOST_ELEMENTS", 5)
    assert "has 10 elements; the limit is 5" in refusal(read, texts["IFC4"])


def test_no_warning_of_arithmetic_reaches_the_user(texts, tmp_path, monkeypatch):
    def read_building(*arguments, read=run.read_building):
        np.divide(0.0, 0.0)  # as GEOS does on a sliver
        return read(*arguments)

    monkeypatch.setattr(run, "read_building", read_building)
    (tmp_path / "model.ifc").write_text(texts["IFC4"])
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        run.import_plans([tmp_path / "model.ifc"], tmp_path / "model.yaml", Options(), "", force=False)
