"""Doors: lines across openings, which may limit who passes and when."""

import math
from typing import Annotated, Any, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from anticipate_cli.scenario.faults import Fault
from anticipate_cli.scenario.language.section import LONGEST, XY, Flow, Line, Name, Seconds, Section

MOST_SPANS = 1000
_LEAST_CROSSING = math.sin(math.radians(10))
"""A direction within 10 degrees of a door's line does not tell which way it is passed."""

Span: TypeAlias = Annotated[tuple[Seconds, ...], Field(min_length=2, max_length=2)]


class Door(Section):
    line: Line = Field(description="[[x, y], [x, y]]: across an opening, from wall to wall.")
    level: Name | None = Field(None, description="Its level, if there are several.")
    flow: Flow | None = Field(None, description="At most so many people per second pass.")
    one_way: XY | None = Field(None, description="[dx, dy]: it is passed only in this direction.")
    first: XY | None = Field(None, description="[dx, dy]: those who pass in this direction go first.")
    open: Annotated[tuple[Span, ...], Field(max_length=MOST_SPANS)] | None = Field(
        None, description="[[from, until], ...] in seconds. It is shut at other times."
    )
    every: float | None = Field(None, ge=0.1, le=LONGEST, description="The times repeat with this period, s.")

    def normal(self, way: tuple[float, ...]) -> tuple[float, float]:
        """The unit normal of the line, on the side to which a direction points."""
        (x0, y0), (x1, y1) = self.line
        x, y = y1 - y0, x0 - x1
        scale = math.copysign(math.hypot(x, y), x * way[0] + y * way[1])
        return x / scale + 0.0, y / scale + 0.0

    @field_validator("open", mode="before")
    @classmethod
    def _lists_spans(cls, given: Any) -> Any:
        is_flat = isinstance(given, list) and any(isinstance(item, int | float) for item in given)
        if is_flat or isinstance(given, bool):
            raise Fault("write spans of time, as [[0, 30]] or [[0, 30], [60, 90]]; [] keeps it shut")
        return given

    @model_validator(mode="after")
    def _leads_across(self) -> Self:
        if self.one_way is not None and self.first is not None:
            raise Fault("cannot go with `one_way`, since nobody passes the other way", "first")
        for key in self.given("one_way", "first"):
            normal = self.normal(given := getattr(self, key))
            if normal[0] * given[0] + normal[1] * given[1] <= _LEAST_CROSSING * math.hypot(*given):
                way = f"[{normal[0]:.2g}, {normal[1]:.2g}]"
                raise Fault(f"must point across the door's line, as {way} or its opposite does", key)
        return self

    @model_validator(mode="after")
    def _has_sound_times(self) -> Self:
        if self.every is not None and self.open is None:
            raise Fault("needs `open`, the times that repeat", "every")
        before = 0.0
        for index, (start, end) in enumerate(self.open or ()):
            if end <= start:
                raise Fault(f"must end after it begins, but is from {start:g} to {end:g} s", "open", index)
            if start < before:
                message = f"begins at {start:g} s, before the span before it ends at {before:g} s"
                raise Fault(f"{message}; list separate spans in rising order", "open", index)
            if self.every is not None and end > self.every:
                message = f"ends at {end:g} s, but the times repeat every {self.every:g} s"
                raise Fault(f"{message}; each span must lie within that period", "open", index)
            before = end
        return self
