"""The place as the replay page draws it: each storey from above, and a building's surfaces in space."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from shapely import Geometry

from anticipate_cli.building import Building
from anticipate_cli.plotting import style
from anticipate_cli.plotting.floor import outlines, spot_of, target_colour, zone_colour
from anticipate_cli.plotting.maps import run_bounds
from anticipate_cli.plotting.replay import changes
from anticipate_cli.plotting.site.drawing import labels_of
from anticipate_cli.plotting.site.flights import kind_of, symbol_of
from anticipate_cli.plotting.site.labels import shortened
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.landings import overlap
from anticipate_cli.plotting.storeys.storey import Part, Storey
from anticipate_cli.results.run import Run

MOST_LABELS = 40


def places(run: Run) -> dict[str, Any]:
    """What views.js reads. A storey has one layer, and the stack has one for each surface."""
    states, storeys = States(run), storeys_of(run.building)
    bounds = run_bounds(run, storeys=storeys)
    surfaces = run.building.surfaces if run.building else ()
    sites = [Scenery.of(run, storey) for storey in storeys]
    return {
        "surfaces": [{"name": surface.name, "kind": surface.kind} for surface in surfaces],
        "storeys": [
            {
                "name": site.storey.title,
                "bounds": [float(edge) for edge in bounds],
                "bands": _bands(site.storey) if run.building else None,
                "layers": [_layer(site, states, lambda xy: xy) | {"solid": _rings(site.solid(bounds))}],
            }
            for site in sites
        ],
        "stack": run.building and _stack(run.building, states, storeys),
        "rooms": [
            {"name": room.name, "level": room.level, "rings": _rings(room.shape)} for room in run.named_rooms
        ],
        "cars": changes.cars(states),
        "key": changes.key(sites, states),
    }


def _bands(storey: Storey) -> dict[int, list[float]]:
    """JSON has no infinity."""
    return {part.surface: np.clip([part.low, part.high], -1e9, 1e9).tolist() for part in storey.parts}


def _rings(shape: Geometry) -> list[Any]:
    return [ring.round(3).tolist() for ring in outlines(shape)]


def _stack(building: Building, states: States, storeys: list[Storey]) -> dict[str, Any]:
    """The layers from the bottom up, and the least height between two storeys that lie above one another."""
    floors, layers = {level for storey in storeys for level in storey.main}, []
    for index, surface in enumerate(building.surfaces):
        if surface.kind != "lift":
            storey = Storey(building, (index,) if index in floors else (), (Part(index, surface.area),))

            def raised(xy: np.ndarray, index: int = index) -> np.ndarray:
                return np.c_[xy, building.heights(np.full(len(xy), index), xy)]

            layer = _layer(Scenery.of(states.run, storey), states, raised)
            height = float(raised(spot_of(surface.area)[None])[0, 2])
            layers.append(layer | {"height": height, "title": shortened(storey.title) if storey.main else ""})
    gaps = [
        abs(one.elevation - other.elevation)
        for one, other in itertools.combinations([building.surfaces[level] for level in floors], 2)
        if one.elevation != other.elevation and overlap(one.area, other.area)
    ]
    return {"layers": sorted(layers, key=lambda layer: layer["height"]), "gap": min(gaps, default=None)}


def _layer(site: Scenery, states: States, placed: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
    """`placed` gives (n, 2) points their elevation, if the layer has any."""

    def points(xy: Any) -> Any:
        return placed(np.array(xy, float).reshape(-1, 2)).round(3).tolist()

    def lines(several: Iterable[Any]) -> list[Any]:
        return [points(line) for line in several]

    storey, (walls, seams) = site.storey, site.walls()
    symbols = [symbol_of(storey.building, part) for part in storey.parts if storey.building]
    areas = [(zone.shape, zone_colour(zone)) for zone in site.zones]
    areas += [(disc, style.WELL) for disc in site.wells.values()]
    areas += [(one.shape, target_colour(one)) for one in site.targets.values() if one.shape is not None]
    return {
        "surfaces": [
            {"rings": lines(outlines(part.area)), "colour": style.SURFACES[kind_of(storey, part.surface)]}
            for part in storey.parts
        ],
        "steps": lines(line for symbol in symbols for line in symbol.steps),
        "arrows": lines(line for symbol in symbols for line in symbol.arrow),
        "walls": lines(walls),
        "seams": lines(seams),
        "places": [
            {"colour": colour, "rings": lines(outlines(shape)), "spot": points(spot_of(shape))[0]}
            for shape, colour in areas
        ],
        "rooms": lines(ring for room in site.rooms for ring in outlines(room.shape)),
        "losses": [
            {"rings": lines(outlines(loss.shape) + loss.lines), "spot": points(loss.spot)[0]}
            for loss in site.losses
        ],
        "queueLines": lines(target.queue.coords for target in site.targets.values() if target.queue),
        "queues": [queue | {"spot": points(spot)[0]} for spot, queue in changes.queues(site, states)],
        "doors": [
            {"line": points(door.line), "oneWay": door.one_way, **changes.switches(states, index)}
            for index, door in site.doors.items()
        ],
        "labels": [
            {
                "texts": label.texts,
                "colour": label.colour,
                "minor": label.size < 7,
                "always": label.always,
                "spots": [
                    {
                        "at": points(spot.xy)[0],
                        "along": spot.along.round(3).tolist(),
                        "away": spot.away.round(3).tolist(),
                        "gap": spot.gap,
                        "room": spot.room if math.isfinite(spot.room) else None,
                        "depth": spot.depth if math.isfinite(spot.depth) else None,
                    }
                    for spot in label.spots
                ],
            }
            for label in labels_of(site, MOST_LABELS)
        ],
    }
