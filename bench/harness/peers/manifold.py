"""Makes the calls of a model to Manifold."""

import math
import timeit
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from manifold3d import CircularQuality, CrossSection, JoinType, Manifold, Mesh64, OpType

from harness.meshes import Mesh
from harness.peers.steps import BOOLEANS, Step

_OPERATORS = {"union": OpType.Add, "difference": OpType.Subtract, "intersection": OpType.Intersect}


def _native_mesh(mesh: Mesh) -> Any:
    points = np.ascontiguousarray(mesh.points)
    return Mesh64(points, np.ascontiguousarray(mesh.triangles, np.uint64)).merge()


def _revolve(profile: Any, angle: float, fragments: int, is_left: bool) -> Any:
    divisions = max(1, math.floor(fragments * abs(angle) / 360))
    quality = CircularQuality.for_divisions(divisions, angle)
    solid = (profile.mirror((1, 0)) if is_left else profile).revolve(quality, angle)
    # OpenSCAD starts a full turn on the negative x axis.
    return solid.scale((-1, -1, 1)) if is_left != (angle == 360) else solid


def _call(step: Step, operands: list[Any]) -> Any:
    kind = Manifold if step.dimension == 3 else CrossSection
    match step.operation:
        case "transform":
            return operands[0].transform(step.data[:-1])
        case "union" | "difference" | "intersection":
            return kind.batch_boolean(operands, _OPERATORS[step.operation])
        case "empty":
            return kind()
        case "polygon":
            return CrossSection.even_odd(step.data)
        case "hull":
            return kind.batch_hull(operands)
        case "hull_points":
            return kind.hull_points(step.data)
        case "minkowski":
            return operands[0].minkowski_sum(operands[1])
        case "extrude":
            return operands[0].extrude(step.data[0], scale_top=step.data[1])
        case "revolve":
            return _revolve(operands[0], *step.data)
        case "offset":
            amount, join, fragments = step.data
            return operands[0].offset(amount, JoinType[join], 1e6, fragments)
        case "projection":
            return operands[0].slice() if step.data else operands[0].project()
    raise ValueError(f"unknown operation {step.operation}")


class Evaluation:
    """Evaluates each repeated leaf once, and with `share_subtrees` each repeated Boolean too.

    A result is held only until its last use: Manifold merges nested Booleans into one batch only
    if nobody else refers to them.
    """

    def __init__(self, root: Step, share_subtrees: bool = False) -> None:
        self._root = root
        self._unshared = ("transform",) if share_subtrees else ("transform", *BOOLEANS)
        self._uses: Counter[Step] = Counter()
        self._meshes: dict[Step, Any] = {}
        self._survey(root)

    def _survey(self, step: Step) -> None:
        if step.operation not in self._unshared:
            self._uses[step] += 1
            if self._uses[step] > 1:
                return
        if step.operation == "mesh":
            self._meshes[step] = _native_mesh(step.data)
        for operand in step.operands:
            self._survey(operand)

    def _call(self, step: Step, operands: list[Any]) -> Any:
        return Manifold(self._meshes[step]) if step.operation == "mesh" else _call(step, operands)

    def run(self, call: Callable[[Step, list[Any]], Any] | None = None) -> Any:
        call = call or self._call
        remaining = dict(self._uses)
        kept: dict[Step, Any] = {}

        def result_of(step: Step) -> Any:
            if step in kept:
                result = kept.pop(step)
            else:
                result = call(step, [result_of(operand) for operand in step.operands])
            if remaining.get(step, 0) > 1:
                remaining[step] -= 1
                kept[step] = result
            return result

        return result_of(self._root)


def prepare(root: Step, share_subtrees: bool = False) -> Callable[[], Callable[[], float]]:
    evaluation = Evaluation(root, share_subtrees)

    def run() -> Callable[[], float]:
        result = evaluation.run()
        result.to_mesh()
        volume: Callable[[], float] = result.volume
        return volume

    return run


def overhead(root: Step, share_subtrees: bool = False) -> float:
    """The seconds of a run that are Python's walk over the model, and not Manifold's."""
    evaluation = Evaluation(root, share_subtrees)
    return min(timeit.repeat(lambda: evaluation.run(lambda _step, _operands: None), number=1))
