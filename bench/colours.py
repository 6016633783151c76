#!/usr/bin/env python3
"""Times models that have colours: written with them, and with --no-labels, in turns."""

import argparse
import math
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

SCENES = {
    "assembly": """for (i = [0:199]) color([i % 2, i % 3 / 2, i % 5 / 4])
        translate([i % 20 * 3, floor(i / 20) * 3, i % 7 / 10]) sphere(2, $fn = 24);""",
    "drilled": """difference() { color("gray") cube([60, 60, 4]); color("red")
        for (x = [2:4:58], y = [2:4:58]) translate([x, y, -1]) cylinder(6, r = 1, $fn = 48); }""",
    "inlay": """module dots() for (x = [2:4:58], y = [2:4:58]) translate([x, y, 3])
        cylinder(2, r = 1, $fn = 48);
        color("white") difference() { cube([60, 60, 4]); dots(); }
        color("black") intersection() { cube([60, 60, 4]); dots(); }""",
    "halves": """module ball() sphere(10, $fn = 150);
        module knife() rotate([20, 30, 0]) cube(20);
        color("red") difference() { ball(); knife(); }
        color("blue") intersection() { ball(); knife(); }""",
}


def processor_time(command: list[str | Path]) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = used()
    subprocess.run(command, check=True, capture_output=True)
    return used() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path, help="default: four scenes of its own")
    parser.add_argument("--binary", type=Path, default=Path("build/bin/polychain"))
    parser.add_argument("--format", default="3mf")
    parser.add_argument("--repeat", type=int, default=3, help="the best of these counts")
    args = parser.parse_args()

    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        models = args.models or [Path(folder, f"{name}.scad") for name in SCENES]
        for model in [] if args.models else models:
            model.write_text(SCENES[model.stem])
        for model in models:
            output = Path(folder, f"out.{args.format}")
            command = [args.binary, "eval", model, "-o", output, "--threads", "1"]
            rounds = [
                (processor_time([*command, "--no-labels"]), processor_time(command))
                for _ in range(args.repeat)
            ]
            plain, coloured = map(min, zip(*rounds, strict=True))
            ratios.append(coloured / plain)
            print(f"{model.stem:32} {plain:8.4f} s {coloured:8.4f} s  ratio {ratios[-1]:.2f}")
    mean = math.prod(ratios) ** (1 / len(ratios))
    print(f"geometric mean {mean:.2f}, worst {max(ratios):.2f}, of {len(ratios)} models")
    return 0


if __name__ == "__main__":
    sys.exit(main())
