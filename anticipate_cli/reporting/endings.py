"""How the runs of each case ended, who is left and where, and which case of a study governs."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.centile import centile
from anticipate_cli.analysis.egress.excess import Excess, excesses_by_opening
from anticipate_cli.analysis.egress.plan import level_name, rooms_of
from anticipate_cli.analysis.egress.rooms import room_at
from anticipate_cli.analysis.inputs.ends import Spots, last_spots
from anticipate_cli.analysis.inputs.intents import groups_with_a_place
from anticipate_cli.reporting.cases import Case
from anticipate_cli.results.run import Run, still_travel
from anticipate_cli.results.verdict import Verdict, read_verdict


class Severity(NamedTuple):
    """Runs and cases are ranked by these, in this order. A lack of routes cannot be a fault of the model."""

    without_route: int
    trapped: int
    """Those people, and also those who are stuck or found a refuge full."""
    missing: int
    """All who have not arrived."""
    time: float
    """That of the last arrival, s."""

    @classmethod
    def of(cls, verdict: Verdict) -> "Severity":
        without_route = sum(route.people for route in verdict.lost_routes)
        missing = verdict.travellers - verdict.arrived
        return cls(without_route, verdict.trapped, missing, verdict.last_arrival or 0)


class Endings(NamedTuple):
    """Of the runs of one case. Both are empty for files of release 0.1."""

    verdicts: dict[Path, Verdict]
    excesses: list[list[Excess]]
    """For each opening that is too fast, its figures in each run in which it is."""

    @classmethod
    def of(cls, case: Case) -> "Endings":
        verdicts = {path: verdict for path in case.paths if (verdict := read_verdict(path))}
        return cls(verdicts, [list(runs.values()) for runs in excesses_by_opening(verdicts)])

    @property
    def worst(self) -> Path:
        """The run with the highest `Severity`."""
        return max(self.verdicts, key=lambda path: Severity.of(self.verdicts[path]))

    @property
    def severity(self) -> Severity:
        """That of the worst run, with the 95th centile of the times of all."""
        if not self.verdicts:
            return Severity(0, 0, 0, 0.0)
        times = [verdict.last_arrival or 0 for verdict in self.verdicts.values()]
        return Severity.of(self.verdicts[self.worst])._replace(time=centile(times).value)

    @property
    def fall_short(self) -> bool:
        """Whether in any run someone does not get to their place."""
        return bool(self.severity.trapped or self.severity.missing)


class LeftBehind(NamedTuple):
    """People of one group who have not arrived, in one place and for one reason."""

    group: str
    place: str
    why: str
    people: int


def left_behind(run: Run) -> list[LeftBehind]:
    """Those who have entered with a place to reach and have not arrived, in the order of their ids."""
    agents = run.agents
    travels = still_travel(agents, groups_with_a_place(run)[agents["group"]], run.targets)
    why = np.select(
        [np.isfinite(agents["t_no_route"]), agents["turned_away"] >= 0, np.isfinite(agents["t_stuck"])],
        ["no way out", "the refuge is full", "stuck"],
        "still walking or waiting",
    )
    rows = np.flatnonzero(travels & np.isnan(agents["t_arrival"]))
    places = place_names(run, Spots(*(column[rows] for column in last_spots(run))))
    groups = (run.group_names[group] for group in agents["group"][rows])
    counts = Counter(zip(groups, places, why[rows].tolist(), strict=True))
    return [LeftBehind(*key, count) for key, count in counts.items()]


def place_names(run: Run, spots: Spots) -> Iterator[str]:
    """The room and the level of each spot, or the name of its flight or lift."""
    rooms = () if run.period_x else rooms_of(run)
    for room, level in zip(room_at(rooms, spots).tolist(), spots.level.tolist(), strict=True):
        names = [rooms[room].name if room >= 0 else "", level_name(run, level)]
        yield " on ".join(filter(None, names)) or "the floor"
