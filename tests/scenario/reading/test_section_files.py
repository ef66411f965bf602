import jsonschema
import pytest
import yaml

from anticipate_cli.runner.job import provenance_of
from anticipate_cli.scenario.language.schema import json_schema
from anticipate_cli.scenario.load import scenario_from_dict
from tests.scenario.samples import HALL, load_text, refusal

ROOMS = "West: {rectangle: [0, 0, 5, 6], use: lobby}\neast: {rectangle: [5, 0, 9, 6]}\n"


@pytest.fixture
def load(tmp_path):
    def with_rooms(section="{file: rooms.yaml}", content=ROOMS, **options):
        (tmp_path / "rooms.yaml").write_text(content)
        return load_text(tmp_path, f"{HALL}rooms: {section}\n", **options)

    return with_rooms


def test_the_items_of_a_file_are_as_if_they_stood_in_the_scenario(load, tmp_path):
    scenario, inline = load(), load(str(yaml.safe_load(ROOMS)))
    assert scenario == inline == scenario_from_dict(yaml.safe_load(scenario.resolved_yaml()))
    assert scenario.input_files() == [tmp_path / "rooms.yaml"]
    assert provenance_of(scenario).identity != provenance_of(load(content=ROOMS.replace("9", "8"))).identity
    jsonschema.validate(yaml.safe_load(HALL + "rooms: {file: rooms.yaml}"), json_schema())


def test_items_beside_the_file_and_settings_change_add_and_remove(load):
    rooms = load("{file: rooms.yaml, west: {use: bar}, east: null, new: {rectangle: [9, 0, 11, 2]}}").rooms
    assert {name: room.use for name, room in rooms.items()} == {"West": "bar", "new": None}
    assert rooms["West"].rectangle == (0, 0, 5, 6)
    assert load(settings={"rooms.east.use": "shop"}).rooms["east"].use == "shop"


def test_an_item_may_still_be_called_file(load):
    assert list(load("{file: {rectangle: [0, 0, 1, 1]}}").rooms) == ["file"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"content": ROOMS.replace("9, 6", "9")}, "rooms.yaml, line 2: rooms.east.rectangle: needs 4 items"),
        ({"content": "- a\n"}, "must hold names, each with its keys"),
        ({"content": ""}, "must hold names, each with its keys"),
        ({"content": "a: {\n"}, "rooms.yaml, line 2: not valid YAML"),
        ({"section": "{file: none.yaml}"}, "hall.yaml, line 21: rooms.file: "),
        ({"section": "{file: rooms.yaml, east: {colour: red}}"}, "hall.yaml, line 21: rooms.east.colour"),
    ],
)
def test_a_fault_names_the_file_and_the_line_that_it_is_in(load, options, said):
    assert said in refusal(load, **options)
