#!/usr/bin/env python3
"""Times the kinds of input on which a kernel's time can jump a hundredfold, each at its usual size
and at ten times that, beside a peer. Prints a Markdown table."""

import argparse
import os
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from harness import cliff_models as models
from harness.contenders import PEERS, Result, attempt
from harness.process import Command, Repetition, run, run_for_memory
from harness.settings import Settings


@dataclass(frozen=True)
class Cliff:
    model: models.Generator
    size: int
    peer: str = "manifold"
    is_flat: bool = False
    clean: models.Generator | None = None  # The same model without noise, which replaces the peer.


CLIFFS = {
    "floor-1e-14": Cliff(models.floor(1e-14), 50, clean=models.floor(0)),
    "floor-1e-30": Cliff(models.floor(1e-30), 50, clean=models.floor(0)),
    "floor-1e-6": Cliff(models.floor(1e-6), 50, clean=models.floor(0)),
    "raised-floor-1e-14": Cliff(models.floor(1e-14, 7), 50, clean=models.floor(0, 7)),
    "cut-floor-1e-14": Cliff(models.floor(1e-14, cut=True), 50, clean=models.floor(0, cut=True)),
    "seams-1e-13": Cliff(models.seams, 50, clean=models.floor(0)),
    "ragged-prism-1e-13": Cliff(models.ragged_prism(1e-13), 2000, clean=models.ragged_prism(0)),
    "ragged-prism-1e-6": Cliff(models.ragged_prism(1e-6), 2000, clean=models.ragged_prism(0)),
    "ragged-offset": Cliff(models.ragged_offset, 2000, "openscad", is_flat=True),
    "nested-offsets": Cliff(models.nested_offsets, 16, "openscad", is_flat=True),
    "offsets-out-and-in": Cliff(models.offsets_out_and_in, 20, "openscad", is_flat=True),
    "hull-chain": Cliff(models.hull_chain, 1200),
    "sum-of-polygons": Cliff(models.convex_polygons, 10_000, "openscad", is_flat=True),
    "sum-of-ellipsoids": Cliff(models.convex_solids, 2000),
    "sum-of-cylinders": Cliff(models.cylinders, 1000),
    "sum-of-boxes": Cliff(models.boxes, 44_000),
    "sum-of-ring-and-ball": Cliff(models.rounded_ring, 576),
    "erosion-of-ring": Cliff(models.eroded_ring, 576),
    "sum-of-rings": Cliff(models.rings, 576),
    "sum-of-flat-rings": Cliff(models.flat_rings, 500, "openscad", is_flat=True),
    "nested-cubes": Cliff(models.nested_shells("cube"), 1000),
    "nested-tilted-cubes": Cliff(models.nested_shells("cube", 11), 1000),
    "nested-spheres": Cliff(models.nested_shells("sphere"), 300),
    "nested-boxes": Cliff(models.nested_boxes, 1000),
    "spheres-1e-6-apart": Cliff(models.close_spheres(1e-6), 2000),
    "spheres-1e-14-apart": Cliff(models.close_spheres(1e-14), 2000),
    "spheres-jittered": Cliff(models.jittered_spheres, 20),
    "spheres-turned-1e-9": Cliff(models.close_spheres(0, 1e-9), 2000),
}


def file_to_file(command: Command, settings: Settings) -> Result:
    result = Result()

    def sample() -> float:
        if result.peak_bytes:
            return run(command, settings.threads, settings.timeout).seconds
        finished, result.peak_bytes = run_for_memory(command, settings.threads, settings.timeout)
        return finished.seconds

    result.file_seconds = settings.repetition.best(sample)
    return result


def seconds(result: Result) -> float:
    """A peer that has calls is charged for no more, once it is warm."""
    return result.call_seconds or result.file_seconds


def measure(
    name: str, generator: models.Generator, cliff: Cliff, size: int, at: Settings
) -> Result:
    folder = Path(tempfile.mkdtemp(dir=at.scratch))  # The harness remembers files by their paths.
    model = folder / "model.csg"
    model.write_text(generator(size, folder))
    output = at.scratch / ("result.svg" if cliff.is_flat else "result.stl")
    commands: dict[str, Command] = {
        "polychain": [at.programs / "polychain", "eval", model, "-o", output],
        "openscad": ["openscad", "-o", output, model],
    }
    return attempt(
        lambda: file_to_file(commands[name], at) if name in commands else PEERS[name](model, at)
    )


def row(name: str, size: int, settings: Settings) -> tuple[str, bool]:
    cliff = CLIFFS[name]
    own = measure("polychain", cliff.model, cliff, size, settings)
    if cliff.clean:
        peer = measure("polychain", cliff.clean, cliff, size, settings)
    elif cliff.peer in settings.peers:
        peer = measure(cliff.peer, cliff.model, cliff, size, settings)
    else:
        peer = Result("unsupported", "not run")
    times = [f"{seconds(result):.3g} s" if result.is_ok else result.note for result in (own, peer)]
    cells = [
        name,
        f"{size:,}",
        times[0],
        f"{own.peak_bytes / 2**20:.0f} MiB" if own.is_ok else "",
        "without noise" if cliff.clean else cliff.peer,
        times[1],
        f"{seconds(own) / seconds(peer):.2g}" if own.is_ok and peer.is_ok else "",
    ]
    return f"| {' | '.join(cells)} |", own.is_ok


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="parts of the names of the cliffs to run")
    parser.add_argument("--programs", type=Path, default=Path("build/bin"))
    parser.add_argument("--scales", type=float, nargs="+", default=[1, 10])
    parser.add_argument("--peers", nargs="*", default=["manifold", "openscad"])
    parser.add_argument("--repeats", type=int, default=3, help="runs; the best of them counts")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one run")
    args = parser.parse_args()
    os.environ["PYTHONPATH"] = str(Path(__file__).resolve().parent)  # For the peers' processes.
    sys.setrecursionlimit(20_000)  # The translation for Manifold follows the nesting of a model.

    print("| cliff | n | polychain | memory | against | its time | polychain ÷ that |")
    print("|---|---|---|---|---|---|---|")
    has_failed = False
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(
            programs=args.programs.resolve(),
            output=Path(folder),
            scratch=Path(folder),
            threads=len(os.sched_getaffinity(0)),
            repetition=Repetition(args.repeats, budget=1),
            timeout=args.timeout,
            peers=tuple(args.peers),
            small_cases=0,
            small_timeout=args.timeout,
            scale=1,
            scenes=(),
            benchmarks=(),
        )
        for name, cliff in CLIFFS.items():
            if args.only and not any(part in name for part in args.only):
                continue
            for scale in args.scales:
                line, is_ok = row(name, round(scale * cliff.size), settings)
                print(line, flush=True)
                has_failed = has_failed or not is_ok
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
