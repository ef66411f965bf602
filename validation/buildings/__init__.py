"""Cases for stairs, escalators, lifts and whole buildings.

Those after RiMEA and IMO follow public descriptions. Passing them is no certification.
"""

from harness.driver import Case
from validation.buildings import capacity, choices, lifts, routes, sample, speeds, storeys

CASES: dict[str, Case] = {
    "rimea-2-3": speeds.lone_walker,
    "rimea-8": storeys.three_storeys,
    "rimea-13": speeds.crowded_stair,
    "rimea-14": routes.short_or_level,
    "imo-11": capacity.jams,
    "stair-flow": capacity.stair_flow,
    "stair-drill": capacity.stair_in_a_drill,
    "two-way-stair": capacity.two_way_stair,
    "merging": capacity.merging,
    "escalator": capacity.escalator,
    "two-stairs": routes.two_stairs,
    choices.CASE: choices.two_ways,
    "lift": lifts.rides,
    "lift-resume": lifts.resumed,
    sample.CASE: sample.generated_buildings,
}
