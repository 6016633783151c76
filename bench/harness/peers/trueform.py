"""Makes the calls of a Boolean of two meshes to trueform."""

from collections.abc import Callable

import numpy as np
import trueform

from harness.meshes import Mesh
from harness.peers.steps import Step, mesh_pair


def prepare(root: Step) -> Callable[[], Callable[[], float]]:
    boolean = getattr(trueform, f"boolean_{root.operation}")
    # Single precision is its native type, and the faster one.
    arrays = [
        (np.ascontiguousarray(mesh.triangles, np.int32), mesh.points.astype(np.float32))
        for mesh in mesh_pair(root)
    ]

    def run() -> Callable[[], float]:
        (triangles, points), *_ = boolean(*(trueform.Mesh(*operand) for operand in arrays))
        return lambda: Mesh(points.astype(np.float64), triangles).volume()

    return run
