"""Who is stuck: they have somewhere to go, are free to go, and get no nearer."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from anticipate_cli.constants import HEADWAY, LONG_DETOUR, QUEUE_SPACING, STUCK_TIME
from anticipate_cli.engine.chains.arrays import DIRECTION, X, Y
from anticipate_cli.engine.intent.crowd import WALKING, Crowd
from anticipate_cli.jit import kernel


def note_headway(crowd: Crowd, time: float) -> None:
    """Headway is getting nearer to the goal than ever before, or getting far away on another route."""
    _note_headway(crowd.ensemble.plans, crowd.people, crowd.progress, crowd.goals.on_detour, float(time))


def forget_headway(crowd: Crowd, row: int) -> None:
    """Someone has a new target, so the distance that they had to go no longer counts."""
    crowd.progress["headway_to_go"][row] = np.inf


@kernel
def _note_headway(
    plans: np.ndarray, people: np.ndarray, progress: np.ndarray, on_detour: np.ndarray, time: float
) -> None:
    for row in range(len(people)):
        me, mine, x, y = people[row], progress[row], plans[row, X, 0], plans[row, Y, 0]
        nearer = me.way_left < mine.headway_to_go - np.float32(HEADWAY) * min(me.v0, np.float32(1))
        elsewhere = max(abs(x - mine.headway_at[X]), abs(y - mine.headway_at[Y])) > LONG_DETOUR
        is_content = mine.stage != WALKING and not (mine.relocating or on_detour[row])
        if is_content or me.goal.kind == DIRECTION or mine.door_is_shut:
            mine.headway_to_go = np.inf
        elif (nearer or elsewhere) and not on_detour[row]:
            mine.headway_to_go = me.way_left
        else:
            continue
        mine.headway_time, mine.headway_at[X], mine.headway_at[Y] = time, x, y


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
