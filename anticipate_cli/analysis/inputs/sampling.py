"""Tracks at a common rate, so that a recording and a run are measured alike."""

from dataclasses import replace

import numpy as np

from anticipate_cli.analysis.inputs.tracks import TIME_SLACK, Tracks, tracks_of
from anticipate_cli.analysis.statistics import ratio
from anticipate_cli.errors import InputError
from anticipate_cli.results.run import TRAJECTORY_ROW, Run

RATE = 10.0
"""Frames per second."""
SPEED_SPAN = 1.0
"""Seconds over which a velocity is taken: about one stride, which cancels the sway of a recorded head."""
LONGEST_GAP = 5.0
"""Someone who is lost from a recording for longer than this, s, is not interpolated meanwhile."""
STANDING_SPEED = 0.2
"""m/s."""
MOST_POSITIONS = 200_000_000


def resampled(run: Run) -> Run:
    """The run with its positions interpolated linearly to `RATE` frames a second."""
    if run.fps == RATE and not _has_gaps(run):
        return run
    tracks = tracks_of(run)
    time = tracks.frame / run.fps
    longest = 0 if run.part_of else LONGEST_GAP  # Someone who is missing from a level is on another.
    joined = (np.diff(tracks.person) == 0) & (np.diff(time) <= max(longest, 1 / run.fps) + TIME_SLACK)
    following = np.arange(len(time)) + np.r_[joined, False]
    # Each position gives the new frames from its own time up to, but without, that of the next.
    first = np.ceil((time - TIME_SLACK) * RATE).astype(int)
    counts = np.where(np.r_[joined, False], first[following] - first, first / RATE <= time + TIME_SLACK)
    if not 0 < counts.sum() <= MOST_POSITIONS:
        raise InputError(
            f"at {RATE:g} frames a second it has {counts.sum():,} positions, and 1 to {MOST_POSITIONS:,} "
            "can be measured; check its frame rate"
        )
    row = np.repeat(np.arange(len(time)), counts)
    frame = first[row] + np.arange(len(row)) - np.repeat(np.cumsum(counts) - counts, counts)
    share = (frame / RATE - time[row]).clip(min=0) / (time[following] - time).clip(min=TIME_SLACK)[row]
    xy = tracks.xy[row] + share[:, None] * (tracks.xy[following[row]] - tracks.xy[row])
    rows = np.zeros(len(row), TRAJECTORY_ROW)
    rows["id"], rows["frame"], (rows["x"], rows["y"]) = run.agents["id"][tracks.person[row]], frame, xy.T
    return replace(run, trajectory=rows[np.argsort(frame, kind="stable")], fps=RATE)


def _has_gaps(run: Run) -> bool:
    tracks = tracks_of(run)
    return bool(((np.diff(tracks.person) == 0) & (np.diff(tracks.frame) > 1)).any())


def velocities(tracks: Tracks, fps: float, span: float = SPEED_SPAN) -> np.ndarray:
    """(positions, 2) in m/s, over `span` seconds centred on each; NaN near a track's ends and its gaps."""
    half = max(round(span * fps / 2), 1)
    found = np.full(tracks.xy.shape, np.nan)
    before, after = slice(None, -2 * half), slice(2 * half, None)
    whole = (tracks.person[after] == tracks.person[before]) & (
        tracks.frame[after] - tracks.frame[before] == 2 * half
    )
    found[half:-half][whole] = (tracks.xy[after] - tracks.xy[before])[whole] * fps / (2 * half)
    return found


def speeds(tracks: Tracks, fps: float, rows: np.ndarray) -> np.ndarray:
    """At these rows, in m/s, over as much of `SPEED_SPAN` as is unbroken; NaN for a lone position."""
    half, stays = max(round(SPEED_SPAN * fps / 2), 1), tracks.stays()
    following = np.searchsorted(stays, rows, side="right")
    before = np.maximum(rows - half, stays[following - 1])
    after = np.minimum(rows + half, stays[following] - 1)
    distance = np.hypot(*(tracks.xy[after] - tracks.xy[before]).T)
    return ratio(distance * fps, tracks.frame[after] - tracks.frame[before])
