"""What walls and zones do to a block of links. Loads are per second of plan."""

import math

from anticipate_cli.constants import ZONE_EDGE_WIDTH
from anticipate_cli.engine.chains import terms
from anticipate_cli.engine.chains.arrays import Chains, Physics, X, Y
from anticipate_cli.engine.chains.loads import Block, LinkLoad, Links, along, applied, links_on_sheet
from anticipate_cli.engine.simd.lane_math import interpolate, length
from anticipate_cli.engine.simd.lanes import Lanes, any_of, broadcast, minimum, where
from anticipate_cli.jit import inlined
from anticipate_cli.space.grids.walls import Walls
from anticipate_cli.space.grids.zones import Terrain

_MOST_SAMPLES = 32


@inlined
def meet_walls(
    loads: LinkLoad, block: Block, chains: Chains, walls: Walls, physics: Physics
) -> tuple[LinkLoad, Lanes]:
    """The wall term at the end of each link, or at the sample nearest a wall if it is longer than the radius.

    Also returns the gaps, or a lower bound on them.
    """
    me, mine = chains.people[block.row], block.links
    clearing = chains.neighbours.clearings[block.row, block.number]
    x, y, room = clearing[X], clearing[Y], clearing[2] - me.radius - physics.wall_margin
    gap = room - length(mine.x1 - x, mine.y1 - y)
    if not any_of(minimum(gap, room - length(mine.x0 - x, mine.y0 - y)) < 0.0):
        return loads, gap + physics.wall_margin

    mine = links_on_sheet(block, chains.plans)
    along_x, along_y = mine.x1 - mine.x0, mine.y1 - mine.y0
    stride = length(along_x, along_y)
    samples = 1
    while samples < _MOST_SAMPLES and any_of(stride > samples * me.radius):
        samples += 1
    u = clearance = normal_x = normal_y = broadcast(math.inf)
    for sample in range(1, samples + 1):
        share = sample / samples
        x_here, y_here = mine.x0 + share * along_x, mine.y0 + share * along_y
        value, slope_x, slope_y = interpolate(walls.clearance, walls.grid, x_here, y_here)
        closer = value < clearance
        u, clearance = where(closer, share, u), where(closer, value, clearance)
        normal_x, normal_y = where(closer, slope_x, normal_x), where(closer, slope_y, normal_y)
    gap = where(mine.number < me.links, clearance - me.radius, 1.0)
    cost, push, stiffness = terms.wall(gap, physics)
    return applied(loads, cost, u, along(normal_x, normal_y, push, stiffness)), gap


@inlined
def cross_zones(
    mine: Links, forward_x: Lanes, forward_y: Lanes, terrain: Terrain
) -> tuple[Lanes, Lanes, Lanes]:
    """The slowness at each link, the leftward slope of the log of the index, and the scale of its change."""
    x, y = 0.5 * (mine.x0 + mine.x1), 0.5 * (mine.y0 + mine.y1)
    slowness, _, _ = interpolate(terrain.slowness, terrain.grid, x, y)
    _, slope_x, slope_y = interpolate(terrain.log_index, terrain.grid, x, y)
    return (
        slowness,
        slope_y * forward_x - slope_x * forward_y,
        length(slope_x, slope_y) * (1 / ZONE_EDGE_WIDTH),
    )
