"""An independent reader, trimesh, opens what is written and finds the same solid."""

import struct
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh

INDEXED = ["a.obj", "a.off", "a.ply", "a.ply --ascii", "a.3mf", "a.glb"]
MESHES = ["a.stl", "a.stl --ascii", *INDEXED]


def write(polychain, model, flavour, *more):
    name, *options = flavour.split()
    report = polychain.report(model, *options, *more, output=name)
    return report, trimesh.load_scene(name, process=name.endswith(".stl"), split_objects=True)


@pytest.mark.parametrize("flavour", MESHES)
@pytest.mark.parametrize("model", ["bearing_block", "helical_gear", "pierced_die"])
def test_examples_keep_their_volume(polychain, model, flavour):
    report, scene = write(polychain, polychain.examples / f"{model}.csg", flavour)
    (mesh,) = scene.geometry.values()
    assert report["warnings"] == []
    assert len(mesh.faces) == report["triangles"]
    assert mesh.volume == pytest.approx(report["volume"], rel=1e-6)
    assert mesh.area == pytest.approx(report["area"], rel=1e-6)


@pytest.mark.parametrize("flavour", INDEXED)
def test_solids_that_touch_are_manifolds(polychain, put, flavour):
    moves = ["[]", "[[1, 0, 0, 1], [0, 1, 0, 1]]", "[[1, 0, 0, -1], [0, 1, 0, -1], [0, 0, 1, -1]]"]
    model = put("a.csg", "".join(f"multmatrix({move}) cube();" for move in moves))
    (mesh,) = write(polychain, model, flavour)[1].geometry.values()
    assert mesh.is_volume
    assert (len(mesh.vertices), mesh.body_count) == (24, 3)


@pytest.mark.parametrize("flavour", MESHES)
def test_cells_are_a_convex_decomposition(polychain, flavour):
    report, scene = write(polychain, polychain.examples / "bracket.csg", flavour, "--cells")
    meshes = list(scene.geometry.values())
    assert sum(mesh.volume for mesh in meshes) == pytest.approx(report["volume"], rel=1e-6)
    if flavour in ("a.stl --ascii", "a.obj", "a.3mf", "a.glb"):
        assert len(meshes) > 10 and all(mesh.is_convex for mesh in meshes)
    if flavour != "a.glb":
        again = polychain.report(flavour.split()[0])
        assert again["volume"] == pytest.approx(report["volume"], rel=1e-6)


def test_gltf_is_in_metres_with_y_up(polychain, put):
    scene = write(polychain, put("a.csg", "cube([1, 2, 3]);"), "a.glb")[1]
    assert scene.bounds == pytest.approx(np.array([[0, 0, -0.002], [0.001, 0.003, 0]]), abs=1e-15)
    assert write(polychain, put("a.csg", ""), "a.glb")[1].is_empty


@pytest.mark.parametrize("options", [[], ["--cells"]])
def test_svg_encloses_the_area(polychain, options):
    report = polychain.report(polychain.examples / "gasket.csg", *options, output="a.svg")
    area = 0
    for path in ElementTree.parse("a.svg").getroot():
        for loop in path.get("d").replace("M", "").replace("L", "").split("Z")[:-1]:
            x, y = np.array(loop.split(), float).reshape(-1, 2).T
            area += (y @ np.roll(x, -1) - x @ np.roll(y, -1)) / 2
    assert area == pytest.approx(report["volume"])


@pytest.mark.parametrize("model", ["gasket", "bracket"])
def test_pictures(polychain, model):
    pictures = set()
    for options in ([], ["--cells"]):
        source = polychain.examples / f"{model}.csg"
        polychain.report(source, "--size", "90x70", "--view", "-40,15.5", *options, output="a.png")
        picture = Path("a.png").read_bytes()
        assert struct.unpack(">x3s12xII", picture[:24]) == (b"PNG", 90, 70)
        pictures.add(picture)
    assert len(pictures) == 2
