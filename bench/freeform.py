#!/usr/bin/env python3
"""Times rays, distances, warps, level sets, sweeps and lofts against Manifold, from Python.

Each timed call starts from new solids, so it includes any tree that it builds, and ends with a
number that needs the whole result. Manifold has no inertia tensor, sweep or loft: trimesh stands in
for the first, and an extrusion that is warped or scaled for the others.
"""

import argparse
import math
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import manifold3d as mf
import numpy as np
import polychain as pc
import trimesh
from numpy.typing import NDArray

Array = NDArray[np.float64]
Call = Callable[[], float]


class Case(NamedTuple):
    """Each side prepares its operands, and returns the call to time."""

    name: str
    ours: Callable[[], Call]
    peer: Callable[[], Call]
    tolerance: float = 1e-9


def our_solid(mesh: pc.Mesh) -> pc.Solid:
    return pc.polyhedron(*mesh).evaluated()


def peer_solid(mesh: pc.Mesh) -> Any:
    return mf.Manifold(mf.Mesh64(mesh.vertices, mesh.faces.astype(np.uint64)))


def on_meshes(
    name: str, meshes: list[pc.Mesh], ours: Any, peer: Any, tolerance: float = 1e-9
) -> Case:
    return Case(
        name,
        lambda: partial(ours, *map(our_solid, meshes)),
        lambda: partial(peer, *map(peer_solid, meshes)),
        tolerance,
    )


def queries(ball: pc.Mesh) -> Iterator[Case]:
    random = np.random.default_rng(1)
    origins = random.normal(size=(100_000, 3))
    origins *= 20 / np.linalg.norm(origins, axis=1, keepdims=True)
    targets = random.uniform(-5, 5, origins.shape)
    segments = list(zip(origins.tolist(), targets.tolist(), strict=True))
    yield on_meshes(
        "100,000 rays",
        [ball],
        lambda a: pc.cast_rays(a, origins, targets - origins).points[:, 0].std(),
        lambda a: np.std([a.ray_cast(*segment)[0].position[0] for segment in segments]),
    )

    def our_gap(a: pc.Solid, b: pc.Solid) -> float:
        gap = pc.distance(a, b)
        return gap.value if gap else math.nan

    other = pc.Mesh(ball.vertices + np.array([12, 12, 13]), ball.faces)
    yield on_meshes("distance", [ball, other], our_gap, lambda a, b: a.min_gap(b, 1.5))
    yield Case(
        "inertia tensor",
        lambda: partial(lambda a: pc.inertia_tensor(a)[0, 0], our_solid(ball)),
        lambda: lambda: trimesh.Trimesh(*ball, process=False).moment_inertia[0, 0],
    )


def twisted(points: Array) -> Array:
    x, y, z = points.T
    cos, sin = np.cos(z / 20), np.sin(z / 20)
    return np.stack([x * cos - y * sin, x * sin + y * cos, z], axis=1)


def coiled(points: Array) -> Array:
    x, y, z = points.T
    return np.stack([(10 + x) * np.cos(z), z - y, (10 + x) * np.sin(z)], axis=1)


def gyroid(x: Any, y: Any, z: Any, library: Any = math) -> Any:
    sin, cos = library.sin, library.cos
    return sin(x) * cos(y) + sin(y) * cos(z) + sin(z) * cos(x)


def shapes(ball: pc.Mesh) -> Iterator[Case]:
    yield on_meshes(
        "warp",
        [ball],
        lambda a: pc.warp(a, twisted).volume(),
        lambda a: a.warp_batch(twisted).volume(),
        1e-4,
    )
    yield on_meshes(
        "refine and warp",
        [pc.cube([10, 10, 40]).mesh()],
        lambda a: pc.warp(a, twisted, edge_length=0.2).volume(),
        lambda a: a.refine_to_length(0.2).warp_batch(twisted).volume(),
        1e-2,
    )
    bounds = pc.Box([-5] * 3, [5] * 3)
    yield Case(
        "level set",
        lambda: (
            lambda: pc.level_set(
                lambda p: gyroid(p[:, 0], p[:, 1], p[:, 2], np), bounds, 0.2
            ).volume()
        ),
        lambda: lambda: mf.Manifold.level_set(gyroid, [-5] * 3 + [5] * 3, 0.2).volume(),
        1e-2,
    )
    path = coiled(np.linspace([0, 0, 0], [0, 0, 60], 1001))
    disc = mf.CrossSection.circle(1, 32)
    yield Case(
        "sweep",
        lambda: lambda: pc.sweep(pc.circle(1), path).volume(),
        lambda: lambda: abs(disc.extrude(60, 999).warp_batch(coiled).volume()),
        2e-2,
    )
    angles = np.linspace(0, 2 * np.pi, 1000, endpoint=False)
    flower = (10 + np.cos(9 * angles))[:, None] * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    yield Case(
        "loft",
        lambda: lambda: pc.loft([pc.polygon(flower), pc.polygon(2 * flower)], [0, 5]).volume(),
        lambda: lambda: mf.CrossSection([flower]).extrude(5, scale_top=(2, 2)).volume(),
        1e-6,
    )


def best_of(prepare: Callable[[], Call], repeat: int) -> tuple[float, float]:
    """The least time, and the result."""
    runs = []
    for _ in range(repeat):
        call = prepare()
        start = time.perf_counter()
        result = call()
        runs.append((time.perf_counter() - start, result))
    return min(runs)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fragments", type=int, default=300, help="of the sphere")
    parser.add_argument("--repeat", type=int, default=3, help="the best run counts")
    parser.add_argument("--only", default="", help="a part of the names of the cases")
    args = parser.parse_args()

    ball = pc.sphere(10, fragments=args.fragments).mesh()
    print(f"The sphere has {len(ball.faces)} triangles.\n")
    print("| case | polychain, ms | peer, ms | ratio |\n|---|---|---|---|")
    for case in [*queries(ball), *shapes(ball)]:
        if args.only not in case.name:
            continue
        ours, result = best_of(case.ours, args.repeat)
        theirs, expected = best_of(case.peer, args.repeat)
        print(f"| {case.name} | {1e3 * ours:.1f} | {1e3 * theirs:.1f} | {ours / theirs:.2f} |")
        if not math.isclose(result, expected, rel_tol=case.tolerance):
            sys.exit(f"{case.name}: the results are {result} and {expected}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
