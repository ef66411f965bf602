"""The probability cloud of one person's plan, as it fluctuates in artificial time."""

from dataclasses import replace

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.ndimage import gaussian_filter
from shapely.affinity import translate

from anticipate_cli.errors import InputError
from anticipate_cli.plotting import style
from anticipate_cli.plotting.chains import (
    FUTURE_LABEL,
    LINEAR_LAW_LABEL,
    LINEAR_LAW_LOOK,
    draw_chain,
    linear_rmsd,
    tube,
)
from anticipate_cli.plotting.floor import Bounds, outlines
from anticipate_cli.plotting.maps import (
    add_colour_bar,
    add_legend,
    bounds_around,
    map_panels,
    run_title,
)
from anticipate_cli.plotting.people import Cast, draw_discs
from anticipate_cli.plotting.seam import Seam
from anticipate_cli.plotting.site.drawing import draw_site, draw_state, frame_map
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.panels import set_titles
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.plotting.timeline import agents_of, frame_at, model_of, storey_of
from anticipate_cli.results.run import Run

SETTLING = 5
"""The chain is stationary after this many tau_0."""
CELLS = 400


@style.styled
def plot_cloud(run: Run, level: str | None = None) -> Figure:
    """The density of the probed chain's atoms at t = 0, with its RMSD envelope and one sample of it.

    Args:
        run: A result whose plans were probed (`output.probe`).
        level: In a building, the level of the probed person, which is the default.

    Returns:
        A Matplotlib figure, which pyplot does not know of.
    """
    probe, missing = run.fluctuations, f"{run.name} holds no samples of a fluctuating plan"
    advice = "Run it again with output.probe, the length of the probe in tau_0: --set output.probe=50"
    if probe is None and not (run.agents["t_start"] <= 0).any():
        raise InputError(f"{missing}, because nobody walks at t = 0, when plans are probed")
    if probe is None:
        raise InputError(f"{missing}. {advice}")
    model, person = model_of(run), int(probe.ids[0])
    samples = probe.samples[probe.tau >= SETTLING * model.tau_0 * (1 - 1e-9)]
    if len(samples) < 2:
        raise InputError(f"{missing} once it has settled. {advice}")
    storey = storey_of(run, storeys_of(run.building, level), person, 0)
    ahead = model.dt * np.arange(samples.shape[1])
    measured = outlines(tube(probe.mean[0], np.sqrt(probe.msd[0])))
    predicted = outlines(tube(probe.mean[0], linear_rmsd(run, person, ahead)))
    bounds = bounds_around(np.vstack([samples.reshape(-1, 2), *measured, *predicted]), margin=0.15)

    figure, (ax,) = map_panels(bounds, colour_bars=2)
    _draw_surroundings(ax, run, storey, bounds)
    density = atom_density(samples, bounds)
    highest = np.quantile(density[density > 0], 0.999)
    cloud = ax.imshow(
        np.maximum(density, highest / 1000),
        origin="lower",
        extent=(bounds[0], bounds[2], bounds[1], bounds[3]),
        cmap=style.HAZE,
        norm=LogNorm(highest / 1000, highest),
        interpolation="bilinear",
    )
    ax.add_collection(LineCollection(measured, color=style.INK, linewidth=0.8, zorder=3))
    ax.add_collection(LineCollection(predicted, zorder=3, **LINEAR_LAW_LOOK))
    beads = draw_chain(ax, samples[-1], ahead, model.T_ant, size=20)

    frame_map(ax, bounds)
    set_titles([ax], [storey], run_title(run, f"plan of person {person} at t = 0, {len(samples)} samples"))
    add_colour_bar(beads, [ax], FUTURE_LABEL)
    add_colour_bar(cloud, [ax], "probability (1/m²)")
    add_legend(
        figure,
        [
            Line2D([], [], color=style.INK, linewidth=0.8, label="measured RMSD"),
            Line2D([], [], label=LINEAR_LAW_LABEL, **LINEAR_LAW_LOOK),
        ],
    )
    return figure


def _draw_surroundings(ax: Axes, run: Run, storey: Storey, bounds: Bounds) -> None:
    """The floor and the bodies at t = 0. A periodic floor is repeated, so that the cloud stays whole."""
    cast, (ids, xy) = Cast.of(run), frame_at(run, 0, storey)
    who = agents_of(run, ids)
    laps = [-shift for shift in Seam.of(run).shifts(np.linspace(bounds[:2], bounds[2:], CELLS))]
    for lap in laps:
        draw_discs(ax, xy + lap, cast.radius[who], cast.colours[who], alpha=0.2)
    site = replace(Scenery.of(run, storey), targets={})
    if site.periodic:
        site = replace(
            site, floor=shapely.union_all([translate(site.floor, *lap) for lap in laps], grid_size=1e-6)
        )
    draw_site(ax, site, bounds, labels=False)
    draw_state(ax, site, States(run), 0)


def atom_density(samples: np.ndarray, bounds: Bounds) -> np.ndarray:
    """Probability per m2 of finding one of the moving atoms, as an image (ny, nx) that spans `bounds`.

    Each atom is smoothed over a width that follows its own spread (Scott's rule), so that the sharp near
    future and the diffuse far future both come out right.
    """
    sides = np.array([bounds[3] - bounds[1], bounds[2] - bounds[0]])
    shape = np.ceil(CELLS * sides / sides.max()).astype(int)
    cell = sides / shape
    density = np.zeros(shape)
    for atom in samples.swapaxes(0, 1)[1:, :, ::-1]:
        counts, _ = np.histogramdd(atom, bins=shape, range=[bounds[1::2], bounds[::2]])
        width = atom.std(axis=0) * len(atom) ** (-1 / 6)
        density += gaussian_filter(counts, np.maximum(width / cell, 0.7))
    return density / density.sum() / cell.prod()
