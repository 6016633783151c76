"""The project's own models, at any size. Each takes a count that its facets grow in step with."""

import math
import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from pathlib import Path


@dataclass(frozen=True)
class Model:
    text: str
    facets: int  # Of all leaves.


def _node(head: str, children: Iterable[Model]) -> Model:
    children = list(children)
    body = "\n".join(child.text for child in children)
    return Model(f"{head} {{\n{body}\n}}", sum(child.facets for child in children))


def _moved(model: Model, x: float, y: float, z: float, degrees: float = 0) -> Model:
    """Turned about the x axis first. Numbers have six digits, as OpenSCAD writes them."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    rows: list[list[float]] = [[1, 0, 0, x], [0, cos, -sin, y], [0, sin, cos, z], [0, 0, 0, 1]]
    return _node(f"multmatrix({[[float(f'{v:.6g}') for v in row] for row in rows]})", [model])


def _box(x: float, y: float, z: float) -> Model:
    return Model(f"cube(size = [{x}, {y}, {z}]);", 6)


def _sphere(radius: float, fragments: int) -> Model:
    facets = fragments * ((fragments + 1) // 2 - 1) + 2
    return Model(f"sphere(r = {radius}, $fn = {fragments});", facets)


def _grid(count: int, dimension: int) -> tuple[int, list[tuple[int, ...]]]:
    side = math.ceil(count ** (1 / dimension) - 1e-9)
    return side, list(product(range(side), repeat=dimension))[:count]


def plate(holes: int) -> Model:
    side, places = _grid(holes, 2)
    drill = Model("cylinder(h = 4, r1 = 1, r2 = 1, $fn = 24);", 26)
    drills = (_moved(drill, 3 * i + 2, 3 * j + 2, -1) for i, j in places)
    return _node("difference()", [_box(3 * side + 1, 3 * side + 1, 2), *drills])


def spheres(count: int) -> Model:
    """On a shaken lattice, so that each overlaps its neighbours at every size."""
    shake = random.Random(1)
    centres = ([1.6 * i + 0.3 * shake.random() for i in place] for place in _grid(count, 3)[1])
    return _node("union()", (_moved(_sphere(1, 16), *centre) for centre in centres))


def menger(cubes: int) -> Model:
    """A sponge as a cube minus bars. Each level has twenty times the cubes of the one before."""
    levels = max(1, round(math.log(cubes, 20)))
    side = 3**levels
    bars = []
    for width in (3**level for level in range(levels)):
        for a, b in product(range(width, side, 3 * width), repeat=2):
            is_in_wider_bar = any(
                a // 3**level % 3 == b // 3**level % 3 == 1 and 3**level > width
                for level in range(levels)
            )
            if not is_in_wider_bar:
                bars.append(_moved(_box(side + 2, width, width), -1, a, b))
                bars.append(_moved(_box(width, side + 2, width), a, -1, b))
                bars.append(_moved(_box(width, width, side + 2), a, b, -1))
    return _node("difference()", [_box(side, side, side), *bars])


def fine_spheres(facets: int) -> Model:
    ball = _sphere(10, max(4, 2 * round(math.sqrt(facets) / 2)))
    return _node("difference()", [ball, _moved(ball, 7, 3, 2, degrees=25)])


def gears(count: int) -> Model:
    """Extruded gears with a rounded slot each, which overlap their neighbours."""
    corners = 48
    turns = ((5 if i % 4 < 2 else 4, 2 * math.pi * i / corners) for i in range(corners))
    outline = [[round(r * math.cos(a), 4), round(r * math.sin(a), 4)] for r, a in turns]
    gear = _node(
        "linear_extrude(height = 2)", [Model(f"polygon(points = {outline});", corners + 2)]
    )
    slot = _node("hull()", (_moved(_sphere(1.3, 12), x, 0, 1) for x in (-1, 1)))
    part = _node("difference()", [gear, slot])
    places = _grid(count, 2)[1]
    return _node("union()", (_moved(part, 8 * i, 8 * j, 0, 7 * (i + 2 * j)) for i, j in places))


SCENES: dict[str, Callable[[int], Model]] = {
    "plate": plate,
    "spheres": spheres,
    "menger": menger,
    "fine-spheres": fine_spheres,
    "gears": gears,
}


def write_scene(name: str, count: float, folder: Path) -> tuple[Path, int]:
    """Gives the file, and the number of facets of its leaves."""
    count = max(1, round(count))
    model = SCENES[name](count)
    path = folder / f"{name}-{count}.csg"
    folder.mkdir(parents=True, exist_ok=True)
    path.write_text(model.text + "\n")
    return path, model.facets
