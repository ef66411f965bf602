"""What a sweep says when it ends."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from anticipate_cli.analysis.egress.excess import excesses_by_opening
from anticipate_cli.results.verdict import Verdict, read_verdict
from anticipate_cli.runner.summary import picture_command
from anticipate_cli.runner.verdict_text import CURE, first_few, people, too_fast, whereabouts


@dataclass(frozen=True)
class SweepSummary:
    """The outcome of a sweep. `str` gives its closing line."""

    folder: Path
    paths: list[Path]
    """The finished results, skipped ones included, in the sweep's order."""
    failed: dict[Path, str]
    """Why each missing result is missing."""
    skipped: int

    @cached_property
    def verdicts(self) -> dict[Path, Verdict]:
        """How each run ended."""
        return {path: verdict for path in self.paths if (verdict := read_verdict(path))}

    @cached_property
    def shortfalls(self) -> dict[Path, Verdict]:
        """The verdict of each run in which someone is stuck or has not reached their place."""
        return {path: found for path, found in self.verdicts.items() if found.stuck or not found.all_arrived}

    def shortfall_lines(self) -> list[str]:
        """Which runs have people who did not arrive or are not outside, and which openings are too fast."""
        found = self.shortfalls.items()
        stuck = {path: verdict.stuck_people for path, verdict in found if verdict.stuck}
        lost = {path: sum(r.people for r in v.lost_routes) for path, v in found if v.lost_routes}
        full = {path: verdict.turned_away for path, verdict in found if verdict.turned_away}
        late = {
            path: v.travellers - v.arrived - v.turned_away
            for path, v in found
            if not (v.stuck or v.lost_routes)
        }
        lines = []
        for heading, counts in (
            ("People are stuck", stuck),
            ("People have no route", lost),
            ("A refuge is over capacity, and people found no place,", full),
            (
                "`duration` ran out before everyone had arrived",
                {p: count for p, count in late.items() if count},
            ),
        ):
            if counts:
                lines.append(f"{heading} in {len(counts)} of {len(self.paths)} runs:")
                runs = (f"{path.name}: {people(count)}" for path, count in counts.items())
                lines += [f"  {run}" for run in first_few(runs)]
        if stuck or lost:
            lines.append(f"To see them: {picture_command(next(iter(stuck or lost)))}")
        return [*lines, *self._whereabouts_lines(), *self._excess_lines()]

    def _whereabouts_lines(self) -> list[str]:
        """Runs that end alike share a line. It is left out if those inside are only those who fell short."""
        endings: dict[str, list[Path]] = {}
        for path, verdict in self.verdicts.items():
            stay_in = verdict.whereabouts.inside > verdict.travellers - verdict.arrived
            if (verdict.refuges or stay_in) and (ending := whereabouts(verdict)):
                endings.setdefault(ending, []).append(path)
        return first_few(f"At the end of {self._some(paths)}: {ending}." for ending, paths in endings.items())

    def _excess_lines(self) -> list[str]:
        """Each opening is given once, with its figures in the first run in which it is too fast."""
        lines = first_few(
            f"Warning: in {self._some(list(runs))}, {too_fast(next(iter(runs.values())))}."
            for runs in excesses_by_opening(self.verdicts)
        )
        return [*lines, CURE] if lines else []

    def _some(self, paths: list[Path]) -> str:
        first = paths[0].name
        return first if len(paths) == 1 else f"{len(paths)} of {len(self.paths)} runs, such as {first}"

    def __str__(self) -> str:
        counts = f"{len(self.paths) - self.skipped} run, {self.skipped} skipped, {len(self.failed)} failed"
        return f"{counts}; the results are in {self.folder}"
