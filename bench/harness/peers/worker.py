"""Times one peer on one translated model, in a process of its own, and prints JSON.

Usage: python -m harness.peers.worker JOB

The `prepare` of a peer's module does what is not timed. It returns the function to time, which in
turn returns a function that measures the volume of the result. The first run, in a cold process,
stands for the time between two files. Its `overhead`, if it has one, is taken off each run.
"""

import ctypes
import gc
import importlib
import json
import pickle
import re
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from harness.peers.steps import Step
from harness.process import Repetition


@dataclass
class Job:
    module: str
    options: dict[str, Any]
    root: Step
    repetition: Repetition


def peak_bytes() -> int:
    """Unlike ru_maxrss, this does not start from the parent's peak."""
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def reset_peak() -> None:
    """Returns free memory first, which the peer could otherwise use unseen."""
    gc.collect()
    process = ctypes.CDLL(None)
    process.malloc_trim(0)
    if hasattr(process, "mi_collect"):
        process.mi_collect(True)
    Path("/proc/self/clear_refs").write_text("5")


def main() -> None:
    with open(sys.argv[1], "rb") as file:
        job: Job = pickle.load(file)
    peer = importlib.import_module(f"harness.peers.{job.module}")
    overhead = peer.overhead(job.root, **job.options) if hasattr(peer, "overhead") else 0
    run = peer.prepare(job.root, **job.options)
    reset_peak()
    gc.disable()
    report: dict[str, float] = {"idle_bytes": peak_bytes()}

    def sample() -> float:
        start = time.perf_counter()
        volume = run()
        seconds = max(time.perf_counter() - start - overhead, 1e-6)
        if "volume" not in report:
            report.update(file_seconds=seconds, peak_bytes=peak_bytes(), volume=volume())
        return seconds

    report["call_seconds"] = job.repetition.best(sample)
    print(json.dumps(report))


if __name__ == "__main__":
    main()
