"""Who is stuck: they have somewhere to go, are free to go, and get no nearer."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from anticipate_cli.constants import HEADWAY, LONG_DETOUR, QUEUE_SPACING, STUCK_TIME
from anticipate_cli.engine.chains.arrays import DIRECTION
from anticipate_cli.engine.intent.crowd import WALKING, Crowd


def note_headway(crowd: Crowd, time: float) -> None:
    """Headway is getting nearer to the goal than ever before, or getting far away on another route."""
    people, progress = crowd.people, crowd.progress
    nearer = people["to_go"] < progress["headway_to_go"] - HEADWAY * np.minimum(people["v0"], 1)
    elsewhere = abs(crowd.positions - progress["headway_at"]).max(axis=1) > LONG_DETOUR
    is_content = (progress["stage"] != WALKING) & ~progress["relocating"] & ~crowd.goals.on_detour
    is_content |= (people["goal"]["kind"] == DIRECTION) | progress["door_is_shut"]
    made = ((nearer | elsewhere) & ~crowd.goals.on_detour) | is_content
    progress["headway_to_go"][made] = np.where(is_content, np.inf, people["to_go"])[made]
    progress["headway_time"][made], progress["headway_at"][made] = time, crowd.positions[made]


def stuck_rows(crowd: Crowd, free_to_go: np.ndarray, time: float) -> np.ndarray:
    """Those with no headway for STUCK_TIME, unless they stand in a queue in which somebody has made some."""
    progress = crowd.progress
    rows = np.flatnonzero(free_to_go)
    is_still = time - progress["headway_time"][rows] >= STUCK_TIME - 1e-9
    if not is_still.any():
        return rows[is_still]
    i, j = _close_pairs(crowd, rows)
    way_x, way_y, targets = crowd.people["way_x"][rows], crowd.people["way_y"][rows], progress["target"][rows]
    in_line = (targets[i] == targets[j]) | (way_x[i] * way_x[j] + way_y[i] * way_y[j] > 0.5)
    links = coo_array((np.ones(in_line.sum()), (i[in_line], j[in_line])), shape=(len(rows), len(rows)))
    queue = connected_components(links, directed=False)[1]
    return rows[~np.isin(queue, queue[~is_still])]


def _close_pairs(crowd: Crowd, rows: np.ndarray) -> np.ndarray:
    """(2, pairs): indices into `rows` of those within QUEUE_SPACING, also across a flight's edge."""
    pairs, index = [], np.full(len(crowd), -1)
    index[rows] = np.arange(len(rows))
    for patch in np.unique(crowd.people["patch"][rows]).tolist():
        near, positions = crowd.near(np.zeros(2), patch)
        near, positions = index[near], positions[index[near] >= 0]
        pairs.append(near[near >= 0][KDTree(positions).query_pairs(QUEUE_SPACING, output_type="ndarray")])
    return np.vstack(pairs).T
