#!/usr/bin/env python3
"""Times models that have colours against the same models without, in turns and to one format.

--no-labels would still read the colours and build the labelled expression. So the plain model is a
copy of a .scad, .csg or .obj file with its colours taken out, and the flag serves for the others.
"""

import argparse
import math
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path


def mosaic(size: int) -> str:
    """A pyramid as OBJ, whose base is a grid of triangles with a colour at each vertex."""
    side = range(size + 1)
    lines = [f"v {x} {y} 0 {x / size} {y / size} {x * y % 7 / 7}" for y in side for x in side]
    lines.append(f"v {size / 2} {size / 2} -9 0 0 0")
    apex = len(lines)

    def at(x: int, y: int) -> int:
        return y * len(side) + x + 1

    for i in range(size):
        for j in range(size):
            lines.append(f"f {at(i, j)} {at(i + 1, j)} {at(i + 1, j + 1)}")
            lines.append(f"f {at(i, j)} {at(i + 1, j + 1)} {at(i, j + 1)}")
        lines.append(f"f {at(i + 1, 0)} {at(i, 0)} {apex}")
        lines.append(f"f {at(i, size)} {at(i + 1, size)} {apex}")
        lines.append(f"f {at(0, i)} {at(0, i + 1)} {apex}")
        lines.append(f"f {at(size, i + 1)} {at(size, i)} {apex}")
    return "\n".join(lines) + "\n"


SCENES = {
    "assembly.scad": """for (i = [0:199]) color([i % 2, i % 3 / 2, i % 5 / 4])
        translate([i % 20 * 3, floor(i / 20) * 3, i % 7 / 10]) sphere(2, $fn = 24);""",
    "drilled.scad": """difference() { color("gray") cube([60, 60, 4]); color("red")
        for (x = [2:4:58], y = [2:4:58]) translate([x, y, -1]) cylinder(6, r = 1, $fn = 48); }""",
    "inlay.scad": """module dots() for (x = [2:4:58], y = [2:4:58]) translate([x, y, 3])
        cylinder(2, r = 1, $fn = 48);
        color("white") difference() { cube([60, 60, 4]); dots(); }
        color("black") intersection() { cube([60, 60, 4]); dots(); }""",
    "halves.scad": """module ball() sphere(10, $fn = 150);
        module knife() rotate([20, 30, 0]) cube(20);
        color("red") difference() { ball(); knife(); }
        color("blue") intersection() { ball(); knife(); }""",
    "mosaic.obj": mosaic(60),
}


def without_colours(model: Path, folder: Path) -> list[str | Path]:
    """The arguments that give the plain model. `folder` is made for its copy."""
    if model.suffix in (".scad", ".csg"):
        pattern, plain = r"(?<!module )\bcolor\s*\((?:[^()]|\([^()]*\))*\)", "union()"
    elif model.suffix == ".obj":
        pattern, plain = r"(?m)^(?:(v(?: +\S+){3})|usemtl|mtllib).*", r"\1"
    else:
        return [model, "--no-labels"]
    folder.mkdir()
    for other in model.parent.iterdir():  # The model may import them.
        if other.name != model.name:
            (folder / other.name).symlink_to(other.resolve())
    copy = folder / model.name
    copy.write_text(re.sub(pattern, plain, model.read_text()))
    return [copy, "--no-labels"]


def processor_time(command: list[str | Path]) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = used()
    subprocess.run(command, check=True, capture_output=True)
    return used() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="default: five scenes of its own")
    parser.add_argument("--binary", type=Path, default=Path("build/bin/polychain"))
    parser.add_argument("--format", default="3mf")
    parser.add_argument("--repeat", type=int, default=3, help="the best of these counts")
    args = parser.parse_args()

    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        models = args.models or [Path(folder, name) for name in SCENES]
        for model in [] if args.models else models:
            model.write_text(SCENES[model.name])
        outputs = [Path(folder, f"{name}.{args.format}") for name in ("plain", "coloured")]
        for i, model in enumerate(models):
            inputs = (without_colours(model, Path(folder, str(i))), [model])
            commands = [
                [args.binary, "eval", *given, "-o", output, "--threads", "1"]
                for given, output in zip(inputs, outputs, strict=True)
            ]
            rounds = [[processor_time(command) for command in commands] for _ in range(args.repeat)]
            plain, coloured = map(min, zip(*rounds, strict=True))
            ratios.append(coloured / plain)
            growth = outputs[1].stat().st_size / outputs[0].stat().st_size
            print(
                f"{model.stem:32} {plain:8.4f} s {coloured:8.4f} s  ratio {ratios[-1]:.2f}"
                f"  file {growth:.2f} times as large"
            )
    mean = math.prod(ratios) ** (1 / len(ratios))
    print(f"geometric mean {mean:.2f}, worst {max(ratios):.2f}, of {len(ratios)} models")
    return 0


if __name__ == "__main__":
    sys.exit(main())
