import errno

import pytest

from anticipate_cli.errors import InputError
from anticipate_cli.files import file_name, replacing


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    with pytest.raises(OSError, match=r"cannot write .*table\.csv: No space"), replacing(path) as temporary:
        temporary.write_text("half")
        raise OSError(errno.ENOSPC, "")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_folders_are_made_and_links_followed(tmp_path):
    link = tmp_path / "link.png"
    link.symlink_to(tmp_path / "new" / "real.png")
    with replacing(link) as temporary:
        assert temporary.suffix == ".png"
        temporary.write_text("new")
    assert link.is_symlink()
    assert (tmp_path / "new" / "real.png").read_text() == "new"


def test_a_folder_is_no_file(tmp_path):
    with pytest.raises(InputError, match="is a folder"), replacing(tmp_path):
        pass


@pytest.mark.parametrize(("name", "safe"), [("Gare d'été", "Gare d'été"), ("../a/b", "-a-b"), ("..", "run")])
def test_a_name_cannot_leave_its_folder(name, safe):
    assert file_name(name) == safe
