"""The option `--without`, which `run` and `check` share."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

if TYPE_CHECKING:
    from anticipate_cli.scenario.load import Scenario

Without = Annotated[
    list[str] | None,
    Option(
        "--without",
        metavar="NAME",
        help="As if this exit, door, stair or lift were not there. Repeatable. "
        "In `run`, each-exit and each-stair make a case for each, in one folder.",
    ),
]


def load_without(
    source: str, settings: dict[str, Any], seed: int | None, names: list[str]
) -> "tuple[Scenario, list[str]]":
    """The scenario with these names added to its `without`, and those that stand for many cases."""
    from anticipate_cli.scenario.language.section import listed
    from anticipate_cli.scenario.load import load_scenario
    from anticipate_cli.scenario.losses import EACH

    scenario = load_scenario(source, settings, seed)
    own = {*scenario.targets, *(scenario.doors or ()), *(scenario.stairs or ()), *(scenario.lifts or ())}
    kinds = [name for name in names if name.casefold() in EACH and name not in own]
    if lost := [name for name in names if name not in kinds]:
        lost = [*(name for _, name in listed(scenario.without)), *lost]
        scenario = load_scenario(source, settings | {"without": lost}, seed)
    return scenario, [kind.casefold() for kind in kinds]
