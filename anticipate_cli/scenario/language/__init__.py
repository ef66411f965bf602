"""The keys of a scenario file, as frozen pydantic models. docs/scenario.md describes them."""
