import json

import pytest
import yaml

from anticipate_cli.scenario.bundled import bundled_scenarios, starter_text
from anticipate_cli.scenario.load import load_scenario
from tests.cli.command_line import exit_code


@pytest.fixture
def validator(capsys):
    jsonschema = pytest.importorskip("jsonschema")
    assert exit_code("schema") == 0
    schema = json.loads(capsys.readouterr().out)
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def test_it_accepts_our_own_scenarios(validator):
    validator.validate(yaml.safe_load(starter_text()))
    for name, path in bundled_scenarios().items():
        validator.validate(yaml.safe_load(path.read_text(encoding="utf-8")))
        validator.validate(yaml.safe_load(load_scenario(name).resolved_yaml()))


def test_it_knows_right_from_wrong(validator):
    starter = yaml.safe_load(starter_text())
    assert validator.is_valid(starter | {"model": {"Pe": 10}})
    for change in ({"model": {"Tant": 4}}, {"duration": -1}, {"geometry": {"walkable": {"rectangle": [1]}}}):
        assert not validator.is_valid(starter | change)
