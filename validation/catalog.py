"""Every case, by its name on the command line."""

from functools import partial

from harness.driver import Case
from validation import buildings, calibrate, doors, egress, recorded
from validation.everyday import SITUATIONS, sample
from validation.everyday.situations.case import on_every_seed
from validation.experiments import (
    antipode,
    bend,
    bottleneck,
    corridor,
    encounters,
    foresight,
    niche,
    room,
    route_choice,
    static_crowd,
)
from validation.verification import crowding, exits, starting, streams, walking

EXPERIMENTS: dict[str, Case] = {
    "collision-course": encounters.collision_course,
    "square": encounters.square,
    "motivation": room.motivations,
    "convergence": room.convergence,
    "large-jam": room.large_jam,
    "corridor-one-way": corridor.one_way,
    "corridor-two-way": corridor.two_way,
    "bottleneck": bottleneck.flows,
    "narrow-door": bottleneck.narrow_door,
    "bend": bend.bend,
    "antipode": antipode.experiment,
    "antipodal": antipode.small_circle,
    "niche": niche.niche,
    "static-crowd": static_crowd.static_crowd,
    "route-choice": route_choice.route_choice,
    "predator": foresight.predator,
    "cylinder": foresight.cylinder,
    "phones": foresight.phones,
}

VERIFICATION: dict[str, Case] = {
    "rimea-1": walking.corridor,
    "rimea-5": starting.delays,
    "rimea-6": walking.corner,
    "rimea-7": walking.set_speeds,
    "rimea-9": exits.half_the_doors,
    "rimea-10": exits.assigned_exits,
    "rimea-11": exits.choice_of_exit,
    "rimea-12": crowding.two_doors,
    "rimea-15": streams.large_corner,
    "rimea-16": streams.single_file,
    "iso-6": crowding.counterflow,
    "iso-9": exits.closing_exit,
    "iso-14": crowding.party,
    "blocked-source": starting.blocked_source,
}

EVERYDAY: dict[str, Case] = {
    **{name: partial(on_every_seed, situation) for name, situation in SITUATIONS.items()},
    sample.CASE: sample.everyday_places,
}

CASES = (
    EXPERIMENTS
    | recorded.CASES
    | VERIFICATION
    | EVERYDAY
    | doors.CASES
    | buildings.CASES
    | egress.CASES
    | calibrate.CASES
)
