"""Draws what the suites found, one picture for each."""

from collections.abc import Callable
from itertools import groupby
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from harness.suites.growth import Point
from harness.suites.peers import Row
from harness.suites.scaling import Series

_GUIDE = {"color": "grey", "linewidth": 1, "linestyle": "--"}


def _log_axes(axes: Any, title: str, x_label: str, y_label: str) -> None:
    axes.set(title=title, xlabel=x_label, ylabel=y_label, xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.25)


def _peers(left: Any, right: Any, rows: list[Row]) -> None:
    points: dict[str, list[tuple[float, ...]]] = {}
    for row in rows:
        ours = row.results["polychain"]
        for name, peer in row.results.items():
            if name != "polychain" and ours.is_ok and peer.is_ok:
                label = f"manifold, {row.case.set}" if name == "manifold" else name
                seconds = (row.file_seconds(name), row.file_seconds("polychain"))
                sizes = (peer.net_bytes / 2**20, ours.net_bytes / 2**20)
                points.setdefault(label, []).append((*seconds, *sizes))
    for axes, first, title, unit in (
        (left, 0, "Time", "s"),
        (right, 2, "Memory above the idle process", "MiB"),
    ):
        _log_axes(
            axes,
            f"{title}: below the line, polychain wins",
            f"peer ({unit})",
            f"polychain ({unit})",
        )
        for label, group in sorted(points.items()):
            marker = "o" if label.startswith("manifold,") else "^"
            columns = list(zip(*group, strict=True))[first : first + 2]
            axes.scatter(*columns, s=20, marker=marker, alpha=0.8, label=label)
        ends = [*axes.get_xlim(), *axes.get_ylim()]
        span = (min(ends), max(ends))
        axes.plot(span, span, **_GUIDE, label="equal")
        axes.set(xlim=span, ylim=span)
    for axis in (right.xaxis, right.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 3)))
    left.legend(fontsize="small")


def _scaling(left: Any, right: Any, data: dict[str, list[Series]]) -> None:
    phases = [series for series in reversed(data["phases"]) if not series.is_negligible]
    most = max((max(series.strong) for series in phases), default=1)
    places = range(len(phases))
    strong = [series.speed_up(most) for series in phases]
    weak = [most * series.weak[1] / series.weak[most] for series in phases]
    left.barh([place + 0.2 for place in places], strong, 0.4, label="strong: same size")
    left.barh([place - 0.2 for place in places], weak, 0.4, label="weak: same size per thread")
    left.axvline(most, **_GUIDE)
    left.set_yticks(places, [series.name for series in phases], fontsize="small")
    left.set(title=f"Measured on {most} threads", xlabel="speed-up")
    left.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2)

    cores = [2**power for power in range(7)]
    _log_axes(right, "Projected from work and critical path", "cores", "speed-up")
    for index, series in enumerate(data["models"]):
        label = None if index else "a model"
        projections = [series.path.projected(count) for count in cores]
        right.plot(cores, projections, color="C0", alpha=0.5, linewidth=1, label=label)
    right.plot(cores, cores, **_GUIDE, label="ideal")
    right.set(xticks=cores, yticks=cores)
    right.minorticks_off()
    right.legend(fontsize="small")


def _growth(left: Any, right: Any, points: list[Point]) -> None:
    size = "input facets + output triangles"
    _log_axes(left, "Time: a level line is linear growth", size, "microseconds per element")
    _log_axes(right, "Memory above the idle process", size, "bytes per element")
    for scene, group in groupby(points, lambda point: point.scene):
        done = [point for point in group if point.result.is_ok]
        sizes = [point.size for point in done]
        left.plot(sizes, [1e6 * p.result.file_seconds / p.size for p in done], "o-", label=scene)
        right.plot(sizes, [p.result.net_bytes / p.size for p in done], "o-")
    for axes in (left, right):
        low, high = axes.get_ylim()
        axes.set_ylim(low / 2, high * 2)
    left.legend(fontsize="small")


_PLOTS: dict[str, Callable[[Any, Any, Any], None]] = {
    "peers": _peers,
    "scaling": _scaling,
    "growth": _growth,
}


def draw(suite: str, data: Any, folder: Path) -> None:
    if suite in _PLOTS and data:
        figure = Figure(figsize=(12, 5.2), layout="constrained")
        left, right = figure.subplots(1, 2)
        _PLOTS[suite](left, right, data)
        figure.savefig(folder / f"{suite}.png", dpi=110)
