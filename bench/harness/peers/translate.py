"""Turns a .csg file into steps, with the meaning that OpenSCAD 2021.01 gives it."""

import math
from collections.abc import Callable, Hashable, Iterator
from functools import lru_cache, reduce
from pathlib import Path
from typing import Any

import numpy as np

from harness import meshes
from harness.csg import Node, UnsupportedError, parse
from harness.meshes import Floats
from harness.peers import arrays
from harness.peers.manifold import Evaluation
from harness.peers.steps import Step, placed_mesh

_UNIT_SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])


def _fragments(radius: float, values: dict[str, Any]) -> int:
    if values.get("$fn", 0) > 0:
        return max(3, int(values["$fn"]))
    by_angle: float = 360 / max(values.get("$fa", 12), 0.01)
    by_length: float = 2 * math.pi * radius / max(values.get("$fs", 2), 0.01)
    return math.ceil(max(5, min(by_angle, by_length)))


def _heights(height: float, values: dict[str, Any]) -> Floats:
    return height * (np.array([0.0, 1]) - 0.5 * bool(values.get("center")))


# Each primitive gives a mesh or a list of loops, or None if it is empty.


def _box(node: Node) -> Any:
    values = node.values("size", "center")
    size = np.broadcast_to(values.get("size", 1), 3 if node.name == "cube" else 2)
    if min(size) <= 0:
        return None
    base = (_UNIT_SQUARE - 0.5 * bool(values.get("center"))) * size[:2]
    if node.name == "square":
        return [base]
    return meshes.stacked_rings(base, np.ones(2), _heights(size[2], values))


def _round(node: Node) -> Any:
    values = node.values("r")
    radius = values.get("r", 1)
    if radius <= 0:
        return None
    count = _fragments(radius, values)
    return (
        meshes.sphere(radius, count) if node.name == "sphere" else [radius * meshes.circle(count)]
    )


def _cylinder(node: Node) -> Any:
    values = node.values("h", "r1", "r2", "center")
    radii = np.array([values.get(name, values.get("r", 1)) for name in ("r1", "r2")], np.float64)
    if values.get("h", 1) <= 0 or radii.min() < 0 or radii.max() == 0:
        return None
    ring = meshes.circle(_fragments(radii.max(), values))
    return meshes.stacked_rings(ring, radii, _heights(values.get("h", 1), values))


def _indexed(node: Node) -> Any:
    lists = "paths" if node.name == "polygon" else "faces"
    values = node.values("points", lists)
    points = np.array(values.get("points", []), np.float64)
    given = values.get(lists) or [range(len(points))]
    loops = [[int(i) for i in loop if i < len(points)] for loop in given]
    if len(points) < 3:
        return None
    if node.name == "polygon":
        return [points[loop] for loop in loops]
    return arrays.polyhedron(points, [loop[::-1] for loop in loops])


@lru_cache(maxsize=8)
def _imported(path: Path) -> meshes.Mesh:
    if path.suffix.lower() != ".stl":
        raise UnsupportedError(f"{path.suffix} files")
    return meshes.read_stl(path).welded().outward()


@lru_cache(maxsize=1024)
def _section(profile: Step) -> Any:
    """For the choices that depend on a profile's shape. The timed run makes it again."""
    return Evaluation(profile).run()


class _Translator:
    def __init__(self, folder: Path) -> None:
        self._steps: dict[Hashable, Step] = {}
        self._primitives: dict[str, tuple[int, Callable[[Node], Any]]] = {
            "square": (2, _box),
            "circle": (2, _round),
            "polygon": (2, _indexed),
            "cube": (3, _box),
            "sphere": (3, _round),
            "cylinder": (3, _cylinder),
            "polyhedron": (3, _indexed),
            "import": (3, lambda node: _imported(folder / node.values("file")["file"])),
        }

    def translate(self, node: Node, dimension: int) -> Step:
        """A node of the other dimension is empty."""
        if node.name in self._primitives:
            own_dimension, make = self._primitives[node.name]
            if own_dimension != dimension:
                return self._step("empty", dimension)
            operation = "mesh" if dimension == 3 else "polygon"
            return self._leaf((node.name, node.arguments), operation, dimension, lambda: make(node))
        match node.name, dimension:
            case "group" | "union" | "color" | "render", _:
                return self._union(node, dimension)
            case "difference" | "intersection", _:
                operands = [self.translate(child, dimension) for child in node.children]
                return self._boolean(node.name, dimension, operands)
            case "multmatrix", _:
                return self._multmatrix(node, dimension)
            case "hull", _:
                return self._hull(self._union(node, dimension))
            case "minkowski", 3:
                operands = [self.translate(child, 3) for child in node.children]
                terms = [step for step in operands if step.operation != "empty"]
                if not terms:
                    return self._step("empty", 3)
                return reduce(lambda a, b: self._step("minkowski", 3, None, a, b), terms)
            case "linear_extrude", 3:
                return self._linear_extrude(node)
            case "rotate_extrude", 3:
                return self._rotate_extrude(node)
            case "offset", 2:
                return self._offset(node)
            case "projection", 2:
                cut = bool(node.values("cut").get("cut"))
                return self._step("projection", 2, cut, self._union(node, 3))
        raise UnsupportedError(f"{node.name} in {dimension}D")

    def _step(self, operation: str, dimension: int, data: Any = None, *operands: Step) -> Step:
        key = (operation, dimension, data.tobytes() if operation == "transform" else data, operands)
        return self._steps.setdefault(key, Step(operation, dimension, data, operands))

    def _leaf(self, key: Hashable, operation: str, dimension: int, make: Callable[[], Any]) -> Step:
        if key not in self._steps:
            data = make()
            self._steps[key] = (
                self._step("empty", dimension) if data is None else Step(operation, dimension, data)
            )
        return self._steps[key]

    def _boolean(self, operation: str, dimension: int, operands: list[Step]) -> Step:
        needed = {"union": [], "difference": operands[:1], "intersection": operands}[operation]
        present = [step for step in operands if step.operation != "empty"]
        if not present or any(step.operation == "empty" for step in needed):
            return self._step("empty", dimension)
        return present[0] if len(present) == 1 else self._step(operation, dimension, None, *present)

    def _union(self, node: Node, dimension: int) -> Step:
        operands = [self.translate(child, dimension) for child in node.children]
        return self._boolean("union", dimension, operands)

    def _transformed(self, step: Step, matrix: Floats) -> Step:
        if step.operation == "transform":
            return self._transformed(step.operands[0], matrix @ step.data)
        if step.operation == "empty":
            return step
        return self._step("transform", step.dimension, matrix, step)

    def _multmatrix(self, node: Node, dimension: int) -> Step:
        given = np.array(node.values("m").get("m", [[1]]), np.float64)
        matrix = np.identity(4)
        matrix[: len(given), : given.shape[1]] = given
        matrix[:3] /= matrix[3, 3]
        matrix[3] = (0, 0, 0, 1)
        if dimension == 2:
            matrix = matrix[np.ix_([0, 1, 3], [0, 1, 3])]
        return self._transformed(self._union(node, dimension), matrix)

    def _terms(self, step: Step) -> Iterator[Step]:
        """The operands of nested unions."""
        if step.operation == "union":
            for operand in step.operands:
                yield from self._terms(operand)
        elif step.operation == "transform":
            yield from (self._transformed(term, step.data) for term in self._terms(*step.operands))
        else:
            yield step

    def _hull(self, content: Step) -> Step:
        """A hull needs no union, and of meshes only the points."""
        terms = list(self._terms(content))
        points = [mesh.points for mesh in map(placed_mesh, terms) if mesh]
        if len(points) < len(terms):
            return self._step("hull", content.dimension, None, *terms)
        return self._leaf(("hull", content), "hull_points", 3, lambda: np.concatenate(points))

    def _linear_extrude(self, node: Node) -> Step:
        values = node.values("height")
        profile = self._union(node, 2)
        height = values.get("height", 100)
        scale = np.broadcast_to(values.get("scale", 1), 2).clip(0).astype(np.float64)
        if "v" in values or "segments" in values:
            raise UnsupportedError("linear_extrude with v or segments")
        if height <= 0 or _section(profile).is_empty():
            return self._step("empty", 3)

        def twisted() -> meshes.Mesh:
            return arrays.twisted(_section(profile).to_polygons(), height, scale, values)

        if values.get("twist", 0) == 0 and scale[0] == scale[1]:
            step = self._step("extrude", 3, (height, tuple(scale.tolist())), profile)
        else:
            step = self._leaf((node.arguments, profile), "mesh", 3, twisted)
        lowering = np.identity(4)
        lowering[2, 3] = _heights(height, values)[0]
        return self._transformed(step, lowering) if values.get("center") else step

    def _rotate_extrude(self, node: Node) -> Step:
        values = node.values()
        if "start" in values:
            raise UnsupportedError("rotate_extrude with start")
        profile = self._union(node, 2)
        section = _section(profile)
        angle = values.get("angle", 360)
        if angle == 0 or section.is_empty():
            return self._step("empty", 3)
        left, _, right, _ = section.bounds()
        fragments = _fragments(max(right, -left), values)
        data = (angle if abs(angle) < 360 else 360, fragments, -left > right)
        return self._step("revolve", 3, data, profile)

    def _offset(self, node: Node) -> Step:
        values = node.values("r")
        if "delta" in values and "r" not in values:
            data = (values["delta"], "Square" if values.get("chamfer") else "Miter", None)
            return self._step("offset", 2, data, self._union(node, 2))
        radius = values.get("r", 1)
        rounded = (radius, "Round", _fragments(abs(radius), values))
        return self._step("offset", 2, rounded, self._union(node, 2))


@lru_cache(maxsize=1)
def translate(path: Path) -> Step:
    if path.suffix.lower() != ".csg":
        raise UnsupportedError(f"{path.suffix} files")
    try:
        return _Translator(path.parent).translate(parse(path.read_text("utf-8-sig")), 3)
    except (OSError, KeyError, TypeError, ValueError, RecursionError) as error:
        raise UnsupportedError(f"this model ({error})") from error
