"""The scenario language as a JSON Schema."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from anticipate_cli.model import PRESETS
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.reading.section_files import SECTIONS


class _Generator(GenerateJsonSchema):
    def tagged_union_schema(self, schema: Any) -> dict[str, Any]:
        """Use `anyOf`: a value may match the schemas of several forms, which `oneOf` would refuse."""
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a scenario file."""
    schema = Scenario.model_json_schema(schema_generator=_Generator)
    del schema["properties"]["name"]["default"]
    model = schema["$defs"]["Model"]["properties"]
    model["Pe"] = {"type": "number", "minimum": 1, "description": "Another way to give 1 / inverse_Pe."}
    for key in set().union(*PRESETS.values()):
        model[key].pop("default", None)  # it depends on the preset
    for section in (schema["properties"][name] for name in SECTIONS):
        named = section.get("anyOf", [section])[0]
        path = {"type": "string", "description": "A YAML file that holds more items."}
        named["properties"] = {"file": {"anyOf": [path, named["additionalProperties"]]}}
    return {"$schema": _Generator.schema_dialect} | schema
