"""Writing out the levels that repeat, with all that lies on them."""

from typing import Any

from anticipate_cli.scenario.faults import Fault, Key, shortened
from anticipate_cli.scenario.language.building import FLIGHTS, MOST_LEVELS, name_form
from anticipate_cli.scenario.language.group import Group
from anticipate_cli.scenario.language.group_names import NAMING_GROUPS
from anticipate_cli.scenario.language.journey import Branch, Split, Stop
from anticipate_cli.scenario.language.places import Target
from anticipate_cli.scenario.language.profiles import profile_names
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.language.section import Section, listed

MOST_COPIED_BYTES = 500_000
"""Of all the copies as JSON. It keeps the scenario that a result stores small enough to be read again."""


class Storeys:
    """Replaces each level that has `repeat` by its storeys. `sources` gets the original of each copy."""

    def __init__(self, scenario: Scenario, sources: dict[Key, Key]) -> None:
        self._scenario, self._sources, self._bytes = scenario, sources, 0
        levels = scenario.levels or {}
        if (
            count := sum(level.repeat.count if level.repeat else 1 for level in levels.values())
        ) > MOST_LEVELS:
            raise Fault(f"this makes {count:,} levels; the limit is {MOST_LEVELS:,}", "levels")
        self._storeys = {
            name_form(name): {number: f"{name}-{number}" for number in level.repeat.numbers}
            for name, level in levels.items()
            if level.repeat
        }
        self._targets = {name.casefold(): (name, target) for name, target in scenario.targets.items()}
        self._groups: dict[str, list[str]] = {}
        """The names of each group's copies, by its own in folded case."""

    def written_out(self) -> Scenario:
        """The same scenario without any `repeat` of a level."""
        scenario = self._scenario
        if not self._storeys:
            return scenario
        self._check_flights()
        changes: dict[str, Any] = {
            key: self._named(key)
            for key in scenario.given("levels", "doors", "rooms", "zones", "targets", "wells")
        }
        changes["without"] = scenario.without and self._copies_of(scenario.without, "doors", "targets")
        for key in scenario.given("lifts", "stairwells"):
            changes[key] = {
                name: part.model_copy(
                    update={
                        "levels": tuple(s for one in part.levels for s in self._of(one).values() or [one])
                    }
                )
                for name, part in getattr(scenario, key).items()
            }
        groups: list[Group] = []
        for section in scenario.given("profiles", "terms"):
            changes[section] = getattr(scenario, section)
        for index, written in enumerate(scenario.agents):
            for name, group in self._copies(str(written.name), written, "agents", index):
                self._sources["agents", len(groups)] = "agents", index
                self._groups.setdefault(str(written.name).casefold(), []).append(name)
                target = group.target and self._choice(group.target, group.level)
                journey = group.journey and tuple(self._stage(stage, group.level) for stage in group.journey)
                rooms = group.rooms and self._copies_of(group.rooms, "rooms")
                own = {"name": name, "target": target, "journey": journey, "rooms": rooms}
                groups.append(group.model_copy(update=own))
        changes["agents"] = tuple(groups)
        for section in changes.keys() & {"agents", "profiles", "terms", "wells", "targets"}:
            changes[section] = self._naming_copies(changes[section])
        return scenario.model_copy(update=changes)

    def _naming_copies(self, value: Any) -> Any:
        """The same sections, in which the name of a group that repeats stands for all its copies."""
        if isinstance(value, dict):
            return {key: self._naming_copies(inner) for key, inner in value.items()}
        if isinstance(value, tuple):
            return tuple(map(self._naming_copies, value))
        if not isinstance(value, Section):
            return value
        inner = value.given("target", "helped_by") if isinstance(value, Group) else ()
        changes = {key: self._naming_copies(getattr(value, key)) for key in inner}
        for key in value.given(
            *(key for key in (*NAMING_GROUPS, "users") if key in type(value).model_fields)
        ):
            names = [name for _, name in listed(getattr(value, key))]
            found = [one for name in names for one in self._groups.get(name.casefold()) or [name]]
            if key == "users":  # a profile may have the name of a group
                profiles = {name.casefold() for name in profile_names(self._scenario.profiles or {})}
                found += [name for name in names if name.casefold() in profiles and name not in found]
            changes[key] = tuple(found)
        return value.model_copy(update=changes)

    def _copies_of(self, names: Any, *sections: str) -> tuple[str, ...]:
        """The same names, in which that of an item of these sections stands for all its copies."""
        copies: dict[str, dict[str, None]] = {}
        for (section, copy), (_, original) in self._sources.items():
            for sign in ("", "!") if section in sections else ():
                copies.setdefault(f"{sign}{original}".casefold(), {})[f"{sign}{copy}"] = None
        return tuple(one for _, name in listed(names) for one in copies.get(name.casefold(), [name]))

    def _of(self, level: str | None) -> dict[int, str]:
        """The names of the storeys that a level stands for, by number. Empty if it does not repeat."""
        return self._storeys.get(name_form(level or ""), {})

    def _check_flights(self) -> None:
        for section in self._scenario.given(*FLIGHTS):
            for name, flight in getattr(self._scenario, section).items():
                for key, end in flight.ends.items():
                    if storeys := list(self._of(end.level).values()):
                        cure = (
                            f"Name one, such as {storeys[0]!r}, or join them all by one of the `stairwells`"
                        )
                        raise Fault(f"stands for {len(storeys)} storeys. {cure}", section, name, key, "level")

    def _named(self, section: str) -> dict[str, Section]:
        written, items = getattr(self._scenario, section), {}
        for original, item in written.items():
            for name, copy in self._copies(original, item, section, original):
                if name != original and (name in written or name in items):
                    raise Fault(
                        f"its copy {shortened(name)!r} has the name of another; rename one", section, original
                    )
                items[name], self._sources[section, name] = copy, (section, original)
        return items

    def _copies(self, name: str, item: Any, *key: str | int) -> list[tuple[str, Any]]:
        """An item on each storey of its level, with its name there."""
        storeys = self._of(name if key[0] == "levels" else item.level)
        if not storeys:
            return [(name, item)]
        self._bytes += len(item.model_dump_json(exclude_none=True)) * len(storeys)
        if self._bytes > MOST_COPIED_BYTES:
            limit = f"the limit of {MOST_COPIED_BYTES / 1000:g} kB"
            raise Fault(
                f"the copies for all storeys exceed {limit}. Put large plans and positions into files", *key
            )
        if key[0] != "levels":
            return [
                (f"{name}-{n}", item.model_copy(update={"level": storey})) for n, storey in storeys.items()
            ]
        heights = (round(item.elevation + index * item.repeat.height, 9) for index in range(len(storeys)))
        return [
            (storey, item.model_copy(update={"elevation": height, "repeat": None}))
            for storey, height in zip(storeys.values(), heights, strict=True)
        ]

    def _stage(self, stage: Any, home: str | None) -> Any:
        if isinstance(stage, Split):
            branches = stage.split
            if isinstance(branches, dict):
                branches = [
                    Branch.model_construct(share=share, target=name) for name, share in branches.items()
                ]
            return stage.model_copy(update={"split": tuple(self._stage(branch, home) for branch in branches)})
        if not isinstance(stage, Stop | Branch):
            return self._choice(stage, home)
        if isinstance(stage, Branch) and stage.journey:
            return stage.model_copy(
                update={"journey": tuple(self._stage(inner, home) for inner in stage.journey)}
            )
        return stage.model_copy(update={"target": stage.target and self._choice(stage.target, home)})

    def _choice(self, choice: Any, home: str | None) -> Any:
        """A target that repeats is the one on the group's own storey, or else a choice among all."""
        options: list[str | Target] = []
        for _, option in listed(choice):
            name, target = (
                ("", option)
                if isinstance(option, Target)
                else self._targets.get(option.strip().casefold(), ("", None))
            )
            storeys = self._of(target.level) if target else {}
            own = {n: storey for n, storey in storeys.items() if name_form(storey) == name_form(home or "")}
            options += [
                f"{name}-{n}" if name else option.model_copy(update={"level": storey})
                for n, storey in (own or storeys).items()
            ] or [option]
        return tuple(options) if isinstance(choice, tuple) or options[1:] else options[0]
