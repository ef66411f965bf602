"""Random IFC models of one storey, whose floor and passages are known."""

from itertools import pairwise

import numpy as np
import shapely
from shapely import box

from tests.importing.models import Model, prism, upright

PASSAGES = (
    "door",
    "opening",
    "counter",
    "door in a counter",
    "arch",
    "splayed",
    "two voids",
    "gap",
    "ready cut",
)
SOLIDS = (
    "IfcColumn", "IfcMember", "IfcBeam", "IfcBuildingElementProxy", "IfcFlowTerminal", "IfcFlowStorageDevice",
    "IfcFooting", "IfcCovering", "IfcRailing", "IfcTransportElement", "IfcWall", "IfcPlate",
)  # fmt: skip


class Suite:
    """Rooms in a row, with a passage in each partition, and things in each room.

    Attributes:
        floor: Where people can stand, in the world's coordinates, with the ground at the exit.
        passages: For each partition its kind, its middle line, and the width at which people pass it.
    """

    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        schema, origin = (
            random.choice(["IFC2X3", "IFC4", "IFC4X3"]),
            random.choice([0, 1]) * np.array([5e5, 5.6e6]),
        )
        self.model = model = Model(random.uniform(0, 360), origin, str(schema))
        ends, self.depth = np.cumsum([0, *random.uniform(4.5, 6, 4)]), random.uniform(6, 8)
        elevation, finish, outer = (
            random.uniform(-3, 30),
            random.choice([0, 0.1, 0.3]),
            random.uniform(0.2, 0.6),
        )
        self.z, room = elevation + finish, box(0, 0, ends[-1], self.depth)
        model.add("IfcBuildingStorey", z=elevation, name="Ground")
        model.add("IfcSlab", prism(room.buffer(outer, join_style="mitre"), -0.2, 0), z=elevation)
        if finish:
            model.add("IfcSlab", prism(room, 0, finish), z=elevation)
        west = model.enclose(room, self.z, outer)[2]
        model.cut(west, upright(box(2.5, 0, 3.5, 2.1), -outer, 0), self.z, "IfcDoor")
        self.passages = []
        taken = [self._partition(x) for x in ends[1:-1]] + [self._things(x) for x in ends[:-1]]
        self.floor = model.placed((room | box(-outer - 0.4, 2.5, 0, 3.5)) - shapely.union_all(taken))

    def _partition(self, x):
        random, model = self.random, self.model
        kind, thickness = random.choice(PASSAGES), random.uniform(0.08, 0.8)
        width = random.uniform(0.7, 1.6)
        a = random.uniform(1.2, 2)
        b, x0, x1 = a + width, x - thickness / 2, x + thickness / 2
        way, side = box(a, 0, b, 2.1), box(0, 0, self.depth, 2.8)
        counter = way | box(b, random.uniform(0.7, 1.2), b + 1.2, 2.1)
        voids = {
            "counter": [counter],
            "door in a counter": [counter],
            "arch": [box(a, 0, b, 1.85) | shapely.Point((a + b) / 2, 1.85).buffer(width / 2, quad_segs=4)],
            "splayed": [shapely.Polygon([(a, 0), (b, 0), (b, 1), (b + 0.5, 2.1), (a - 0.5, 2.1), (a, 1)])],
            "two voids": [box(a, 0, b, 1.1), box(a - 0.3, 1, b + 0.3, 2.1)],
            "gap": [],
        }.get(kind, [way])
        side -= {"gap": box(a, 0, b, 3), "ready cut": way}.get(kind, shapely.Polygon())
        layers = np.linspace(x0, x1, random.integers(2, 5))
        solids = [[upright(part, *pair) for part in shapely.get_parts(side)] for pair in pairwise(layers)]
        if solids[1:]:
            wall = model.assemble(
                "IfcWall", *(model.add("IfcBuildingElementPart", *s, z=self.z) for s in solids)
            )
        else:
            wall = model.add(random.choice(["IfcWall", "IfcBuildingElementProxy"]), *solids[0], z=self.z)
        beyond = random.choice([0, 0.1])
        for void in voids:
            filling = "IfcDoor" if "door" in kind or kind == "ready cut" else None
            model.cut(wall, upright(void, x0 - beyond, x1 + beyond), self.z, filling)
        # Nobody passes a hatch, a high sill, a low hole or a window.
        low, high, filling = [(0.4, 1.2, "IfcDoor"), (0.7, 2.2, None), (0, 1.3, None), (0, 2.1, "IfcWindow")][
            random.integers(4)
        ]
        hole = box(self.depth - 1, low, self.depth - 0.2, high)
        model.cut(wall, upright(hole, x0 - beyond, x1 + beyond), self.z, filling)
        self.passages.append((kind, model.placed(shapely.LineString([(x, 0), (x, self.depth)])), width))
        return box(x0, 0, x1, self.depth) - box(x0, a, x1, b)

    def _things(self, x):
        """One that is in the way, one overhead and one underfoot, each at least 1 m from the walls."""
        random, model = self.random, self.model
        x, y, (long, wide) = x + 1.5, random.uniform(1.2, 2.5), random.uniform(0.8, 1.5, 2)
        area = [box(x, y, x + long, y + wide), shapely.Point(x + 0.7, y + 0.7).buffer(wide / 2)][
            random.integers(2)
        ]
        low, high = [(0, 2.8), (0, 0.6), (0.9, 1.0), (1.5, 2.5), (0.65, 0.75)][random.integers(5)]
        if random.integers(2):
            model.add(random.choice(SOLIDS), prism(area, low, high), z=self.z)
        else:
            model.repeat(random.choice(SOLIDS), prism(area, low, high), [(0, 0, 0), (0, 2.2, 0)], self.z)
            area |= shapely.transform(area, lambda xy: xy + np.array([0, 2.2]))
        model.add(random.choice(SOLIDS), prism(box(x, 1, x + 1.5, 5), 2, 2.4), z=self.z)
        model.add(random.choice(SOLIDS), prism(box(x, 1, x + 1.5, 5), 0, 0.1), z=self.z)
        return area


def errors_of(suite, level):
    """The share by which an imported floor's area is wrong, and the metres by which each passage is."""
    widths = [line.intersection(level.floor).length - width for _, line, width in suite.passages]
    return level.floor.area / suite.floor.area - 1, widths
