"""What `without` takes away: exits, doors, stairs and lifts."""

from typing import NamedTuple

from anticipate_cli.scenario.faults import Fault, at, shortened, suggestion
from anticipate_cli.scenario.language.building import FLIGHTS
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.section import listed
from anticipate_cli.scenario.patterns import matching

EACH = EACH_EXIT, EACH_STAIR = "each-exit", "each-stair"
"""On the command line, these stand for one case for each."""


class Losses(NamedTuple):
    """The names of what is lost."""

    exits: frozenset[str] = frozenset()
    doors: frozenset[str] = frozenset()
    surfaces: frozenset[str] = frozenset()
    """Flights and lifts."""


def exit_names(scenario: Scenario) -> list[str]:
    """The exits under `targets`."""
    return [name for name, target in scenario.targets.items() if target.exit]


def stair_names(scenario: Scenario) -> list[str]:
    """One name for each stair, whatever the number of its flights."""
    names = (flight.part_of or name for name, flight in (scenario.stairs or {}).items())
    return list({name.casefold(): name for name in names}.values())


def losses_of(scenario: Scenario) -> Losses:
    """All that the names and patterns under `without` stand for. Raises a Fault if one matches nothing."""
    exits = exit_names(scenario)
    things = [("exits", name, name) for name in exits] + [
        ("doors", name, name) for name in scenario.doors or ()
    ]
    for section in scenario.given(*FLIGHTS):
        for name, flight in getattr(scenario, section).items():
            things += [("surfaces", name, word) for word in (flight.part_of, name) if word]
    things += [("surfaces", name, name) for name in scenario.lifts or ()]
    words, lost = [word for *_, word in things], list[tuple[str, str, str]]()
    for index, pattern in listed(scenario.without):
        if not (found := matching(pattern, words)):
            with at("without", *index):
                hint = suggestion(pattern, words)
                raise Fault(f"there is no exit, door, stair or lift {shortened(pattern)!r}. {hint}")
        lost += [things[number] for number in found]
    losses = Losses._make(frozenset(name for kind, name, _ in lost if kind == own) for own in Losses._fields)
    if exits and len(losses.exits) == len(exits):
        raise Fault("leaves no exit", "without")
    return losses
