"""Cases for doors, queues and kinds of people."""

from harness.driver import Case
from validation.doors import caps, people, queueing, rules

CASES: dict[str, Case] = {
    "capped-door": caps.capped_door,
    "cap-sample": caps.caps_only_hold_back,
    "imo-4": caps.exit_flow,
    "gate-line": caps.gate_line,
    rules.CASE: rules.generated_rooms,
    "queueing": queueing.mean_waits,
    "imo-7": people.drawn_values,
}
