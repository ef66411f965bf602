"""IFC models of a house of 10 x 6 m with storeys 3 m apart, in millimetres or feet, and stairs for it."""

import ifcopenshell.api
import numpy as np
import shapely
from shapely import box


def prism(area, bottom, top):
    """Its faces. `bottom` and `top` are heights, or functions of x."""
    ring = shapely.orient_polygons(area).exterior.coords[:-1]
    low, high = ([(x, y, z(x) if callable(z) else z) for x, y in ring] for z in (bottom, top))
    return [low[::-1], high, *([low[k - 1], low[k], high[k], high[k - 1]] for k in range(len(ring)))]


def upright(profile, x0, x1):
    """The faces of a solid between two planes of x. Its profile is a polygon in y and z."""
    return [[(z, x, y) for x, y, z in face] for face in prism(profile, x0, x1)]


class Model:
    def __init__(self, turn=0.0, origin=(0, 0), schema="IFC4", feet=False):
        self.file = ifcopenshell.api.run("project.create_file", version=schema)
        if schema == "IFC2X3":  # every element needs an owner
            person, firm = self._api("owner.add_person"), self._api("owner.add_organisation")
            self._api("owner.add_person_and_organisation", person=person, organisation=firm)
            self._api("owner.add_application")
        self._api("root.create_entity", ifc_class="IfcProject")
        imperial = {key: {"is_metric": False, "raw": "FEET"} for key in ("length", "area", "volume")}
        self._api("unit.assign_unit", **(imperial if feet else {}))
        self.per_metre, self._per_square_metre = (1 / 0.3048, 1 / 0.3048**2) if feet else (1e3, 1.0)
        self._body = self._api("context.add_context", context_type="Model")
        cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
        self._place = np.array(
            [[cos, -sin, 0, origin[0]], [sin, cos, 0, origin[1]], [0, 0, 1, 0], [0, 0, 0, 1]]
        )

    def placed(self, shape):
        """From the model's own coordinates to the world's."""
        return shapely.transform(shape, lambda xy: xy @ self._place[:2, :2].T + self._place[:2, 3])

    def enclose(self, room, z=0.0, thickness=0.3):
        """Four walls around a rectangle: south, north, west and east."""
        x0, y0, x1, y1 = room.bounds
        t = thickness
        sides = [
            (x0 - t, y0 - t, x1 + t, y0),
            (x0 - t, y1, x1 + t, y1 + t),
            (x0 - t, y0, x0, y1),
            (x1, y0, x1 + t, y1),
        ]
        return [self.add("IfcWall", prism(box(*side), 0, 2.8), z=z) for side in sides]

    def _api(self, command, **arguments):
        return ifcopenshell.api.run(command, self.file, **arguments)

    def add(self, kind, *solids, z=0.0, name=None):
        element, matrix = self._api("root.create_entity", ifc_class=kind, name=name), self._place.copy()
        matrix[2, 3] = z
        self._api("geometry.edit_object_placement", product=element, matrix=matrix)
        if solids:
            items = [self.file.createIfcFacetedBrep(self._shell(faces)) for faces in solids]
            shape = self.file.createIfcShapeRepresentation(self._body, "Body", "Brep", items)
            element.Representation = self.file.createIfcProductDefinitionShape(None, None, [shape])
        return element

    def _shell(self, faces):
        new = self.file.create_entity
        loops = [
            new("IfcPolyLoop", [new("IfcCartesianPoint", p) for p in (self.per_metre * np.array(f)).tolist()])
            for f in faces
        ]
        return new(
            "IfcClosedShell", [new("IfcFace", [new("IfcFaceOuterBound", loop, True)]) for loop in loops]
        )

    def _relate(self, kind, *elements):
        owner = self.file.by_type("IfcProject")[0].OwnerHistory
        self.file.create_entity(kind, ifcopenshell.guid.new(), owner, None, None, *elements)

    def cut(self, host, solid, z, filling=None):
        void = self.add("IfcOpeningElement", solid, z=z)
        self._relate("IfcRelVoidsElement", host, void)
        if filling:
            self._relate("IfcRelFillsElement", void, filling := self.add(filling, solid, z=z))
        return filling

    def space(self, area, number=None, called=None, z=0.0, height=2.8):
        space = self.add("IfcSpace", *([prism(area, 0, height)] if area else []), z=z, name=number)
        space.LongName = called
        return space

    def footprint(self, element, area):
        """Give an element only its outline on the floor as a shape."""
        new = self.file.create_entity
        points = [
            new("IfcCartesianPoint", (self.per_metre * x, self.per_metre * y))
            for x, y in area.exterior.coords[:-1]
        ]
        lines = [new("IfcPolyline", [*points, points[0]])]
        shape = new("IfcShapeRepresentation", self._body, "FootPrint", "Curve2D", lines)
        element.Representation = new("IfcProductDefinitionShape", None, None, [shape])

    def set_area(self, space, area):
        quantities = self._api("pset.add_qto", product=space, name="BaseQuantities")
        self._api("pset.edit_qto", qto=quantities, properties={"NetFloorArea": area * self._per_square_metre})

    def classify(self, element, name):
        self._relate(
            "IfcRelAssociatesClassification", [element], self.file.createIfcClassificationReference(Name=name)
        )

    def set_lining(self, door, thickness):
        """On its type, as IFC asks."""
        new, owner = self.file.create_entity, door.OwnerHistory
        lining = new("IfcDoorLiningProperties", ifcopenshell.guid.new(), owner, "Lining")
        lining.LiningThickness = self.per_metre * thickness
        kind = "IfcDoorStyle" if self.file.schema == "IFC2X3" else "IfcDoorType"
        self._relate(
            "IfcRelDefinesByType", [door], new(kind, ifcopenshell.guid.new(), owner, HasPropertySets=[lining])
        )

    def assemble(self, kind, *parts):
        """A whole that has only an axis of its own."""
        whole, new = self.add(kind), self.file.create_entity
        axis = new("IfcPolyline", [new("IfcCartesianPoint", point) for point in ((0.0, 0.0), (1.0, 0.0))])
        shape = new("IfcShapeRepresentation", self._body, "Axis", "Curve2D", [axis])
        whole.Representation = new("IfcProductDefinitionShape", None, None, [shape])
        self._relate("IfcRelAggregates", whole, parts)
        return whole

    def repeat(self, kind, solid, places, z=0.0):
        """Elements that share one shape, each moved to an x and y and turned by some degrees."""
        new, source = self.file.create_entity, self.add(kind, solid)
        zero = new("IfcCartesianPoint", (0.0, 0.0, 0.0))
        shape = new("IfcRepresentationMap", new("IfcAxis2Placement3D", zero), source.Representation[2][0])
        target = new("IfcCartesianTransformationOperator3D", LocalOrigin=zero)
        self.file.remove(source)
        for x, y, turn in places:
            element, (cos, sin) = self.add(kind), (np.cos(np.radians(turn)), np.sin(np.radians(turn)))
            matrix = self._place @ [[cos, -sin, 0, x], [sin, cos, 0, y], [0, 0, 1, z], [0, 0, 0, 1]]
            self._api("geometry.edit_object_placement", product=element, matrix=matrix)
            items = [new("IfcMappedItem", shape, target)]
            body = new("IfcShapeRepresentation", self._body, "Body", "MappedRepresentation", items)
            element.Representation = new("IfcProductDefinitionShape", None, None, [body])

    def set_property(self, element, name, value):
        properties = self._api("pset.add_pset", product=element, name=f"Pset_{element.is_a()[3:]}Common")
        self._api("pset.edit_pset", pset=properties, properties={name: value})

    def save(self, path):
        self.file.write(str(path))
        return path


class House(Model):
    """With a door at x = 1 to 2 and a window in the south wall of each storey, and a column of 0.25 m2."""

    def __init__(self, well=None, storeys=("Ground", "First"), around=5.0, spaces=True, **placing):
        super().__init__(**placing)
        self.walls = []
        for number, name in enumerate(storeys):
            z = 3 * number
            self.add("IfcBuildingStorey", z=z, name=name)
            if spaces:
                self.space(box(0, 0, 10, 6), z=z)
            self.add("IfcColumn", prism(box(8.5, 1, 9, 1.5), 0, 2.8), z=z)
            slab = self.add("IfcSlab", prism(box(-around, -around, 10 + around, 6 + around), -0.2, 0), z=z)
            if number and well:
                self.cut(slab, prism(well, -1, 1), z)
            self.walls.append(walls := self.enclose(box(0, 0, 10, 6), z))
            self.cut(walls[0], prism(box(1, -0.5, 2, 0.2), 0, 2.1), z, "IfcDoor")
            self.cut(walls[0], prism(box(5, -0.5, 7, 0.2), 0, 2.1), z, "IfcWindow")


def row(start, step, count, width=1.0, nosing=0.03):
    """Treads that go from a point of the walking line by this vector each."""
    step = np.array(step)
    ends = [(start + step * (n - nosing / np.hypot(*step)), start + step * (n + 1)) for n in range(count)]
    return [shapely.LineString(pair).buffer(width / 2, cap_style="flat") for pair in ends]


def fan(centre, first, last, count, inner, outer):
    """Treads that wind about a centre between two angles, in degrees."""
    rays = np.exp(1j * np.radians(np.linspace(first, last, count + 1)))
    corners = (
        complex(*centre) + np.c_[inner * rays[:-1], outer * rays[:-1], outer * rays[1:], inner * rays[1:]]
    )
    return list(shapely.polygons(np.stack([corners.real, corners.imag], axis=2)))


def rising(treads, solid=False):
    """A block for each, so that one more riser reaches the next storey."""
    tops = 3 * np.arange(1, len(treads) + 1) / (len(treads) + 1)
    return [prism(tread, 0 if solid else top - 0.05, top) for tread, top in zip(treads, tops, strict=True)]


EAST, WEST, SOUTH = (0.25, 0), (-0.25, 0), (0, -0.25)
U = [*row((3, 5.5), EAST, 7), box(4.75, 3.9, 5.8, 6), *row((4.75, 4.4), WEST, 7)]
TREADS = {
    "straight": row((2, 5.5), EAST, 15),
    "L": [*row((3, 5.5), EAST, 7), box(4.75, 5, 5.75, 6), *row((5.25, 5), SOUTH, 7)],
    "winders": [
        *row((3, 5.5), EAST, 6),
        *(tread & box(4.5, 5, 5.5, 6) for tread in fan((4.5, 5), 90, 0, 3, 0.01, 2)),
        *row((5, 5), SOUTH, 6),
    ],
    "winders first": [
        *(tread & box(2, 5, 3, 6) for tread in fan((3, 5), 180, 90, 3, 0.01, 2)),
        *row((3, 5.5), EAST, 12),
    ],
    "spiral": fan((5, 3.5), 0, 300, 15, 0.15, 1.25),
}


def well_of(treads):
    return shapely.Polygon(
        shapely.union_all(shapely.buffer(treads, 0.005, join_style="mitre")).exterior
    ).simplify(0.002)
