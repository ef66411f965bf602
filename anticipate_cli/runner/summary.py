"""What a run says when it ends."""

import shlex
from dataclasses import dataclass
from pathlib import Path

from anticipate_cli.analysis.egress.excess import Excess, excesses
from anticipate_cli.records import Ending, Totals
from anticipate_cli.results.opening import open_result
from anticipate_cli.results.read import read_outline
from anticipate_cli.results.tables import layout
from anticipate_cli.results.verdict import Verdict, read_verdict
from anticipate_cli.runner.job import Job
from anticipate_cli.runner.verdict_text import CURE, first_few, people, shortfalls, too_fast, whereabouts

_NEXT_LINE = "\n" + " " * 18


@dataclass(frozen=True)
class Summary:
    """The closing summary of a run. `str` gives the text that `anticipate run` prints."""

    name: str
    preset: str
    path: Path
    people: int
    verdict: Verdict
    queued: int
    """Still waiting to enter."""
    simulated: float
    totals: Totals
    real_time_factor: float | None
    """Simulated seconds per second of stepping and writing, set-up aside. None if no step was taken."""
    earlier: Path | None
    """Where the result that had this name went."""
    excesses: tuple[Excess, ...] = ()
    """The openings that decide the time, and pass more than the SFPE rule allows."""

    @property
    def travellers(self) -> int:
        return self.verdict.travellers

    @property
    def arrived(self) -> int:
        return self.verdict.arrived

    @property
    def last_arrival(self) -> float | None:
        return self.verdict.last_arrival

    def __str__(self) -> str:
        arrivals = (
            f"{self.arrived} of {self.travellers}" if self.travellers else "nobody has a place to reach"
        )
        if self.last_arrival is not None:
            arrivals += f", the last at {self.last_arrival:.1f} s"
        if self.queued:
            arrivals += f"; {self.queued} still queue to enter"
        has_picture = self.verdict.stuck or self.verdict.lost_routes
        warnings = [*first_few(map(too_fast, self.excesses)), CURE] if self.excesses else []
        lines = {
            "preset": self.preset,
            "arrivals": arrivals,
            "at the end": whereabouts(self.verdict),
            **{key: _NEXT_LINE.join(found) for key, found in shortfalls(self.verdict).items()},
            "to see them": picture_command(self.path) if has_picture else None,
            "warning": _NEXT_LINE.join(warnings) or None,
            "worst overlap": f"{self.totals.worst_overlap:.3f} m",
            "cuts": self.totals.cuts,
            "held steps": self.totals.held_steps,
            "re-plans": self.totals.replans or None,
            "speed": f"{_rounded(self.real_time_factor)} times real time" if self.real_time_factor else None,
            "result": self.path,
            "earlier result": self.earlier,
        }
        title = f"{self.name}: {people(self.people)}, {self.simulated:.1f} s simulated"
        return "\n".join([title, *(f"  {key:<16}{text}" for key, text in lines.items() if text is not None)])


def picture_command(path: Path) -> str:
    """The command that draws who is stuck in this result."""
    return f"anticipate plot {shlex.quote(str(path))} --kind stuck"


def summarize(job: Job, path: Path, real_time_factor: float | None, earlier: Path | None) -> Summary:
    """Read the figures back from the file, so that they are those of the result."""
    with open_result(path) as file:
        ending = Ending(*file[layout.ENDING][0].tolist())
        totals = Totals(*file[layout.TOTALS][0].tolist())
    verdict = read_verdict(path)
    assert verdict is not None  # this release wrote the file
    return Summary(
        name=job.name,
        preset=job.scene.model.preset,
        path=path,
        people=len(job.scene.people),
        verdict=verdict,
        queued=ending.queued,
        simulated=ending.time,
        totals=totals,
        real_time_factor=real_time_factor,
        earlier=earlier,
        excesses=tuple(excesses(read_outline(path))),
    )


def _rounded(factor: float) -> str:
    return f"{factor:.0f}" if factor >= 10 else f"{factor:.2g}"
