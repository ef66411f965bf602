"""The commands that the manual shows, typed as they stand."""

import re
import shlex
from pathlib import Path

import pytest

from tests.cli.command_line import exit_code

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("page", ["commands.md", "pictures.md"])
def test_the_examples_run_and_write_what_their_comments_name(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"^anticipate (.*?)(?:# (outputs/\S+).*)?$", (DOCS / page).read_text("utf-8"), re.M)
    assert len(examples) > 2
    for command, promised in examples:
        assert exit_code(*shlex.split(command, comments=True)) == 0, command
        assert not promised or Path(promised).is_file()
