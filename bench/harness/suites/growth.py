"""How time and memory grow with the size of the input plus the output."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from harness.cases import Case
from harness.contenders import Result, attempt, idle_bytes, whole_command
from harness.process import Command, run_for_memory
from harness.report import Findings, Table, Target, duration, mebibytes, progress, times
from harness.scenes import write_scene
from harness.settings import Settings

COUNTS = {
    "plate": (100, 1000, 10_000),
    "spheres": (30, 300, 3000),
    "menger": (400, 8000, 160_000),  # Whole levels.
    "fine-spheres": (10_100, 101_000, 1_010_000),
    "milling": (10, 100, 1000),
}
MOST_TIME = 15
MOST_MEMORY = 12


@dataclass
class Point:
    scene: str
    count: int
    facets: int
    result: Result

    @property
    def size(self) -> int:
        return self.facets + int(self.result.details["triangles"])


def _milling(cuts: int, settings: Settings) -> Result:
    program = settings.programs / "milling"
    result = Result(idle_bytes=idle_bytes(program, "--help"))

    def sample() -> float:
        command: Command = [program, cuts]
        finished, result.peak_bytes = run_for_memory(command, settings.threads, settings.timeout)
        result.details["facets"], result.details["triangles"] = map(int, finished.output.split())
        return finished.seconds

    result.file_seconds = settings.repetition.best(sample)
    return result


def _point(scene: str, count: int, settings: Settings) -> Point:
    if scene == "milling":
        result = attempt(lambda: _milling(count, settings))
        return Point(scene, count, result.details.get("facets", 0), result)
    path, facets = write_scene(scene, count, settings.output / "scenes")
    return Point(scene, count, facets, attempt(lambda: whole_command(path, settings)))


def tenfold(ratio: float, size_ratio: float) -> float:
    """What a ratio comes to for exactly ten times the size, if the same power law holds."""
    return math.pow(ratio, 1 / math.log10(size_ratio))


def _steps(points: list[Point]) -> dict[tuple[str, int], tuple[float, float]]:
    """The growth of time and memory that leads to each point."""
    return {
        (large.scene, large.count): (
            tenfold(large.result.file_seconds / small.result.file_seconds, large.size / small.size),
            tenfold(large.result.net_bytes / small.result.net_bytes, large.size / small.size),
        )
        for small, large in pairwise(point for point in points if point.result.is_ok)
        if small.scene == large.scene and large.size > small.size
    }


def _table(points: list[Point]) -> Table:
    steps = _steps(points)

    def cells(point: Point) -> list[object]:
        result = point.result
        if not result.is_ok:
            return ["", "", f"{result.status}: {result.note}", "", "", ""]
        growth = [times(ratio) for ratio in steps.get((point.scene, point.count), ())] or ["", ""]
        sizes = (f"{count:,}" for count in (point.facets, result.details["triangles"]))
        return [*sizes, duration(result.file_seconds), mebibytes(result.net_bytes), *growth]

    columns = ("input facets", "output triangles", "time", "memory above idle")
    return Table(
        "Growth from the row above, for ten times the input plus output",
        ("scene", "n", *columns, "growth of time", "growth of memory"),
        [(point.scene, f"{point.count:,}", *cells(point)) for point in points],
    )


def _targets(points: list[Point]) -> Iterator[Target]:
    steps = _steps(points)
    unfinished = [f"{p.scene} at {p.count:,} did not finish" for p in points if not p.result.is_ok]
    for index, (quantity, most) in enumerate((("time", MOST_TIME), ("memory", MOST_MEMORY))):
        ratios = [(growth[index], scene) for (scene, _), growth in steps.items()]
        worst = [f"{times(max(ratios)[0])} ({max(ratios)[1]})"] if ratios else []
        yield Target(
            f"{quantity} for ten times the size, worst step",
            f"at most {times(most)}",
            "; ".join(worst + unfinished) or "no step",
            bool(ratios) and max(ratios)[0] <= most and not unfinished,
        )
    for point in points:
        if point.facets >= 1e6 and point.result.is_ok:
            yield Target(
                "peak memory of the whole process for a million facets",
                "at most 2 GiB",
                f"{mebibytes(point.result.peak_bytes)} ({point.scene}, {point.facets:,} facets)",
                point.result.peak_bytes <= 2**31,
            )


def run(_cases: list[Case], settings: Settings) -> Findings:
    points = []
    for scene in settings.scenes:
        for count in COUNTS[scene]:
            point = _point(scene, max(1, round(count * settings.scale)), settings)
            points.append(point)
            outcome = point.result.note or duration(point.result.file_seconds)
            progress(f"{scene} at {point.count}: {outcome}")
            if not point.result.is_ok:
                break
    failed = (point for point in points if point.result.status == "failed")
    errors = [f"{point.scene} at {point.count}: {point.result.note}" for point in failed]
    return Findings(points, [_table(points)], list(_targets(points)), errors)
