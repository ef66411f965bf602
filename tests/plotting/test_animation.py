import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image, ImageSequence

from anticipate_cli.errors import InputError
from anticipate_cli.plotting import style
from anticipate_cli.plotting.animation import save_animation
from tests.plotting.made_up import ring_road, room


def blue_pixels(picture):
    blue = 255 * np.array(to_rgb(style.PALETTE[0]))
    return np.nonzero(np.abs(np.asarray(picture.convert("RGB")) - blue).sum(axis=2) < 6)


def durations(path):
    with Image.open(path) as film:
        return [picture.info["duration"] for picture in ImageSequence.Iterator(film)]


def test_a_gif_plays_in_real_time_and_people_move_without_smearing(tmp_path):
    path = save_animation(room(), tmp_path / "room.gif", start=1, end=2)
    assert durations(path) == [100] * 11
    with Image.open(path) as film:
        columns = [blue_pixels(picture)[1] for picture in ImageSequence.Iterator(film)]
    assert (np.diff([np.median(x) for x in columns]) > 0).all()
    assert len(columns[-1]) == pytest.approx(len(columns[0]), rel=0.1)


def test_a_speed_shortens_the_film(tmp_path):
    assert sum(durations(save_animation(room(), tmp_path / "room.gif", speed=4))) == pytest.approx(
        1100, abs=50
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"speed": 0}, "speed"), ({"start": 3, "end": 1}, "comes after"), ({"speed": 1}, "too many")],
)
def test_an_impossible_film_is_refused(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        save_animation(ring_road(duration=200), tmp_path / "ring.gif", **options)


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="needs ffmpeg")
def test_an_mp4_holds_every_picture(tmp_path):
    path = save_animation(room(), tmp_path / "room.mp4", end=1)
    probe = "ffprobe -v error -show_entries stream=nb_frames,r_frame_rate,pix_fmt -of csv=p=0"
    assert subprocess.check_output([*probe.split(), path], text=True).strip() == "yuv420p,10/1,11"


def test_an_mp4_without_ffmpeg_says_what_to_do(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match=r"needs ffmpeg.*\.gif"):
        save_animation(room(), tmp_path / "room.mp4")


def test_a_failing_ffmpeg_is_quoted_and_the_earlier_film_kept(tmp_path, monkeypatch):
    ffmpeg, film = tmp_path / "ffmpeg", tmp_path / "room.mp4"
    ffmpeg.write_text("#!/bin/sh\necho no such encoder >&2\nexit 1\n")
    ffmpeg.chmod(0o755)
    film.write_text("earlier")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(OSError, match="no such encoder"):
        save_animation(room(), film)
    assert film.read_text() == "earlier"
    assert sorted(tmp_path.iterdir()) == [ffmpeg, film]
