"""Parties on the move: who walks with whom, and at what pace."""

import numpy as np

from anticipate_cli.constants import PARTY_LEAD_RANGE, PARTY_SLACK, PARTY_SLOWEST_PACE, PARTY_SPLIT_DISTANCE
from anticipate_cli.engine.chains.arrays import DIRECTION, X
from anticipate_cli.engine.intent.crowd import Crowd
from anticipate_cli.scene import People


def party_speeds(people: People) -> np.ndarray:
    """Everyone's free speed in m/s. A party goes at that of its slowest member."""
    slowest = np.full(people.party.max(initial=0) + 1, np.inf)
    members = people.party >= 0
    np.minimum.at(slowest, people.party[members], people.v0[members])
    return np.where(members, slowest[people.party], people.v0)


def keep_parties_together(crowd: Crowd, everyone: People) -> np.ndarray:
    """Link the members of the scene's own parties who walk together. Call it once `to_go` is current.

    Returns:
        The share of their speed that each person wants, which is under 1 for those ahead of their party.
    """
    people, progress, shares = crowd.people, crowd.progress, np.ones(len(crowd))
    people["mate"] = np.arange(len(crowd))
    rows = np.flatnonzero((everyone.party[people["id"]] >= 0) & crowd.under_way & ~crowd.goals.on_detour)
    if len(rows) == 0:
        return shares
    rows = rows[np.lexsort((people["id"][rows], progress["leg"][rows], crowd.party[rows]))]
    begins = np.r_[True, (np.diff(crowd.party[rows]) != 0) | (np.diff(progress["leg"][rows]) != 0)]
    first, company = np.flatnonzero(begins), np.cumsum(begins) - 1
    remaining = crowd.remaining(crowd.positions, people["way_left"])[rows]
    if crowd.period:  # members who start on either side of the seam are a lap apart
        goal = people["goal"][rows]
        x = crowd.positions[rows, X] + people["laps"][rows] * crowd.period
        laps = np.round((x - x[first][company]) / crowd.period)
        remaining = remaining + np.where(goal["kind"] == DIRECTION, laps * crowd.period * goal["x"], 0)
    # Members with seats of their own part shortly before them.
    targets = progress["target"][rows]
    shares_target = np.minimum.reduceat(targets, first) == np.maximum.reduceat(targets, first)
    together = (shares_target | (np.minimum.reduceat(remaining, first) > PARTY_SPLIT_DISTANCE))[company]
    patches = people["patch"][rows]  # plans on different patches have different coordinates
    together &= (np.minimum.reduceat(patches, first) == np.maximum.reduceat(patches, first))[company]
    lead = np.maximum.reduceat(remaining, first)[company] - remaining
    pace = np.maximum(1 - np.maximum(lead - PARTY_SLACK, 0) / PARTY_LEAD_RANGE, PARTY_SLOWEST_PACE)
    shares[rows] = np.where(shares_target[company], pace, 1)
    is_last = np.r_[begins[1:], True]
    people["mate"][rows[together]] = np.where(is_last, rows[first][company], np.roll(rows, -1))[together]
    return shares
