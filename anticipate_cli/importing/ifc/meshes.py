"""The elements of an IFC model as triangles."""

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from anticipate_cli.importing.ifc.model_file import ModelFile
from anticipate_cli.importing.ifc.roles import Role, roles_of, with_wholes
from anticipate_cli.importing.ifc.solids import heights
from anticipate_cli.importing.options import Options

_NO_TRIANGLES = np.empty((0, 3, 3))
_NO_BODIES = ("axis", "footprint", "annotation", "profile", "plan", "clearance", "lighting", "cog")
"""The names of the representations that do not show the element itself."""
_RANKS = {"body": 0, "box": 2}
"""Those of other names lie between these two."""
_FLAT = ("curve", "annotation", "point", "geometriccurveset")
"""The starts of the types of representation that hold no faces."""


class Meshes:
    """An IFC file, whose elements are meshed when they are first asked for.

    Attributes:
        file: The IfcOpenShell file.
        unit: Metres per unit of the file.
        stretch: That, as a multiple of the unit which the file states.
        elements: All that the model is built of, and its voids.
        roles: What each is read as, by its id.
        failed: The ids of those whose shape could not be built.
    """

    def __init__(self, model: ModelFile, options: Options) -> None:
        self.file, self.unit = model.file, options.scale or model.unit
        self.elements = sorted(self.file.by_type("IfcElement"), key=lambda element: element.id())
        self.roles = roles_of(self.elements, options)
        self.failed: set[int] = set()
        self.stretch = self.unit / model.unit
        self._shaped = [element for element in self.elements if bodies_of(element)]
        self._meshes: dict[int, np.ndarray] = {}
        self._heights: dict[int, tuple[float, float]] = {}
        self._originals: dict[tuple[int, ...], Any] = {}

    def of_role(self, *roles: Role) -> list[Any]:
        """The elements with these roles that have a shape of their own."""
        return [element for element in self._shaped if self.roles[element.id()] in roles]

    def wholes(self, *roles: Role) -> list[Any]:
        """The elements with these roles that are no part of another with one of them."""
        return [
            element
            for element in self.elements
            if self.roles[element.id()] in roles
            and sum(self.roles[whole.id()] in roles for whole in with_wholes(element)) == 1
        ]

    @cached_property
    def loose_fillings(self) -> list[Any]:
        """The doors and windows that fill no void which can be read, as in a curtain wall."""

        def is_in_a_void(element: Any) -> bool:
            voids = [relation.RelatingOpeningElement for relation in element.FillsVoids]
            cuts = [cut for void in voids if len(self.triangles(void)) for cut in void.VoidsElements]
            hosts = [cut.RelatingBuildingElement for cut in cuts]
            return any(
                self.roles[h.id()] is not Role.UNWANTED and len(self.joined(shaped_parts(h))) for h in hosts
            )

        return [element for element in self.wholes(Role.DOOR, Role.WINDOW) if not is_in_a_void(element)]

    @cached_property
    def outer_spaces(self) -> list[Any]:
        """The spaces that the model calls external, such as terraces."""
        return list(filter(_is_external, self.file.by_type("IfcSpace")))

    @cached_property
    def rooms(self) -> list[np.ndarray]:
        """The triangles of each of the other spaces."""
        outer = {space.id() for space in self.outer_spaces}
        shapes = [self.triangles(space) for space in self.file.by_type("IfcSpace") if space.id() not in outer]
        return [mesh for mesh in shapes if len(mesh)]

    def between(self, low: float, high: float, *roles: Role) -> list[Any]:
        """The elements with these roles that lie at least partly between two heights, in metres."""
        found = []
        for element in self.of_role(*roles):
            if element.id() not in self._heights:
                self._heights[element.id()] = heights(self.triangles(element))
            bottom, top = self._heights[element.id()]
            if bottom < high and top > low:
                found.append(element)
        return found

    def joined(self, elements: list[Any]) -> np.ndarray:
        """The triangles of all of these."""
        return np.concatenate([_NO_TRIANGLES, *map(self.triangles, elements)])

    def triangles(self, element: Any) -> np.ndarray:
        """(n, 3, 3) corners in metres. A wall comes without its openings, which are many and slow to cut."""
        if element.id() not in self._meshes:
            original = self._originals.setdefault(key, element) if (key := _copy_key(element)) else element
            mesh = self._built(element) if original == element else self._copied(original, element)
            if not len(mesh):
                self.failed.add(element.id())
            self._meshes[element.id()] = mesh
        return self._meshes[element.id()]

    def footprint(self, element: Any) -> np.ndarray:
        """(n, 2, 3) ends, in metres, of the lines in which an element is drawn on the floor."""
        from ifcopenshell import geom, ifcopenshell_wrapper

        settings: Any = geom.settings()
        settings.set("use-world-coords", True)
        settings.set("dimensionality", ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
        for drawn in element.Representation.Representations if element.Representation else ():
            if (drawn.RepresentationIdentifier or "").casefold() == "footprint":
                with suppress(RuntimeError):
                    shape: Any = geom.create_shape(settings, element, drawn)
                    corners = np.reshape(shape.geometry.verts, (-1, 3)) * self.stretch
                    return corners[np.reshape(shape.geometry.edges, (-1, 2)).astype(int)]
        return np.empty((0, 2, 3))

    def _built(self, element: Any) -> np.ndarray:
        from ifcopenshell import geom

        role = self.roles.get(element.id())
        settings: Any = geom.settings()
        settings.set("use-world-coords", True)
        settings.set("disable-opening-subtractions", role is Role.WALL)
        # Mending faces that cross themselves takes seconds for a detailed object, and changes no outline.
        settings.set("no-wire-intersection-check", role in (Role.SOLID, Role.PROXY))
        for body in bodies_of(element):
            try:
                shape: Any = geom.create_shape(settings, element, body)
            except RuntimeError:
                continue
            corners = np.reshape(shape.geometry.verts, (-1, 3)) * self.stretch
            if len(faces := np.reshape(shape.geometry.faces, (-1, 3)).astype(int)):
                return corners[faces]
        return _NO_TRIANGLES

    def _copied(self, original: Any, element: Any) -> np.ndarray:
        from ifcopenshell.util.placement import get_local_placement

        try:
            old, new = (get_local_placement(one.ObjectPlacement) for one in (original, element))
        except (AssertionError, AttributeError, TypeError, ValueError):  # a damaged placement
            return self._built(element)
        turn = new[:3, :3] @ np.linalg.pinv(old[:3, :3])
        return (self.triangles(original) - old[:3, 3] * self.unit) @ turn.T + new[:3, 3] * self.unit


def bodies_of(element: Any) -> list[Any]:
    """Its representations as a solid or a surface, the best first."""
    found = [
        (_RANKS.get(name, 1), shape.id(), shape)
        for shape in (element.Representation.Representations if element.Representation else ())
        if (name := (shape.RepresentationIdentifier or "").casefold()) not in _NO_BODIES
        and not (shape.RepresentationType or "").casefold().startswith(_FLAT)
    ]
    return [shape for *_, shape in sorted(found)]


def with_parts(whole: Any) -> list[Any]:
    """The element, its parts, their parts and so on."""
    found, waiting = {}, [whole]
    while waiting:
        if (element := waiting.pop()).id() not in found:
            found[element.id()] = element
            waiting += [part for relation in element.IsDecomposedBy for part in relation.RelatedObjects]
    return [element for _, element in sorted(found.items())]


def shaped_parts(whole: Any) -> list[Any]:
    """The element or, if it has no shape of its own, its parts that have one."""
    return [whole] if bodies_of(whole) else list(filter(bodies_of, with_parts(whole)))


def _is_external(space: Any) -> bool:
    from ifcopenshell.util.element import get_psets

    kinds = (getattr(space, key, None) for key in ("PredefinedType", "InteriorOrExteriorSpace"))  # IFC4, 2X3
    return "EXTERNAL" in kinds or any(pset.get("IsExternal") is True for pset in get_psets(space).values())


def _copy_key(element: Any) -> tuple[int, ...]:
    """What elements share that differ only in their placement, as those of one type do; else empty."""
    items = [item for body in bodies_of(element)[:1] for item in body.Items]
    is_cut = any(getattr(one, "HasOpenings", ()) for one in with_wholes(element))
    is_plain = element.ObjectPlacement and element.ObjectPlacement.is_a("IfcLocalPlacement")
    if is_cut or not is_plain or not all(item.is_a("IfcMappedItem") for item in items):
        return ()
    return tuple(part.id() for item in items for part in (item.MappingSource, item.MappingTarget))
