"""What a suite hands back, and its form in Markdown."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    is_detail: bool = False  # Goes to the report's file, but not to the terminal.

    def markdown(self) -> str:
        if not self.rows:
            return ""
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        cells = ([str(cell).replace("|", "\\|") for cell in line] for line in lines)
        return f"## {self.title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in cells)


@dataclass(frozen=True)
class Transcript:
    """What a program printed."""

    title: str
    text: str
    is_detail: bool = False

    def markdown(self) -> str:
        return f"## {self.title}\n\n```\n{self.text.rstrip()}\n```\n"


@dataclass(frozen=True)
class Target:
    measure: str
    target: str
    measured: str
    is_met: bool


@dataclass
class Findings:
    data: Any = None  # For JSON.
    tables: list[Table | Transcript] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)  # What fails the run. A missed target does not.


def targets_table(targets: Iterable[Target]) -> Table:
    rows = [(t.measure, t.target, t.measured, "yes" if t.is_met else "**no**") for t in targets]
    return Table("Targets", ("measure", "target", "measured", "met"), rows)


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def times(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 10 else 1}f}\N{MULTIPLICATION SIGN}"


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3), ("\N{MICRO SIGN}s", 1e-6)):
        if seconds >= 0.9995 * size:
            return f"{float(f'{seconds / size:.3g}'):g} {unit}"
    return f"{float(f'{seconds * 1e9:.3g}'):g} ns"


def mebibytes(count: float) -> str:
    return f"{count / 2**20:.{1 if count < 10 * 2**20 else 0}f} MiB"
