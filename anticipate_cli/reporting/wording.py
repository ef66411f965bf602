"""A scenario's groups and places in words."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from anticipate_cli.analysis.inputs.stages import as_list, due_by_group
from anticipate_cli.building import Building, Flight, Lift
from anticipate_cli.reporting.numbers import counted, number
from anticipate_cli.results.run import Run
from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.language.distribution import Distribution
from anticipate_cli.scenario.language.profiles import Part
from anticipate_cli.scenario.load import scenario_from_dict
from anticipate_cli.scene import SEVERAL_LEVELS, Door


def groups(run: Run) -> Iterator[list[str]]:
    """Rows of name, start, journey, motivation, number, speed, radius and delay, as they were given."""
    due = due_by_group(run)
    for index, (group, parts) in enumerate(zip(run.scenario["agents"], _parts_by_group(run), strict=True)):
        speed, radius = (
            values.pop() if len(values := {_trait(part, key) for part in parts}) == 1 else "by profile"
            for key in ("speed", "radius")
        )
        motivation = ", ".join(dict.fromkeys(part.profile.motivation or "normal" for part in parts))
        start = _start(group) + _on(run, run.group_levels[index] if run.group_levels else 0)
        journey = "never move" if group.get("static") else shortened(_journey(group), 300)
        yield [
            run.group_names[index] + _profile(group.get("profile")),
            start + f", in parties of {group.get('party_size')}" * (group.get("party_size", 1) > 1),
            journey + _help(group.get("helped_by")),
            "" if group.get("static") else motivation,
            number(np.count_nonzero(run.agents["group"] == index) + due[index], 0),
            *(["", radius, ""] if group.get("static") else [speed, radius, _value(group.get("delay", 0))]),
        ]


def profiles(run: Run) -> Iterator[list[str]]:
    """Rows of name, what they never take, speed, speeds up and down stairs, and radius.

    There is one for each kind of people that the row of their group does not describe in full.
    """
    rows: dict[tuple[str, ...], None] = {}
    for group_name, parts in zip(run.group_names, _parts_by_group(run), strict=True):
        for part in parts:
            avoided = " or ".join(key for key in ("stairs", "lifts") if getattr(part.profile, key) is False)
            if len(parts) > 1 or avoided or part.profile.given("stairs_up", "stairs_down"):
                traits = (_trait(part, key) for key in ("speed", "stairs_up", "stairs_down", "radius"))
                rows[f"{group_name}{_profile(part.name)}", avoided, *traits] = None
    return map(list, rows)


def _parts_by_group(run: Run) -> list[list[Part]]:
    scenario = scenario_from_dict(run.scenario)
    return [scenario.parts(group) for group in scenario.agents]


def _trait(part: Part, key: str) -> str:
    if (given := getattr(part.profile, key)) is None:
        return "as recorded" if key == "speed" else "from the free speed"
    return _value(given.model_dump(exclude_none=True) if isinstance(given, Distribution) else given)


def places(run: Run) -> Iterator[list[str]]:
    """Rows of name and description. Things that are described alike, as on storeys that repeat, share one."""
    alike: dict[str, list[str]] = {}
    for title, text in _places(run):
        alike.setdefault(text, []).append(title)
    return ([", ".join(names), text] for text, names in alike.items())


def _on(run: Run, level: int) -> str:
    return f" on {run.level_names[level]}" if run.building and level != SEVERAL_LEVELS else ""


def _profile(given: Any) -> str:
    if isinstance(given, dict):
        given = ", ".join(f"{100 * share:g}% {name}" for name, share in given.items())
    return f" ({given})" if given else ""


def _start(group: Mapping[str, Any]) -> str:
    if group.get("path"):
        return f"driven along a path from {group['path'][0][0]:g} to {group['path'][-1][0]:g} s"
    if group.get("driven") or group.get("recording", {}).get("driven"):
        return "driven as recorded"
    since = f"from {group.get('start') or 0:g} s"
    if group.get("rate"):
        return f"{group['rate']:g} a second{' at random' * (group.get('arrivals') == 'poisson')} {since}"
    if group.get("interval"):
        return f"at intervals of {_value(group['interval'])} s {since}"
    if batches := group.get("timetable"):
        times = [batch["time"] for batch in batches]
        return (
            f"in {len(times)} batches from {min(times):g} to {max(times):g} s"
            if times[1:]
            else f"at {times[0]:g} s"
        )
    where = _rooms(as_list(group["rooms"])) if group.get("rooms") else "at random"
    if group.get("density") is not None:
        return f"{where}, {group['density']:g} per m²"
    if group.get("area_per_person"):
        return f"{where}, {group['area_per_person']:g} m² each"
    if group.get("rooms"):
        return f"{where}, shared by area"
    return (
        "as recorded" if group.get("recording") else "at random" if group.get("region") else "at set places"
    )


def _rooms(patterns: list[str]) -> str:
    chosen = [pattern for pattern in patterns if not pattern.startswith("!")]
    spared = [pattern[1:] for pattern in patterns if pattern.startswith("!")]
    text = "in all rooms" if chosen in ([], ["*"]) else f"in the rooms {', '.join(chosen)}"
    return f"{text} but {', '.join(spared)}" if spared else text


def _help(given: Mapping[str, Any] | None) -> str:
    if not given:
        return ""
    helpers = f"{given.get('count', 1)} of {', '.join(as_list(given['group']))}"
    text = f"; each waits for {helpers}, who take {_value(given.get('preparation', 0))} s to prepare them"
    return text + " and use no stairs" * (given.get("stairs") is False)


def _journey(group: Mapping[str, Any]) -> str:
    """Of a group, or of one branch of a split."""
    if group.get("path") and not (group.get("journey") or group.get("target")):
        return "the end of the path"
    stages = group.get("journey") or [{"target": group.get("target"), "wait": group.get("wait")}]
    repeat = group.get("repeat") or 1
    again = "" if repeat == 1 else "; over and over" if isinstance(repeat, str) else f"; {repeat} times"
    return ", then ".join(map(_stage, stages)) + again


def _stage(given: Any) -> str:
    if isinstance(given, list):
        return " or ".join(map(_stage, given))
    if not isinstance(given, dict):
        return "where last recorded" if given is None else str(given)
    if split := given.get("split"):
        named = isinstance(split, dict)
        branches = [{"target": name, "share": share} for name, share in split.items()] if named else split
        ways = (
            _journey(way) if way.get("target") or way.get("journey") else "straight on" for way in branches
        )
        shares = (f"{100 * branch['share']:g}%" for branch in branches)
        return f"[{'; '.join(map(' '.join, zip(shares, ways, strict=True)))}]"
    if "target" in given:
        return _stage(given["target"]) + (f" (for {_value(given['wait'])} s)" if given.get("wait") else "")
    if given.get("follow"):
        return f"the nearest of {_stage(given['follow'])}"
    if given.get("direction"):
        return "the direction ({:g}, {:g})".format(*given["direction"])
    return "({:g}, {:g})".format(*given["point"]) if given.get("point") else "an area of their own"


def _value(given: Any) -> str:
    """A number or a distribution as it was written."""
    if not isinstance(given, dict):
        return f"{given:g}"
    if given.keys() == {"min", "max"}:
        return "{min:g} to {max:g}".format(**given)
    return ", ".join(f"{key} {value:g}" for key, value in given.items())


def _places(run: Run) -> Iterator[tuple[str, str]]:
    written = run.scenario.get("targets", {})
    for target in run.targets:
        if target.shape is not None and (
            target.exit or target.servers or target.refuge or target.name in written
        ):
            kind = (
                "an exit" if target.exit else f"a refuge for {target.refuge}" if target.refuge else "a target"
            )
            users = as_list(written.get(target.name, {}).get("for"))
            kind += (
                _on(run, target.level)
                + f"; only for {', '.join(users)}" * bool(users)
                + "; lost" * target.lost
            )
            servers = [f"serves {target.servers} at a time"] * (target.servers > 0)
            opens = [f"opens at {target.opens:g} s"] * (target.opens > 0)
            closes = [f"closes at {target.closes:g} s"] * math.isfinite(target.closes)
            yield target.name, "; ".join([kind, *servers, *opens, *closes])
    for zone in run.zones:
        slows = [f"people walk at {100 * zone.speed_factor:g}% of their speed"] * (zone.speed_factor != 1)
        avoided = [f"a metre in it counts as {1 + zone.avoid:g} m"] * (zone.avoid > 0)
        yield zone.name, "; ".join(["a zone", *slows, *avoided])
    yield from (
        (w.name, f"a well of depth {w.depth:g}, {w.width:g} m wide{_on(run, w.level)}") for w in run.wells
    )
    yield from ((door.name, _door(door)) for door in _notable_doors(run))
    if building := run.building:
        yield from ((run.level_names[one.surface], _flight(building, one)) for one in building.flights)
        yield from ((run.level_names[one.surface], _lift(one)) for one in building.lifts)


def _notable_doors(run: Run) -> Iterator[Door]:
    """Under a design, a door that only has the design flow is left to the table of doors."""
    for index, door in enumerate(run.doors):
        by_rule = run.design.flow(run.network.portals[index].width) if run.design and run.network else 0
        if not math.isclose(door.flow, by_rule, rel_tol=1e-3) or replace(door, flow=math.inf).is_barrier:
            yield door


def _door(door: Door) -> str:
    if door.lost:
        return "a door; lost"
    cap = [f"passes at most {door.flow:.3g} a second"] * math.isfinite(door.flow)
    spans = ", ".join(
        f"from {start:g}" + f" to {end:g}" * math.isfinite(end) + " s" for start, end in door.open or ()
    )
    times = [shortened(f"open {spans}", 150) if spans else "shut"] * (door.open is not None)
    every = [f"repeats every {door.every:g} s"] * (door.every > 0)
    first = ["those who pass toward ({:.2g}, {:.2g}) go first".format(*door.first)] if door.first else []
    return "; ".join(["a one-way door" if door.one_way else "a door", *cap, *first, *times, *every])


def _flight(building: Building, flight: Flight) -> str:
    kind, rise = building.surfaces[flight.surface].kind, building.rise(flight)
    size = f"{flight.width:.3g} m wide, with a rise of {abs(rise):.3g} m in {np.hypot(*flight.run):.3g} m"
    size += f"; passes at most {flight.flow:.3g} a second" * math.isfinite(flight.flow)
    size += "; lost" * building.surfaces[flight.surface].lost
    if kind != "escalator":
        return f"{'stairs' if kind == 'stairs' else 'a ramp'}, {size}"
    what = "an escalator up" if rise > 0 else "an escalator down" if rise < 0 else "a moving walkway"
    return f"{what}, {size}; {flight.speed:g} m/s; {100 * flight.walking_share:g}% walk on it"


def _lift(lift: Lift) -> str:
    size = f"a lift for {counted(lift.capacity, 'person', 'people')}, with {len(lift.levels)} stops"
    return f"{size}; {lift.speed:g} m/s and {lift.acceleration:g} m/s²; its door takes {lift.door_time:g} s"
