"""`anticipate import`"""

import shlex
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option, echo

from anticipate_cli.errors import InputError


def _layers(flag: str, what: str) -> Any:
    return Option(flag, metavar="LAYERS", help=f"DXF: the layers of {what}.")


def _metres(help: str, **bounds: Any) -> Any:
    return Option(metavar="METRES", help=help, **bounds)


def import_(
    context: Context,
    plans: Annotated[
        list[Path],
        Argument(metavar="PLAN...", help="DXF, IFC, image or WKT. Several are storeys, lowest first."),
    ],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="The scenario. Default: PLAN.yaml, here.")
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace the files of an earlier import.")] = False,
    listing: Annotated[bool, Option("--list", help="List the layers or storeys, and write nothing.")] = False,
    storey: Annotated[
        list[str] | None, Option(metavar="NAME", help="Import only this storey. Repeatable.")
    ] = None,
    elevations: Annotated[
        str | None, Option(metavar="Z,Z,...", help="Of each drawing's floor. Default: 0,3,6,...")
    ] = None,
    align: Annotated[
        list[str] | None,
        Option(metavar="X,Y", help="Once for each drawing: points that lie above one another."),
    ] = None,
    flights: Annotated[
        list[str] | None,
        Option(
            "--flight",
            metavar="[STOREY:]X0,Y0,X1,Y1,WIDTH",
            help="Stairs from foot to head; four more numbers for each further flight. Repeatable.",
        ),
    ] = None,
    units: Annotated[str | None, Option(metavar="UNIT", help="mm, cm, dm, m, in, ft or yd.")] = None,
    scale: Annotated[float | None, _metres("The length of one drawing unit or pixel.")] = None,
    distance: Annotated[
        str | None,
        Option(
            metavar="X0,Y0,X1,Y1,METRES", help="Two points in drawing units or pixels, and their distance."
        ),
    ] = None,
    walls: Annotated[list[str] | None, _layers("--walls", "walls. Each such flag takes wildcards")] = None,
    doors: Annotated[list[str] | None, _layers("--doors", "doors")] = None,
    windows: Annotated[list[str] | None, _layers("--windows", "windows")] = None,
    stairs: Annotated[list[str] | None, _layers("--stairs", "stairs")] = None,
    exit_layers: Annotated[list[str] | None, _layers("--exits", "exits")] = None,
    floor: Annotated[list[str] | None, _layers("--floor", "the floor's closed outline")] = None,
    obstacles: Annotated[
        list[str] | None, _layers("--obstacles", "closed outlines to cut out. IFC: classes or names")
    ] = None,
    leave_out: Annotated[
        list[str] | None, Option(metavar="ELEMENTS", help="IFC: the classes or names of elements to ignore.")
    ] = None,
    door_frame: Annotated[
        float | None,
        _metres("IFC: taken off at each jamb of doors that state no clear width.", min=0, max=0.2),
    ] = None,
    gap: Annotated[float, _metres("Close gaps in walls up to this wide.", min=0, max=5)] = 0.3,
    wall_thickness: Annotated[
        float | None, _metres("DXF: of a wall that is one line.", min=0.01, max=2)
    ] = None,
    threshold: Annotated[
        int | None, Option(metavar="GREY", min=1, max=255, help="Image: what is darker is wall.")
    ] = None,
    wall_colour: Annotated[
        str | None,
        Option("--wall-colour", "--wall-color", metavar="COLOUR", help="Image: a name, or #rrggbb."),
    ] = None,
    thinnest: Annotated[float | None, _metres("Image: thinner lines are removed.", min=0, max=2)] = None,
    crop: Annotated[str | None, Option(metavar="X0,Y0,X1,Y1", help="Read only this part; metres.")] = None,
    exits: Annotated[
        list[str] | None,
        Option("--exit", metavar="[STOREY:]X,Y", help="An exit, in place of those found. Repeatable."),
    ] = None,
) -> None:
    """Turn an architect's plan into a scenario that runs, and draw what was understood.

    \b
    Examples:
      anticipate import station.dxf -o station.yaml
      anticipate import scan.png --distance 120,80,920,80,20 -o hall.yaml
      anticipate import office.ifc -o office.yaml
      anticipate import ground.dxf first.dxf --elevations 0,3.4 -o school.yaml
    """
    from anticipate_cli.importing.options import Options, numbers, placed, scale_from
    from anticipate_cli.importing.plan_file import contents
    from anticipate_cli.importing.run import import_plans

    if threshold is not None and wall_colour is not None:
        raise InputError("give only one of --threshold and --wall-colour")
    if any(value != value for value in (door_frame, gap, wall_thickness, thinnest)):
        raise InputError("a length must be a number, not nan")
    layers = {"walls": walls, "doors": doors, "windows": windows, "stairs": stairs}
    layers |= {"exits": exit_layers, "floor": floor, "obstacles": obstacles}
    options = Options(
        scale=scale_from(units, scale, distance),
        layers={role: patterns for role, patterns in layers.items() if patterns},
        leave_out=tuple(leave_out or ()),
        door_frame=door_frame,
        gap=gap,
        wall_thickness=wall_thickness,
        threshold=threshold,
        wall_colour=wall_colour,
        thinnest=thinnest,
        crop=numbers("--crop", crop, "X0,Y0,X1,Y1") if crop else None,
        exits=tuple(placed("--exit", place, "X,Y") for place in exits or ()),
        storeys=tuple(storey or ()),
        flights=tuple(
            placed("--flight", text, "X0,Y0,X1,Y1,WIDTH", range(5, 99, 4)) for text in flights or ()
        ),
        elevations=numbers("--elevations", elevations, ",".join("Z" * len(plans))) if elevations else (),
        align=tuple(numbers("--align", place, "X,Y") for place in align or ()),
    )
    if listing:
        echo("\n".join(line for plan in plans for line in contents(plan, options)))
        return
    output = output or Path(f"{plans[0].stem.removesuffix('.dxf').removesuffix('.ifc')}.yaml")
    echo("\n".join(import_plans(plans, output, options, _command_line(context), force=force)), err=True)
    echo(f"Look at the picture, then: anticipate run {shlex.quote(str(output))}", err=True)


def _command_line(context: Context) -> str:
    """The command that repeats this import."""
    words = ["anticipate", "import", *map(str, context.params["plans"])]
    for option in context.command.params:
        value = context.params[str(option.name)]
        if option.name not in ("plans", "output", "force") and value != option.default:
            values = value if isinstance(value, list | tuple) else [value]
            words += [word for one in values for word in (option.opts[0], str(one))]
    return shlex.join(words)
