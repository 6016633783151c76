"""Arrays of rays, and functions that are called on arrays."""

from fractions import Fraction

import numpy as np
import polychain as pc
import pytest
import trimesh

BOUNDS = pc.Box([-2, -2, -2], [2, 2, 2])


def test_rays_take_any_layout_and_keep_decimals():
    box = pc.cube(0.1)
    origins = np.array([[0.1, 0.1, 1], [0.2, 0, 1]])
    for given in (
        origins,
        origins.astype(np.float32),
        np.asfortranarray(origins),
        origins.tolist(),
    ):
        hits = pc.cast_rays(box, given, (0, 0, -1))
        assert hits.distances.tolist() == [0.9, np.inf]
        assert hits.points[0].tolist() == [0.1, 0.1, 0.1]
        assert np.isnan(hits.points[1]).all() and np.isnan(hits.normals[1]).all()
    assert pc.cast_rays(box, np.empty((0, 3)), (0, 0, 1)).points.shape == (0, 3)


def test_rays_may_be_fractions():
    two_thirds = pc.cube(1) - pc.cube(["1/3", 1, 1])
    origins = [[Fraction(1, 3), 0.5, 2], [1 / 3, 0.5, 2]]
    assert pc.cast_rays(two_thirds, origins, [0, 0, -1]).distances.tolist() == [1, np.inf]


def test_rays_keep_integers_that_doubles_cannot_hold():
    for far in (2**60 + 1, -(2**60) - 2):
        box = pc.cube(1).translated([far, 0, 0])
        assert pc.cast_rays(box, [far, 0, 5], [0, 0, -1]).distances.tolist() == [4]


def test_bad_rays():
    with pytest.raises(pc.DimensionError, match="origins need three numbers"):
        pc.cast_rays(pc.cube(1), np.zeros((2, 2)), (0, 0, 1))
    with pytest.raises(pc.InputError, match="direction of ray 1 is zero"):
        pc.cast_rays(pc.cube(1), (0, 0, 0), [[1, 0, 0], [0, 0, 0]])
    with pytest.raises(TypeError):
        pc.cast_rays(pc.cube(1), [None] * 3, (0, 0, 1))


def test_inertia_is_that_of_trimesh():
    part = (pc.sphere(3) - pc.cylinder(9, 1).translated([1, 1, -1])).rotated(20, [1, 2, 3])
    assert np.allclose(pc.inertia_tensor(part), trimesh.Trimesh(*part.mesh()).moment_inertia)


def test_a_function_may_keep_its_points_and_call_the_library():
    seen = []

    def outside_a_cube(points):
        seen.append(points)
        return ~pc.contains(pc.cube(2, center=True), points)

    solid = pc.level_set(outside_a_cube, BOUNDS, 1, level=0.5, tolerance=1e-3)
    assert solid.volume() == pytest.approx(8, rel=0.01)
    assert seen[0].shape == (125, 3) and seen[0][0].tolist() == [-2, -2, -2]


def test_a_warp_may_work_in_place_or_return_any_layout():
    def stretch(points):
        points[:, 0] *= 2
        return points

    assert pc.warp(pc.cube(1), stretch).volume() == 2
    turned = pc.warp(pc.cube([1, 2, 3]), lambda p: np.array([p[:, 2], p[:, 0], p[:, 1]]).T)
    assert pc.is_equal(turned, pc.cube([3, 1, 2]))


@pytest.mark.parametrize(
    "make", [lambda f: pc.warp(pc.cube(1), f), lambda f: pc.level_set(f, BOUNDS, 1)]
)
def test_what_a_function_does_wrong_reaches_the_caller(make):
    with pytest.raises(ZeroDivisionError):
        make(lambda p: 1 // 0)
    with pytest.raises(TypeError, match="not None"):
        make(lambda p: None)
    with pytest.raises(pc.DimensionError, match="must return an array of shape"):
        make(lambda p: p[:, :2])
