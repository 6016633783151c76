"""Runs a program on a given number of cores, and measures its time and peak memory."""

import os
import select
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

CORES = sorted(os.sched_getaffinity(0))
Command = Sequence[str | int | Path]


class RunError(Exception):
    """A program failed."""


class RunTimeoutError(RunError):
    """A program was stopped."""


@dataclass(frozen=True)
class Repetition:
    count: int
    budget: float  # Seconds of runs after which no further one starts.

    def best(self, sample: Callable[[], float]) -> float:
        """The shortest time: whatever disturbs a run makes it longer."""
        samples = [sample()]
        while len(samples) < self.count and sum(samples) < self.budget:
            samples.append(sample())
        return min(samples)

    def after_warm_up(self) -> "Repetition":
        """For runs that share a process, where the first one starts threads and maps memory."""
        return Repetition(self.count + 1, self.budget)


@dataclass(frozen=True)
class Finished:
    seconds: float
    output: str


def _exits_within(process: subprocess.Popen[bytes], timeout: float) -> bool:
    """Popen.wait() polls when it has a timeout, which would add to the time measured."""
    handle = os.pidfd_open(process.pid)
    try:
        return bool(select.select([handle], [], [], timeout)[0])
    finally:
        os.close(handle)


def run(
    command: Command, threads: int, timeout: float, variables: dict[str, str] | None = None
) -> Finished:
    """The program is confined to `threads` cores, and oneTBB sizes its pool by that."""
    words = [str(word) for word in command]
    environment = os.environ | variables if variables else None
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        os.sched_setaffinity(0, CORES[:threads])
        start = time.perf_counter()
        try:
            process = subprocess.Popen(
                words, stdout=output, stderr=errors, env=environment, start_new_session=True
            )
        except OSError as error:
            os.sched_setaffinity(0, CORES)
            raise RunError(f"cannot run {words[0]}: {error.strerror}") from error
        has_exited = False
        try:
            has_exited = _exits_within(process, timeout)
            seconds = time.perf_counter() - start
        finally:
            if not has_exited:
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
            os.sched_setaffinity(0, CORES)
        if not has_exited:
            raise RunTimeoutError(f"over {timeout:g} s")
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            last_line = errors.read().strip().rpartition("\n")[2]
            raise RunError(f"exit status {process.returncode}: {last_line}")
        return Finished(seconds, output.read())


def run_for_memory(command: Command, threads: int, timeout: float) -> tuple[Finished, int]:
    """Also gives the peak of resident bytes.

    A child's ru_maxrss starts from its parent's, so the parent is GNU time, which is small.
    """
    with tempfile.NamedTemporaryFile("r") as note:
        finished = run(["time", "--format=%M", "--output", note.name, *command], threads, timeout)
        return finished, 1024 * int(note.read())
