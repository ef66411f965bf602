"""Who has left by the end of a recording, which does not say so itself."""

import numpy as np

from anticipate_cli.results.run import Run

_HEADING_SECONDS = 1.0
_SAME_WAY = 0.7
"""The least cosine between the headings of two people who leave the same way."""
_NEIGHBOURS = 9
_WELL_SHORT = 1.0
"""Metres."""


def departure_times(run: Run) -> np.ndarray:
    """When each of `run.agents` was last seen, in seconds; NaN for those who had not left by the end.

    A track that ends before the recording does has left. Someone in the last frame has left if they are
    within a frame's walk of where the nearest tracks with their heading ended. A single person there is taken
    to end the recording by leaving, unless they are well short of where all those tracks ended.
    """
    rows = run.trajectory[np.lexsort((run.trajectory["frame"], run.trajectory["id"]))]
    first = np.unique(rows["id"], return_index=True)[1]
    last = np.r_[first[1:], len(rows)] - 1
    before = np.maximum(first, last - max(1, round(_HEADING_SECONDS * run.fps)))
    xy, frame = np.column_stack([rows["x"], rows["y"]]), rows["frame"][last]
    ends, walked = xy[last], xy[last] - xy[before]
    distance = np.hypot(*walked.T)
    heading = walked / np.maximum(distance, 1e-9)[:, None]
    stride = distance / np.maximum(frame - rows["frame"][before], 1)
    times, in_last_frame = frame / run.fps, frame == frame.max()
    for person in np.flatnonzero(in_last_frame):
        others = np.flatnonzero(~in_last_frame & (heading @ heading[person] > _SAME_WAY))
        others = others[np.argsort(np.hypot(*(ends[others] - ends[person]).T))[:_NEIGHBOURS]]
        to_go = ((ends[others] - ends[person]) * heading[others]).sum(axis=1)
        if in_last_frame.sum() == 1:
            has_left = not len(others) or to_go.min() < _WELL_SHORT + stride[person]
        else:
            has_left = len(others) > 0 and np.median(to_go) < 0.99 * stride[person]
        if not has_left:
            times[person] = np.nan
    return times
