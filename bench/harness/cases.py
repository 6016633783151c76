"""The models of a run: from a manifest, from a folder, or generated."""

import csv
import zlib
from dataclasses import dataclass
from pathlib import Path

from harness.scenes import write_scene
from harness.settings import Settings

_GENERATED = (
    ("convex", "plate", 9),
    ("convex", "plate", 1000),
    ("convex", "spheres", 4),
    ("convex", "spheres", 400),
    ("convex", "menger", 20),
    ("convex", "menger", 8000),
    ("general", "gears", 2),
    ("general", "gears", 200),
    ("meshes", "fine-spheres", 20_000),
    ("meshes", "fine-spheres", 200_000),
)


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    set: str
    volume: float | None = None
    native_seconds: float | None = None  # A recorded time of Manifold, driven from C++.

    @property
    def is_held_out(self) -> bool:
        """True for a third of all names. Such models are measured, and never profiled."""
        return zlib.crc32(self.name.encode()) % 3 == 0


def _from_manifest(manifest: Path) -> list[Case]:
    def number(text: str | None) -> float | None:
        try:
            return float(text) if text else None
        except ValueError:
            raise ValueError(f"line {rows.line_num}: {text!r} is not a number") from None

    def case(row: dict[str, str]) -> Case:
        volume, seconds = (number(row.get(column)) for column in ("volume", "manifold_s"))
        path = manifest.parent / row["file"].strip()
        return Case(path.stem, path, row.get("set", "").strip() or "models", volume, seconds)

    with manifest.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", restval="")
        rows.fieldnames = [name.strip().lower() for name in rows.fieldnames or ()]
        if "file" not in rows.fieldnames:
            raise ValueError(
                "the first line names no column 'file'; columns need tabs between them"
            )
        return [case(row) for row in rows if row["file"].strip()]


def read_cases(source: Path) -> list[Case]:
    """Without a manifest, the set of a model is the name of its folder."""
    source = source.resolve()
    if (source / "manifest.tsv").is_file():
        return _from_manifest(source / "manifest.tsv")
    if source.is_dir() or source.suffix == ".csg":
        paths = sorted(source.rglob("*.csg")) if source.is_dir() else [source]
        return [Case(path.stem, path, path.parent.name) for path in paths]
    return _from_manifest(source)


def generate_cases(settings: Settings) -> list[Case]:
    sets = {
        write_scene(scene, count * settings.scale, settings.output / "scenes")[0]: name
        for name, scene, count in _GENERATED
    }
    return [Case(path.stem, path, name) for path, name in sets.items()]
