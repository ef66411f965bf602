"""The model of docs/egress-study.md. `python -m tests.importing.tutorial_office` writes it anew."""

import lzma
from pathlib import Path

import shapely
from shapely import box

from tests.importing.models import Model, prism, rising, row, well_of

STOREYS = {
    "Ground": ("Office", "Office", "Canteen", "Toilets"),
    "First": ("Office", "Office", "Office", "Toilets"),
    "Second": ("Office", "Office", "Lecture room", "Toilets"),
}
ROOMS = box(4.2, 0, 11.9, 4.4), box(12.1, 0, 19.8, 4.4), box(4.2, 6.6, 16.4, 11), box(16.6, 6.6, 19.8, 11)


def office():
    """Three storeys of 24 x 11 m, with rooms along a corridor, and a stair and an exit at each end."""
    model = Model()
    for number, (storey, uses) in enumerate(STOREYS.items()):
        z = 3.0 * number
        model.add("IfcBuildingStorey", z=z, name=storey)
        slab = model.add("IfcSlab", prism(box(-0.3, -0.3, 24.3, 11.3), -0.2, 0), z=z)
        south = model.enclose(box(0, 0, 24, 11), z)[0]
        sides = [_wall(model, z, 4.2, y, 19.8, y + 0.2) for y in (4.4, 6.4)]
        _wall(model, z, 11.9, 0, 12.1, 4.4)
        _wall(model, z, 16.4, 6.6, 16.6, 11)
        model.space(box(4.2, 4.6, 19.8, 6.4), f"{number}.0", "Corridor", z)
        for index, (room, use) in enumerate(zip(ROOMS, uses, strict=True)):
            model.space(room, f"{number}.{index + 1}", use, z)
            x, y = room.bounds[0] + 1, (4.4, 6.4)[index // 2]
            _door(model, sides[index // 2], z, box(x, y - 0.1, x + 0.9, y + 0.3), f"D{number}.{index + 1}")
        for name, x, wall in (("West", 0, 4), ("East", 20, 19.8)):
            inner = _wall(model, z, wall, 0, wall + 0.2, 11)
            _door(model, inner, z, box(wall - 0.1, 5, wall + 0.3, 6), f"{name} stair door {number}")
            treads = [*row((x + 0.6, 7.9), (0, 0.27), 7, 1.2), box(x, 9.79, x + 2.6, 11)]
            treads += row((x + 2, 9.79), (0, -0.27), 7, 1.2)
            model.space(box(x, 0, x + 4, 7.8), f"{number}", f"{name} stair", z)
            _wall(model, z, x + 2.6, 7.9, x + 4, 11)
            if number:
                model.cut(slab, prism(well_of(treads).envelope, -1, 1), z)
                model.add("IfcStair", *rising(treads), z=z - 3, name=f"{name} stair")
            else:
                _door(model, south, z, box(x + 1.4, -0.5, x + 2.6, 0.2), f"{name} entrance")
    return model


def _wall(model, z, *corners):
    return model.add("IfcWall", prism(shapely.box(*corners), 0, 2.8), z=z)


def _door(model, wall, z, opening, name):
    model.cut(wall, prism(opening, 0, 2.1), z, "IfcDoor").Name = name


if __name__ == "__main__":
    path = Path(__file__).parents[2] / "docs/office.ifc.xz"
    path.write_bytes(lzma.compress(office().file.to_string().encode()))
