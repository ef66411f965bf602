"""People step onto an escalator in turn, and leave steps empty. So its entrance is a capped door."""

import math
from dataclasses import replace

from anticipate_cli.constants import ESCALATOR_SHOULDERS, ESCALATOR_STEP, ESCALATOR_USE
from anticipate_cli.scene import Door, Scene


def with_entrances(scene: Scene) -> Scene:
    """The scene as the engine works on it: after its own doors comes one for each escalator."""
    entrances = []
    for flight in scene.building.flights if scene.building else ():
        if flight.speed:
            per_step = max((math.dist(*flight.edges[0]) - ESCALATOR_SHOULDERS / 2) / ESCALATOR_SHOULDERS, 1)
            flow = ESCALATOR_USE * per_step * flight.speed / ESCALATOR_STEP
            entrances.append(Door("", flight.edges[0], flow, level=flight.levels[0]))
    return replace(scene, doors=(*scene.doors, *entrances)) if entrances else scene
