"""The people who are present: their chains, their goals, and how far they have got."""

import numpy as np

from anticipate_cli import periodic
from anticipate_cli.engine.chains.arrays import DIRECTION, PERSON, POINT, X, Y
from anticipate_cli.engine.chains.ensemble import Ensemble
from anticipate_cli.engine.intent.goals import STACK, Goals
from anticipate_cli.engine.part import State, Stateful
from anticipate_cli.scene import Scene
from anticipate_cli.space.atlas import Atlas

DELAYED, DRIVEN, WALKING, QUEUED, CALLING, RIDING, HELD, WAITING, DONE, LEAVING = range(10)
"""The stages of a leg of a journey. On the way, someone may be QUEUED for a server, or CALLING or RIDING a
lift. HELD is before a target that is shut, and WAITING is at one that is open. DRIVEN interrupts any."""

SOON = 1e-9
"""Seconds. It keeps a time that falls on a step from being missed by rounding."""

PROGRESS = np.dtype(
    [
        # journeys.py
        ("target", "i4"),  # an index into the scene's targets, or -1
        ("leg", "i4"),
        ("stage", "i4"),
        ("purpose", "i4"),  # what they will do at the target: see gathering.py
        ("until", "f8"),  # the end of a delay or a wait
        # relocation.py
        ("relocating", "?"),  # they walk to a spot that is no target
        ("returning", "?"),  # that spot is where they stood before they gave way
        # queues.py
        ("visit", "i4"),  # their row among the visits to servers, or -1
        ("place", "i4"),  # their place in a queue, from 0
        # lift_passengers.py
        ("ride", "i4"),  # their row among the rides, while they call or ride a lift
        # doors.py
        ("at_door", "?"),  # their plan ends at a door that is going to let them through
        ("door_is_shut", "?"),  # that door lets nobody through now
        ("standoff", "f4"),  # the share of their speed that they give up for the other side of a door
        # stalls.py
        ("best_to_go", "f8"),  # the least distance that the end of their plan has had to go
        ("best_time", "f8"),  # when it got that far
        # headway.py
        ("headway_to_go", "f8"),  # the least distance that their body has had to go
        ("headway_time", "f8"),  # when it got that far
        ("headway_at", "f4", 2),  # where it was then
        # ../leaving.py
        ("dropped_at", "f8"),  # when the row of someone who has left is dropped
    ]
)
"""How far each person has got. Any part may read a field, but only the module named above it changes it."""

_SORT_BY_PLACE_FROM = 128
_SORTING_TILE = 4.0


class Crowd(Stateful):
    """`ensemble`, `goals.stacks` and `progress` have the same rows. Only an id names a person for long."""

    growing = ("ensemble.people", "ensemble.plans", "ensemble.penetration", "goals.stacks", "progress")
    by_id = ("parties",)
    saved = (*growing, *by_id)

    def __init__(self, scene: Scene, atlas: Atlas, speeds: np.ndarray) -> None:
        """`speeds` are the free speeds, by id."""
        self._everyone = everyone = scene.people
        self._speeds, self._dt, self._site, self.period = (
            speeds,
            scene.model.dt,
            atlas.site,
            atlas.site.period,
        )
        self._start_level = atlas.start_level
        self._ease = np.random.default_rng([scene.seed, *b"ease"]).random(len(everyone), np.float32)
        self.parties = everyone.party.copy()
        """By id, as `People.party`. Helpers and the person whom they take out are a party for that time."""
        self._bits = _group_bits(scene)
        self.ensemble = Ensemble(scene.model.links, scene.building is not None)
        self.goals = Goals(self.ensemble, atlas.site.offsets)
        self.progress = np.zeros(0, PROGRESS)

    def __len__(self) -> int:
        return len(self.ensemble)

    @property
    def people(self) -> np.ndarray:
        return self.ensemble.people

    @property
    def positions(self) -> np.ndarray:
        return self.ensemble.positions

    @property
    def under_way(self) -> np.ndarray:
        """Who is walking to a target of their journey."""
        return (self.progress["stage"] == WALKING) & (self.progress["target"] >= 0)

    @property
    def party(self) -> np.ndarray:
        return self.parties[self.people["id"]]

    @property
    def on_escalator(self) -> np.ndarray:
        patches = self._site.layout.patches
        return ((patches["belt_x"] != 0) | (patches["belt_y"] != 0))[self.people["patch"]]

    def near(self, place: np.ndarray, patch: int, reach: float = np.inf) -> tuple[np.ndarray, np.ndarray]:
        """The rows of those within `reach` metres of a place along each axis, and their positions.

        Those are in the lap or the patch of the place. Only those count who are on the patch or its apron.
        """
        if sheet := self._site.sheet:
            box = np.array([place - reach, place + reach], float) if reach < np.inf else None
            return sheet.shown_by(patch, self.positions, self.people["patch"].copy(), box)
        positions = periodic.nearest_images(self.positions.astype(float), place, self.period)
        rows = np.flatnonzero((abs(positions - place) < reach).all(axis=1))
        return rows, positions[rows]

    def seen_from(self, place: np.ndarray, patch: int, reach: float = np.inf) -> np.ndarray:
        """Everyone's position, in the lap or the patch of a place if they are `near` it."""
        positions, (rows, shown) = self.positions.astype(float), self.near(place, patch, reach)
        positions[rows] = shown
        return positions

    def are_alone(self, rows: list[int] | np.ndarray) -> np.ndarray:
        return self.parties[self.people["id"][rows]] < 0

    def party_of(self, row: int) -> np.ndarray:
        """The rows of the members of someone's party who are present, their own included."""
        party = self.parties[self.people["id"][row]]
        return np.array([row]) if party < 0 else np.flatnonzero((self.party == party) & ~self.people["gone"])

    def party_size(self, row: int) -> int:
        party = self.parties[self.people["id"][row]]
        return 1 if party < 0 else int((self.parties == party).sum())

    def remaining(self, places: np.ndarray, to_go: np.ndarray) -> np.ndarray:
        """`to_go` at (people, 2) places, or for a direction a number that falls by 1 a metre gained."""
        goal = self.people["goal"]
        along = (places[:, X] + self.people["laps"] * self.period) * goal["x"] + places[:, Y] * goal["y"]
        return np.where(goal["kind"] == DIRECTION, -along, to_go)

    def row_of(self, person: int) -> int | None:
        rows = np.flatnonzero(self.people["id"] == person)
        return int(rows[0]) if len(rows) else None

    def rows_of(self, ids: np.ndarray) -> np.ndarray:
        rows = self.rows_by_id()
        return rows[np.searchsorted(self.people["id"][rows], ids)]

    def rows_by_id(self) -> np.ndarray:
        return np.argsort(self.people["id"])

    def arrange(self) -> None:
        """Order the rows by id or, in a large crowd, by place: neighbours then share the CPU's cache."""
        if len(self) < _SORT_BY_PLACE_FROM:
            self.keep(self.rows_by_id())
        else:
            tiles = np.floor(self.positions / _SORTING_TILE)
            self.keep(np.lexsort((tiles[:, X], tiles[:, Y])))

    def add(self, ids: np.ndarray, xy: np.ndarray) -> None:
        """Newcomers stand pinned until they are given a goal."""
        people, progress = np.zeros(len(ids), PERSON), np.zeros(len(ids), PROGRESS)
        people["id"], people["radius"], people["v0"] = ids, self._everyone.radius[ids], self._speeds[ids]
        people["patch"] = people["goal"]["patch"] = self._start_level[ids]
        people["stair_speeds"], people["ease"] = (
            np.nan_to_num(self._everyone.stair_speeds[ids]),
            self._ease[ids],
        )
        people["traits"] = self._everyone.traits[ids]
        people["group_bit"], people["ignored_bits"] = self._bits[:, ids]
        people["urgency"], people["pinned"] = 1, True
        people["goal"]["route"] = progress["target"] = progress["visit"] = -1
        people["step_x"], people["step_y"] = self._everyone.velocity[ids].T * self._dt
        self.ensemble.append(people, xy, self.period)
        # While they are delayed, their goal is the spot that they return to after giving way.
        goals, stacks = self.people["goal"][-len(ids) :], np.zeros(len(ids), STACK)
        goals["kind"], (goals["x"], goals["y"]) = POINT, self.positions[-len(ids) :].T
        stacks["entries"]["goal"][:, 0] = goals
        self.progress = np.concatenate([self.progress, progress])
        self.goals.stacks = np.concatenate([self.goals.stacks, stacks])
        self.arrange()

    def with_newcomers(self, earlier: State) -> State:
        """Newcomers may look further ahead than anyone before, or ignore another group."""
        people, plans = earlier["people"].copy(), earlier["plans"]
        people["group_bit"], people["ignored_bits"] = self._bits[:, people["id"]]
        atoms = np.minimum(np.arange(self.ensemble.plans.shape[2]), plans.shape[2] - 1)
        return super().with_newcomers(earlier) | {
            "people": people,
            "plans": np.ascontiguousarray(plans[:, :, atoms]),
        }

    def reset_speed(self, row: int) -> None:
        """Give someone their own free speed again."""
        self.people["v0"][row] = self._speeds[self.people["id"][row]]

    def keep(self, rows: np.ndarray) -> None:
        """Keep only these rows, in this order."""
        self.ensemble.keep(rows)
        self.progress, self.goals.stacks = self.progress.take(rows), self.goals.stacks.take(rows)


def _group_bits(scene: Scene) -> np.ndarray:
    """(2, people): by id, the `group_bit` and the `ignored_bits` of PERSON."""
    lists = {names for names in scene.people.ignores.tolist() if names}
    bit_of = {name: 1 << number for number, name in enumerate(sorted(set().union(*lists)))}
    masks = {names: sum(bit_of[name] for name in names) for names in lists}
    own = np.array([bit_of.get(group.name.casefold(), 0) for group in scene.groups])[scene.people.group]
    return np.array([own, [masks.get(names, 0) for names in scene.people.ignores.tolist()]], np.uint32)
