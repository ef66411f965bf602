"""Which of the targets of a leg someone may choose, and who chooses for a party."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from anticipate_cli.engine.intent.crowd import HELD, SOON, WALKING, Crowd
from anticipate_cli.engine.intent.itineraries import Itineraries, Options
from anticipate_cli.engine.intent.refuges import Refuges
from anticipate_cli.engine.intent.wayfinding.estimates import OPTION
from anticipate_cli.engine.intent.wayfinding.wayfinder import Wayfinder
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.rooms.links import NONE
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import look_up


class Choices(NamedTuple):
    rows: np.ndarray
    targets: np.ndarray
    """-1 if there is a route to none."""
    sealed: np.ndarray
    """If there is a route to none that is open or will open, one of those; else -1."""


class _Roles(NamedTuple):
    """For each of those who choose."""

    rows: np.ndarray
    present: np.ndarray
    """The target that they, or their party, have chosen before."""
    is_settled: np.ndarray
    """Whether a member of their party has got there, so that they do not change their mind."""
    decider: np.ndarray
    """Whose choice of target they take, as an index into `rows`."""
    guide: np.ndarray
    """Whose way they keep to, as such an index."""


class Chooser:
    """An open target comes before one that will open, and that before one that has closed for good.

    A full refuge has closed for good to those who have no place in it.
    """

    def __init__(
        self, scene: Scene, atlas: Atlas, crowd: Crowd, itineraries: Itineraries, wayfinder: Wayfinder,
        refuges: Refuges,
    ) -> None:  # fmt: skip
        self._refuges = refuges
        self._atlas, self._crowd, self._itineraries, self._wayfinder = atlas, crowd, itineraries, wayfinder
        self._opens = np.array([target.opens for target in scene.targets])
        self._closes = np.array([0.0 if target.lost else target.closes for target in scene.targets])
        times = np.r_[self._opens, self._closes]
        self._switches = np.unique(times[(times > 0) & np.isfinite(times)])

    def is_open(self, targets: np.ndarray | int, time: float) -> np.ndarray:
        return (self._opens[targets] <= time + SOON) & (time + SOON < self._closes[targets])

    def is_full(self, rows: np.ndarray | int, targets: np.ndarray | int) -> np.ndarray:
        """Whether each target is a refuge without a place for the person in the row that goes with it."""
        refuges = self._refuges
        if not refuges:
            return refuges.is_refuge[targets]
        return refuges.is_full[targets] & (refuges.held[self._crowd.people["id"][rows]] != targets)

    def any_switch(self, since: float, time: float) -> bool:
        """Whether a target has opened or closed between two times."""
        return bool(((since + SOON < self._switches) & (self._switches <= time + SOON)).any())

    def route(self, row: int, target: int) -> int:
        """-1 for a direction on the open plane, which needs none."""
        return self._atlas.route_of.get((target, self._atlas.size[self._crowd.people["id"][row]]), -1)

    def choose(self, rows: list[int], time: float) -> Choices:
        """The choices of these people, and of the parties that they are in. Each also takes a way there.

        Those who are nearest to a target choose first.
        """
        roles, ids = self._roles(np.array(rows, int)), self._crowd.people["id"]
        everyone = np.arange(len(roles.rows))
        targets, routes, distances = self._options(roles.rows)
        np.maximum.at(distances, roles.decider, distances.copy())  # a party needs a route for each member
        distances = distances[roles.decider]
        options, is_present = (
            np.zeros(targets.shape, OPTION),
            (targets == roles.present[:, None]) & (targets >= 0),
        )
        options["route"], options["opens_in"] = routes, self._opens[targets] - time
        is_settled = roles.is_settled | (self._refuges.held[ids[roles.rows]] >= 0)
        options["is_eligible"], sealed = self._eligible(
            roles.rows, targets, distances, is_present, is_settled, time
        )
        present = np.where(is_present.any(axis=1), is_present.argmax(axis=1), NONE)
        companions = np.where(roles.guide == everyone, NONE, ids[roles.rows[roles.guide]])
        is_escort = self._itineraries.is_escort[ids[roles.rows]]
        companions[is_escort] = self._itineraries.charge[ids[roles.rows[is_escort]]]
        chosen = np.lexsort((distances, ~is_present, ~options["is_eligible"]))[:, 0]
        ranks = np.select([roles.guide == everyone, roles.decider == everyone], [0, 1], 2)
        order = np.lexsort((ids[roles.rows], distances.min(axis=1)))
        for rank in np.unique(ranks).tolist():
            own = order[ranks[order] == rank]
            if rank == 2:
                chosen[own] = chosen[roles.decider[own]]
                options["is_eligible"][own] &= np.arange(targets.shape[1]) == chosen[own, None]
            found = self._wayfinder.choose(
                roles.rows[own], options[own], present[own], companions[own], is_escort[own], time
            )
            chosen[own] = np.where(found == NONE, chosen[own], found)
        has_route = options["is_eligible"].any(axis=1)
        return Choices(roles.rows, np.where(has_route, targets[everyone, chosen], -1), sealed)

    def _roles(self, rows: np.ndarray) -> _Roles:
        """A party chooses as one, and follows the member who is furthest on, or whom the others help."""
        crowd, progress, is_alone = self._crowd, self._crowd.progress, self._crowd.are_alone(rows)
        alone = rows[is_alone]
        found = [(row, progress["target"][row], False, n, n) for n, row in enumerate(alone.tolist())]
        if not is_alone.all():
            party, asked = crowd.party, set(rows.tolist())
            companies = defaultdict[tuple[int, int], list[int]](list)
            members = np.flatnonzero(np.isin(party, party[rows[~is_alone]]) & ~crowd.people["gone"])
            ids, way_left = crowd.people["id"][members], crowd.people["way_left"][members]
            for row in members[np.lexsort((ids, way_left, self._itineraries.is_escort[ids]))].tolist():
                companies[party[row], progress["leg"][row]].append(row)
            for company in companies.values():
                going = [row for row in company if row in asked or progress["stage"][row] in (WALKING, HELD)]
                guide, alike = len(found), defaultdict[Options, list[int]](list)
                for row, options in zip(going, self._itineraries.options(going), strict=True):
                    alike[options].append(row)
                for options, own in alike.items() if not asked.isdisjoint(company) else ():
                    present = next(
                        (one for one in progress["target"][company].tolist() if one in options), -1
                    )
                    is_settled, decider = len(own) < crowd.party_size(own[0]), len(found)
                    found += [(row, present, is_settled, decider, guide) for row in own]
        return _Roles(*np.array(found, int).reshape(-1, 5).T)

    def _options(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(rows, options): the targets, filled up with -1, their routes, and the distances to them."""
        atlas, kinds = self._atlas, dict[tuple[Options, int], int]()
        sizes = atlas.size[self._crowd.people["id"][rows]].tolist()
        kind = [
            kinds.setdefault(key, len(kinds))
            for key in zip(self._itineraries.options(rows.tolist()), sizes, strict=True)
        ]
        table = np.full((2, len(kinds), max(1, *(len(options) for options, _ in kinds))), -1)
        for number, (options, size) in enumerate(kinds):
            table[:, number, : len(options)] = (
                options,
                [atlas.route_of.get((one, size), -1) for one in options],
            )
        targets, routes = table[:, kind]
        distances, places = (
            np.where(targets < 0, np.inf, 0),
            self._crowd.positions[rows[np.nonzero(routes >= 0)[0]]],
        )
        found = look_up(atlas.routes.distance, routes[routes >= 0], atlas.routes.grid, places)[:, 0]
        distances[routes >= 0] = np.where(found < UNREACHED, found, np.inf)
        return targets, routes, distances

    def _eligible(
        self,
        rows: np.ndarray,
        targets: np.ndarray,
        distances: np.ndarray,
        is_present: np.ndarray,
        is_settled: np.ndarray,
        time: float,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Which targets are to be weighed, and `Choices.sealed`."""
        has_route, is_over = np.isfinite(distances), (self._closes[targets] <= time + SOON) | (targets < 0)
        is_over |= self.is_full(rows[:, None], targets)
        lost = ~has_route & ~is_over
        is_sealed = lost.any(axis=1) & ~(has_route & ~is_over).any(axis=1)
        sealed = np.where(is_sealed, targets[np.arange(len(targets)), lost.argmax(axis=1)], -1)
        rank = 4 * ~has_route + 2 * is_over + ~self.is_open(targets, time)
        is_eligible = has_route & (rank == rank.min(axis=1, keepdims=True))
        stays = (is_eligible & is_present).any(axis=1) & (is_settled.astype(bool) | is_over.all(axis=1))
        return is_eligible & (is_present | ~stays[:, None]), sealed
