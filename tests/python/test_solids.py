"""Numbers, arrays, shapes, queries and pickles."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import polychain as pc
import pytest
import trimesh

A = pc.cube(2)
B = pc.cube(2).translated([1, 1, 1])


def test_operators():
    volumes = [solid.exact_volume() for solid in (A | B, A & B, A - B, A ^ B, ~A & B)]
    assert volumes == [15, 1, 7, 14, 7]
    assert pc.is_equal(pc.union_of([A, B]), A | B)
    assert pc.is_equal(pc.intersection_of((A, B)), A & B)
    with pytest.raises(TypeError):
        A | 1


@pytest.mark.parametrize(
    "tenth", [0.1, "0.1", "1/10", Fraction(1, 10), Decimal("1E-1"), np.float32(0.1), np.double(0.1)]
)
def test_each_kind_of_number_is_exact(tenth):
    assert pc.cube(tenth).exact_volume() == Fraction(1, 1000)
    assert pc.square([tenth, np.int8(3)]).exact_volume() == Fraction(3, 10)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_arrays_mean_the_decimals_of_their_precision(dtype):
    points = np.array([[0, 9, 0], [0.1, 9, 0], [0, 9, 0.3]], dtype)[:, ::2]
    assert pc.polygon(points).exact_volume() == Fraction(3, 200)
    assert pc.square(points.max(axis=0)).exact_volume() == Fraction(3, 100)


def test_long_numbers_pass_both_ways():
    end = -Fraction(10**5000 + 1, 10**5000)
    assert pc.bounding_box(pc.from_box(pc.Box([end], [0]))).min == (end,)


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        (pc.InputError, lambda: pc.cube(float("nan"))),
        (pc.InputError, lambda: pc.cube([1, 1, np.inf])),
        (pc.InputError, lambda: pc.cube("one")),
        (pc.InputError, lambda: pc.cube("\udcff")),
        (pc.InputError, lambda: pc.polygon(np.eye(3)[:, :2], [[0, 1, -1]])),
        (pc.InputError, lambda: pc.from_inequalities([[1, 0], [1]], [0, 0])),
        (pc.InputError, lambda: pc.union_of([])),
        (pc.InputError, lambda: pc.Control(timeout=0)),
        (pc.DimensionError, lambda: A | pc.square(1)),
        (pc.DimensionError, lambda: A.transformed(np.ones((4, 4)))),
        (pc.SpaceError, lambda: A | pc.cube(1, space=pc.Space())),
        (pc.UnboundedError, lambda: (~A).volume()),
        (pc.LimitError, lambda: pc.sphere(1, fragments=10**6)),
        (pc.FileError, lambda: pc.read_solid("missing\udcff.stl")),
        (TypeError, lambda: pc.cube(None)),
        (TypeError, lambda: pc.cube([1, 1, 1j])),
        (TypeError, lambda: A.translated("123")),
        (TypeError, lambda: A.translated(np.eye(3))),
    ],
)
def test_errors_have_their_kind(kind, call):
    with pytest.raises(kind) as raised:
        call()
    assert type(pickle.loads(pickle.dumps(raised.value))) is kind


def test_meshes_pass_to_and_from_trimesh():
    mesh = trimesh.Trimesh(*(A - B).mesh())
    assert mesh.is_watertight and mesh.volume == pytest.approx(7)
    assert pc.is_equal(pc.polyhedron(mesh.vertices, mesh.faces), A - B)
    assert pc.is_equal(A.transformed(trimesh.transformations.translation_matrix([1, 1, 1])), B)
    assert pc.cube(0.1).mesh(pc.Precision.Single).vertices.max() == np.float32(0.1)
    assert [array.shape for array in (A - A).mesh()] == [(0, 3), (0, 3)]


def test_a_repair_is_a_warning():
    vertices, faces = A.mesh()
    faces[0] = faces[0, ::-1].copy()
    with pytest.warns(pc.ModelWarning):
        assert pc.is_equal(pc.polyhedron(vertices, faces), A)


@pytest.mark.parametrize("exact", [False, True])
def test_inequalities_give_the_solid_back(exact):
    cells = pc.inequalities(A - B, exact=exact)
    assert cells[0].A.dtype == (object if exact else np.float64)
    assert pc.is_equal(pc.union_of([pc.from_inequalities(*cell) for cell in cells]), A - B)
    assert pc.inequalities(pc.Solid.everything(5), exact=exact)[0].A.shape == (0, 5)


def test_long_rows_do_not_overflow():
    [(a, b)] = pc.inequalities(pc.half_space([10**400, 10**400 + 1], 2 * 10**400))
    assert (a / b).tolist() == [[0.5, 0.5]]


def test_points():
    points = np.array([[1, 1, 1], [2, 1, 1], [3, 1, 1]])
    expected = [pc.Location.Inside, pc.Location.Boundary, pc.Location.Outside]
    assert pc.locate(A, points).tolist() == expected == [pc.locate(A, point) for point in points]
    assert pc.contains(A, points).tolist() == [True, True, False] == [p in A for p in points]
    assert pc.contains(A, np.empty((0, 3))).shape == (0,)


def test_queries():
    assert pc.bounding_box(A | B) == ((0, 0, 0), (3, 3, 3))
    assert pc.bounding_box(A - A) is None and pc.maximize(A - A, [1, 0, 0]) is None
    assert pc.centroid(A | B) == (Fraction(3, 2),) * 3
    assert pc.maximize(A, [1, 2, -1]) == (6, (2, 2, 0))
    assert pc.intersects(A, B) and pc.is_subset(A & B, B) and not pc.is_subset(B, A & B)
    assert pc.is_empty(pc.Solid.empty(4)) and not pc.is_bounded(~A)
    assert len(pc.components(A ^ B)) == 2
    assert pc.is_equal(pc.polytope(pc.corners(A)), A)
    assert sum(cell.exact_volume() for cell in pc.convex_cells(A | B)) == 15
    assert len(pc.cells(pc.merge_cells(pc.make_disjoint(A | (A & B))))) == 1
    index = pc.SolidIndex([A, B])
    assert index.containing([3, 3, 3]) == [1]
    assert index.intersecting(pc.Box([0, 0, 0], [1, 1, 1])) == [0]
    assert index.intersecting(A & B) == [0, 1]


def test_spaces():
    space = pc.Space(strategy=pc.Strategy.Direct)
    part = pc.cube(2, space=space) - pc.cube(1, space=space)
    assert part.space() == space != pc.Space.standard() == A.space()
    space.pause_collector()
    assert part.cell_count() == 3
    space.resume_collector()
    space.wait_for_collector()
    assert space.statistics().queued == 0 and space.hyperplane_count(3) >= 9
    assert copy.deepcopy(part).space() == space
    del part
    assert space.compact() >= 9


def test_a_pickle_keeps_the_expression(root):
    part = pc.read_solid(root / "examples/bearing_block.csg").rotated(10).scaled([-1, "1/3", 1])
    loaded = pickle.loads(pickle.dumps(part))
    assert all(map(np.array_equal, loaded.mesh(), part.mesh()))


@pytest.mark.parametrize(
    "solid",
    [
        ~A,
        A - A,
        (A ^ B).evaluated(),
        pc.square(3) - pc.square(1),
        pc.half_space([1, 2, 3, -(10**40)], 0),
    ],
)
def test_a_pickle_keeps_the_point_set(solid):
    assert pc.is_equal(pickle.loads(pickle.dumps(solid)), solid)


def test_deep_and_shared_expressions_pickle_in_linear_size():
    solid = A
    for _ in range(50_000):
        solid = solid | solid
    pickled = pickle.dumps(solid)
    assert len(pickled) < 50_000 * 40
    assert pickle.dumps(pickle.loads(pickled)) == pickled


def test_a_damaged_pickle_is_refused():
    state = (A - B).__getstate__()
    flipped = [state[:i] + bytes([state[i] ^ 1]) + state[i + 1 :] for i in range(len(state))]
    for damaged in flipped + [state[:size] for size in range(len(state))]:
        with pytest.raises(pc.InputError, match="damaged"):
            pc.Solid.__new__(pc.Solid).__setstate__(damaged)
