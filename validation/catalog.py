"""Every case, by its name on the command line."""

from paper.driver import Case
from validation.experiments import antipode, bottleneck, corridor, niche, route_choice, static_crowd

EXPERIMENTS: dict[str, Case] = {
    "corridor-one-way": corridor.one_way,
    "corridor-two-way": corridor.two_way,
    "bottleneck": bottleneck.flows,
    "narrow-door": bottleneck.narrow_door,
    "antipode": antipode.experiment,
    "antipodal": antipode.small_circle,
    "niche": niche.niche,
    "static-crowd": static_crowd.static_crowd,
    "route-choice": route_choice.route_choice,
}
