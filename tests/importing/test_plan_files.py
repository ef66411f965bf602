"""Archives, and imports that are stopped or find the disk full."""

import errno
import os
import zipfile
from pathlib import Path

import pytest

from tests.cli.command_line import exit_code
from tests.importing.imported import level_of
from tests.scenario.samples import refusal

HALL = "POLYGON ((0 0, 10 0, 10 6, 0 6, 0 0))"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_stopped_import_goes_on_and_tidies_up(monkeypatch):
    Path("plan.wkt").write_text(HALL)
    rename = Path.replace

    def stopping(temporary, path):
        if path.suffix != ".png":
            raise KeyboardInterrupt
        return rename(temporary, path)

    with monkeypatch.context() as killed:  # a process that is killed removes nothing
        killed.setattr(Path, "replace", stopping)
        killed.setattr(Path, "unlink", lambda path: None)
        assert exit_code("import", "plan.wkt") == 130
    assert Path("plan-import.png").exists() and list(Path().glob(".writing-*"))
    assert exit_code("import", "plan.wkt") == 0
    assert Path("plan.yaml").exists() and not list(Path().glob(".*"))
    assert exit_code("import", "plan.wkt") == 2


def test_a_full_disk_names_the_archive(monkeypatch, capsys):
    def full(path, content):
        raise OSError(errno.EFBIG, os.strerror(errno.EFBIG))

    with zipfile.ZipFile("office.ifczip", "w") as archive:
        archive.writestr("model.ifc", "ISO-10303-21;")
    monkeypatch.setattr(Path, "write_bytes", full)
    assert exit_code("import", "office.ifczip") == 1
    assert "cannot unpack office.ifczip in the temporary folder" in capsys.readouterr().err


def test_an_archive_with_two_plans_names_them():
    with zipfile.ZipFile("plans.zip", "w") as archive:
        for name in ("a.wkt", "old/b.wkt", "logo.png"):
            archive.writestr(name, HALL)
    assert "holds 2 files, a.wkt, old/b.wkt;" in refusal(level_of, Path("plans.zip"))
