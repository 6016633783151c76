"""Speed-up from threads: as measured, and as work and critical path allow on more cores."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from statistics import geometric_mean

from harness import process
from harness.cases import Case
from harness.contenders import evaluation_command
from harness.process import Command, RunError
from harness.report import Findings, Table, Target, duration, progress, times
from harness.scenes import write_scene
from harness.settings import Settings

# Seconds on one thread above which a model counts for the speed-up, and for the critical path.
LONG_ENOUGH = 0.2
LONG = 0.5
# The ratios of a phase that is shorter than this are noise.
NEGLIGIBLE = 0.001
PROJECTED_CORES = (8, 64)
SPHERES = 1000
CHAIN_CELLS = 2000

_MODEL_PHASES = {
    "read": "reading",
    "evaluate": "division",
    "boundary": "boundary",
    "measure": "measures",
    "write": "output",
    "total": "whole model",
}
_PRODUCT_PHASES = {
    "learn": {
        "vectors": "vector operations, first product",
        "collector": "collector, first product",
        "vectors-again": "vector operations, with learned flags",
        "collector-again": "collector, with learned flags",
    },
    "forget": {
        "vectors-again": "vector operations, without learned flags",
        "collector-again": "collector, without learned flags",
    },
}


@dataclass(frozen=True)
class WorkAndSpan:
    work: float
    span: float

    @property
    def parallelism(self) -> float:
        return self.work / self.span

    def projected(self, cores: int) -> float:
        """The speed-up that a greedy scheduler reaches at least, if only computing takes time."""
        return self.work / (self.span + (self.work - self.span) / cores)

    def cells(self) -> list[str]:
        projections = (times(self.projected(cores)) for cores in PROJECTED_CORES)
        return [duration(self.work), duration(self.span), f"{self.parallelism:.1f}", *projections]


_PATH_COLUMNS = (
    *("work", "critical path", "work \N{DIVISION SIGN} path"),
    *(f"projected for {cores} cores" for cores in PROJECTED_CORES),
)


@dataclass
class Series:
    """A model, or a phase."""

    name: str
    path: WorkAndSpan
    strong: dict[int, float]  # Seconds by threads, for one size.
    weak: dict[int, float] = field(default_factory=dict)  # For a size in step with the threads.
    phases: dict[str, WorkAndSpan] = field(default_factory=dict)

    @property
    def is_negligible(self) -> bool:
        return self.strong[1] < NEGLIGIBLE

    def speed_up(self, threads: int) -> float:
        return self.strong[1] / self.strong[threads]


def _thread_counts(most: int) -> list[int]:
    return sorted({most, *(2**power for power in range(most.bit_length()))})


def _phase_table(command: Command, threads: int, settings: Settings) -> dict[str, list[float]]:
    """The least of each figure that a program of phases prints, in several runs."""
    least: dict[str, list[float]] = {}

    def sample() -> float:
        finished = process.run(command, threads, settings.timeout)
        for name, *words in map(str.split, finished.output.splitlines()[1:]):
            figures = [max(float(word), 1e-6) for word in words]
            least[name] = list(map(min, figures, least.get(name, figures)))
        return finished.seconds

    settings.repetition.best(sample)
    return least


def _paths(command: Command, settings: Settings) -> dict[str, WorkAndSpan]:
    table = _phase_table([*command, "span"], 1, settings)
    return {name: WorkAndSpan(*figures[:2]) for name, figures in table.items()}


def _model_series(case: Case, settings: Settings) -> Series | None:
    def seconds(threads: int) -> float:
        command = evaluation_command(case.path, threads, settings)
        return process.run(command, threads, settings.timeout).seconds

    if seconds(1) <= LONG_ENOUGH:
        return None
    counts = _thread_counts(settings.threads)
    # In turns, so that a slow spell of the machine does not fall on one count alone.
    rounds = [[seconds(n) for n in counts] for _ in range(settings.repetition.count)]
    strong = dict(zip(counts, map(min, zip(*rounds, strict=True)), strict=True))
    if strong[1] <= LONG_ENOUGH:
        return None
    phases = _paths([settings.programs / "phases", case.path], settings)
    return Series(case.name, phases.pop("total"), strong, phases=phases)


def _phase_series(
    command_for: Callable[[float], Command], names: dict[str, str], settings: Settings
) -> list[Series]:
    """`command_for` takes a share of the full size, which is that of all threads."""
    counts = _thread_counts(settings.threads)
    strong = {n: _phase_table([*command_for(1), n], n, settings) for n in counts}
    weak = {n: _phase_table([*command_for(n / counts[-1]), n], n, settings) for n in counts[:-1]}
    weak[counts[-1]] = strong[counts[-1]]
    paths = _paths(command_for(1), settings)

    def seconds(runs: dict[int, dict[str, list[float]]], phase: str) -> dict[int, float]:
        return {threads: runs[threads][phase][0] for threads in counts}

    return [
        Series(name, paths[phase], seconds(strong, phase), seconds(weak, phase))
        for phase, name in names.items()
    ]


def _all_phases(settings: Settings) -> Iterator[Series]:
    def model(share: float) -> Command:
        count = SPHERES * settings.scale * share
        return [settings.programs / "phases", write_scene("spheres", count, settings.scratch)[0]]

    def product(flags: str, share: float) -> Command:
        cells = max(1, round(CHAIN_CELLS * settings.scale * share))
        return [settings.programs / "product_phases", cells, flags]

    yield from _phase_series(model, _MODEL_PHASES, settings)
    for flags, names in _PRODUCT_PHASES.items():
        yield from _phase_series(partial(product, flags), names, settings)


def _tables(models: list[Series], phases: list[Series], counts: list[int]) -> Iterator[Table]:
    strong_columns = ("1 thread", *(f"speed-up on {threads}" for threads in counts))

    def strong_cells(series: Series) -> list[str]:
        return [duration(series.strong[1]), *(times(series.speed_up(n)) for n in counts)]

    def phase_cells(series: Series) -> list[str]:
        weak = (f"{series.weak[1] / series.weak[threads]:.0%}" for threads in counts)
        cells = [*strong_cells(series), *weak, *series.path.cells()]
        return [cells[0], *[""] * len(cells[1:])] if series.is_negligible else cells

    yield Table(
        "Scaling by phase",
        ("phase", *strong_columns, *(f"weak efficiency on {n}" for n in counts), *_PATH_COLUMNS),
        [(series.name, *phase_cells(series)) for series in phases],
    )

    def bottleneck(series: Series) -> str:
        phase = max(series.phases, key=lambda phase: series.phases[phase].span)
        return f"{_MODEL_PHASES[phase]} ({duration(series.phases[phase].span)})"

    yield Table(
        f"Scaling of the models that take over {LONG_ENOUGH} s on one thread",
        ("model", *strong_columns, *_PATH_COLUMNS, "most of the path"),
        [(s.name, *strong_cells(s), *s.path.cells(), bottleneck(s)) for s in models],
    )


def _targets(models: list[Series], threads: int) -> Iterator[Target]:
    def target(measure: str, least: float, ratios: list[tuple[float, str]]) -> Target:
        mean = geometric_mean(ratio for ratio, _ in ratios)
        under = sum(ratio < least for ratio, _ in ratios)
        lowest, name = min(ratios)
        measured = f"geometric mean {times(mean)}, lowest {times(lowest)} ({name})"
        measured += f"; {under} of {len(ratios)} are under"
        return Target(measure, f"at least {times(least)}", measured, under == 0)

    if models and threads >= 2:
        speed_ups = [(series.speed_up(2), series.name) for series in models]
        yield target(f"two threads against one, models above {LONG_ENOUGH} s", 1.8, speed_ups)
    if long := [(s.path.parallelism, s.name) for s in models if s.strong[1] > LONG]:
        yield target(f"work \N{DIVISION SIGN} critical path, models above {LONG:g} s", 48, long)


def run(cases: list[Case], settings: Settings) -> Findings:
    models: list[Series] = []
    phases: list[Series] = []
    findings = Findings({"models": models, "phases": phases})
    for case in cases:
        try:
            if series := _model_series(case, settings):
                models.append(series)
                speed_up = times(series.speed_up(settings.threads))
                progress(f"{case.name[:34]:<34} {speed_up} on {settings.threads} threads")
        except RunError as error:
            findings.errors.append(f"scaling of {case.name}: {error}")
    try:
        phases += _all_phases(settings)
    except RunError as error:
        findings.errors.append(f"scaling by phase: {error}")
    findings.tables += _tables(models, phases, _thread_counts(settings.threads)[1:])
    findings.targets += _targets(models, settings.threads)
    return findings
