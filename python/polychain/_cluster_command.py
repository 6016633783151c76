"""The command polychain-cluster: `polychain batch` and `polychain eval` on a Dask cluster."""

import argparse
import collections
import json
import math
import re
import sys
import warnings
from concurrent.futures import CancelledError
from typing import Any

from ._core import (
    BatchOptions,
    Camera,
    Color,
    Holes,
    Label,
    Limits,
    Strategy,
    labelled,
    read_solid,
    write_solid,
)
from ._errors import Error
from ._values import BatchRecord

try:
    from . import cluster
except ImportError as error:
    sys.exit(str(error))

from distributed import Client, KilledWorker  # Only now is it known to be there.

LIMITS: tuple[str, ...] = ("nesting", "fragments", "facets", "digits", "exponent", "unpacked_bytes")
LIMITS += ("recursion", "iterations", "steps", "script_bytes")
HOLES = {"none": Holes.None_, "small": Holes.Small, "all": Holes.All}


# argparse shows the names of these functions when they refuse a word.


def count(word: str) -> int:
    if not 0 < int(word) < 2**62:
        raise ValueError(word)
    return int(word)


def seconds(word: str) -> float:
    if not 0 < float(word) < math.inf:
        raise ValueError(word)
    return float(word)


def length(word: str) -> float:
    if not 0 <= float(word) < math.inf:
        raise ValueError(word)
    return float(word)


def memory(word: str) -> int:
    match = re.fullmatch(r"([0-9.]+)(?:([kmgt])i?)?b?", word.lower())
    if not match:
        raise ValueError(word)
    return count(f"{float(match[1]) * 1024 ** ' kmgt'.index(match[2] or ' '):.0f}")


def size(word: str) -> tuple[int, int]:
    width, height = map(count, word.lower().split("x"))
    if max(width, height) >= 2**31:
        raise ValueError(word)
    return width, height


def view(word: str) -> tuple[float, float]:
    azimuth, elevation = map(float, word.split(","))
    return azimuth, elevation


def degrees(word: str) -> float:
    if not 0 <= float(word) <= 180:
        raise ValueError(word)
    return float(word)


def label(word: str) -> str:
    if "," in word:  # For `polychain`, that starts the name of a second operand.
        raise ValueError(word)
    return word


def colour(word: str) -> Color | None:
    try:
        return Color.parse(word) if word else None
    except Error:
        raise ValueError(word) from None


def make_parser() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    add = shared.add_argument
    add("--scheduler", required=True, metavar="ADDRESS", help="as in tcp://HOST:8786")
    add("--ascii", action="store_true", help="write STL or PLY as text")
    add("--cells", action="store_true", help="write disjoint convex cells as separate objects")
    add("--tolerance", type=length, default=0.0, metavar="LENGTH", help="remove what is thinner")
    add("--strict", action="store_true", help="fail, rather than warn, if a mesh is not sound")
    add("--holes", choices=HOLES, default="small", help="which holes of a mesh to fill")
    add("--no-labels", dest="labels", action="store_false", help="leave out labels and colours")
    add("--crease-angle", type=degrees, metavar="DEGREES", help="write normals to glTF and OBJ")
    camera = Camera()
    add("--size", type=size, default=(camera.width, camera.height), metavar="WxH")
    add(
        "--view", type=view, default=(camera.azimuth, camera.elevation), metavar="AZIMUTH,ELEVATION"
    )
    add("-D", "--define", action="append", default=[], metavar="TEXT", help="NAME=EXPRESSION")
    add("-p", "--parameter-file", metavar="PATH", help="the customizer's JSON file")
    add("-P", "--parameter-set", default="", metavar="NAME", help="the set of that file to apply")
    add("--confine", metavar="DIR", help="let a model read only in this folder and the libraries")
    add("--openscad", choices=["2021", "latest"], help="the version of OpenSCAD to follow")
    for name in LIMITS:
        option = f"--max-{name.replace('_', '-')}"
        add(option, dest=name, type=count, default=getattr(Limits(), name), metavar="N")

    parser = argparse.ArgumentParser(prog="polychain-cluster", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)

    add = commands.add_parser("batch", parents=[shared], help="evaluate many models").add_argument
    add("inputs", nargs="+", metavar="IN", help="files, and folders to search for models")
    add("--out-dir", required=True, metavar="PATH", help="the folder to write into")
    add("--format", default=BatchOptions().format, help="the extension of the outputs")
    add("--force", action="store_true", help="write outputs even if they are up to date")
    add("--strategy", choices=["auto", "direct"], default="auto")
    add("--json", action="store_true", help="add the volume and area to each JSON record")
    add("--timeout", type=seconds, metavar="SECONDS", help="give up on a model after this time")
    add("--max-memory", type=memory, metavar="SIZE", help="for each model, as in 500M or 4G")

    add = commands.add_parser("eval", parents=[shared], help="spread one model").add_argument
    add("input", metavar="IN")
    add("-o", "--output", required=True, metavar="PATH", help="its extension picks the format")
    add("--regions", type=count, metavar="N", help="default: one for each thread of the cluster")
    add("--label", type=label, default="", metavar="TEXT", help="a name for the faces")
    add("--color", type=colour, metavar="TEXT", help="a colour for the faces, as in red or #0f08")
    return parser


def limits_of(args: argparse.Namespace) -> Limits:
    return Limits(**{name: getattr(args, name) for name in LIMITS})


def script_options_of(args: argparse.Namespace) -> dict[str, Any]:
    names = "parameter_file", "parameter_set", "confine", "openscad"
    return {"definitions": args.define} | {name: getattr(args, name) for name in names}


def camera_of(args: argparse.Namespace) -> Camera:
    (width, height), (azimuth, elevation) = args.size, args.view
    return Camera(width=width, height=height, azimuth=azimuth, elevation=elevation)


def write_options_of(args: argparse.Namespace) -> dict[str, Any]:
    names = "ascii", "cells", "tolerance", "strict", "labels", "crease_angle"
    return {"camera": camera_of(args)} | {name: getattr(args, name) for name in names}


def to_json(record: BatchRecord, is_measured: bool) -> str:
    """The line that `polychain batch` prints."""
    keys = ["input", "output", *(["parameter_set"] if record.parameter_set else []), "status"]
    if record.status == "failed":
        keys += ["error"]
    if record.status == "written":
        keys += ["triangles", "volume", "area"] if is_measured else ["triangles"]
    keys += ["seconds", "warnings", *(["echoes"] if record.echoes else [])]
    fields = {key: getattr(record, key) for key in keys}
    return json.dumps(fields, default=str, separators=(",", ":"))


def batch(client: Client, args: argparse.Namespace) -> int:
    options = BatchOptions(
        format=args.format,
        limits=limits_of(args),
        strategy=Strategy[args.strategy.capitalize()],
        timeout=args.timeout,
        max_memory=args.max_memory,
        force=args.force,
        measure=args.json,
        holes=HOLES[args.holes],
        **script_options_of(args),
        **write_options_of(args),
    )
    records = cluster.run_batch(
        client,
        args.inputs,
        args.out_dir,
        options,
        on_record=lambda record: print(to_json(record, args.json), flush=True),
    )
    for record in records:
        if record.error:
            print(record.error, file=sys.stderr)
    counts = collections.Counter(record.status for record in records)
    summary = f"{counts['written']} written, {counts['up-to-date']} up to date"
    print(f"{summary}, {counts['failed']} failed", file=sys.stderr)
    return int(counts["failed"] > 0)


def evaluate(client: Client, args: argparse.Namespace) -> int:
    model = read_solid(
        args.input,
        limits=limits_of(args),
        holes=HOLES[args.holes],
        on_echo=show_echo,
        **script_options_of(args),
    )
    if own := Label(args.label, args.color):
        model = labelled(model, own)
    solid = cluster.evaluate(client, model, args.regions)
    write_solid(solid, args.output, **write_options_of(args))
    return 0


def show_echo(text: str) -> None:
    print(f"ECHO: {text}", file=sys.stderr)


def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)


def main() -> int:
    args = make_parser().parse_args()
    warnings.showwarning = show_warning
    try:
        with Client(args.scheduler) as client:
            return batch(client, args) if args.command == "batch" else evaluate(client, args)
    except (Error, OSError, ValueError, CancelledError, KilledWorker) as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
