from types import SimpleNamespace

import shapely

from anticipate_cli.importing.layout import lay_out
from anticipate_cli.importing.naming import with_rooms_and_names
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.plan_file import read_building
from anticipate_cli.importing.scenario_files import scenario_files
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.scenario.load import load_scenario


def layout_of(*paths, **flags):
    options = Options(**flags)
    building = read_building(list(paths), options)
    return with_rooms_and_names(lay_out(building, options), building)


def level_of(*paths, **flags):
    """The only level, with the notes of its import."""
    layout = layout_of(*paths, **flags)
    (level,) = layout.levels
    return SimpleNamespace(**vars(level), notes=layout.notes)


def width_at(level, x):
    """How much floor a line across the house meets."""
    return level.floor.intersection(shapely.LineString([(x, 0), (x, 6)])).length


def said(layout):
    return "\n".join(layout.notes)


def rooms_of(layout):
    """The area of each room's floor, by its name."""
    return {room.name: (room.outline & level.floor).area for level in layout.levels for room in level.rooms}


def uses_of(layout):
    return {room.name: room.use for level in layout.levels for room in level.rooms}


def doors_of(layout):
    """The width of each door, by its name."""
    return {door.name: door.width for level in layout.levels for door in level.doors}


def line_with(layout, words):
    """The only note that has them."""
    (line,) = (note for note in layout.notes if words in note)
    return line


def scene_of(layout, folder):
    """Building it checks the flights, and that everyone has a route."""
    for path, text in scenario_files(layout, folder / "imported.yaml", "").items():
        path.write_text(text, "utf-8")
    return build_scene(load_scenario(folder / "imported.yaml"))
