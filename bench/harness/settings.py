"""What all suites of one run share."""

from dataclasses import dataclass
from pathlib import Path

from harness.process import Repetition


@dataclass(frozen=True)
class Settings:
    programs: Path  # The folder of the built programs.
    output: Path
    scratch: Path
    threads: int
    repetition: Repetition
    timeout: float
    peers: tuple[str, ...]
    small_cases: int  # How many models the slow peers get.
    small_timeout: float
    scale: float  # Multiplies the size of the generated scenes.
    scenes: tuple[str, ...]
    benchmarks: tuple[str, ...]
