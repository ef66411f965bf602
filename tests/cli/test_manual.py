"""The commands that the manual shows, typed as they stand."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from anticipate_cli import analyze
from anticipate_cli.model import Model
from tests.cli.command_line import exit_code

DOCS = Path(__file__).parents[2] / "docs"


def type_commands(text):
    examples = re.findall(r"^anticipate (.*?)(?:# (outputs/\S+).*)?$", text, re.M)
    assert len(examples) > 2
    for command, promised in examples:
        assert exit_code(*shlex.split(command, comments=True)) == 0, command
        assert not promised or Path(promised).is_file()


@pytest.mark.parametrize("page", ["../README.md", "commands.md", "pictures.md"])
def test_the_examples_run_and_write_what_their_comments_name(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    type_commands((DOCS / page).read_text("utf-8"))


def test_the_tutorial_leads_to_its_answer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOCS / "theatre.dxf", ".")
    text = (DOCS / "tutorial.md").read_text("utf-8")
    for name, content in re.findall(r"Save [^`]* as `(\S+)`.*?```\w+\n(.*?)```", text, re.S):
        Path(name).write_text(content)
    type_commands(text)
    assert analyze("summary", "outputs/audience.h5").table["clean_runs"].tolist() == [1]
    times = [analyze("evacuation", f"outputs/{name}").table["t_100"][0] for name in ("as-drawn", "wide-door")]
    assert times == pytest.approx([int(time) for time in re.findall(r"m \| (\d+) s \|", text)], rel=0.1)
    assert times[1] < 0.75 * times[0]
    assert "wide-door" in Path("outputs/designs.html").read_text("utf-8")


def test_the_egress_study_leads_to_its_answer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOCS / "office.ifc.xz", ".")
    text, scenario = (DOCS / "egress-study.md").read_text("utf-8"), Path("office.yaml")
    people, notes = (re.search(f"```{kind}\n(.*?)```", text, re.S)[1] for kind in ("yaml", "markdown"))
    first, *others = re.findall(r"^anticipate .*$", text, re.M)
    assert exit_code(*shlex.split(first)[1:]) == 0
    scenario.write_text(scenario.read_text().partition("\ntargets:")[0] + f"\n{people}")
    Path("basis.md").write_text(notes, "utf-8")
    type_commands("\n".join(others))
    tables = [
        analyze("evacuation", f"outputs/office/{name}.h5").table for name in ("whole", "without=West stair")
    ]
    expected = [int(time) for time in re.findall(r"\| (\d+) s \|", text)]
    assert [table["t_100"][0] for table in tables] == pytest.approx(expected, rel=0.1)
    assert [tables[0][column][0] for column in ("outside", "in_refuge", "inside")] == [120, 1, 0]
    assert "Offices have 6 m²" in Path("outputs/study.html").read_text("utf-8")


def test_every_flag_of_import_is_described(capsys):
    assert exit_code("import", "--help") == 0
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out)) - {"--help", "--output", "--wall-color"}
    assert flags <= set(re.findall(r"--[a-z-]+", (DOCS / "import.md").read_text("utf-8")))


def test_the_table_of_model_keys_gives_both_presets():
    rows = re.findall(r"^\| `(\w+)` \| (\S+) \|(.*?)\|", (DOCS / "model.md").read_text("utf-8"), re.M)
    rows = [row for row in rows if row[0] in Model.model_fields]
    assert {key for key, *_ in rows} == set(Model.model_fields) - {"preset"}
    paper = {key: value for key, value, _ in rows}
    calibrated = {key: own.strip() or value for key, value, own in rows}
    assert Model(**paper) == Model()
    assert Model(**calibrated, preset="calibrated") == Model(preset="calibrated")
