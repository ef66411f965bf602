"""One server and three, with random arrivals and service, against queueing theory.

A server is held from calling someone until they are done, so the time to step up counts as service.
"""

import heapq
import math
from collections.abc import Iterator

import numpy as np
from scipy import stats

from harness.claims import Claim, plus_minus
from harness.driver import Study
from validation.checks import all_arrive
from validation.runs import flat, simulate
from validation.verification.soundness import sound

LOADS = {1: (0.12, 3.0), 3: (0.25, 6.0)}
"""By the number of servers: arrivals per second, and the mean time of service, s."""
BATCHES = 4
"""Successive waits are alike, so the error of their mean is taken from so many batches in each run."""
IDEAL_ERROR = 0.05


def mean_waits(study: Study) -> Iterator[Claim]:
    case, fixed = "queueing", study.size({}, {"agents.0.count": 12})
    cases = [
        {
            "targets.counter.servers": servers,
            "agents.0.rate": rate,
            "agents.0.journey.0.wait": {"exponential": mean},
        }
        for servers, (rate, mean) in LOADS.items()
    ]
    rows = simulate(study, "servers", seeds=study.size(3, 1), fixed=fixed, cases=cases, name=case)
    for (servers, (rate, _)), runs in zip(LOADS.items(), rows, strict=True):
        visits, label = [run.visits for run in runs], f"{servers} server{'s' * (servers > 1)}"
        every = np.concatenate(visits)
        waits, holds = every["t_called"] - every["t_join"], every["t_done"] - every["t_called"]
        batches = [part.mean() for part in np.array_split(waits, BATCHES * len(runs))]
        margin = stats.sem(batches) * stats.t.ppf(0.975, len(batches) - 1)
        theory, text = expected_wait(servers, rate, holds), f"{plus_minus(waits.mean(), margin)} s"
        # The interval widens with noise, so only the ideal queue is judged.
        yield Claim(case, f"mean wait, {label}", "", f"{text}; in theory {theory:.2f} s", None)
        ideal = np.concatenate([ideal_waits(servers, own) for own in visits]).mean()
        target, is_close = (
            f"{ideal:.2f} s within {IDEAL_ERROR:.0%}",
            abs(waits.mean() - ideal) <= IDEAL_ERROR * ideal,
        )
        quantity = f"against an ideal queue with the same visits, {label}"
        yield Claim(case, quantity, target, f"{waits.mean():.2f} s", bool(is_close))
        stepping_up = np.mean(every["t_served"] - every["t_called"])
        text = f"{stepping_up:.1f} s, {rate * holds.mean() / servers:.0%}"
        yield Claim(case, f"time to step up, and load, {label}", "", text, None)
    yield all_arrive(case, flat(rows))
    yield from sound(case, flat(rows))


def expected_wait(servers: int, rate: float, holds: np.ndarray) -> float:
    """Erlang's wait, times (1 + c²) / 2 for service with the coefficient of variation c.

    For one server that is the exact formula of Pollaczek and Khinchine, and for more an approximation.
    """
    load = rate * holds.mean()
    if load >= servers:
        return math.inf
    busy = load**servers / math.factorial(servers) * servers / (servers - load)
    all_busy = busy / (busy + sum(load**count / math.factorial(count) for count in range(servers)))
    return all_busy * holds.mean() / (servers - load) * (1 + holds.var() / holds.mean() ** 2) / 2


def ideal_waits(servers: int, visits: np.ndarray) -> list[float]:
    """The waits if each were called the moment that a server is free, first come first served."""
    free_at, waits = [0.0] * servers, []
    for visit in visits[np.argsort(visits["t_join"], kind="stable")]:
        called = max(visit["t_join"], free_at[0])
        heapq.heapreplace(free_at, called + visit["t_done"] - visit["t_called"])
        waits.append(called - visit["t_join"])
    return waits
