"""A model as the calls that a peer has to make, with every array built beforehand."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from harness.csg import UnsupportedError
from harness.meshes import Mesh

BOOLEANS = ("union", "difference", "intersection")


@dataclass(frozen=True, eq=False)
class Step:
    """Equal steps of a model are one object, so a peer can reuse their result."""

    operation: str
    dimension: int
    data: Any = None
    operands: tuple["Step", ...] = ()


def placed_mesh(step: Step) -> Mesh | None:
    """The mesh of a step that is only a mesh, transformed or not."""
    matrix = np.identity(4)
    if step.operation == "transform":
        matrix, step = step.data, step.operands[0]
    return step.data.transformed(matrix) if step.operation == "mesh" else None


def mesh_pair(step: Step) -> tuple[Mesh, Mesh]:
    """The operands of a model that is one Boolean of two meshes."""
    if step.operation in BOOLEANS and len(step.operands) == 2:
        first, second = map(placed_mesh, step.operands)
        if first and second:
            return first, second
    raise UnsupportedError("anything but one Boolean of two meshes")
