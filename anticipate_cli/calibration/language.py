"""The keys of a fit file. docs/calibrate.md describes them."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from anticipate_cli.scenario.faults import Fault
from anticipate_cli.scenario.language.section import FileName, Name, Section, refuse_truth

MOST_KEYS = 20
MOST_CASES = 200
MOST_MEASURES = 50
"""In one case."""

_Number = Annotated[float, Field(ge=-1e9, le=1e9), BeforeValidator(refuse_truth)]


class Recording(Section):
    file: FileName
    unit: str | None = None
    fps: float | None = Field(None, gt=0)


class Measure(Section):
    """One number that an analysis gives. Any other key is an option of that analysis."""

    analysis: str
    column: str
    row: dict[str, Any] = Field({})
    value: _Number | None = None
    tolerance: float | None = Field(None, ge=1e-9, le=1e9)
    options: dict[str, Any] = Field({})


def _gather_options(given: Any) -> Any:
    if not isinstance(given, dict):
        return given
    own, options = {}, {}
    for key, value in given.items():
        name = str(key).strip().casefold().replace("-", "_")
        if name in Measure.model_fields and name != "options":
            own[key] = value
        elif name in options:
            raise Fault("duplicate key, in another spelling", key)
        else:
            options[name] = value
    return own | {"options": options}


def _as_recording(given: Any) -> Any:
    return {"file": given} if isinstance(given, str) else given


class FitCase(Section):
    name: Name | None = None
    scenario: FileName
    set: dict[str, Any] = Field({})
    recording: Annotated[Recording, BeforeValidator(_as_recording)] | None = None
    held_out: bool = False
    measures: list[Annotated[Measure, BeforeValidator(_gather_options)]] = Field(
        min_length=1, max_length=MOST_MEASURES
    )

    @model_validator(mode="after")
    def _has_real_values(self) -> Self:
        for index, measure in enumerate(self.measures):
            if measure.value is None and self.recording is None:
                raise Fault("needs a `value`, since the case has no `recording`", "measures", index)
        if self.recording and all(measure.value is not None for measure in self.measures):
            raise Fault("is not used, since every measure has a `value`", "recording")
        return self


class FitFile(Section):
    name: Name | None = None
    fit: dict[str, Annotated[list[_Number], Field(min_length=2, max_length=2)]] = Field(min_length=1)
    seeds: int = Field(3, ge=1, le=1000)
    rounds: int = Field(8, ge=1, le=100)
    set: dict[str, Any] = Field({})
    cases: list[FitCase] = Field(min_length=1, max_length=MOST_CASES)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if len(self.fit) > MOST_KEYS:
            raise Fault(f"{len(self.fit)} keys are more than the limit of {MOST_KEYS}", "fit")
        fitted = [key.casefold() for key in self.fit]
        for key, (low, high) in self.fit.items():
            if not low < high:
                raise Fault(
                    f"the lower bound comes first and must be smaller, got [{low:g}, {high:g}]", "fit", key
                )
            if fitted.count(key.casefold()) > 1:
                raise Fault("duplicate key, in another letter case", "fit", key)
            if key.casefold() == "seed":
                raise Fault("the seed cannot be fitted", "fit", key)
        sections = {("set",): self.set} | {("cases", n, "set"): case.set for n, case in enumerate(self.cases)}
        for place, settings in sections.items():
            for key in settings:
                if key.casefold() in fitted:
                    raise Fault("this key is fitted, so it cannot be set too", *place, key)
                if key.casefold() == "seed":
                    raise Fault("the fit chooses the seeds; `seeds:` gives their number", *place, key)
        if all(case.held_out for case in self.cases):
            raise Fault("every case is held out, which leaves nothing to fit", "cases")
        return self
