from types import SimpleNamespace

import shapely

from anticipate_cli.importing.layout import lay_out
from anticipate_cli.importing.options import Options
from anticipate_cli.importing.plan_file import read_building
from anticipate_cli.importing.scenario_files import scenario_files
from anticipate_cli.scenario.build import build_scene
from anticipate_cli.scenario.load import load_scenario


def layout_of(*paths, **flags):
    options = Options(**flags)
    return lay_out(read_building(list(paths), options), options)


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


def scene_of(layout, folder):
    """Building it checks the flights, and that everyone has a route."""
    for path, text in scenario_files(layout, folder / "imported.yaml", "").items():
        path.write_text(text, "utf-8")
    return build_scene(load_scenario(folder / "imported.yaml"))
