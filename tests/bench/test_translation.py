"""Manifold must get the solid that polychain gets. Runs once scripts/bench has installed it."""

import json
import os
import subprocess

import pytest

pytest.importorskip("manifold3d")

from harness.csg import UnsupportedError
from harness.peers import manifold
from harness.peers.steps import mesh_pair
from harness.peers.translate import translate

MOVE = "multmatrix([[1, 0, 0, 3], [0, 1, 0, 1], [0, 0, 1, 0.5], [0, 0, 0, 1]])"
MIRROR = "multmatrix([[-1, 0, 0, 1], [0, 2, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])"
FRAME = "difference() { square([4, 3], center = true); circle(r = 1, $fn = 5); }"
ELL = "[0, 0, {z}], [2, 0, {z}], [2, 1, {z}], [1, 1, {z}], [1, 2, {z}], [0, 2, {z}]"
ELL_FACES = [[2, 3, 4, 5, 0, 1], [11, 10, 9, 8, 7, 6]] + [
    [i, i + 6, (i + 1) % 6 + 6, (i + 1) % 6] for i in range(6)
]

MODELS = [
    "sphere(r = 3);",
    "sphere(r = 3, $fn = 7);",
    "cylinder(h = 2, r1 = 3, r2 = 0, center = true, $fn = 5);",
    f"{MIRROR} {{ {MOVE} {{ cube([1, 2, 3]); }} cube(2, true); }}",
    f"polyhedron(points = [{ELL.format(z=0)}, {ELL.format(z=1)}], faces = {ELL_FACES});",
    "difference() { %cube(9); cube(2); group(); cube(1); }",
    "cube(1); intersection() { cube(2); group(); } difference() { cube(0); cube(3); }",
    f"hull() {{ cube(1); {MOVE} {{ sphere(1); cube(2); }} }}",
    f"hull() {{ {MOVE} {{ cube(1); }} linear_extrude(height = 1) {{ {FRAME} }} }}",
    "minkowski() { cube(2); cylinder(h = 1, r = 1, $fn = 6); }",
    f"linear_extrude(height = 2, center = true, scale = [0.5, 0.5]) {{ {MOVE} {{ {FRAME} }} }}",
    f"linear_extrude(height = 5, convexity = 1, twist = 70, scale = [1, 1]) {{ {FRAME} }}",
    f"linear_extrude(height = 5, convexity = 1, twist = -70, scale = [2, 2]) {{ {FRAME} }}",
    f"linear_extrude(height = 5, convexity = 1, scale = [2, 0.5]) {{ {FRAME} }}",
    "linear_extrude(height = 1) { polygon([[0, 0], [2, 2], [2, 0], [0, 2]]); }",
    "cube(1); linear_extrude(height = 2) { polygon([[0, 0], [1, 1], [2, 2]]); }",
    "linear_extrude(height = 1) { offset(delta = 1) { square(2); } }",
    f"linear_extrude(height = 1) {{ projection() {{ {MOVE} {{ sphere(2); }} }} }}",
    f"rotate_extrude(angle = 360, $fn = 5) {{ {MOVE} {{ {FRAME} }} }}",
    f"rotate_extrude(angle = 100, $fn = 13) {{ {MOVE} {{ {FRAME} }} }}",
    f"rotate_extrude(angle = -200, $fn = 9) {{ {MIRROR} {{ {MOVE} {{ square(1); }} }} }}",
]


@pytest.fixture
def model(tmp_path):
    def write(text):
        (tmp_path / "model.csg").write_text(text)
        return tmp_path / "model.csg"

    return write


@pytest.mark.parametrize("text", MODELS)
@pytest.mark.parametrize("share_subtrees", [False, True])
def test_volume_is_polychains(model, text, share_subtrees):
    # A corner is cut off askew, so that the volume also tells where the solid is.
    knife = "multmatrix([[9, 1, 2, 0.3], [-2, 9, 1, 0.2], [-1, -3, 9, 0.1]]) { cube(1); }"
    path = model(f"difference() {{ group() {{ {text} }} {knife} }}")
    command = [os.environ["POLYCHAIN"], "eval", path, "-o", path.with_suffix(".stl"), "--json"]
    expected = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["volume"]
    volume = manifold.prepare(translate(path), share_subtrees)()
    assert volume() == pytest.approx(expected, rel=1e-7)


def test_a_repeated_leaf_is_built_once_and_a_union_is_one_batch(model, monkeypatch):
    root = translate(
        model(f"sphere(1); {MOVE} {{ {MOVE} {{ sphere(1); }} }} {MOVE} {{ sphere(1); }}")
    )
    assert [step.operation for step in root.operands] == ["mesh", "transform", "transform"]
    built = []

    class Counting(manifold.Manifold):
        def __init__(self, mesh):
            built.append(mesh)
            super().__init__(mesh)

    monkeypatch.setattr(manifold, "Manifold", Counting)
    manifold.Evaluation(root).run()
    assert len(built) == 1


def test_a_pair_of_meshes_is_put_in_place(model):
    first, second = mesh_pair(
        translate(model(f"difference() {{ cube(1); {MIRROR} {{ cube(3); }} }}"))
    )
    assert (first.volume(), second.volume()) == pytest.approx((1, 54))
    assert second.points.min(axis=0).tolist() == [-2, 0, 0]


@pytest.mark.parametrize("text", ['text("a");', 'import("absent.stl");', 'cube("a");', "import();"])
def test_what_is_not_translated_is_said_so(model, text):
    with pytest.raises(UnsupportedError):
        translate(model(text))
