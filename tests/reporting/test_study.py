"""The report on a study of lost exits."""

import shlex
from base64 import b64decode

import numpy as np
import pytest

import anticipate_cli
from anticipate_cli.reporting import basis, egress
from anticipate_cli.reporting.answer import answer
from anticipate_cli.reporting.by_hand import by_hand
from anticipate_cli.reporting.cases import find_cases
from anticipate_cli.reporting.findings import gather
from anticipate_cli.reporting.losses import losses
from anticipate_cli.reporting.set_up import set_up
from anticipate_cli.runner import run_scenario
from anticipate_cli.scenario.load import scenario_from_dict
from tests.analysis.set_ups import BASE, boxes, hall, simulated, started
from tests.cli.command_line import exit_code

HALL = hall(0, west=1.4) | {
    "design": "sfpe",
    "rooms": {"<b>hall": {"rectangle": [0, 0, 8, 6], "use": "assembly"}},
    "doors": {"back door": {"line": [[8.1, 2.6], [8.1, 3.4]]}},
    "agents": [{"name": "guests", "rooms": "assembly", "area_per_person": 4, "target": "exits"}],
}
CASES = {"a": ["west", "back door"], "b": ["east"], "c": ["west"], "whole": []}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    for stem, lost in CASES.items():
        simulated(HALL | ({"without": lost} if lost else {}), folder / f"{stem}.h5", duration=30)
    return folder


@pytest.fixture(scope="module")
def findings(folder):
    return gather(folder, None, {})


def text(node):
    return "".join(node.itertext())


def tables(section):
    """Each table as rows that give every cell under its heading."""
    found = []
    for table in section.iter("table"):
        header, *rows = ([text(cell) for cell in row] for row in table.iter("tr"))
        found.append([dict(zip(header, row, strict=True)) for row in rows])
    return found


def test_the_cases_stand_side_by_side_with_the_whole_building_first(findings, folder):
    cases, left = tables(losses(findings))
    assert [row["Case"] for row in cases] == [
        "1: whole building",
        "2: without west",
        "3: without east",
        "4: without west and back door (governs)",
    ]
    last = anticipate_cli.read(folder / "c.h5").agents["t_arrival"].max()
    assert (cases[1]["Time to clear (s)"], cases[3]["Time to clear (s)"]) == (f"{last:.1f}", "does not clear")
    assert float(cases[1]["By hand (s)"]) == pytest.approx(last, rel=0.15)
    assert [(row["Outside"], row["Still inside"]) for row in cases] == [("12", "0")] * 3 + [("0", "12")]
    assert [list(row.values())[1:] for row in left] == [["guests", "<b>hall", "no way out", "12"]]


def test_a_case_in_which_people_cannot_get_out_governs_and_otherwise_the_slowest(findings, folder):
    said = text(answer(findings))
    assert "In it 12 people cannot get out: 12 of the group “guests” in <b>hall." in said
    assert "The slowest of the cases that clear is “2: without west”" in said
    clearing = gather([folder / f"{stem}.h5" for stem in ("b", "c", "whole")], None, {})
    assert [case.label for case in clearing.cases] == ["1: whole building", "2: without west"]


def test_the_set_up_is_shown_once_with_its_rule_and_its_rooms(findings):
    section = set_up(findings)
    assert len(list(section.iter("img"))) == 1
    assert "SFPE. Every door" in text(section) and "in the rooms assembly, 4 m² each" in text(section)
    room = tables(egress.rooms(findings))[0][0]
    assert [room[title] for title in ("Room", "Area (m²)", "People")] == ["1: <b>hall", "48.0", "12"]
    assert room["With the worst loss (m)"] == "no way out"
    door = tables(egress.openings(findings))[0][0]
    assert list(door.values())[:5] == ["back door", "door", "0.80", "0.50", "0.66"]


def test_the_steps_of_the_hand_calculation_add_up(findings):
    section = by_hand(findings)
    worked = [{row["Step"]: row for row in table} for table in tables(section) if "Step" in table[0]]
    assert len(worked) == 3
    assert worked[1]["Passing"]["Calculation"] == "12 people / 0.658 per s"
    for steps in worked:
        *parts, total = (float(row["Result"].removesuffix(" s")) for row in list(steps.values())[2:])
        assert sum(parts) == pytest.approx(total, abs=0.2)


def test_its_commands_repeat_a_case(findings, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    section = basis.repeating(findings)
    (link,) = section.iter("a")
    (tmp_path / link.get("download")).write_bytes(b64decode(link.get("href").partition(",")[2]))
    commands = [shlex.split(line) for line in section.find("pre").text.splitlines()]
    assert commands[3][3:7] == ["--without", "west", "--without", "back door"]
    assert exit_code(*commands[1][1:5], "-o", "again.h5", "--threads", 1, "-q") == 0
    again, first = (anticipate_cli.read(path) for path in ("again.h5", folder / "c.h5"))
    np.testing.assert_array_equal(again.trajectory, first.trajectory)


def test_a_study_may_have_any_number_of_cases_and_a_table_any_number_of_rows(tmp_path):
    bays = {f"bay {n}": boxes((n, 0, n + 1, 2))[0] for n in range(30)}
    data = {
        "geometry": {"walkable": boxes((0, 0, 30, 3))},
        "rooms": bays,
        "targets": {f"exit {n}": boxes((n, 2.5, n + 0.9, 3))[0] | {"exit": True} for n in range(0, 30, 2)},
        "agents": [{"name": name, "rooms": name, "count": 1, "target": "exit 0"} for name in bays],
    }
    for n in range(2, 24, 2):
        started(data, tmp_path / f"{n}.h5", without=[f"exit {n}"])
    assert [case.label for case in find_cases(tmp_path)[0]][::10] == [
        "1: without exit 2",
        "11: without exit 22",
    ]
    findings = gather(tmp_path / "2.h5", None, {})
    assert len(tables(set_up(findings))[0]) == 30
    assert [row["Room"].split(": ")[-1] for row in tables(egress.rooms(findings))[0]] == [
        *bays,
        "unnamed 1",
        "All rooms",
    ]


def test_refuges_and_assisted_people_are_told_apart_from_those_who_walk_out(tmp_path):
    refuge = {"refuge": {"rectangle": [0, 0, 2, 1], "refuge": 1}}
    helped = {"profile": "wheelchair", "speed": 1, "helped_by": {"group": "staff", "preparation": 8}}
    agents = [
        {"name": "guests", "positions": [[6, 3]], "target": "exits"},
        {"name": "staff", "positions": [[6, 5]], "target": "exits"},
        {"name": "patient", "positions": [[3, 5]], "target": "exits"} | helped,
        {"name": "slow", "positions": [[3, 1], [6, 1]], "speed": 1, "target": "refuge"},
    ]
    data = BASE | HALL | {"targets": HALL["targets"] | refuge, "agents": agents}
    summary = run_scenario(scenario_from_dict(data), tmp_path / "run.h5", threads=1, quiet=True)
    assert "3 outside, 1 in a refuge, 1 still inside" in str(summary)
    assert "'refuge' is over capacity: it holds 1, and 1 person found no place" in str(summary)
    findings, run = gather(summary.path, None, {}), anticipate_cli.read(summary.path)
    assert "The building is not empty at the end: 3 outside, 1 in a refuge, 1 still" in text(answer(findings))
    (shelter,), (patient,) = tables(egress.refuges(findings))
    assert list(shelter.values()) == ["refuge", "1", "1", "1"]
    assert [patient[title] for title in ("Group", "Waits in", "Ends")] == ["patient", "<b>hall", "outside"]
    assert 8 < float(patient["Sets off at (s)"]) < float(patient["Arrives at (s)"])
    check = findings.hand[findings.cases[0].label]
    assert check.calculation.left_out == {"helped": 1, "in_refuge": 2}
    assert check.simulated == run.agents["t_arrival"][0]
