"""The meshes that Manifold has no call for: polyhedra, and extrusions with OpenSCAD's twist."""

import math
from typing import Any

import numpy as np
from manifold3d import triangulate

from harness.meshes import Floats, Indices, Mesh


def _face_triangles(points: Floats, face: list[int]) -> Indices:
    corners = points[face] - points[face[0]]
    normal = np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0)
    axis = int(np.abs(normal).argmax())
    seen_from_outside = [(axis + 1) % 3, (axis + 2) % 3][:: 1 if normal[axis] > 0 else -1]
    outline = np.ascontiguousarray(corners[:, seen_from_outside])
    triangles: Indices = np.array(face)[triangulate([outline])]
    return triangles


def polyhedron(points: Floats, faces: list[list[int]]) -> Mesh:
    triangles = [np.array([face for face in faces if len(face) == 3], np.int64).reshape(-1, 3)]
    triangles += [_face_triangles(points, face) for face in faces if len(face) > 3]
    used, index = np.unique(np.concatenate(triangles), return_inverse=True)
    return Mesh(points[used], index.reshape(-1, 3)).welded().outward()


def _slice_count(profile: Floats, height: float, scale: Floats, values: dict[str, Any]) -> int:
    if values.get("slices", 0) >= 1:
        return int(values["slices"])
    twist = abs(values.get("twist", 0))
    fn, fa, fs = values.get("$fn", 0), values.get("$fa", 12), values.get("$fs", 2)
    if twist == 0:
        shift = np.linalg.norm(profile * (1 - scale), axis=1).max()
        return max(1, int(fn) if fn > 0 else math.ceil(math.hypot(shift, height) / fs))
    radius, turn = np.linalg.norm(profile, axis=1).max(), math.radians(twist)
    arc = radius * turn
    if scale[0] == scale[1] != 1:
        end = turn * max(scale[0], 1) / abs(scale[0] - 1)
        outer, inner = (u * math.hypot(1, u) + math.asinh(u) for u in (end, end - turn))
        arc = radius / (2 * end) * (outer - inner)
    wanted = twist * fn / 360 if fn > 0 else min(twist / fa, math.hypot(arc, height) / fs)
    return math.ceil(float(max(twist / 120, wanted)))


def twisted(loops: list[Floats], height: float, scale: Floats, values: dict[str, Any]) -> Mesh:
    """Each quad is split along its shorter diagonal, which changes the volume noticeably."""
    profile = np.concatenate(loops)
    twist = values.get("twist", 0)
    shares = np.linspace(0, 1, _slice_count(profile, height, scale, values) + 1)[:, None]
    turned = (profile @ [1, 1j]) * np.exp(-1j * math.radians(twist) * shares)
    levels = turned.real * (1 + (scale[0] - 1) * shares)
    levels = levels + 1j * turned.imag * (1 + (scale[1] - 1) * shares)
    points = np.stack(np.broadcast_arrays(levels.real, levels.imag, height * shares), axis=-1)

    index = np.arange(levels.size).reshape(levels.shape)
    cap = np.array(triangulate(loops), np.int64)
    triangles = [cap[:, ::-1], cap + index[-1, 0]]
    starts = np.cumsum([len(loop) for loop in loops[:-1]], dtype=np.int64)
    for loop, ring in zip(loops, np.split(index, starts, axis=1), strict=True):
        after = np.roll(ring, -1, axis=1)
        p, q, upper_p, upper_q = ring[:-1], after[:-1], ring[1:], after[1:]
        from_p = np.abs(levels.flat[p] - levels.flat[upper_q])
        from_q = np.abs(levels.flat[q] - levels.flat[upper_p])
        is_hole = loop[:, 0] @ (np.roll(loop[:, 1], -1) - np.roll(loop[:, 1], 1)) < 0
        is_tie = 2e5 * np.abs(from_p - from_q) <= from_p + from_q
        splits_at_p = np.where(is_tie, (twist > 0) != is_hole, from_p < from_q)
        splits_at_p[-1] ^= not scale.all()
        for corners in (
            (p, q, np.where(splits_at_p, upper_q, upper_p)),
            (np.where(splits_at_p, p, q), upper_q, upper_p),
        ):
            triangles.append(np.stack(corners, axis=-1).reshape(-1, 3))
    mesh = Mesh(points.reshape(-1, 3), np.concatenate(triangles))
    return mesh if scale.all() else mesh.welded()
