"""Three published hand calculations, beside the simulated time and the report's own calculation."""

from collections.abc import Iterator

from anticipate_cli.analysis.egress.hand_calculation import hand_calculation
from harness.claims import Claim
from harness.driver import Study
from validation.buildings.measures import clearing_time
from validation.checks import all_arrive
from validation.doors.rules import wrong_passages
from validation.figures import arrivals
from validation.runs import simulate
from validation.verification.soundness import sound

ERROR = 0.15
EXAMPLES = {"one-stair": (129, 3), "two-stairs": (246, 3), "nine-storeys": (1524, 1)}
"""The published time in seconds, and the number of seeds."""


def hand_calculations(study: Study) -> Iterator[Claim]:
    case, everything = "sfpe", []
    for name, (published, seeds) in EXAMPLES.items():
        fixed = study.size({}, {"agents.0.count": 10})
        (runs,) = simulate(study, f"hand-{name}", seeds=study.size(seeds, 1), fixed=fixed)
        study.save(arrivals({name: runs}), f"{case}-{name}")
        for what, times in (
            ("simulated", [clearing_time(run) for run in runs]),
            ("the report's hand calculation", [hand_calculation(run).time for run in runs]),
        ):
            holds = all(abs(time / published - 1) <= ERROR for time in times)
            measured = " to ".join(dict.fromkeys(f"{time:.0f}" for time in (min(times), max(times))))
            yield Claim(case, f"{name}: {what}", f"{published} s within {ERROR:.0%}", f"{measured} s", holds)
        everything += runs
    wrong, total = map(sum, zip(*map(wrong_passages, everything), strict=True))
    yield Claim(case, "passages sooner than a door's cap allows", "none", f"{wrong} of {total}", not wrong)
    yield all_arrive(case, everything)
    yield from sound(case, everything)
