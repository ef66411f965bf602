"""The time to clear by the hydraulic method of the SFPE Handbook, in steps that a calculator can repeat."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from anticipate_cli.analysis.egress.openings import Opening, openings_of, rule_of
from anticipate_cli.analysis.egress.plan import level_name, rooms_of
from anticipate_cli.analysis.egress.rooms import room_at
from anticipate_cli.analysis.egress.routes import (
    LEVEL_SPEED,
    STAIR_SPEED,
    Queue,
    plan_routes,
    queues,
    walking_time,
)
from anticipate_cli.analysis.egress.ways import STEPPED, Ways
from anticipate_cli.analysis.inputs.ends import first_spots
from anticipate_cli.analysis.inputs.intents import groups_with_a_place
from anticipate_cli.analysis.inputs.stages import exits_by_group, helped_groups
from anticipate_cli.results.run import Run
from anticipate_cli.results.whereabouts import IN_REFUGE, places_of

STAIR_CONSTANT = 1.08
"""k in the Handbook's speed k (1 - 0.266 D) at the density D, m/s, for steps of 18 by 28 cm."""


class Steps(NamedTuple):
    """The calculation at one opening. Lengths are in metres, and times in seconds."""

    opening: Opening
    level: str
    effective_width: float
    flow: float
    """People per second: the design flow, or the scenario's own cap if that is lower."""
    people: int
    """All who pass it."""
    queueing: int
    """Those of them who pass without a break up to the last. The others are through before these come."""
    delay: float
    """When the first of these sets off."""
    level_before: float
    stairs_before: float
    """That person's walk to the opening, on the level and along the slope of stairs."""
    level_after: float
    stairs_after: float
    """The longest walk that any of them has from the opening to their exit."""
    stair_speed: float
    """On the stairs after the opening, m/s."""

    @property
    def walk_before(self) -> float:
        return self.level_before / LEVEL_SPEED + self.stairs_before / STAIR_SPEED

    @property
    def passing(self) -> float:
        return self.queueing / self.flow

    @property
    def walk_after(self) -> float:
        return self.level_after / LEVEL_SPEED + self.stairs_after / self.stair_speed

    @property
    def time(self) -> float:
        return self.delay + self.walk_before + self.passing + self.walk_after


class HandCalculation(NamedTuple):
    steps: list[Steps]
    """For each opening that is used. The first has the longest time, and governs."""
    sources: dict[str, int]
    """How many of those who pass the governing opening start in each room."""
    by_nearest_exit: float
    """The time if everyone took the route that is quickest for them alone, s."""
    people: np.ndarray
    """The rows of `Run.agents` that it covers."""
    left_out: dict[str, int]
    """How many it leaves out, for each reason: `helped`, `in_refuge`, `no_route` and `not_started`."""

    @property
    def time(self) -> float:
        """When the last of its people is outside, s; NaN if it covers nobody."""
        return self.steps[0].time if self.steps else math.nan


def hand_calculation(run: Run) -> HandCalculation:
    """Work out the time to clear from a run's set-up: its floor, and its people's starts and delays.

    Everyone walks at the Handbook's speeds to one of their exits, on routes that share the load so that the
    time is least. Lifts are not used. People who need helpers, go to a refuge or have no route are left out,
    and so are those whose delay is unknown because it outlasted the run.

    Returns:
        The steps at each opening, and whom they cover.
    """
    agents, openings, rule = run.agents, openings_of(run), rule_of(run)
    flows = np.array([min(rule.flow(one.width, one.kind), one.cap) for one in openings])
    flows[np.isnan(flows)] = np.inf
    delays = agents["t_request"] + agents["t_start"] - agents["t_enter"]
    reasons = {
        "helped": np.isin(agents["group"], helped_groups(run)),
        "in_refuge": (places_of(agents, run.targets) == IN_REFUGE) | (agents["turned_away"] >= 0),
        "no_route": np.isfinite(agents["t_no_route"]),
        "not_started": np.isnan(delays),
    }
    why = np.select(list(reasons.values()), list(reasons), "")
    why[~groups_with_a_place(run)[agents["group"]]] = ""
    groups: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for group, exits in enumerate(exits_by_group(run)):
        groups[exits].append(group)
    choices = {
        exits: np.flatnonzero(np.isin(agents["group"], own) & (why == ""))
        for exits, own in groups.items()
        if exits
    }
    routes = plan_routes(Ways(run, openings), choices, delays, flows)

    def worked_out(stages: np.ndarray) -> list[Steps]:
        stair_flows = np.where([one.kind in STEPPED for one in openings], flows, np.inf)
        found = [
            _steps(run, openings[n], flows[n], queue, delays, _narrowest_after(queue, stages, stair_flows))
            for n, queue in queues(stages, delays, flows)
        ]
        return sorted(found, key=lambda steps: -steps.time)

    left_out = Counter(why[why != ""].tolist())
    people = np.unique(routes[0]["person"])
    left_out["no_route"] += sum(map(len, choices.values())) - len(people)
    if not len(people):
        return HandCalculation([], {}, math.nan, people, dict(+left_out))
    options = [(worked_out(stages), stages) for stages in routes]
    steps, stages = min(options, key=lambda option: option[0][0].time)
    rooms, passers = rooms_of(run), stages["person"][stages["opening"] == openings.index(steps[0].opening)]
    starts_in = np.sort(room_at(rooms, first_spots(run))[passers])
    sources = Counter(rooms[room].name if room >= 0 else "no room" for room in starts_in.tolist())
    return HandCalculation(steps, dict(sources), options[0][0][0].time, people, dict(+left_out))


def crowd_speed(flow: float, capacity: float) -> float:
    """The speed along stairs of a stream with this flow, m/s. Both arguments are in people per second.

    The flow is the density times the speed k (1 - 0.266 D), and is greatest at the speed k / 2.
    """
    return min(STAIR_CONSTANT / 2 * (1 + math.sqrt(1 - min(flow / capacity, 1))), STAIR_SPEED)


def _furthest(queue: Queue) -> np.void:
    return queue.stages[walking_time(queue.stages, "_after").argmax()]


def _narrowest_after(queue: Queue, stages: np.ndarray, stair_flows: np.ndarray) -> float:
    """The least capacity of the stairs on the longest walk that follows a queue."""
    last = _furthest(queue)
    own = stages[stages["person"] == last["person"]]
    return float(stair_flows[own["opening"][own["stairs_after"] <= last["stairs_after"]]].min())


def _steps(
    run: Run, opening: Opening, flow: float, queue: Queue, delays: np.ndarray, capacity: float
) -> Steps:
    first, last = queue.stages[0], _furthest(queue)
    # A stream that is over before its head has left the stairs never fills them.
    fills_stairs = len(queue.stages) / flow > last["stairs_after"] / STAIR_SPEED > 0
    return Steps(
        opening=opening,
        level=level_name(run, opening.level),
        effective_width=rule_of(run).effective_width(opening.width),
        flow=float(flow),
        people=queue.people,
        queueing=len(queue.stages),
        delay=float(delays[first["person"]]),
        level_before=float(first["level_before"]),
        stairs_before=float(first["stairs_before"]),
        level_after=float(last["level_after"]),
        stairs_after=float(last["stairs_after"]),
        stair_speed=crowd_speed(flow, capacity) if fills_stairs else STAIR_SPEED,
    )
