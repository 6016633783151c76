#!/usr/bin/env python3
"""Times solids that are chains of cells: products, edits, files, a cluster, and memory."""

import argparse
import math
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import polychain as pc

Place = Sequence[float]


def seconds_of(work: Callable[[], object], repeat: int = 1) -> float:
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def block_for(dimension: int, cuts: int) -> Place:
    """Its top grows with the number of cuts, so that they always lie equally dense."""
    if dimension == 2:
        return [round(20 * math.sqrt(cuts / 8))] * 2
    if dimension == 3:
        return [round(10 * math.sqrt(cuts / 8))] * 2 + [20]
    return [cuts] + [10] * (dimension - 1)


def places_in(block: Place, cuts: int) -> Iterator[Place]:
    draw = random.Random(1)
    for _ in range(cuts):
        place = [round(draw.uniform(0, size), 3) for size in block]
        yield [*place[:2], round(draw.uniform(18, 20), 3)] if len(block) == 3 else place


def stock_and_tool(block: Place, space: pc.Space) -> tuple[pc.Solid, pc.Solid]:
    if len(block) == 2:
        return pc.square(block, space=space), pc.circle(3, fragments=16, space=space)
    if len(block) == 3:
        return pc.cube(block, space=space), pc.sphere(3, fragments=16, space=space)
    axes = range(len(block))
    tips = [[3 * sign * (i == axis) for i in axes] for axis in axes for sign in (-1, 1)]
    stock = pc.from_box(pc.Box([0] * len(block), block), space=space)
    return stock, pc.polytope(tips, space=space)


def cut_with_manifold(block: Place, cuts: int) -> float:
    import manifold3d as peer  # Only this comparison needs it.

    is_flat = len(block) == 2
    stock = peer.CrossSection.square(block) if is_flat else peer.Manifold.cube(block)
    mesh = pc.sphere(3, fragments=16).mesh()
    ball = peer.Manifold(peer.Mesh64(mesh.vertices.copy(), mesh.faces.astype("uint64")))
    tool = peer.CrossSection.circle(3, 16) if is_flat else ball
    for place in places_in(block, cuts):
        stock -= tool.translate(place)
        volume = stock.area() if is_flat else stock.volume()
    return float(volume)


def edits(args: argparse.Namespace) -> None:
    block = block_for(args.dimension, args.cuts)
    space = pc.Space(strategy=pc.Strategy[args.strategy.capitalize()])
    stock, tool = stock_and_tool(block, space)
    start = time.perf_counter()
    for place in places_in(block, args.cuts):
        stock = (stock - tool.translated(place)).evaluated()
        volume = stock.volume()
        if args.perimeter:
            stock.area()
    own = time.perf_counter() - start
    print(
        f"{own:.3f} s, {peak_megabytes():.0f} MB, {stock.cell_count()} cells, volume {volume:.6f}"
    )
    print(space.statistics())
    if args.peer:
        start = time.perf_counter()
        volume = cut_with_manifold(block, args.cuts)
        other = time.perf_counter() - start
        print(f"Manifold: {other:.3f} s, volume {volume:.6f}; ratio {other / own:.1f}")


def products(args: argparse.Namespace) -> None:
    """The programs take turns, so that the machine's noise falls on all alike."""
    runs = {"own": (args.program, 1), "two threads": (args.program, 2)}
    if args.baseline:
        runs["baseline"] = (args.baseline, 1)
    times: dict[tuple[str, str], list[float]] = {}
    for _ in range(args.repeat):
        for name, (program, threads) in runs.items():
            command = [program, str(args.cells), args.flags, str(threads)]
            report = subprocess.run(command, check=True, capture_output=True, text=True).stdout
            for phase, seconds in map(str.split, report.splitlines()[1:]):
                times.setdefault((phase, name), []).append(float(seconds))
    for phase in ("vectors", "collector", "vectors-again"):
        own, *others = (statistics.median(times[phase, name]) for name in runs)
        line = f"{phase}: {own * 1000:.1f} ms; two threads gain {own / others[0]:.2f}"
        print(
            line
            + (f"; the baseline takes {others[1] / own:.1f} times as long" if args.baseline else "")
        )


def files(args: argparse.Namespace) -> None:
    def convert(source: Path, target: Path) -> None:
        subprocess.run([args.binary, "eval", source, "-o", target], check=True, capture_output=True)

    def time_to_stl(source: Path) -> float:
        return seconds_of(lambda: convert(source, mesh), args.repeat)

    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        chain, mesh = Path(folder, "chain.json"), Path(folder, "mesh.stl")
        for model in args.models:
            convert(model, chain)
            own, saved = time_to_stl(model), time_to_stl(chain)
            ratios.append(saved / own)
            print(f"{model.name}: model {own:.3f} s, chain {saved:.3f} s; ratio {ratios[-1]:.1f}")
    print(f"geometric mean {math.prod(ratios) ** (1 / len(ratios)):.1f}")


def cluster(args: argparse.Namespace) -> None:
    from distributed import Client, LocalCluster  # Only this suite needs Dask.
    from polychain.cluster import evaluate

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as workers,
        Client(workers) as client,
    ):
        evaluate(client, pc.cube(1))  # The workers import the package.
        local = seconds_of(lambda: pc.read_solid(args.model).mesh())
        spread = seconds_of(lambda: evaluate(client, pc.read_solid(args.model)).mesh())
    print(f"local {local:.2f} s, two workers {spread:.2f} s; ratio {spread / local:.2f}")


def memory(args: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "part.stl")
        pc.write_solid(pc.sphere(1, fragments=args.fragments), path)
        for turn in range(1, args.turns + 1):
            pc.read_solid(path).volume()
            if turn in (args.turns // 100, args.turns // 10, args.turns):
                print(f"{turn} turns: {peak_megabytes():.1f} MB")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    suites = parser.add_subparsers(required=True)

    def suite(run: Callable[[argparse.Namespace], None], text: str) -> Callable[..., object]:
        own = suites.add_parser(run.__name__, help=text)
        own.set_defaults(run=run)
        return own.add_argument

    add = suite(edits, "cut a block again and again, with volume() after each cut")
    add("--dimension", type=int, default=3)
    add("--cuts", type=int, default=800)
    add("--strategy", choices=["auto", "direct"], default="auto")
    add("--perimeter", action="store_true", help="ask for area() too")
    add("--peer", action="store_true", help="time Manifold too, in 2D or 3D")
    add = suite(products, "intersect two chains, and compare the medians with another build's")
    add("--program", type=Path, default=Path("build/bin/product_phases"))
    add("--baseline", type=Path, help="the same program of another release")
    add("--cells", type=int, default=2000)
    add("--flags", choices=["learn", "forget"], default="learn")
    add("--repeat", type=int, default=7)
    add = suite(files, "convert each model to STL, and then its saved chain")
    add("models", nargs="+", type=Path)
    add("--binary", type=Path, default=Path("build/bin/polychain"))
    add("--repeat", type=int, default=3)
    add = suite(cluster, "mesh a model here, and with two Dask workers of one thread each")
    add("model", type=Path)
    add = suite(memory, "read, measure and drop a mesh again and again")
    add("--turns", type=int, default=10_000)
    add("--fragments", type=int, default=32, help="of the sphere that is the mesh")

    args = parser.parse_args()
    args.run(args)
    return 0


if __name__ == "__main__":
    sys.exit(main())
