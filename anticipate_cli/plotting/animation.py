"""A run as a film: GIF through Pillow, MP4 through ffmpeg."""

import contextlib
import itertools
import math
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb, to_rgba_array
from PIL import Image
from tqdm import tqdm

from anticipate_cli.arguments import truth
from anticipate_cli.errors import InputError
from anticipate_cli.files import replacing
from anticipate_cli.plotting import style
from anticipate_cli.plotting.maps import add_legend, label_outer, run_bounds, run_title
from anticipate_cli.plotting.people import Cast
from anticipate_cli.plotting.site.drawing import draw_site
from anticipate_cli.plotting.site.site import Scenery
from anticipate_cli.plotting.site.states import States
from anticipate_cli.plotting.snapshot import draw_moment, moments_legend
from anticipate_cli.plotting.storeys.division import storeys_of
from anticipate_cli.plotting.storeys.panels import set_titles, storey_panels
from anticipate_cli.plotting.storeys.storey import Storey
from anticipate_cli.plotting.timeline import time_window
from anticipate_cli.results.run import Run

FILM_SUFFIXES = (".gif", ".mp4")
HIGHEST_RATE = {".gif": 12.5, ".mp4": 30.0}
"""Pictures per second of film."""
LONGEST = {".gif": 30.0, ".mp4": 120.0}
"""Seconds of film. A longer run is sped up unless a speed is given."""
MOST_GIF_PICTURES = 1500
"""Pillow holds them all in memory."""
DPI = {".gif": 110, ".mp4": 160}
MOST_PIXELS = {".gif": 1.5e6, ".mp4": 4e6}
"""In a picture. A film of many storeys gets fewer dots per inch."""


@style.styled
def save_animation(
    run: Run,
    path: Path | str,
    start: float | None = None,
    end: float | None = None,
    speed: float | None = None,
    plans: bool = True,
    level: str | None = None,
) -> Path:
    """Write the run from `start` to `end` (s) as a .gif or .mp4, at `speed` times real time.

    Args:
        run: A result or a recording.
        path: The file to write; an existing one is replaced.
        start: The first time shown, s; by default the run's first.
        end: The last time shown, s; by default the run's last.
        speed: Times real time; by default 1, or what keeps a GIF within 30 s and an MP4 within 120 s.
        plans: Whether to draw the plans.
        level: In a building, the one level to draw; by default a panel for each storey.

    Returns:
        The path written.
    """
    path = Path(path)
    suffix = style.checked_suffix(path, FILM_SUFFIXES)
    if suffix == ".mp4" and not shutil.which("ffmpeg"):
        raise InputError(f"{path}: MP4 needs ffmpeg, which is not on the PATH. Install it, or ask for a .gif")
    start, end = time_window(run, start, end)
    if speed is None:
        speed = max(1, math.ceil((end - start) / LONGEST[suffix]))
    if not 0.01 <= speed <= 10_000:
        raise InputError(f"the speed must be between 0.01 and 10000 times real time, not {speed:g}")
    stride = math.ceil(run.fps * speed / HIGHEST_RATE[suffix])
    last = round(end * run.fps)
    times = np.append(np.arange(round(start * run.fps), last, stride), last) / run.fps
    if suffix == ".gif" and len(times) > MOST_GIF_PICTURES:
        raise InputError(
            f"{path}: {len(times)} pictures are too many for a GIF (at most {MOST_GIF_PICTURES}). "
            "Raise --speed, narrow it with --time, or ask for an .mp4"
        )
    pictures = _pictures(run, storeys_of(run.building, level), times, speed, truth("plans", plans), suffix)
    rate = run.fps * speed / stride
    with replacing(path) as temporary:
        if suffix == ".gif":
            _write_gif(pictures, rate, Cast.of(run).colours, temporary)
        else:
            _write_mp4(pictures, rate, temporary)
    return path


def _pictures(
    run: Run, storeys: list[Storey], times: np.ndarray, speed: float, plans: bool, suffix: str
) -> Iterator[Image.Image]:
    cast, states, bounds = Cast.of(run), States(run), run_bounds(run, storeys=storeys)
    figure, rows = storey_panels(bounds, storeys)
    panels, sites = [ax for (ax,) in rows], [Scenery.of(run, storey) for storey in storeys]
    dpi = min(DPI[suffix], int(math.sqrt(MOST_PIXELS[suffix] / figure.get_size_inches().prod())))
    figure.set_dpi(dpi)
    for ax, site in zip(panels, sites, strict=True):
        draw_site(ax, site, bounds)
    label_outer(panels)
    set_titles(panels, storeys, run_title(run, "" if speed == 1 else f"at {speed:g} times real time"))
    top_row = [ax for ax in panels if ax.get_subplotspec().is_first_row()]  # type: ignore[union-attr]
    clock = top_row[-1].set_title(" ", loc="right")
    add_legend(figure, moments_legend(cast, sites, states, times.tolist()))
    # The floor is drawn once; each picture only adds the people to a copy of it.
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)
    left, bottom, right, top = figure.get_tightbbox().padded(0.1).extents * dpi
    width, height = canvas.get_width_height()
    crop = (max(left, 0), max(height - top, 0), min(right, width), min(height - bottom, height))
    for time in tqdm(times, desc="Drawing", unit=" pictures", leave=False, disable=None):
        canvas.restore_region(background)
        clock.set_text(f"t = {time:.1f} s")
        figure.draw_artist(clock)
        for ax, site in zip(panels, sites, strict=True):
            for artist in draw_moment(ax, cast, site, states, time, plans):
                ax.draw_artist(artist)
                artist.remove()
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).crop(crop).convert("RGB")


def _write_gif(pictures: Iterator[Image.Image], rate: float, colours: np.ndarray, path: Path) -> None:
    palette = _gif_palette(colours)
    first, *others = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    first.save(path, format="GIF", save_all=True, append_images=others, duration=round(1000 / rate), loop=0)


def _gif_palette(people: np.ndarray) -> Image.Image:
    """Tints of every colour in use. One palette for the whole film keeps colours from flickering."""
    plan = to_rgba_array([style.INK, style.WALL, style.TARGET, style.SLOW_ZONE, style.AVOIDED_ZONE])
    bodies = np.unique(people[:, :3], axis=0)
    marks = to_rgba_array([style.OPEN_DOOR, style.SHUT_DOOR, style.QUEUE, style.REFUGE, style.LOST])
    inks = np.vstack([plan[:, :3], marks[:, :3], bodies])
    surfaces = to_rgba_array([style.CAR, *style.SURFACES.values()])[:, :3]
    steps = [(1 - share) * surfaces + share * np.array(to_rgb(style.STATIC)) for share in (0.2, 0.45)]
    solids = np.vstack([0.6 * bodies, surfaces, *steps])
    strengths = np.linspace(0, 1, (256 - len(solids)) // len(inks))
    tints = 1 + strengths[:, None, None] * (inks - 1)
    tints[(tints > 0.96).all(axis=2)] = 1  # Pillow matches coarsely, and would use these for white
    palette = Image.new("P", (1, 1))
    palette.putpalette((255 * np.vstack([tints.reshape(-1, 3), solids])).round().astype("u1").tobytes())
    return palette


def _write_mp4(pictures: Iterator[Image.Image], rate: float, path: Path) -> None:
    first = next(pictures)
    source = f"-f rawvideo -pix_fmt rgb24 -s {first.width}x{first.height} -r {rate:.6f} -i -"
    # Common players need yuv420p, and that needs even sides.
    encoding = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white -pix_fmt yuv420p -movflags +faststart -f mp4"
    command = ["ffmpeg", "-y", "-loglevel", "error", *source.split(), *encoding.split(), f"file:{path}"]
    with tempfile.TemporaryFile() as log:
        # When ffmpeg gives up, its own message says more than the broken pipe.
        with (
            contextlib.suppress(BrokenPipeError),
            subprocess.Popen(command, stdin=subprocess.PIPE, stderr=log) as ffmpeg,
        ):
            assert ffmpeg.stdin is not None
            for picture in itertools.chain([first], pictures):
                ffmpeg.stdin.write(picture.tobytes())
        if ffmpeg.wait():
            log.seek(0)
            raise OSError(f"ffmpeg failed: {log.read().decode(errors='replace').strip()}")
