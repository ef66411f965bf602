"""With a crowd before them, do doors and stairs pass their design flow, and never more?"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from anticipate_cli.results.run import Run
from harness.claims import Claim
from harness.driver import Study
from validation.checks import all_arrive
from validation.everyday.parts import WALL, Section, exit_at, rectangle
from validation.layouts import Layout, flight, line
from validation.verification.soundness import sound

DOOR_RATE, STAIR_RATE, BOUNDARY_LAYERS = 1.316, 1.01, 0.3
LEAST_SHARE = 0.95
DOOR_WIDTHS, STAIR_WIDTHS = (0.8, 1.0, 1.2, 1.5, 2.0), (1.0, 1.2, 1.5, 2.0)
DOORS = ("declared door", "gap in a wall", "gap into a corridor", "exit in a doorway", "exit along a wall")
STAIRS = ("stair down", "stair up", "stairwell down")
SECONDS = 120
"""Each crowd is as large as its opening passes in this time."""
SEEDS = 2


def design_flows(study: Study) -> Iterator[Claim]:
    case, seeds, seconds = "design-flows", range(study.size(SEEDS, 1)), study.size(SECONDS, 20)
    kinds = {
        kind: (DOOR_WIDTHS, DOOR_RATE) if kind in DOORS else (STAIR_WIDTHS, STAIR_RATE)
        for kind in study.size((*DOORS, *STAIRS), (DOORS[1], STAIRS[0]))
    }
    places, designs = [], {}
    for kind, (widths, rate) in kinds.items():
        for width, seed in product(study.size(widths, widths[:1]), seeds):
            name = f"{kind} of {width:g} m, seed {seed}"
            designs[name] = rate * (width - BOUNDARY_LAYERS)
            places.append(place(kind, width, round(seconds * designs[name])).scenario(name, seed))
    runs = list(study.run_each(case, places))
    for kind, (widths, _) in kinds.items():
        shares = np.array(
            [flow_of(run, kind) / designs[run.name] for run in runs if run.name.startswith(kind)]
        )
        quantity, target = (
            f"{kind}, {widths[0]:g} to {widths[-1]:g} m",
            f"{LEAST_SHARE} to 1 of the SFPE flow",
        )
        holds = bool(shares.min() >= LEAST_SHARE and shares.max() <= 1 + 1e-6)
        yield Claim(case, quantity, target, f"{shares.min():.3f} to {shares.max():.3f}", holds)
    yield all_arrive(case, runs)
    yield from sound(case, runs)


def flow_of(run: Run, kind: str) -> float:
    """People per second, from the first to the last at the opening, or at the middle of the last flight."""
    passages = run.flight_passages if kind in STAIRS else run.passages
    passages = passages[(passages["portal"] == passages["portal"][-1:]) & ~passages["again"]]
    times = run.agents["t_arrival"] if kind.startswith("exit") else passages["time"]
    return float((len(times) - 1) / np.ptp(times))


def place(kind: str, width: float, count: int) -> Layout:
    """A crowd in a room of 8 x 10 m, with one opening or stair in the middle of its east wall."""
    layout, (low, high), room = Layout(600), (5 - width / 2, 5 + width / 2), rectangle(0, 0, 8, 10)
    layout["design"] = "sfpe"
    gap, beyond = rectangle(8, low, 8 + WALL, high), rectangle(8 + WALL, 0, 13, 10)
    way_out: Section = exit_at(12.5, 0, 13, 10)
    if kind in STAIRS:
        rise = 3.06 if kind == "stair up" else -3.06
        layout["levels"] = {"start": {"walkable": room}, "end": {"elevation": rise, "walkable": room}}
        way_out = exit_at(0, 0, 0.5, 10) | {"level": "end"}
    if kind == "stairwell down":
        edge = line(8, low, 8, high + width + WALL)
        layout["stairwells"]["stair"] = {
            "levels": ["start", "end"],
            "edge": edge,
            "run": [2.4, 0],
            "width": width,
        }
    elif kind in STAIRS:
        layout["stairs"]["stair"] = flight("start", line(8, low, 8, high), "end", line(12.8, low, 12.8, high))
        layout["levels"]["end"]["walkable"] = rectangle(12.8, 0, 18, 10)
        way_out = exit_at(17.5, 0, 18, 10) | {"level": "end"}
    elif kind == "gap into a corridor":
        layout.walkable = [room, gap, rectangle(8 + WALL, low - 0.1, 13, high + 0.1)]
    elif kind == "exit in a doorway":
        layout.walkable, way_out = [room, rectangle(8, low, 8.7, high)], exit_at(8.3, low, 8.7, high)
    elif kind == "exit along a wall":
        layout.walkable, way_out = [room], exit_at(7.5, low, 8, high)
    else:
        layout.walkable = [room, gap, beyond]
    if kind == "declared door":
        layout["doors"]["door"] = {"line": line(8 + WALL / 2, low, 8 + WALL / 2, high)}
    layout.targets["out"] = way_out
    start = {"level": "start"} if kind in STAIRS else {}
    layout.add_group("crowd", count=count, region=rectangle(0, 0, 7, 10), target="exits", **start)
    return layout
