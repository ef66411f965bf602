"""Preferences that turn a plan without slowing it: for one side, for room to walls, and for company.

Each gives a turn to the right in 1/m, and the scale of its change per metre moved.
"""

from anticipate_cli.constants import CROWDED_WALL_FADE, LEAST_WALL_GAP
from anticipate_cli.engine.chains import terms
from anticipate_cli.engine.chains.arrays import Chains, Physics, World, X, Y
from anticipate_cli.engine.chains.drag.common import Drag
from anticipate_cli.engine.chains.loads import Block, links_of, links_on_sheet
from anticipate_cli.engine.simd.lane_math import exp, interpolate, length
from anticipate_cli.engine.simd.lanes import WIDTH, Lanes, any_of, broadcast, maximum, where
from anticipate_cli.jit import inlined
from anticipate_cli.space.grids.grid import lap_of
from anticipate_cli.space.grids.walls import Walls


@inlined
def preferred_turn(
    block: Block, forward: tuple[Lanes, Lanes], drag: Drag, chains: Chains, world: World, physics: Physics
) -> tuple[Lanes, Lanes]:
    """The sum of the preferences at each link. `forward` is the unit vector along the plan."""
    me, unhindered = chains.people[block.row], 1.0 / (1.0 + drag.g)
    # The more of their delay is due to oncoming people, the harder people bear to one side.
    turn, stiffness = physics.side_strength * drag.oncoming * unhindered, broadcast(0.0)
    if physics.wall_aversion > 0 and me.walking:
        own_turn, own_stiffness = _from_walls(block, forward, chains, world.walls, physics)
        share = exp(CROWDED_WALL_FADE * (unhindered - 1.0))
        turn, stiffness = turn + share * own_turn, stiffness + share * own_stiffness
    if me.mate != block.row:
        own_turn, own_stiffness = _toward_party(block, forward, chains, world.walls.grid.period, physics)
        turn, stiffness = turn + own_turn, stiffness + own_stiffness
    return turn, stiffness


@inlined
def _from_walls(
    block: Block, forward: tuple[Lanes, Lanes], chains: Chains, walls: Walls, physics: Physics
) -> tuple[Lanes, Lanes]:
    me, mine = chains.people[block.row], block.links
    x, y = 0.5 * (mine.x0 + mine.x1), 0.5 * (mine.y0 + mine.y1)
    clearing = chains.neighbours.clearings[block.row, block.number]
    if not any_of(
        length(x - clearing[X], y - clearing[Y]) > clearing[2] - me.radius - max(me.left_gap, me.right_gap)
    ):
        return broadcast(0.0), broadcast(0.0)
    mine = links_on_sheet(block, chains.plans)
    x, y = 0.5 * (mine.x0 + mine.x1), 0.5 * (mine.y0 + mine.y1)
    clearance, normal_x, normal_y = interpolate(walls.clearance, walls.grid, x, y)
    rightward = normal_x * forward[1] - normal_y * forward[0]
    liked_gap = maximum(where(rightward > 0.0, me.left_gap, me.right_gap), LEAST_WALL_GAP)
    turn, stiffness = terms.wall_aversion(clearance - me.radius, liked_gap, physics)
    return turn * rightward, stiffness


@inlined
def _toward_party(
    block: Block, forward: tuple[Lanes, Lanes], chains: Chains, period: float, physics: Physics
) -> tuple[Lanes, Lanes]:
    """Toward the line on which the other members walk, on average. Their pace keeps them level."""
    (row, number, mine), (plans, people, _) = block, chains
    x = y = members = spacing = broadcast(0.0)
    mate = people[row].mate
    while mate != row:
        theirs = links_of(plans, mate, number * WIDTH)
        shift = period * lap_of(plans[row, X, 0] - plans[mate, X, 0], period)
        there = where(mine.number < people[mate].links, 1.0, 0.0)
        x, y = x + there * (theirs.x1 + shift - mine.x1), y + there * (theirs.y1 - mine.y1)
        members += there
        apart_x, apart_y = theirs.x1 + shift - mine.x1, theirs.y1 - mine.y1
        spacing += there * terms.elbow_room(
            apart_x * forward[1] - apart_y * forward[0], length(apart_x, apart_y), physics
        )
        mate = people[mate].mate
    turn, stiffness = terms.cohesion((x * forward[1] - y * forward[0]) / maximum(members, 1.0), physics)
    # The pull is discounted along the plan, which keeps it independent of T_ant.
    weight = exp(mine.number * -physics.dt)
    return weight * (turn + spacing), weight * (stiffness + 4 * physics.cohesion)
