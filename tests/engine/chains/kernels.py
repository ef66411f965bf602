"""The only test module that knows the kernels' signatures and the private parts of a Simulation."""

from typing import NamedTuple

import numpy as np

from anticipate_cli.engine.chains import barriers, forces, goal, noise, terms
from anticipate_cli.engine.chains.arrays import Chains, Physics
from anticipate_cli.engine.chains.drag import earlier
from anticipate_cli.engine.simd.lanes import WIDTH, absolute, load, store
from anticipate_cli.engine.simulation import Simulation
from anticipate_cli.jit import kernel

LINKS_PER_BLOCK = WIDTH


@kernel
def _assemble(row, chains, world, physics, workspace):
    return forces.assemble(row, chains, world, physics, workspace, 0)[0]


@kernel
def _survey(row, chains, routes, physics, survey, looked_up):
    goal.survey_well(row, chains, routes, physics, 0.0, survey)
    for n in range(physics.links + 1):
        x, y = chains.plans[row, 0, n], chains.plans[row, 1, n]
        looked_up[0, n], looked_up[1, n], looked_up[2, n], _ = goal.way_to_goal(
            chains.people[row], routes, x, y
        )


@kernel
def _door_fault(plans, people, world, physics):
    return barriers.door_fault(0, plans, people[0], world, physics)


def step_with_permit(scene, start, end, wait):
    """Where a lone person's step has to end, who may pass the first door in `wait` seconds."""
    simulation = Simulation(scene, 1)
    crowd, offset = simulation._crowd.ensemble, simulation._atlas.site.offsets[0]
    crowd.plans[0, :2, :2] = (np.array([start, end]) + offset).T
    crowd.people["permit"], crowd.people["permit_wait"] = 0, wait
    push, *way = _door_fault(crowd.plans, crowd.people, simulation._walking.world, Physics.of(scene.model, 0))
    return np.add(end, push * np.array(way))


class Posed:
    """A simulation at t = 0 whose plans, (people, N + 1, 2) in the scene's coordinates, are set by hand."""

    def __init__(self, scene, chains, last_step=(0, 0)):
        self._simulation = simulation = Simulation(scene, 1)
        self._crowd, self._centre = simulation._crowd.ensemble, -simulation._atlas.site.offsets[0]
        self.links = scene.model.links
        for row, chain in enumerate(chains):
            self._set(row, chain)
        self._crowd.people["step_x"], self._crowd.people["step_y"] = last_step
        self._neighbours = simulation._walking.stepper.relaxation._search(
            self._crowd.plans, self._crowd.people, simulation._walking.world
        )

    def _set(self, row, chain):
        atoms = np.minimum(np.arange(self._crowd.plans.shape[2]), self.links)
        self._crowd.plans[row] = (chain - self._centre)[atoms].T

    def cost_and_force(self, chain):
        """Person 0's running cost, and the force on atoms 1..N. The others' plans and the cone stay fixed."""
        self._set(0, chain)
        workspace = forces.Workspace(*(array[0] for array in forces.workspaces(1, self.links)))
        crowd, world, physics = (
            self._crowd,
            self._simulation._walking.world,
            self._simulation._walking.stepper._physics,
        )
        cost = _assemble(0, Chains(crowd.plans, crowd.people, self._neighbours), world, physics, workspace)
        return cost, workspace.batch[[forces.FX, forces.FY], ::WIDTH].reshape(2, -1).T[: self.links].astype(
            float
        )

    def ways_to_well(self, row):
        """(3, N + 1) twice: each atom's distance and direction as surveyed, and as looked up one by one."""
        found = np.zeros((2, 3, self.links + 1 + WIDTH), np.float32)
        chains, simulation = Chains(self._crowd.plans, self._crowd.people, self._neighbours), self._simulation
        _survey(row, chains, simulation._walking.world.routes, simulation._walking.stepper._physics, *found)
        return found[:, :, : self.links + 1]

    def neighbours(self, row, block):
        """Pairs of a row and the shift along x of the lap in which it is near."""
        listed = self._neighbours.lists[row, block, : self._neighbours.counts[row, block]]
        return list(zip(listed["row"].tolist(), listed["shift_x"].tolist(), strict=True))


class Term(NamedTuple):
    value: np.ndarray
    slope: np.ndarray


_TERMS = ("effort", "contact", "wall", "social", "cone_drag", "lane_drag", "well_root", "encounter")


@kernel
def _terms(x, physics, ahead, touch, v0, out):
    for first in range(0, len(x), WIDTH):
        lanes = load(x, (first,))
        effort, secant = terms.effort(lanes * lanes, physics)
        contact, wall = terms.contact(lanes, physics.b_contact), terms.wall(lanes, physics)
        social = terms.social(lanes, 0.0 * lanes + 1.0, physics)
        # One's own move to the left puts the other further to the right.
        aheads, touches = 0.0 * lanes + ahead, 0.0 * lanes + touch
        cone = earlier.cone_drag(aheads, 0.0 - lanes, touches, physics)
        per_range = 1 / earlier.crowding_range(v0, physics)
        lane = earlier.lane_drag(aheads, 0.0 - lanes, touches, per_range, physics.lane_width, physics)
        encounter = terms.encounter(lanes, 0.0 * lanes + 4.0, v0, physics)
        pairs = (
            (effort, secant * lanes),
            (contact[0], 0.0 - contact[1]),
            (wall[0], 0.0 - wall[1]),
            (social[0], 0.0 - social[1]),
            (cone[0], cone[1]),
            (lane[0], lane[1]),
            terms.well_root(lanes, physics),
            (encounter[0], 0.0 - encounter[1]),
        )
        for number in range(len(pairs)):
            store(out, (number, 0, first), pairs[number][0])
            store(out, (number, 1, first), pairs[number][1])


@kernel
def _turns(x, physics, liked_gap, out):
    lanes = load(x, (0,))
    store(out, (0, 0), terms.cohesion(lanes, physics)[0])
    store(out, (1, 0), terms.elbow_room(lanes, absolute(lanes), physics))
    store(out, (2, 0), terms.wall_aversion(lanes, 0.0 * lanes + liked_gap, physics)[0])


def turns(model, x, liked_gap=0.4):
    """The turns for a companion who is x to the right, by cohesion and elbow room, and for a wall's gap x."""
    out = np.empty((3, WIDTH), np.float32)
    _turns(np.resize(x, WIDTH).astype(np.float32), Physics.of(model, 0), liked_gap, out)
    return out[:, : len(x)].astype(float)


def term(name, model, x, ahead=0.5, touch=0.4):
    """A cost term and the derivative that it reports.

    For a drag, x is one's own offset to the left. An encounter has a relative speed of 2 m/s.
    """
    padded = np.pad(x, (0, -len(x) % WIDTH)).astype(np.float32)
    out = np.empty((len(_TERMS), 2, len(padded)), np.float32)
    _terms(padded, Physics.of(model, 0), float(ahead), float(touch), model.speed, out)
    return Term(*out[_TERMS.index(name), :, : len(x)].astype(float))


@kernel
def _draw(out):
    for seed in range(out.shape[0]):
        for person in range(out.shape[1]):
            for sweep in range(out.shape[2]):
                key = noise.stream(seed, person, sweep)
                for first in range(0, out.shape[3], WIDTH):
                    store(out, (seed, person, sweep, first), noise.deviates(key, first))


def deviates(seeds, people, sweeps, blocks):
    out = np.empty((seeds, people, sweeps, blocks * WIDTH), np.float32)
    _draw(out)
    return out.astype(float)
