"""The keys of a sweep file. docs/sweeps.md describes them."""

import itertools
import math
from collections.abc import Iterator
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from anticipate_cli.scenario.faults import Fault, Key
from anticipate_cli.scenario.language.section import FileName, Name, Section, either, refuse_truth

MOST_RUNS = 100_000

_Count = Annotated[int, Field(ge=1), BeforeValidator(refuse_truth)]
_Seed = Annotated[int, Field(ge=0, lt=2**63), BeforeValidator(refuse_truth)]
Seeds: Any = either(
    lambda value: "list" if isinstance(value, list) else "count",
    count=_Count,
    list=Annotated[list[_Seed], Field(min_length=1)],
)


class Setting(NamedTuple):
    key: str
    value: Any
    place: Key
    """Where the sweep's file gives it."""


class Sweep(Section):
    name: Name = "sweep"
    scenario: FileName
    seeds: Seeds | None = None
    set: dict[str, Any] = Field({})
    parameters: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field({})
    cases: list[dict[str, Any]] = Field([{}], min_length=1)

    def fixed(self) -> list[Setting]:
        return [Setting(key, value, ("set", key)) for key, value in self.set.items()]

    def combinations(self) -> Iterator[list[Setting]]:
        """What varies: each case with every combination of the parameters."""
        choices = [
            [Setting(key, value, ("parameters", key)) for value in values]
            for key, values in self.parameters.items()
        ]
        for index, case in enumerate(self.cases):
            together = [Setting(key, value, ("cases", index, key)) for key, value in case.items()]
            yield from ([*together, *chosen] for chosen in itertools.product(*choices))

    def seed_list(self, default: int) -> list[int]:
        return list(range(self.seeds)) if isinstance(self.seeds, int) else self.seeds or [default]

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        seeds = self.seeds if isinstance(self.seeds, int) else len(self.seeds or [0])
        runs = seeds * len(self.cases) * math.prod(map(len, self.parameters.values()))
        if runs > MOST_RUNS:
            raise Fault(f"this makes more than the limit of {MOST_RUNS:,} runs")
        if len({*self.seed_list(0)}) < seeds:
            raise Fault("a seed is listed twice", "seeds")
        for varying in self.combinations():
            keys = [setting.key.casefold() for setting in varying]
            for setting in (*self.fixed(), *varying):
                if setting.key.casefold() == "seed":
                    raise Fault("give the seeds with `seeds:`", *setting.place)
                if keys.count(setting.key.casefold()) > 1:
                    raise Fault("this key is varied in two places", *setting.place)
        return self
