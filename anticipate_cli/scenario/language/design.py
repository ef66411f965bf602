"""The design flows by which a scenario caps its openings and flights."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BeforeValidator, Field

from anticipate_cli.design import SFPE
from anticipate_cli.scenario.language.section import Section, either


class DesignFlows(Section):
    """People per second and metre of effective width. What is left out is as in the SFPE method."""

    door_flow: float = Field(SFPE.door_flow, ge=0.01, le=10, description="At doors, exits, necks and ramps.")
    stair_flow: float = Field(SFPE.stair_flow, ge=0.01, le=10, description="On stairs and escalators.")
    boundary: float = Field(SFPE.boundary, ge=0, le=0.5, description="Metres on each side that nobody uses.")


def _form(value: Any) -> str:
    return "flows" if isinstance(value, dict | DesignFlows) else "word"


def _in_full(value: Any) -> DesignFlows:
    return value if isinstance(value, DesignFlows) else DesignFlows.model_validate({})


_Word = Annotated[Literal["sfpe"], BeforeValidator(lambda word: str(word).strip().casefold())]
Design: TypeAlias = Annotated[  # type: ignore[valid-type]
    either(_form, word=_Word, flows=DesignFlows), AfterValidator(_in_full)
]
