#!/usr/bin/env python3
"""Times the same Boolean, with its mesh, from Python and from C++, in turns."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from polychain._core import Space, read_solid


def from_python(files: list[Path]) -> tuple[float, int]:
    space = Space()
    a, b = (read_solid(file, space=space) for file in files)
    start = time.perf_counter()
    triangles = len((a - b).mesh().faces)
    return time.perf_counter() - start, triangles


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=Path("build/bin/boolean_call"))
    parser.add_argument("--fragments", type=int, default=400, help="of each of two spheres")
    parser.add_argument("--repeat", type=int, default=11, help="rounds after one to warm up")
    args = parser.parse_args()

    python, cpp = [], []
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "a.csg"), Path(folder, "b.csg")]
        sphere = f"sphere(r = 10, $fn = {args.fragments});"
        files[0].write_text(sphere)
        turn = "[[1, 0, 0, 1], [0, 0.6, -0.8, 0.5], [0, 0.8, 0.6, 0.25], [0, 0, 0, 1]]"
        files[1].write_text(f"multmatrix({turn}) {sphere}")
        pipe = subprocess.PIPE
        with subprocess.Popen([args.binary, *files], stdin=pipe, stdout=pipe, text=True) as peer:
            assert peer.stdin and peer.stdout
            for _ in range(args.repeat + 1):
                seconds, triangles = from_python(files)
                print(file=peer.stdin, flush=True)
                peer_seconds, peer_triangles = peer.stdout.readline().split()
                if int(peer_triangles) != triangles:
                    sys.exit("the meshes differ")
                python.append(seconds)
                cpp.append(float(peer_seconds))

    for name, summary in (("median", statistics.median), ("best", min)):
        ours, theirs = summary(python[1:]), summary(cpp[1:])
        print(f"{name:6}  Python {ours:.4f} s  C++ {theirs:.4f} s  ratio {ours / theirs:.3f}")
    print(f"{triangles} triangles")
    return 0


if __name__ == "__main__":
    sys.exit(main())
