"""From a scenario to a scene: read the shapes, draw and place the people, check that they can arrive."""

import math
from dataclasses import replace
from functools import cache
from typing import Literal

import numpy as np
import shapely

from anticipate_cli.network.floors import BuiltGeometry
from anticipate_cli.network.named_rooms import NamedRoom, all_rooms
from anticipate_cli.network.rooms import Network
from anticipate_cli.scenario.checks.given_positions import NOBODY, Bodies
from anticipate_cli.scenario.checks.headroom import check_widths
from anticipate_cli.scenario.checks.hints import edition_hint, preset_hint, units_hint
from anticipate_cli.scenario.checks.marking import marks_at
from anticipate_cli.scenario.checks.memory import check_memory
from anticipate_cli.scenario.checks.way_out import notes_on_staying
from anticipate_cli.scenario.faults import Fault, Mark, Note, at, naming_level
from anticipate_cli.scenario.geometry.building import BuildingReader
from anticipate_cli.scenario.geometry.doors import read_door
from anticipate_cli.scenario.geometry.extent import mentioned, visited
from anticipate_cli.scenario.geometry.floor import crop_plane, read_floor
from anticipate_cli.scenario.geometry.limits import limited_building, limited_door
from anticipate_cli.scenario.geometry.rooms import read_rooms
from anticipate_cli.scenario.geometry.shapes import read_shape
from anticipate_cli.scenario.language.group import Group as WrittenGroup
from anticipate_cli.scenario.language.scenario import Scenario
from anticipate_cli.scenario.losses import losses_of
from anticipate_cli.scenario.people.helping import Helping
from anticipate_cli.scenario.people.journeys import Journeys
from anticipate_cli.scenario.people.population import Population
from anticipate_cli.scenario.people.traits import model_for_all
from anticipate_cli.scenario.terms import terms_of, wells_of
from anticipate_cli.scene import Group, People, Scene, Zone


def build_scene(scenario: Scenario) -> Scene:
    """The scene of a scenario. The same scenario always gives the same scene."""
    return build_with_notes(scenario)[0]


def build_with_notes(scenario: Scenario) -> tuple[Scene, list[str]]:
    """Build and check the scene of a scenario.

    Args:
        scenario: A validated scenario.

    Returns:
        The scene, and a sentence or two for each thing that the user should know about it.

    Raises:
        InputError: The people cannot be placed, have no route, or need more memory than there is.
    """
    builder = SceneBuilder(scenario)
    return builder.build(), [note.text for note in builder.notes]


class SceneBuilder:
    """Builds one scene, and keeps what it has so far, so that a refused scenario can still be drawn.

    Args:
        scenario: A validated scenario.
        static_obstacles: False lets routes pass through static people, for studying layouts that they block.
        others: Those who are there already, for people who are added to a run.
    """

    def __init__(self, scenario: Scenario, static_obstacles: bool = True, others: Bodies = NOBODY) -> None:
        self._scenario, self._static_obstacles, self._others = scenario, static_obstacles, others
        self.notes: list[Note] = []
        self.memory: float | None = None
        """The bytes that a run of the scene needs, once it is built."""
        self._reader = BuildingReader(scenario, self.notes)
        self._layout: BuiltGeometry | None = None
        self._zones: list[Zone] = []
        self._rooms: tuple[NamedRoom, ...] = ()
        self._journeys: Journeys | None = None
        self._population: Population | None = None
        self._fault = Fault("")

    def build(self) -> Scene:
        """The scene. Raises an `InputError` that names the file, the line and the key of a fault."""
        with self._scenario.origin.locating():
            try:
                return self._build()
            except Fault as fault:
                self._fault = fault
                raise

    def refused(self) -> tuple[Scene, list[Mark]] | None:
        """After a refusal: the scene so far, and the places at fault. None if there is nothing to draw."""
        scenario, population = self._scenario, self._population
        marks = list(self._fault.marks) or marks_at(scenario, self._fault.key)
        layout = self._layout
        if layout is None and self._reader.so_far.surfaces:
            layout = BuiltGeometry.of(self._reader.so_far)
            # The level at fault may be one that could not be read.
            marks = [m if (m.level or 0) < len(layout.floors) else m._replace(level=None) for m in marks]
        if not marks and not (layout and layout.floor.walled):
            return None
        nobody, groups = np.zeros(0, int), tuple[Group, ...]()
        people = People(nobody, nobody, np.zeros((0, 2)), nobody, nobody, nobody, nobody, nobody)
        if population is not None:
            people = replace(population.people, journey=np.zeros(len(population.people), int))
            groups = tuple(
                Group(
                    str(group.name),
                    group.static,
                    math.inf,
                    start.region if group.is_source else None,
                    population.level_of(index),
                )
                for index, (group, start) in enumerate(zip(scenario.agents, population.starts, strict=True))
            )
        layout = layout or BuiltGeometry(read_floor(None, scenario.folder))
        floor, targets = layout.floor, tuple(self._journeys.targets if self._journeys else ())
        scene = Scene(scenario.model, floor, targets, ((),), groups, people, tuple(self._zones))
        scene = replace(scene, doors=layout.doors, building=layout.building, named_rooms=self._rooms)
        scene = replace(scene, design=scenario.design_flows)
        if not floor.walled:
            marked = shapely.get_coordinates([mark.shape for mark in marks])
            scene = replace(scene, floor=crop_plane(floor, np.vstack([mentioned(scene), marked])))
        return scene, marks

    def _build(self) -> Scene:
        scenario = self._scenario
        terms, layout = terms_of(scenario), self.read_layout()
        floor, wells = layout.floor, wells_of(scenario, layout)
        self._read_zones(layout)
        rooms = self._rooms = read_rooms(scenario, layout, self.notes)
        journeys = self._journeys = Journeys(scenario, layout, self.notes)
        shared_targets = tuple(journeys.targets)

        @cache
        def unnamed_rooms() -> tuple[NamedRoom, ...]:
            network = Network.of(floor, layout.building, layout.doors, shared_targets)
            return all_rooms(rooms, network, layout.building)[len(rooms) :] if floor.walled else ()

        population = Population(scenario, layout, rooms, unnamed_rooms, self.notes, self._others)
        self._population = population
        if layout.building:
            check_widths(layout.building, float(population.people.radius.min()))
        population.place(self._static_obstacles)
        people, groups = population.people, []
        for index, (group, start) in enumerate(zip(scenario.agents, population.starts, strict=True)):
            with at("agents", index):
                people.journey[people.group == index] = journeys.add_group(
                    index, start, population.start_rooms(index), people
                )
            T_close = group.impatience.T_close if group.impatience else math.inf
            start_at = population.source(index), population.level_of(index)
            groups.append(Group(str(group.name), group.static, T_close, *start_at, _after_path(group)))
        helping = Helping(scenario, people, journeys, population.start_rooms, self.notes)
        for index, group in enumerate(scenario.agents):
            if group.helped_by:
                with at("agents", index, "helped_by"):
                    helping.add_group(index, group.helped_by)
        journeys.refuges.lay_out(population.reach)
        scene = Scene(
            model=model_for_all(scenario),
            floor=floor,
            targets=tuple(journeys.targets),
            journeys=tuple(journeys.journeys),
            groups=tuple(groups),
            people=people,
            zones=tuple(self._zones),
            seed=scenario.seed,
            duration=scenario.duration,
            stop_on_arrival=scenario.stop_on_arrival,
            doors=layout.doors,
            building=layout.building,
            wells=tuple(well for well, _ in wells),
            terms=(*terms, *(term for _, term in wells)),
            named_rooms=rooms,
            design=scenario.design_flows,
        )
        if not floor.walled:
            scene = replace(scene, floor=crop_plane(floor, visited(scene)))
        self.memory = check_memory(scene)
        self.notes += notes_on_staying(scene)
        self.notes += units_hint(scenario, scene) + preset_hint(scenario) + edition_hint(scenario)
        return scene

    def read_layout(self) -> BuiltGeometry:
        """The surfaces and the doors, with their design flows, and marked if they are lost."""
        scenario = self._scenario
        limits = scenario.design_flows, losses_of(scenario)
        if scenario.levels:
            layout = self._layout = BuiltGeometry.of(limited_building(self._reader.read(), *limits))
        else:
            with at("geometry"):
                layout = self._layout = BuiltGeometry(read_floor(scenario.geometry, scenario.folder))
        for name, written in (scenario.doors or {}).items():
            with at("doors", name, "level"):
                level = scenario.level_number(written.level)
            with at("doors", name), naming_level(layout, level):
                door = limited_door(read_door(name, written, layout, level), layout, *limits)
            self._layout = replace(layout, doors=(*self._layout.doors, door))
        return self._layout

    def _read_zones(self, layout: BuiltGeometry) -> None:
        for name, zone in self._scenario.zones.items():
            with at("zones", name, "level"):
                level = self._scenario.level_number(zone.level)
            with at("zones", name), naming_level(layout, level):
                shape = read_shape(zone, self._scenario.folder)
                if shape.intersection(layout.floors[level].area).area == 0:
                    raise Fault("lies outside the walkable area")
            self._zones.append(Zone(name, shape, zone.speed_factor, zone.avoid, level))


def _after_path(group: WrittenGroup) -> Literal["stand", "walk", "leave"]:
    """A recorded track ends where its person was last seen."""
    return "leave" if group.recording else "walk" if group.given("target", "journey") else "stand"
