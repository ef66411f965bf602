"""What a DXF drawing shows, with its blocks and external references written out."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from anticipate_cli.scenario.faults import shortened
from anticipate_cli.scenario.geometry import dxf_file
from anticipate_cli.scenario.geometry.dxf_entities import ANNOTATIONS, band_of, paths_of, width_of
from anticipate_cli.scenario.geometry.dxf_text import TEXTS, Text, text_of


@dataclass(frozen=True)
class Placement:
    """How the content of a block, or of model space, appears in the drawing."""

    matrix: Any
    """From the block's coordinates to the drawing's."""
    layer: str = "0"
    """What layer 0 stands for: within a block, the layer that the block is placed on."""
    blocks: tuple[str, ...] = ()
    """The names of the blocks around it, outermost first."""
    frozen: frozenset[str] = frozenset()
    """Frozen layers on which those blocks are placed, in lower case. They hide all that is inside."""
    clips: tuple[tuple[Geometry, bool], ...] = ()
    """XCLIP boundaries, each with whether it is the outside that shows."""
    files: tuple[Path, ...] = ()
    """The drawing, and the external references that lead here."""
    prefix: str = ""
    """CAD programs name the layers of an external reference NAME|LAYER."""


@dataclass(frozen=True)
class Entity:
    kind: str
    layer: str
    paths: list[Any] | None
    """None if it cannot be read."""
    placement: Placement
    width: float = 0.0
    """The greatest of a wide polyline, in the drawing's units."""
    source: Any = None
    """The ezdxf entity."""

    def band(self) -> "Entity":
        """A wide polyline as the outline of what it covers."""
        return replace(self, paths=band_of(self.source))

    def lines(self, tolerance: float | None = None, *, keep_closed: bool = False) -> list[Geometry]:
        """Its line strings in the drawing's units.

        Args:
            tolerance: How far they may miss a curve. Default: a thousandth of the curve's size.
            keep_closed: Close a clipped outline along the clipping boundary.
        """
        lines = []
        for path in self.paths or ():
            if path.has_curves:
                path = path.transform(self.placement.matrix)
                size = np.ptp([point.vec2 for point in path.control_vertices()], axis=0).max()
                if not np.isfinite(size):
                    raise ValueError("a coordinate is not a number")
                points = path.flattening(max(tolerance or 1e-3 * size, 1e-5 * size)) if size else ()
            else:
                points = self.placement.matrix.transform_vertices(path.control_vertices())
            corners = [(point.x, point.y) for point in points]
            if not np.isfinite(corners).all():
                raise ValueError("a coordinate is not a number")
            if len(set(corners)) > 1:
                lines.append(shapely.LineString(corners))
        for boundary, inverted in self.placement.clips:
            lines = [part for line in lines for part in _clipped(line, boundary, inverted, keep_closed)]
        return lines


class Drawing:
    """A DXF file's model space.

    Attributes:
        entities: All but annotations and invisible ones.
        unit: Metres per unit as the file states it, or None.
        hidden_layers: Those that are off or frozen, in lower case.
    """

    def __init__(self, path: Path) -> None:
        self.path, self._count = path, 0
        self._shapes: dict[int, tuple[list[Any] | None, float]] = {}
        self._texts: list[tuple[Any, Placement]] = []
        self._sizes: dict[int, int] = {}
        self._frozen: dict[str, bool] = {}
        self.hidden_layers: set[str] = set()
        with dxf_file.reporting_damage(path):
            document = dxf_file.open_dxf(path)
            from ezdxf.math import Matrix44

            self._documents = {path.resolve(): document}
            self._note_layers(document, "")
            self.unit = dxf_file.stated_unit(document)
            self._count_in(document.modelspace())
            whole = Placement(Matrix44(), files=(path.resolve(),))
            self.entities = list(self._written_out(document.modelspace(), whole))

    def texts(self) -> list[Text]:
        """All that is written, also in blocks and as their attributes. A damaged text is skipped."""
        found = []
        for entity, at in self._texts:
            layer = at.layer if entity.dxf.layer == "0" else at.prefix + entity.dxf.layer
            with suppress(ArithmeticError, AttributeError, TypeError, ValueError):
                found.append(text_of(entity, at.matrix, layer, "".join(at.blocks[-1:])))
        return found

    def is_shown(self, entity: Entity) -> bool:
        return entity.layer.casefold() not in self.hidden_layers and not entity.placement.frozen

    def _note_layers(self, document: Any, prefix: str) -> None:
        """The host drawing comes first, since its state for a reference's layer overrides the reference's."""
        for layer in document.layers:
            if (name := (prefix + layer.dxf.name).casefold()) not in self._frozen:
                self._frozen[name] = layer.is_frozen()
                if layer.is_off() or layer.is_frozen():
                    self.hidden_layers.add(name)

    def _count_in(self, model_space: Any, copies: int = 1) -> None:
        """Refuse a file that is too large before any of its blocks is written out."""
        self._count += copies * self._size(model_space, 0)
        if self._count > dxf_file.MOST_ENTITIES:
            raise dxf_file.beyond_limits(self.path)

    def _size(self, block: Any, depth: int) -> int:
        """How many entities a block holds, with those of the blocks within it."""
        if depth > dxf_file.MOST_BLOCK_DEPTH:
            raise dxf_file.beyond_limits(self.path)
        if (key := id(block.block_record)) not in self._sizes:
            size = len(block)
            for insert in (e for e in block if e.dxftype() == "INSERT" and not e.dxf.invisible):
                inner = insert.block()
                size += insert.mcount * (1 + (0 if inner is None else self._size(inner, depth + 1))) - 1
            self._sizes[key] = size
        return self._sizes[key]

    def _written_out(self, entities: Iterable[Any], at: Placement) -> Iterator[Entity]:
        if len(at.blocks) > dxf_file.MOST_BLOCK_DEPTH:
            raise dxf_file.beyond_limits(self.path)
        for entity in entities:
            kind = entity.dxftype()
            unknown = hasattr(entity, "graphic_properties") and not entity.dxf.is_supported("layer")
            properties = entity.graphic_properties() if unknown else entity.dxf
            if properties.get("invisible", 0):
                continue
            if kind in TEXTS and not at.frozen:
                self._texts.append((entity, at))
            if kind in ANNOTATIONS:
                continue
            own = properties.get("layer", "0")
            layer = at.layer if own == "0" else at.prefix + own
            if kind == "INSERT":
                yield from self._inserted(entity, replace(at, layer=layer))
                continue
            if id(entity) not in self._shapes:
                self._shapes[id(entity)] = paths_of(entity), width_of(entity)
            paths, width = self._shapes[id(entity)]
            yield Entity(kind, layer, paths, at, width * at.matrix.ux.magnitude, entity)

    def _inserted(self, insert: Any, outer: Placement) -> Iterator[Entity]:
        from ezdxf.math import Matrix44
        from ezdxf.xclip import XClip

        content, name, shift = insert.block(), insert.dxf.name, Matrix44()
        at = replace(outer, blocks=(*outer.blocks, name))
        if self._frozen.get(at.layer.casefold()):
            at = replace(at, frozen=at.frozen | {at.layer.casefold()})
        # Attributes are placed in the coordinates around their block, not in its own.
        self._texts += [(one, at) for one in insert.attribs if not (one.is_invisible or at.frozen)]
        if content is None:
            yield Entity(f"INSERT of the missing block {shortened(name)}", at.layer, None, at)
            return
        if content.block.is_xref or content.block.is_xref_overlay:
            written = content.block.dxf.get("xref_path", "")
            found = dxf_file.find_reference(at.files[-1].parent, written)
            # CAD programs show neither a circular reference nor another drawing's overlays.
            if (found and found.resolve() in at.files) or (content.block.is_xref_overlay and at.files[1:]):
                return
            if found is None:
                yield Entity(f"XREF {shortened(written)} (no DXF file of it is found)", at.layer, None, at)
                return
            if (found := found.resolve()) not in self._documents:
                with dxf_file.reporting_damage(found):
                    self._documents[found] = dxf_file.open_dxf(found)
            document = self._documents[found]
            at = replace(at, files=(*at.files, found), prefix=f"{name}|")
            self._note_layers(document, at.prefix)
            content = document.modelspace()
            self._count_in(content, insert.mcount)
            shift = Matrix44.translate(*(-value for value in document.header.get("$INSBASE", (0, 0, 0))))
        if (clip := XClip(insert)).is_clipping_enabled:
            outline = clip.get_wcs_clipping_path()
            corners = [point.vec2 for point in outer.matrix.transform_vertices(outline.inner_polygon())]
            boundary = shapely.make_valid(shapely.Polygon(corners), method="structure")
            at = replace(at, clips=(*at.clips, (boundary, outline.is_inverted_clip)))
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            yield from self._written_out(content, replace(at, matrix=shift @ copy.matrix44() @ outer.matrix))


def count_pieces(entities: Iterable[Entity]) -> int:
    """The least number of straight pieces in the lines of entities, found without making those lines."""
    return sum(len(path) for entity in entities for path in entity.paths or ())


def unread(entities: Iterable[Entity]) -> str:
    """The entities that cannot be read, as a list for a message; empty if there are none."""
    counts = Counter((entity.kind, entity.layer) for entity in entities if entity.paths is None)
    listed = [f"{count} {kind} on layer {shortened(layer)!r}" for (kind, layer), count in counts.items()]
    return ", ".join(listed[:20]) + (f", and {len(listed) - 20} more" if listed[20:] else "")


def _clipped(line: Geometry, boundary: Geometry, inverted: bool, keep_closed: bool) -> list[Geometry]:
    cut = shapely.difference if inverted else shapely.intersection
    if keep_closed and line.is_ring:
        rings = shapely.get_rings(shapely.get_parts(cut(shapely.Polygon(line.coords), boundary)))
        return [shapely.LineString(ring.coords) for ring in rings if ring.length]
    return [part for part in shapely.get_parts(cut(line, boundary)) if part.length]
