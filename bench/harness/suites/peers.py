"""polychain against its peers: time, memory, and whether the volumes agree."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from statistics import geometric_mean

from harness.cases import Case
from harness.contenders import PAIR_PEERS, SLOW_PEERS, Result, measure
from harness.report import Findings, Table, Target, duration, mebibytes, progress, times
from harness.settings import Settings

# Peers differ from the exact volume by their rounding, and by how they split bent faces.
VOLUME_TOLERANCE = 1e-4
# Below this time of Manifold's, the start of a process is much of what is measured.
SIGNIFICANT_SECONDS = 0.05
SMALL_FILE_BYTES = 4096
SPEED_TARGETS = {"convex": 6.0, "general": 5.0, "meshes": 1.2}
WORST_TARGET = 1.2
CALLS_TARGET = 3.0


@dataclass
class Row:
    case: Case
    results: dict[str, Result]

    def has(self, peer: str) -> bool:
        """Whether there is a correct result of the peer's to compare with."""
        return peer in self.results and self.results[peer].is_ok

    def file_seconds(self, name: str) -> float:
        """A peer that only makes calls gets its files for the least that they could cost."""
        is_program = name == "polychain" or name in SLOW_PEERS
        floor = 0 if is_program else self.results["polychain"].floor_seconds
        return self.results[name].file_seconds + floor

    def file_speed_up(self, peer: str) -> float:
        return self.file_seconds(peer) / self.file_seconds("polychain")

    def call_speed_up(self, peer: str) -> float:
        return self.results[peer].call_seconds / self.results["polychain"].call_seconds

    def floor_speed_up(self, peer: str) -> float:
        """What a kernel that took no time at all would reach."""
        return self.file_seconds(peer) / self.results["polychain"].floor_seconds

    def net_memory_ratio(self, peer: str) -> float:
        return self.results["polychain"].net_bytes / self.results[peer].net_bytes

    def peak_memory_ratio(self, peer: str) -> float:
        return self.results["polychain"].peak_bytes / self.results[peer].peak_bytes


def _small_cases(cases: list[Case], count: int) -> list[Case]:
    """Evenly spread over the short files, so that no contender's speed has a say."""
    short = [case for case in cases if case.path.stat().st_size <= SMALL_FILE_BYTES]
    small = [case for case in short if b"import" not in case.path.read_bytes()]
    count = min(count, len(small))
    return [small[i * len(small) // count] for i in range(count)]


def check_volumes(case: Case, results: dict[str, Result]) -> list[str]:
    """Marks the results that differ from the manifest's volume, or else from polychain's."""
    ours = results["polychain"]
    errors = []
    expected = ours.volume if case.volume is None and ours.is_ok else case.volume
    for name, result in results.items():
        if expected is None or not result.is_ok:
            continue
        if not math.isclose(result.volume, expected, rel_tol=VOLUME_TOLERANCE):
            result.status = "wrong volume"
            result.note = f"{result.volume:.9g} instead of {expected:.9g}"
            if case.volume is None:  # Either of the two may be the one that is wrong.
                errors.append(f"{case.name}: {name} has the volume {result.note}")
    return errors if ours.is_ok else [f"{case.name}: polychain: {ours.status}: {ours.note}"]


def _outcome(row: Row, name: str, of_calls: bool = False) -> str:
    result = row.results.get(name)
    if result is None:
        return ""
    if not result.is_ok:
        return result.note if result.status == "timeout" else result.status
    seconds = result.call_seconds if of_calls else row.file_seconds(name)
    if not seconds:
        return ""
    if name == "polychain" or not row.has("polychain"):
        return duration(seconds)
    ratio = row.call_speed_up(name) if of_calls else row.file_speed_up(name)
    return f"{duration(seconds)} ({times(ratio)})"


def _compared(rows: list[Row], peer: str) -> list[Row]:
    return [row for row in rows if row.has(peer) and row.has("polychain")]


def _groups(rows: list[Row], peer: str) -> dict[str, list[Row]]:
    """By set, the cases on which Manifold takes long enough."""
    groups: dict[str, list[Row]] = {}
    for row in _compared(rows, peer):
        yardstick = row.results["manifold" if row.has("manifold") else peer]
        if peer in SLOW_PEERS:
            groups.setdefault("small models", []).append(row)
        elif yardstick.call_seconds >= SIGNIFICANT_SECONDS:
            groups.setdefault(row.case.set, []).append(row)
    return groups


def _mean(rows: list[Row], ratio: Callable[[Row, str], float], peer: str) -> float:
    return geometric_mean(ratio(row, peer) for row in rows)


def _extreme(rows: list[Row], ratio: Callable[[Row, str], float], peer: str, end: int) -> str:
    row = sorted(rows, key=lambda row: ratio(row, peer))[end]
    return f"{times(ratio(row, peer))} ({row.case.name})"


def _summaries(rows: list[Row], peers: list[str]) -> Iterator[Table]:
    groups = [(peer, *group) for peer in peers for group in _groups(rows, peer).items()]
    every = _compared(rows, "manifold")
    overall = [("manifold", "all models, however small", every)] if every else []

    def spread(group: list[Row], ratio: Callable[[Row, str], float], peer: str) -> list[str]:
        mean = times(_mean(group, ratio, peer))
        return [mean, *(_extreme(group, ratio, peer, end) for end in (0, -1))]

    def held_out(group: list[Row], ratio: Callable[[Row, str], float], peer: str) -> str:
        third = [row for row in group if row.case.is_held_out]
        return f"{times(_mean(third, ratio, peer))} on {len(third)}" if third else ""

    def speeds(peer: str, name: str, g: list[Row], ratio: Callable[[Row, str], float]) -> list[str]:
        return [peer, name, str(len(g)), *spread(g, ratio, peer), held_out(g, ratio, peer)]

    columns = ("peer", "set", "cases", "geometric mean", "lowest", "highest")
    yield Table(
        "Files against files: the peer's time over polychain's",
        (*columns, "held out", "at the floor"),
        [
            (*speeds(peer, name, g, Row.file_speed_up), times(_mean(g, Row.floor_speed_up, peer)))
            for peer, name, g in groups + overall
        ],
    )
    yield Table(
        "Calls against calls: the peer's time over polychain's",
        (*columns, "held out"),
        [
            speeds(peer, name, g, Row.call_speed_up)
            for peer, name, g in groups + overall
            if peer not in SLOW_PEERS
        ],
    )
    yield Table(
        "Memory above the idle process: polychain's over the peer's",
        (*columns, "mean for whole processes"),
        [
            (peer, name, len(g), *spread(g, Row.net_memory_ratio, peer), times(whole))
            for peer, name, g in groups
            for whole in [_mean(g, Row.peak_memory_ratio, peer)]
        ],
    )


def _calibration(rows: list[Row]) -> Table:
    ratios: dict[str, list[float]] = {}
    for row in rows:
        native = row.case.native_seconds
        if row.has("manifold") and native and native >= SIGNIFICANT_SECONDS:
            ratios.setdefault(row.case.set, []).append(row.file_seconds("manifold") / native)
    return Table(
        "Check on the harness: Manifold's time here over the manifest's",
        ("set", "cases", "geometric mean", "highest"),
        [(name, len(r), times(geometric_mean(r)), times(max(r))) for name, r in ratios.items()],
    )


def _details(rows: list[Row], names: list[str]) -> Iterator[Table]:
    yield Table(
        "Runs without a correct result, which no mean includes",
        ("case", "contender", "outcome", "polychain"),
        [
            (row.case.name, name, f"{result.status}: {result.note}", _outcome(row, "polychain"))
            for row in rows
            for name, result in row.results.items()
            if not result.is_ok
        ],
    )

    def memory(row: Row, name: str) -> str:
        return mebibytes(row.results[name].net_bytes) if row.has(name) else ""

    cells: dict[str, Callable[[Row, str], str]] = {
        "Time": _outcome,
        "Time of the calls": partial(_outcome, of_calls=True),
        "Memory above the idle process": memory,
    }
    for title, cell in cells.items():
        lines = [(r.case.name, r.case.set, *(cell(r, name) for name in names)) for r in rows]
        yield Table(f"{title}, by case", ("case", "set", *names), lines, is_detail=True)


def _speed_targets(name: str, group: list[Row], failures: int) -> Iterator[Target]:
    for way, ratio in (("files", Row.file_speed_up), ("calls", Row.call_speed_up)):
        mean = _mean(group, ratio, "manifold")
        yield Target(
            f"`{name}`, {way}, geometric mean against Manifold",
            f"at least {times(SPEED_TARGETS[name])}",
            f"{times(mean)} on {len(group)} cases" + (f"; {failures} failed" if failures else ""),
            mean >= SPEED_TARGETS[name] and not failures,
        )
        if name == "meshes":
            continue
        yield Target(
            f"`{name}`, {way}, worst case against Manifold",
            f"at least {times(WORST_TARGET)}",
            _extreme(group, ratio, "manifold", 0),
            all(ratio(row, "manifold") >= WORST_TARGET for row in group) and not failures,
        )


def targets(rows: list[Row]) -> Iterator[Target]:
    groups = _groups(rows, "manifold")
    failed = [row.case.set for row in rows if not row.has("polychain")]
    for name in SPEED_TARGETS:
        if name in groups:
            yield from _speed_targets(name, groups[name], failed.count(name))
    if every := _compared(rows, "manifold"):
        mean = _mean(every, Row.call_speed_up, "manifold")
        yield Target(
            "all models, calls, geometric mean against Manifold",
            f"at least {times(CALLS_TARGET)}",
            f"{times(mean)} on {len(every)} cases",
            mean >= CALLS_TARGET and not failed,
        )
    if counted := [row for group in groups.values() for row in group]:
        over = sum(row.net_memory_ratio("manifold") > 2 for row in counted)
        mean = _mean(counted, Row.net_memory_ratio, "manifold")
        highest = _extreme(counted, Row.net_memory_ratio, "manifold", -1)
        yield Target(
            "peak memory above the idle process, against Manifold",
            f"at most {times(1)} in the mean, and never {times(2)}",
            f"geometric mean {times(mean)}, highest {highest}; {over} of {len(counted)} are over",
            mean <= 1 and over == 0,
        )


def run(cases: list[Case], settings: Settings) -> Findings:
    small = _small_cases(cases, settings.small_cases)
    rows: list[Row] = []
    findings = Findings(rows)
    for case in cases:
        row = Row(case, {})
        for name in ("polychain", *settings.peers):
            if name in SLOW_PEERS and case not in small:
                continue
            result = measure(name, case.path, settings)
            if name not in PAIR_PEERS or result.status != "unsupported":
                row.results[name] = result
        findings.errors += check_volumes(case, row.results)
        rows.append(row)
        outcomes = "  ".join(f"{name} {_outcome(row, name):<16}" for name in row.results)
        progress(f"{case.name[:34]:<34} {outcomes}".rstrip())

    peers = [peer for peer in settings.peers if any(peer in row.results for row in rows)]
    findings.tables += [*_summaries(rows, peers), _calibration(rows)]
    findings.tables += _details(rows, ["polychain", *peers])
    findings.targets += targets(rows)
    return findings
