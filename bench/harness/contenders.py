"""How each contender is run on one model, and what it is charged for."""

import ctypes.util
import json
import os
import pickle
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from harness.csg import UnsupportedError
from harness.meshes import read_stl, write_off
from harness.peers.steps import Step, mesh_pair
from harness.peers.worker import Job
from harness.process import Command, Repetition, RunError, RunTimeoutError, run, run_for_memory
from harness.settings import Settings


@dataclass
class Result:
    status: str = "ok"  # Or "unsupported", "timeout", "failed" or "wrong volume".
    note: str = ""
    file_seconds: float = 0  # From file to file, in a new process.
    call_seconds: float = 0  # From calls to arrays, in a warm one. Zero if there are no calls.
    floor_seconds: float = 0  # What starting, reading and writing alone take.
    volume: float = 0
    peak_bytes: int = 0  # Of the whole process.
    idle_bytes: int = 0  # Of the process before it does any geometry.
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def is_ok(self) -> bool:
        return self.status == "ok"

    @property
    def net_bytes(self) -> int:
        return max(self.peak_bytes - self.idle_bytes, 1)


Contender = Callable[[Path, Settings], Result]


@cache
def idle_bytes(*command: str | Path) -> int:
    return run_for_memory(command, threads=1, timeout=60)[1]


def evaluation_command(model: Path, threads: int, settings: Settings) -> Command:
    output = settings.scratch / "result.stl"
    return [settings.programs / "polychain", "eval", model, "-o", output, "--threads", threads]


def _best(command: Command, settings: Settings) -> float:
    return settings.repetition.best(
        lambda: run(command, settings.threads, settings.timeout).seconds
    )


def whole_command(model: Path, settings: Settings, strategy: str = "auto") -> Result:
    """From the start of the process to its end, from the model file to an STL file."""
    threads = settings.threads
    command = [*evaluation_command(model, threads, settings), "--strategy", strategy]
    peak = run_for_memory(command, threads, settings.timeout)[1]
    report = json.loads(run([*command, "--json"], threads, settings.timeout).output)
    return Result(
        file_seconds=_best(command, settings),
        volume=report["volume"],
        peak_bytes=peak,
        idle_bytes=idle_bytes(settings.programs / "polychain", "--version"),
        details={key: report[key] for key in ("cells", "triangles", "seconds")},
    )


def polychain(model: Path, settings: Settings) -> Result:
    """The command, the library's calls, and the floor under any program with the same files."""
    result = whole_command(model, settings)
    repetition = settings.repetition
    calls: Command = [
        *(settings.programs / "model_calls", model),
        *(repetition.count, str(repetition.budget)),
    ]
    timeout = settings.timeout + repetition.budget
    seconds, *imports = run(calls, settings.threads, timeout).output.splitlines()
    result.call_seconds = float(seconds)
    output = settings.scratch / "result.stl"
    floor: Command = [settings.programs / "file_floor", output, output.stat().st_size, model]
    result.floor_seconds = _best([*floor, *filter(os.path.isfile, sorted(set(imports)))], settings)
    return result


@lru_cache(maxsize=1)
def _translated(model: Path) -> Step:
    from harness.peers.translate import translate  # Needs Manifold's wheel.

    return translate(model)


@cache
def command_allocator() -> dict[str, str]:
    """The variables that give a process the allocator of polychain's command, with its setting."""
    library = ctypes.util.find_library("mimalloc")
    return {"LD_PRELOAD": library, "MIMALLOC_LARGE_OS_PAGES": "1"} if library else {}


def _worker(job: Job, settings: Settings) -> Result:
    path = settings.scratch / "job.pickle"
    path.write_bytes(pickle.dumps(job))
    command: Command = [sys.executable, "-m", "harness.peers.worker", path]
    timeout = settings.timeout + job.repetition.budget
    finished = run(command, settings.threads, timeout, command_allocator())
    return Result(**json.loads(finished.output))


def _mode(job: Job, settings: Settings) -> Result:
    result = _worker(job, settings)
    # As many cold runs as polychain's command gets. One has been made.
    made = [result.file_seconds]
    once = replace(job, repetition=Repetition(1, 0))
    result.file_seconds = settings.repetition.best(
        lambda: made.pop() if made else _worker(once, settings).file_seconds
    )
    return result


def _wheel(module: str, model: Path, settings: Settings, modes: list[dict[str, Any]]) -> Result:
    """Only the peer's own calls, from arrays to arrays. Each figure is from its best mode."""
    repetition = settings.repetition.after_warm_up()
    jobs = [Job(module, mode, _translated(model), repetition) for mode in modes]
    results = [attempt(partial(_mode, job, settings)) for job in jobs]
    if not (done := [result for result in results if result.is_ok]):
        return results[0]
    return replace(
        min(done, key=lambda result: result.net_bytes),
        file_seconds=min(result.file_seconds for result in done),
        call_seconds=min(result.call_seconds for result in done),
    )


def _repeats_a_part(root: Step) -> bool:
    seen: set[Step] = set()
    waiting = [root]
    while waiting:
        step = waiting.pop()
        if step in seen and step.operands:
            return True
        if step not in seen:
            seen.add(step)
            waiting += step.operands
    return False


def manifold(model: Path, settings: Settings) -> Result:
    """The faster of two ways: with repeated parts evaluated each time, or only once."""
    modes = (False, True) if _repeats_a_part(_translated(model)) else (False,)
    return _wheel("manifold", model, settings, [{"share_subtrees": mode} for mode in modes])


def trueform(model: Path, settings: Settings) -> Result:
    mesh_pair(_translated(model))
    return _wheel("trueform", model, settings, [{}])


def cgal(model: Path, settings: Settings) -> Result:
    """Only the corefinement, from two meshes in memory to a third."""
    root = _translated(model)
    operands = [settings.scratch / name for name in ("first.off", "second.off")]
    for mesh, path in zip(mesh_pair(root), operands, strict=True):
        write_off(mesh, path)
    program = settings.programs / "corefinement"
    result = Result(idle_bytes=idle_bytes(program, "--help"))

    def sample() -> float:
        command: Command = [program, root.operation, *operands]
        finished, result.peak_bytes = run_for_memory(command, settings.threads, settings.timeout)
        seconds, result.volume = map(float, finished.output.split())
        return seconds

    result.file_seconds = result.call_seconds = settings.repetition.best(sample)
    return result


def openscad(model: Path, settings: Settings) -> Result:
    """From file to file, like polychain."""
    output = settings.scratch / "result.stl"
    result = Result(idle_bytes=idle_bytes("openscad", "--version"))

    def sample() -> float:
        command: Command = ["openscad", "--export-format", "binstl", "-o", output, model]
        finished, result.peak_bytes = run_for_memory(command, settings.threads, settings.timeout)
        return finished.seconds

    result.file_seconds = settings.repetition.best(sample)
    result.volume = read_stl(output).volume()
    return result


PEERS: dict[str, Contender] = {
    "manifold": manifold,
    "trueform": trueform,
    "cgal": cgal,
    "openscad": openscad,
    "direct": partial(whole_command, strategy="direct"),
}
SLOW_PEERS = ("openscad", "direct")  # These are whole programs. The others make no files.
PAIR_PEERS = ("trueform", "cgal")


def attempt(measurement: Callable[[], Result]) -> Result:
    """A failure is a result too."""
    try:
        return measurement()
    except UnsupportedError as error:
        return Result("unsupported", f"the harness does not translate {error}")
    except RunTimeoutError as error:
        return Result("timeout", str(error))
    except RunError as error:
        return Result("failed", str(error))


def measure(name: str, model: Path, settings: Settings) -> Result:
    """Runs polychain or a peer."""
    if name in SLOW_PEERS:
        settings = replace(settings, timeout=settings.small_timeout)
    return attempt(lambda: (polychain if name == "polychain" else PEERS[name])(model, settings))
