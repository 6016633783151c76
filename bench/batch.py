#!/usr/bin/env python3
"""Times `polychain batch` on a folder of models against `eval` in a shell loop and under xargs -P,
and checks that all of them write the same bytes."""

import argparse
import filecmp
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Shell commands that write $MODELS/**/*.csg to $OUT/**/*.stl. They read the models' relative paths,
# without the extension, from standard input.
EVAL = '"$POLYCHAIN" eval "$MODELS/$name.csg" -o "$OUT/$name.stl"'
XARGS = """xargs -d '\\n' -P "$CORES" -I{} "$POLYCHAIN" eval "$MODELS/{}.csg" -o "$OUT/{}.stl" """
CONTENDERS = {
    "batch": '"$POLYCHAIN" batch "$MODELS" --out-dir "$OUT"',
    "shell loop": f"while IFS= read -r name; do {EVAL}; done",
    "xargs -P": XARGS,
    "xargs -P, one thread each": XARGS + "--threads 1",
}


def timed(command: str, names: list[Path], binary: Path, models: Path, out: Path) -> float:
    shutil.rmtree(out, ignore_errors=True)
    for name in names:
        (out / name).parent.mkdir(parents=True, exist_ok=True)
    variables = {"POLYCHAIN": binary, "MODELS": models, "OUT": out, "CORES": os.cpu_count()}
    environment = {**os.environ, **{key: str(value) for key, value in variables.items()}}
    listing = "".join(f"{name.with_suffix('')}\n" for name in names).encode()
    start = time.perf_counter()
    subprocess.run(["bash", "-c", command], input=listing, env=environment, capture_output=True)
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, help="a folder with .csg files in or below it")
    parser.add_argument("--binary", type=Path, default=Path("build/bin/polychain"))
    parser.add_argument("--repeat", type=int, default=3, help="rounds; the best of each counts")
    args = parser.parse_args()
    names = sorted(path.relative_to(args.models) for path in args.models.rglob("*.csg"))
    outputs = [str(name.with_suffix(".stl")) for name in names]

    best = dict.fromkeys(CONTENDERS, float("inf"))
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(args.repeat):
            for contender, command in CONTENDERS.items():
                out = Path(folder, contender)
                seconds = timed(command, names, args.binary.resolve(), args.models, out)
                best[contender] = min(best[contender], seconds)
        print(f"{len(names)} models, {os.cpu_count()} cores")
        for contender, seconds in best.items():
            same, different, missing = filecmp.cmpfiles(
                Path(folder, "batch"), Path(folder, contender), outputs, shallow=False
            )
            faults += len(different) + len(missing)
            print(
                f"{contender:26} {seconds:7.2f} s {seconds / best['batch']:5.2f}x  "
                f"{len(same)} identical, {len(different)} different, {len(missing)} missing"
            )
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
