"""The benchmarks that are programs of their own: one for each bench/*_bench.cpp."""

import json
from pathlib import Path
from typing import Any

from harness import process
from harness.cases import Case
from harness.process import RunError
from harness.report import Findings, Table, Transcript, duration, progress
from harness.settings import Settings

NAMES = sorted(path.stem for path in Path(__file__).parents[2].glob("*_bench.cpp"))

_SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1}
# Of the numbers that Google Benchmark gives for a run, those that are not a benchmark's own.
_STANDARD = {
    *("family_index", "per_family_instance_index", "repetitions", "repetition_index"),
    *("threads", "iterations", "real_time", "cpu_time"),
}


def _row(run: dict[str, Any]) -> tuple[str, str, str]:
    if run.get("error_occurred"):
        return run["name"], "failed", run["error_message"]
    counters = (
        f"{key} {value:g}"
        for key, value in run.items()
        if key not in _STANDARD and isinstance(value, int | float)
    )
    notes = ", ".join(filter(None, [run.get("label"), *counters]))
    return run["name"], duration(run["real_time"] * _SECONDS[run["time_unit"]]), notes


def _run_program(name: str, settings: Settings, findings: Findings) -> None:
    """Its options are in the environment, which a program without Google Benchmark ignores."""
    figures = settings.scratch / f"{name}.json"
    options = {"BENCHMARK_OUT": str(figures), "BENCHMARK_MIN_TIME": str(0.1 * settings.scale)}
    timeout = 5 * settings.timeout
    output = process.run([settings.programs / name], settings.threads, timeout, options).output
    if not figures.exists():
        findings.data[name] = output
        findings.tables.append(Transcript(name, output))
        return
    runs = [run for run in json.loads(figures.read_text())["benchmarks"] if "real_time" in run]
    findings.data[name] = runs
    findings.tables.append(Table(name, ("benchmark", "time", "notes"), list(map(_row, runs))))
    failed = (run for run in runs if run.get("error_occurred"))
    findings.errors += (f"{name}: {run['name']}: {run['error_message']}" for run in failed)


def run(_cases: list[Case], settings: Settings) -> Findings:
    findings = Findings({})
    for name in settings.benchmarks:
        progress(name)
        try:
            _run_program(name, settings, findings)
        except RunError as error:
            findings.errors.append(f"{name}: {error}")
    return findings
