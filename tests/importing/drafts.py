"""Generated buildings of a known floor area, drawn in several drafting styles."""

import math
from itertools import pairwise
from typing import NamedTuple

import ezdxf
import numpy as np
import shapely
from ezdxf.math import Matrix44
from PIL import Image, ImageDraw


class Gap(NamedTuple):
    start: np.ndarray
    end: np.ndarray
    thickness: float

    def area(self, more=0.0):
        return shapely.LineString([self.start, self.end]).buffer(self.thickness / 2 + more, cap_style="flat")

    def axes(self):
        width = np.linalg.norm(self.end - self.start)
        along = (self.end - self.start) / width
        return width, along, np.array([-along[1], along[0]])


class Office:
    """Two rows of rooms beside a corridor, with a double door at one end and a single one at the other."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        outer, inner = rng.uniform(0.24, 0.45), rng.uniform(0.1, 0.2)
        xs = np.r_[0, np.cumsum(rng.uniform(3.5, 6, rng.integers(3, 6)))]
        _, south, north, top = ys = np.r_[0, np.cumsum(rng.uniform([4, 2.4, 4], [6, 3, 6]))]
        self.outline = shapely.box(0, 0, xs[-1], top)
        self.axes = [(self.outline.exterior, outer)]
        self.axes += [(shapely.LineString([(0, y), (xs[-1], y)]), inner) for y in (south, north)]
        self.axes += [
            (shapely.LineString([(x, ys[i]), (x, ys[i + 1])]), inner) for x in xs[1:-1] for i in (0, 2)
        ]
        middle = (south + north) / 2

        def gap(start, end, thickness):
            return Gap(np.array(start, float), np.array(end, float), thickness)

        self.double_door = gap((0, middle - 0.8), (0, middle + 0.8), outer)
        self.doors, self.windows, self.rooms = (
            [gap((xs[-1], middle - 0.5), (xs[-1], middle + 0.5), outer)],
            [],
            [],
        )
        for left, right in pairwise(xs):
            for front, back in ((south, 0), (north, top)):
                x = left + rng.choice([0.3, 1.4])
                ends = [(x, front), (x + rng.uniform(0.8, 1), front)]
                self.doors.append(gap(*ends[:: rng.choice([-1, 1])], inner))
                self.windows.append(gap((left + 1, back), (right - 1, back), outer))
                self.rooms.append(((left + right) / 2, (front + back) / 2))
        self.uncut = shapely.union_all(
            [a.buffer(t / 2, cap_style="flat", join_style="mitre") for a, t in self.axes]
        )
        self.areas = [
            part.area
            for room in self.rooms
            for part in shapely.get_parts(self.outline - self.uncut)
            if part.contains(shapely.Point(room))
        ]
        self.gaps = [self.double_door, *self.doors, *self.windows]
        self.holes = shapely.union_all([gap.area(0.001) for gap in self.gaps])
        self.walls = self.uncut - self.holes
        doorways = sum(door.area().area for door in (self.double_door, *self.doors))
        self.area = (self.outline - self.uncut).area + doorways

    def swings(self, on_face=True):
        """The hinge, the shut leaf and the open leaf of each."""
        width, along, across = self.double_door.axes()
        leaves = [(self.double_door.start, along * width / 2, across, self.double_door)]
        leaves += [(self.double_door.end, -along * width / 2, across, self.double_door)]
        leaves += [(door.start, door.end - door.start, door.axes()[2], door) for door in self.doors]
        for hinge, shut, across, door in leaves:
            yield hinge + on_face * across * door.thickness / 2, shut, across * np.linalg.norm(shut)


def pieces(shape):
    for line in shapely.get_parts(shape):
        yield from pairwise(line.coords)


STYLES = (
    "double",
    "open-ends",
    "sloppy",
    "single",
    "hatched",
    "uncut",
    "one-layer",
    "blocks",
    "wide",
    "mixed",
)


def draw_dxf(office, path, style, turn=0.0, origin=(0, 0), unit=0.001, states=ezdxf.units.MM):
    """Returns the matrix from the office's coordinates to the drawing's, in metres."""
    drawing, rng = ezdxf.new(units=states), np.random.default_rng(0)
    space = drawing.modelspace()
    wall, door, window = ({"layer": name} for name in ("A-WALL", "A-DOOR", "A-GLAZ"))
    if style in ("one-layer", "blocks"):
        wall = door = window = {"layer": "0"}
    if style == "mixed":
        door = window = {"layer": "Öffnungen"}
    if style == "hatched":
        for part in shapely.get_parts(office.walls):
            hatch = space.add_hatch(dxfattribs=wall)
            for ring in shapely.get_rings(part):
                hatch.paths.add_polyline_path(ring.coords)
    elif style in ("single", "wide"):
        for axis, thickness in office.axes:
            for line in shapely.get_parts(shapely.line_merge(axis - office.holes)):
                space.add_lwpolyline(
                    line.coords, dxfattribs=wall | {"const_width": thickness * (style == "wide")}
                )
    else:
        faces = {"uncut": office.uncut.boundary, "open-ends": office.uncut.boundary - office.holes}
        for ends in map(np.array, pieces(faces.get(style, office.walls.boundary))):
            if style == "sloppy":
                along = (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
                ends += rng.uniform(-0.03, 0.03, (2, 1)) * along + rng.uniform(-0.003, 0.003, (2, 2))
            space.add_line(*ends, dxfattribs=wall)
    leaf = drawing.blocks.new("Door 1m")
    leaf.add_lwpolyline([(0, 0, 0), (0, 1, -math.tan(math.pi / 8)), (1, 0, 0)], format="xyb")
    for hinge, shut, wide_open in office.swings(on_face=style != "single"):
        width, angle = np.linalg.norm(shut), math.degrees(math.atan2(*shut[::-1]))
        side = np.sign(shut[0] * wide_open[1] - shut[1] * wide_open[0])
        if style == "blocks":
            space.add_blockref(leaf.name, hinge, {"xscale": width, "yscale": width * side, "rotation": angle})
        else:
            space.add_line(hinge, hinge + wide_open, dxfattribs=door)
            space.add_arc(hinge, width, *sorted([angle, angle + 90 * side]), dxfattribs=door)
    for gap in office.windows:
        for offset in [0] if style == "single" else [-0.5, 0, 0.5]:
            shift = gap.axes()[2] * gap.thickness * offset
            space.add_line(gap.start + shift, gap.end + shift, dxfattribs=window)
    tag = drawing.blocks.new("Stamp")
    for number, room in enumerate(office.rooms):
        space.add_circle(room, 0.6, dxfattribs={"layer": "A-FURN"})
        label_room(space, tag, room, number, office.areas[number])
    space.add_line((0, -2), (9, -2), dxfattribs={"layer": "A-ANNO-DIMS"})
    placed = Matrix44.z_rotate(math.radians(turn)) @ Matrix44.translate(*origin, 0)
    for entity in space:
        entity.transform(placed @ Matrix44.scale(1 / unit))
    drawing.saveas(path)
    return placed


def label_room(space, tag, place, number, area):
    """Write "Office 1.00" and so on in one of three ways, among an area, a dimension and a note."""
    x, y = place
    name, code, size = "Office", f"1.{number:02}", f"{area:.1f} m²"
    small = {"layer": "A-TEXT", "height": 0.2}
    if number % 3 == 0:
        for line, text in enumerate((name, code, size)):
            space.add_text(text, dxfattribs=small | {"insert": (x, y - 0.3 * line)})
    elif number % 3 == 1:
        text = f"{{\\fArial|b1;{name}}}\\P{code}\\PA = {size}\\PFloor: oak boards"
        space.add_mtext(text, {"layer": "A-TEXT", "char_height": 0.2, "insert": place, "attachment_point": 5})
    else:
        stamp = space.add_blockref(tag.name, place)
        for line, (key, text) in enumerate((("NUMBER", code), ("ROOM_NAME", name), ("AREA", size))):
            stamp.add_attrib(key, text, (x, y - 0.3 * line), small)
    space.add_text("3.50 x 4.20", dxfattribs=small | {"height": 0.3, "insert": (x - 1, y + 1)})
    space.add_text(
        "Make good all walls before they are painted",
        dxfattribs=small | {"height": 0.3, "insert": (x - 1, y - 1.4)},
    )


def draw_image(office, path, style, pixel=0.02, turn=0.0, colour="black"):
    """With swings, windows, furniture and labels in fine lines. `style` is filled, hollow or scanned."""
    image = Image.new("RGB", tuple(int((size + 6) / pixel) for size in office.outline.bounds[2:]), "white")
    pen = ImageDraw.Draw(image)

    def at(points):
        return [((x + 3) / pixel, image.height - (y + 3) / pixel) for x, y in points]

    if style == "hollow":
        for ring in shapely.get_rings(shapely.get_parts(office.walls)):
            pen.line(at(ring.coords), colour)
    else:
        rows, columns = np.indices(image.size[::-1]) + 0.5
        inside = shapely.contains_xy(office.walls, columns * pixel - 3, (image.height - rows) * pixel - 3)
        image.paste(colour, mask=Image.fromarray(inside))
    for hinge, shut, wide_open in office.swings():
        angles = np.linspace(0, math.pi / 2, 20)[:, None]
        pen.line(at([*(hinge + shut * np.cos(angles) + wide_open * np.sin(angles)), hinge]), "black")
    for gap in office.windows:
        pen.line(at([*gap.area().exterior.coords, gap.start, gap.end]), "black")
    for x, y in office.rooms:
        pen.text(at([(x - 1, y + 1)])[0], "Office 12", "black", font_size=0.4 / pixel)
        pen.line(at(shapely.box(x - 0.8, y - 0.6, x + 0.8, y).exterior.coords), "black")
    image = image.rotate(turn, Image.Resampling.BILINEAR, expand=True, fillcolor="white")
    if style == "scanned":
        noise = np.random.default_rng(0).normal(0, 12, image.size[::-1])
        image = Image.fromarray(
            (40 + 0.7 * np.asarray(image.convert("L")) + noise).clip(0, 255).astype(np.uint8)
        )
    image.save(path)
