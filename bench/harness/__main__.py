"""Runs polychain's benchmarks, and writes report.md, results.json and plots."""

import argparse
import json
import os
import platform
import re
import resource
import sys
import tempfile
from collections.abc import Callable, Collection
from dataclasses import asdict
from importlib import metadata
from pathlib import Path

from harness.cases import Case, generate_cases, read_cases
from harness.contenders import PEERS, command_allocator
from harness.process import CORES, Repetition
from harness.report import Findings, Table, Transcript, progress, targets_table
from harness.settings import Settings
from harness.suites import calls, growth, peers, programs, scaling

SUITES: dict[str, Callable[[list[Case], Settings], Findings]] = {
    "peers": peers.run,
    "calls": calls.run,
    "scaling": scaling.run,
    "growth": growth.run,
    "programs": programs.run,
}
_BENCH = Path(__file__).resolve().parent.parent
_BUILD = _BENCH.parent / "build"


def _names(known: Collection[str] | None = None) -> Callable[[str], tuple[str, ...]]:
    def names(text: str) -> tuple[str, ...]:
        given = tuple(name for name in dict.fromkeys(text.split(",")) if name not in ("", "none"))
        if known and (unknown := [name for name in given if name not in known]):
            raise argparse.ArgumentTypeError(f"{unknown[0]} is not one of {', '.join(known)}")
        return given

    return names


def _positive(kind: type[float]) -> Callable[[str], float]:
    def positive(text: str) -> float:
        if not 0 < (number := kind(text)) < 1e6:
            raise ValueError
        return number

    return positive


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument(
        "models", nargs="?", type=Path, help="a manifest, folder or .csg file (default: generated)"
    )

    def option(name: str, kind: Callable[[str], object], default: object, text: str) -> None:
        shown = "" if default == "" else f" (default: {default})"
        parser.add_argument(name, type=kind, default=str(default), help=text + shown)

    option("--suites", _names(SUITES), ",".join(SUITES), "what to run")
    option("--peers", _names(PEERS), ",".join(PEERS), "whom to compare with, or none")
    option("--sets", _names(), "", "only the cases of these sets")
    option("--only", _names(), "", "only the cases with one of these in their name")
    option("--min-recorded", float, 0, "only the cases whose manifold_s is at least this")
    option("--threads", _positive(int), len(CORES), "for every contender")
    option("--repeats", _positive(int), 3, "runs of each measurement, of which the best counts")
    option("--budget", _positive(float), 1, "seconds after which a measurement is not repeated")
    option("--timeout", _positive(float), 60, "seconds for one run")
    option("--small-cases", _positive(int), 8, "how many models openscad and direct get")
    option("--small-timeout", _positive(float), 4, "seconds for one run of those two")
    option("--scenes", _names(growth.COUNTS), ",".join(growth.COUNTS), "for the growth suite")
    option(
        "--benchmarks", _names(programs.NAMES), ",".join(programs.NAMES), "for the programs suite"
    )
    option("--scale", _positive(float), 1, "multiplies the size of generated scenes")
    option("--programs", Path, _BUILD / "bin", "the folder of the built programs")
    option("--output", Path, _BUILD / "bench-results", "the folder for the results")
    parser.add_argument("--no-plots", action="store_true", help="draw no plots")
    return parser


def _chosen_cases(arguments: argparse.Namespace, settings: Settings) -> list[Case]:
    cases = [
        case
        for case in (read_cases(arguments.models) if arguments.models else generate_cases(settings))
        if (not arguments.sets or case.set in arguments.sets)
        and any(part in case.name for part in arguments.only or [""])
        and (case.native_seconds or 0) >= arguments.min_recorded
    ]
    if not cases:
        raise ValueError("no model is chosen")
    if missing := [case.path for case in cases if not case.path.is_file()]:
        raise ValueError(f"{missing[0]} is not a file")
    return cases


def _prepare_environment() -> None:
    """For the programs that the harness starts."""
    os.environ["PYTHONPATH"] = str(_BENCH)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Its idle threads spin beside a peer's.
    # A contender that explodes is to fail, and leave the machine usable.
    limit = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 3
    if resource.getrlimit(resource.RLIMIT_DATA)[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
    sys.setrecursionlimit(20_000)


def _conditions(settings: Settings) -> dict[str, str]:
    processors = re.findall(r"model name\s*:\s*(.*)", Path("/proc/cpuinfo").read_text())
    wheels = ("manifold3d", "trueform")
    return {
        "processor": f"{(processors or [platform.machine()])[0]}, {len(CORES)} cores",
        "threads": str(settings.threads),
        "allocator of the peers": command_allocator().get("LD_PRELOAD", "the system's"),
        "runs": f"best of up to {settings.repetition.count}",
        "load average at the start": f"{os.getloadavg()[0]:.2f}",
        **{wheel.name: wheel.version for wheel in metadata.distributions() if wheel.name in wheels},
    }


def _publish(conditions: dict[str, str], findings: dict[str, Findings], settings: Settings) -> None:
    tables: list[Table | Transcript] = [
        Table("Conditions", ("condition", "value"), list(conditions.items())),
        *(table for found in findings.values() for table in found.tables),
        targets_table(target for found in findings.values() for target in found.targets),
    ]
    tables = sorted(
        (table for table in tables if table.markdown()), key=lambda table: table.is_detail
    )
    print("\n".join(table.markdown() for table in tables if not table.is_detail))
    (settings.output / "report.md").write_text("\n".join(table.markdown() for table in tables))
    results = {
        "conditions": conditions,
        "targets": [target for found in findings.values() for target in found.targets],
        **{name: found.data for name, found in findings.items()},
    }
    text = json.dumps(
        results, indent=1, default=lambda x: str(x) if isinstance(x, Path) else asdict(x)
    )
    (settings.output / "results.json").write_text(text + "\n")


def main() -> int:
    parser = _parser()
    arguments = parser.parse_args()
    if arguments.threads > len(CORES):
        parser.error(f"--threads: there are only {len(CORES)} cores")
    if not (arguments.programs / "polychain").is_file():
        parser.error(f"--programs: there is no polychain in {arguments.programs}")
    _prepare_environment()
    with tempfile.TemporaryDirectory(prefix="polychain-bench-") as scratch:
        settings = Settings(
            programs=arguments.programs.resolve(),
            output=arguments.output,
            scratch=Path(scratch),
            threads=arguments.threads,
            repetition=Repetition(arguments.repeats, arguments.budget),
            timeout=arguments.timeout,
            peers=arguments.peers,
            small_cases=arguments.small_cases,
            small_timeout=arguments.small_timeout,
            scale=arguments.scale,
            scenes=arguments.scenes,
            benchmarks=arguments.benchmarks,
        )
        try:
            settings.output.mkdir(parents=True, exist_ok=True)
            cases = _chosen_cases(arguments, settings)
        except OSError as error:
            parser.error(f"{error.filename}: {error.strerror}")
        except ValueError as error:
            parser.error(f"{arguments.models or 'generated scenes'}: {error}")
        conditions = _conditions(settings)
        findings = {name: SUITES[name](cases, settings) for name in arguments.suites}
    _publish(conditions, findings, settings)
    if not arguments.no_plots:
        from harness.plots import draw  # Needs matplotlib.

        for name, found in findings.items():
            draw(name, found.data, settings.output)
    progress(f"The results are in {settings.output}")
    errors = [error for found in findings.values() for error in found.errors]
    for message in errors:
        progress(f"error: {message}")
    return 1 if errors else 0


if __name__ == "__main__":
    sys.exit(main())
