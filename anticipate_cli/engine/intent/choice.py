"""Which of the targets of a leg someone heads for."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from anticipate_cli.constants import TARGET_SWITCH_RATIO
from anticipate_cli.engine.intent.crowd import HELD, SOON, WALKING, Crowd
from anticipate_cli.engine.intent.itineraries import Itineraries, Options
from anticipate_cli.engine.intent.queues import Queues
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas
from anticipate_cli.space.routing.eikonal import UNREACHED
from anticipate_cli.space.routing.pages import look_up


class Choice(NamedTuple):
    row: int
    target: int
    """-1 if there is a route to none."""
    sealed: int
    """If there is a route to none that is open or will open, one of those; else -1."""


def _is_kept(choice: Choice | np.ndarray, present: np.ndarray) -> np.ndarray:
    """Whether a choice, or each column of several, is of the present target."""
    _, target, sealed = choice
    return (present == target) & (target >= 0) & (sealed < 0)


class Chooser:
    """An open target comes before one that will open, and that before one that has closed for good."""

    def __init__(
        self, scene: Scene, atlas: Atlas, crowd: Crowd, itineraries: Itineraries, queues: Queues
    ) -> None:
        self._atlas, self._crowd, self._itineraries, self._queues = atlas, crowd, itineraries, queues
        self._served = {number for number, target in enumerate(scene.targets) if target.servers}
        self._opens = np.array([target.opens for target in scene.targets])
        self._closes = np.array([target.closes for target in scene.targets])
        times = np.r_[self._opens, self._closes]
        self._switches = np.unique(times[(times > 0) & np.isfinite(times)])

    def is_open(self, targets: np.ndarray | int, time: float) -> np.ndarray:
        return (self._opens[targets] <= time + SOON) & (time + SOON < self._closes[targets])

    def any_switch(self, since: float, time: float) -> bool:
        """Whether a target has opened or closed between two times."""
        return bool(((since + SOON < self._switches) & (self._switches <= time + SOON)).any())

    def choose(self, rows: list[int], time: float, only_changes: bool) -> Iterator[Choice]:
        """The choices of these people, and of the parties that they are in.

        Act on each before taking the next, since it can lengthen a queue. Those who are alone and have no
        queue to weigh choose all at once, which is far quicker. `only_changes` leaves out those who choose
        the target that they have.
        """
        crowd, alike = self._crowd, defaultdict[Options, list[int]](list)
        for row, is_alone, options in zip(
            rows, crowd.are_alone(rows).tolist(), self._itineraries.options(rows), strict=True
        ):
            if is_alone and self._served.isdisjoint(options):
                alike[options].append(row)
            else:
                for choice in self._choose_together(row, time):
                    if not (only_changes and _is_kept(choice, crowd.progress["target"][choice.row])):
                        yield choice
        for options, own in alike.items():
            costs, present = self._costs(np.array(own), options), crowd.progress["target"][own]
            best = self._best(costs, crowd.people["v0"][own], options, present, TARGET_SWITCH_RATIO, time)
            choices = np.array([own, *best])
            if only_changes:
                choices = choices[:, ~_is_kept(choices, present)]
            yield from map(Choice._make, choices.T.tolist())

    def _choose_together(self, row: int, time: float) -> Iterator[Choice]:
        """A party chooses as one, and no longer changes its mind once a member has got there."""
        crowd, progress, (options,) = self._crowd, self._crowd.progress, self._itineraries.options([row])
        party = crowd.party_of(row)
        party = party[progress["leg"][party] == progress["leg"][row]]
        going = party[np.isin(progress["stage"][party], (WALKING, HELD)) | (party == row)]
        rows = going[[theirs == options for theirs in self._itineraries.options(going.tolist())]]
        chosen = [target for target in progress["target"][party].tolist() if target in options]
        speed = crowd.people["v0"][rows].min(keepdims=True)
        costs = self._costs(rows, options).mean(axis=0, keepdims=True)
        costs += speed.astype(float) * [self._queues.expected_wait(rows[0], target) for target in options]
        ratio = 0.0 if len(rows) < crowd.party_size(row) else TARGET_SWITCH_RATIO
        (target,), (sealed,) = self._best(costs, speed, options, np.array(chosen[:1] or [-1]), ratio, time)
        return (Choice(mate, target, sealed) for mate in rows.tolist())

    def _best(
        self,
        costs: np.ndarray,
        speeds: np.ndarray,
        options: Options,
        present: np.ndarray,
        ratio: float,
        time: float,
    ) -> tuple[list[int], list[int]]:
        """The target and `sealed` for each row of costs.

        The cost of its present target counts `ratio` times.
        """
        targets = np.array(options)
        has_route, is_over = np.isfinite(costs), self._closes[targets] <= time + SOON
        lost = ~has_route & ~is_over
        sealed = np.where(
            lost.any(axis=1) & ~(has_route & ~is_over).any(axis=1), targets[lost.argmax(axis=1)], -1
        )
        costs = np.maximum(costs, (self._opens[targets] - time) * speeds[:, None])
        costs[(targets == present[:, None]) & has_route] *= 0 if is_over.all() else ratio
        best = np.lexsort((costs, 4 * ~has_route + 2 * is_over + ~self.is_open(targets, time)))[:, 0]
        return np.where(has_route.any(axis=1), targets[best], -1).tolist(), sealed.tolist()

    def route(self, row: int, target: int) -> int:
        """-1 for a direction on the open plane, which needs none."""
        return self._atlas.route_of.get((target, self._atlas.size[self._crowd.people["id"][row]]), -1)

    def way(self, rows: np.ndarray, target: int) -> np.ndarray:
        """For each row, the final cost of a target in metres, and the unit vector toward it."""
        routes, fields = np.array([self.route(row, target) for row in rows]), self._atlas.routes
        if (routes < 0).any():
            return np.zeros((len(rows), 3))
        return look_up(fields.cost, routes, fields.grid, self._crowd.positions[rows])

    def _costs(self, rows: np.ndarray, options: tuple[int, ...]) -> np.ndarray:
        """(rows, options): the final costs, which are infinite without a route."""
        atlas, places = self._atlas, self._crowd.positions[rows].repeat(len(options), axis=0)
        sizes, size_of = np.unique(atlas.size[self._crowd.people["id"][rows]], return_inverse=True)
        table = np.array(
            [[atlas.route_of.get((target, size), -1) for target in options] for size in sizes.tolist()]
        )
        routes, costs = table[size_of].ravel(), np.zeros(len(places))
        costs[routes >= 0] = look_up(
            atlas.routes.cost, routes[routes >= 0], atlas.routes.grid, places[routes >= 0]
        )[:, 0]
        return np.where(costs < UNREACHED, costs, np.inf).reshape(len(rows), -1)
