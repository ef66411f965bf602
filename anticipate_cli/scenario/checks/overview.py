"""A scene in a few lines, by which a user can tell that it is the one they meant."""

import math
from collections.abc import Sequence

import numpy as np

from anticipate_cli.building import Building, Flight, Lift
from anticipate_cli.scenario.faults import coordinates, counted, shortened, some_of
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.losses import losses_of
from anticipate_cli.scenario.people.traits import draw_profiles
from anticipate_cli.scene import SEVERAL_LEVELS, Door, Floor, Scene, Target, Term
from anticipate_cli.space.estimate import estimate_memory

_MOST_GROUPS = 20
_MOST_LISTED = 12


def overview(scenario: Scenario, scene: Scene, notes: Sequence[str] = (), memory: float | None = None) -> str:
    """The text that `check` prints for a valid scenario, given its scene, notes, and bytes if known."""
    name, model, groups = scenario.name, scene.model, range(len(scene.groups))
    rows = [
        ("model", f"{model.preset} preset, {model.solver} solver, plans of {model.links} x {model.dt:g} s"),
        ("run", f"{'up to ' if scene.stop_on_arrival else ''}{scene.duration:g} s, seed {scene.seed}"),
        *(_building(scene.building) if scene.building else [("floor", _floor(scene.floor))]),
        *_listed("doors", [_door(door, scene.building) for door in scene.doors]),
        *_study(scenario, scene),
        ("targets", f"{len(scene.targets):,}"),
        *_listed("refuges", [_refuge(target, scene.building) for target in scene.targets if target.refuge]),
        *_listed("terms", [_term(term) for term in scene.terms]),
        ("people", f"{len(scene.people):,}"),
        *(
            ("", line)
            for n in groups[:_MOST_GROUPS]
            for line in (_group(scene, n), *_mix(scenario, scene, n))
        ),
        *([("", f"and {len(groups) - _MOST_GROUPS} more groups")] if groups[_MOST_GROUPS:] else []),
        ("memory", f"about {(memory or estimate_memory(scene)) / 1e9:.1f} GB"),
    ]
    verdict = f"{name} is valid, with {counted(len(notes), 'note')}." if notes else f"{name} is valid."
    lines = [f"  {label:<9}{text}" for label, text in rows]
    return "\n".join([verdict, *lines, *(f"Note: {note}" for note in notes)])


def _study(scenario: Scenario, scene: Scene) -> list[tuple[str, str]]:
    """A line each on the rooms, the design flows and what is lost, if there are any."""
    rows = []
    if rooms := scene.named_rooms:
        rows.append(("rooms", f"{len(rooms):,}, with {sum(room.shape.area for room in rooms):,.1f} m2"))
    if design := scene.design:
        flows = f"{design.door_flow:g} per s and m on the level, {design.stair_flow:g} on stairs"
        rows.append(("design", f"{flows}, of each width less {2 * design.boundary:g} m"))
    if lost := sorted(frozenset[str]().union(*losses_of(scenario))):
        rows.append(("without", some_of(lost)))
    return rows


def _refuge(refuge: Target, building: Building | None) -> str:
    return f"{refuge.name}: holds {refuge.refuge:,}{_on(refuge.level, building)}"


def _floor(floor: Floor) -> str:
    if not floor.walled:
        has_obstacles = not floor.area.equals(floor.area.envelope)
        return "open plane with obstacles" if has_obstacles else "open plane"
    left, bottom, right, top = floor.area.bounds
    size = f"{floor.area.area:,.1f} m2 within {right - left:,.1f} x {top - bottom:,.1f} m"
    return f"{size}, periodic in x" if floor.periodic else size


def _listed(label: str, lines: list[str]) -> list[tuple[str, str]]:
    if lines[_MOST_LISTED + 1 :]:
        lines = [*lines[:_MOST_LISTED], f"and {len(lines) - _MOST_LISTED:,} more"]
    return [("" if index else label, line) for index, line in enumerate(lines)]


def _building(building: Building) -> list[tuple[str, str]]:
    levels = [
        f"{surface.name}: at {surface.elevation:g} m, {_floor(Floor(surface.area))}"
        for surface in building.surfaces
        if surface.kind == "level"
    ]
    return [
        *_listed("levels", levels),
        *_listed("flights", [_flight(flight, building) for flight in building.flights]),
        *_listed("lifts", [_lift(lift, building) for lift in building.lifts]),
    ]


def _flight(flight: Flight, building: Building) -> str:
    surface, first, second = (building.surfaces[number] for number in (flight.surface, *flight.levels))
    slope = math.degrees(math.atan2(abs(building.rise(flight)), math.hypot(*flight.run)))
    text = f"{surface.name}: {surface.kind} from {first.name} to {second.name}"
    text += f", {flight.width:.2f} m wide, {slope:.0f} degrees"
    text += f", at most {flight.flow:.4g} per s" if flight.flow < math.inf else ""
    return f"{text}, {flight.speed:g} m/s, {flight.walking_share:.0%} walk" if flight.speed else text


def _lift(lift: Lift, building: Building) -> str:
    stops = shortened(", ".join(building.surfaces[stop].name for stop in lift.levels))
    return (
        f"{building.surfaces[lift.surface].name}: for {lift.capacity} at {lift.speed:g} m/s, stops at {stops}"
    )


def _door(door: Door, building: Building | None) -> str:
    facts = [f"{math.dist(*door.line):.2f} m wide{_on(door.level, building)}"]
    if door.flow < math.inf:
        facts.append(f"at most {door.flow:.4g} per s")
    if door.one_way:
        facts.append(f"one way, toward {coordinates(door.one_way)}")
    if door.first:
        facts.append(f"those toward {coordinates(door.first)} go first")
    if door.open is not None:
        spans = shortened(" and ".join(f"{start:g} to {end:g}" for start, end in door.open))
        facts.append(
            f"open {spans} s{f' of every {door.every:g}' if door.every else ''}" if spans else "shut"
        )
    return f"{door.name}: {', '.join(facts)}"


def _term(term: Term) -> str:
    facts = [f"for {', '.join(sorted(term.payers)) or 'all'}"]
    if term.reach:
        facts.append(f"with {', '.join(sorted(term.partners)) or 'all'} within {term.reach:g} m")
    facts += [f"{name} = {value!r}" for name, value in term.parameters]
    return shortened(f"{'well ' * term.is_well}{term.name}: {'; '.join(facts)}", 200)


def _on(level: int, building: Building | None) -> str:
    if level == SEVERAL_LEVELS:
        return " on several levels"
    return f" on {building.surfaces[level].name}" if building else ""


def _mix(scenario: Scenario, scene: Scene, index: int) -> list[str]:
    """A line for each profile in a group: how many have it, and what was drawn for them."""
    group, rows = scenario.agents[index], np.flatnonzero(scene.people.group == index)
    kind, lines = draw_profiles(scenario, index, len(rows)), []
    for number, part in enumerate(scenario.parts(group) if group.profile else ()):
        own = rows[kind == number]
        line = f"  {shortened(part.name)} ({100 * part.share:.3g}%): {len(own):,}"
        if len(own):
            speeds = "" if group.static else f", {_span(scene.people.v0[own])} m/s"
            line += f"{speeds}, radius {_span(scene.people.radius[own])} m"
        lines.append(line)
    return lines


def _span(values: np.ndarray) -> str:
    return " to ".join(dict.fromkeys(f"{value:.2f}" for value in (values.min(), values.max())))


def _group(scene: Scene, index: int) -> str:
    group, times = scene.groups[index], scene.people.t_request[scene.people.group == index]
    text = f"{group.name}: {len(times):,}{_on(group.level, scene.building)}"
    members = scene.people.group == index
    text += ", driven" * bool(scene.people.is_driven[members].any())
    for need in scene.people.needs[members][:1]:
        text += (
            f", each fetched by {need.count} of {shortened(', '.join(sorted(need.helpers)))}" if need else ""
        )
    for names in scene.people.follows[members][:1]:
        text += f", following {shortened(', '.join(sorted(names)))}" if names else ""
    if len(times) == 0 or (group.source is None and not times.any()):
        return f"{text}, static" if group.static else text
    late = np.count_nonzero(times > scene.duration)
    text += f", due to enter from {times.min():g} to {times.max():g} s"
    return f"{text} ({late:,} of them after the run has ended)" if late else text
