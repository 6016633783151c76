"""Colours and normals in files, as other programs and polychain itself read them."""

import collections
import json
import os
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh

MODEL = """color("red") cube(2);
color([0, 0.2, 1], 0.4) translate([1, 0, 0]) cube(2);
translate([5, 0, 0]) cube(1);"""
RED, BLUE, PLAIN = "#ff0000", "#0033ff66", "#6fa8dc"
AREAS = {RED: 12, BLUE: 20, PLAIN: 6}
TETRAHEDRON = "v 0 0 0{0}\nv 1 0 0{0}\nv 0 1 0{0}\nv 0 0 1{0}\n"
FACES = "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
SLANT = 3**0.5 / 2


def text_of(rgba):
    return "#" + bytes(map(int, rgba[:3] if rgba[3] == 255 else rgba)).hex()


def labels_in(polychain, path, *options):
    done = polychain.run("info", path, *options, "--keys", "labels")
    assert done.returncode == 0, done.stderr
    return {(e["name"], e["color"]): e["area"] for e in json.loads(done.stdout)["labels"]}


def colours_of(polychain, source, name="model.scad"):
    Path(name).write_text(source)
    return {colour: area for (_, colour), area in labels_in(polychain, name).items()}


def written(polychain, output, *options):
    Path("model.scad").write_text(MODEL)
    assert polychain.report("model.scad", *options, output=output)["sound"]
    return output


@pytest.mark.parametrize(
    ("call", "colour"),
    [
        ('color("SteelBlue")', "#4682b4"),
        ('color("#f008")', "#ff000088"),
        ('color("lime", 0.2)', "#00ff0033"),
        ("color([2, 0.2, -1])", "#ff3300"),
        ("color(c = [0, 0, 1, 0.2], alpha = 1)", "#0000ff"),
        ('color("red") color("blue")', RED),
        ('color("no such") color("red")', RED),
        ('hull() color("red")', None),
    ],
)
@pytest.mark.parametrize("name", ["model.scad", "model.csg"])
def test_the_colour_of_a_model(polychain, call, colour, name):
    assert colours_of(polychain, f"{call} cube(1);", name) == {colour: 6}


@pytest.mark.parametrize("options", [[], ["--ascii"]])
def test_trimesh_reads_ply(polychain, options):
    mesh = trimesh.load(written(polychain, "out.ply", *options))
    areas = collections.Counter()
    for colour, area in zip(mesh.visual.face_colors, mesh.area_faces, strict=True):
        areas[text_of(colour)] += area
    assert areas == pytest.approx(AREAS) and mesh.is_volume


def test_trimesh_reads_obj(polychain):
    parts = trimesh.load(written(polychain, "my #1.obj")).geometry.values()
    areas = {text_of(part.visual.material.diffuse): part.area for part in parts}
    assert areas == pytest.approx({colour[:7]: area for colour, area in AREAS.items()})


def test_trimesh_reads_glb(polychain):
    parts = trimesh.load(written(polychain, "out.glb")).geometry.values()
    areas = {text_of(part.visual.material.baseColorFactor): part.area for part in parts}
    assert areas == pytest.approx({RED: 12, "#0008ff66": 20, "#2964b7": 6})  # Linear levels.


def test_3mf_has_base_materials(polychain):
    with zipfile.ZipFile(written(polychain, "out.3mf")) as package:
        root = ElementTree.fromstring(package.read("3D/3dmodel.model"))
    colours = [base.get("displaycolor") for base in root.findall(".//{*}base")]
    default = root.find(".//{*}object").get("pindex")
    mesh = trimesh.load("out.3mf", force="mesh", process=False)
    areas = collections.Counter()
    for triangle, area in zip(root.findall(".//{*}triangle"), mesh.area_faces, strict=True):
        areas[colours[int(triangle.get("p1", default))]] += area
    assert areas == pytest.approx(AREAS)


@pytest.mark.parametrize("extension", ["3mf", "obj", "glb", "ply", "json"])
def test_they_come_back(polychain, extension):
    plain = PLAIN if extension == "ply" else None
    expected = {("", RED): 12, ("", BLUE): 20, ("", plain): 6}
    assert labels_in(polychain, written(polychain, f"out.{extension}")) == pytest.approx(expected)


@pytest.mark.parametrize("extension", ["3mf", "obj", "glb", "json"])
def test_names_stay_text(polychain, extension):
    name = '<é "a" & #1 \\ 50%20>'
    written(polychain, f"out.{extension}", "--label", name, "--color", "#010203")
    assert labels_in(polychain, f"out.{extension}") == {(name, "#010203"): 38}


@pytest.mark.parametrize("extension", ["3mf", "obj", "glb", "ply", "json", "png", "stl"])
def test_without_labels_the_bytes_are_those_of_a_plain_model(polychain, extension):
    options = [] if extension == "stl" else ["--no-labels"]
    output = Path(written(polychain, f"out.{extension}", *options))
    Path("plain.scad").write_text(
        "cube(2); translate([1, 0, 0]) cube(2); translate([5, 0, 0]) cube(1);"
    )
    polychain.report("plain.scad", output=f"plain.{extension}")
    assert output.read_bytes() == Path(f"plain.{extension}").read_bytes()
    assert not list(Path().glob("*.mtl"))
    if extension != "png":
        assert list(labels_in(polychain, output)) == [("", None)]


def test_an_svg_has_a_path_for_each_label(polychain):
    Path("flat.scad").write_text('color("red") square(2); color("blue", 0.2) square([3, 1]);')
    polychain.report("flat.scad", output="out.svg")
    paths = ElementTree.parse("out.svg").getroot()
    assert [(p.get("fill"), p.get("fill-opacity")) for p in paths] == [
        (RED, None),
        ("#0000ff", "0.2"),
    ]
    assert polychain.report("out.svg", output="again.svg")["volume"] == 5


def test_colours_of_vertices(polychain):
    for colour in (" 1 0 0", " 255 0 0"):
        found = colours_of(polychain, TETRAHEDRON.format(colour) + FACES, "in.obj")
        assert found == pytest.approx({RED: 1.5 + SLANT})
    mesh = trimesh.load("in.obj")
    mesh.visual.vertex_colors = [[255 * (not any(v)), 0, 0, 255] for v in mesh.vertices]
    for name, third in (("in.ply", "#550000"), ("in.glb", "#9c0000")):
        mesh.export(name)
        scale = 1e6 if name == "in.glb" else 1
        expected = {("", third): 1.5 * scale, ("", "#000000"): SLANT * scale}
        assert labels_in(polychain, name) == pytest.approx(expected)


def test_materials_last_through_repairs(polychain):
    """The base is concave and shares its plane, a face is flipped, and two have no colour."""
    Path("my lib.mtl").write_text(
        "newmtl a b\nKd 1 0 0\nnewmtl c\nKd 0.2\nTr 0.8\nnewmtl d\nKd x\n"
    )
    source = """mtllib my lib.mtl
        v 0 0 0\nv 4 0 0\nv 0 4 0\nv 0 0 4\nv 1 1 0
        usemtl a b\nf 3 5 2 1
        usemtl c\nf 2 5 3\nf 4 2 1
        usemtl d\nf 1 4 3
        usemtl none\nf 2 3 4
    """
    Path("in.obj").write_text(source)
    expected = {("a b", RED): 4, ("c", "#33333333"): 12, ("", None): 8 + 16 * SLANT}
    assert labels_in(polychain, "in.obj") == pytest.approx(expected)
    Path("my lib.mtl").unlink()
    assert list(labels_in(polychain, "in.obj")) == [("", None)]


@pytest.mark.parametrize("source", ["in.obj", "in.scad"])
@pytest.mark.parametrize("library", ["../far.mtl", "link.mtl", "missing.mtl ../far.mtl"])
def test_a_library_obeys_confinement(polychain, source, library):
    Path("job").mkdir()
    Path("far.mtl").write_text("newmtl a\nKd 1 0 0\n")
    Path("job/link.mtl").symlink_to("../far.mtl")
    Path("job/in.obj").write_text(f"mtllib {library}\nusemtl a\n{TETRAHEDRON.format('')}{FACES}")
    Path("job/in.scad").write_text('import("in.obj");')
    assert list(labels_in(polychain, f"job/{source}")) == [("a", RED)]
    assert list(labels_in(polychain, f"job/{source}", "--confine", "job")) == [("", None)]


@pytest.mark.parametrize(
    "library", [".", "x" * 5000, "a\0b", "in.obj", "wide.mtl", "pipe.mtl", ""], ids=range(7)
)
@pytest.mark.parametrize("options", [[], ["--confine", "."]])
def test_no_library_spoils_a_file(polychain, library, options):
    Path("wide.mtl").write_bytes(b"\xff\xfe\x00\xd8x")
    os.mkfifo("pipe.mtl")
    Path("in.obj").write_text(f"mtllib {library}\nusemtl a\n{TETRAHEDRON.format('')}{FACES}")
    assert list(labels_in(polychain, "in.obj", *options)) == [("", None)]


@pytest.mark.parametrize("fault", ["missing buffer", "huge count", "long number", "no material"])
def test_faulty_colours_do_not_spoil_gltf(polychain, fault):
    corners = np.eye(4, 3, -1, dtype="<f4")[[0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3]]
    Path("points.bin").write_bytes(corners.tobytes())
    vectors = {"componentType": 5126, "type": "VEC3", "count": 12}
    tints = {"count": 2**40} if fault == "huge count" else {}
    primitive = {
        "attributes": {"POSITION": 0, "COLOR_0": 1},
        "material": int(fault == "no material"),
    }
    names = ["points.bin", "lost.bin" if fault == "missing buffer" else "points.bin"]
    scene = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [primitive]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [0.5, 1, 1, 1]}}],
        "accessors": [vectors | {"bufferView": 0}, vectors | {"bufferView": 1} | tints],
        "bufferViews": [{"buffer": i, "byteLength": 144} for i in range(2)],
        "buffers": [{"uri": name, "byteLength": 144} for name in names],
    }
    share = "0." + "3" * 100_000 if fault == "long number" else "0.5"
    Path("in.gltf").write_text(json.dumps(scene).replace("0.5", share))
    done = polychain.run("info", "in.gltf")
    assert done.returncode == 0 and "faulty colours are ignored" in done.stderr


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda chain: chain["triangles"].pop(), "not closed"),
        (lambda chain: chain["triangles"].append([1, 1, 2, 1]), "has no area"),
        (lambda chain: chain["triangles"].append([1, 2, 3, 9]), "not from 1 to 3"),
        (lambda chain: chain["points"].append([1]), "a coordinate for each"),
        (lambda chain: chain["labels"].append({"color": "?"}), "no colour"),
        (lambda chain: chain["labels"].append({"name": "\n"}), "control characters"),
        (lambda chain: chain.pop("triangles"), "must be one label"),
    ],
)
def test_a_chain_with_faulty_labels_is_refused(polychain, change, cause):
    chain = json.loads(Path(written(polychain, "out.json")).read_text())
    change(chain)
    Path("out.json").write_text(json.dumps(chain))
    done = polychain.run("info", "out.json")
    assert done.returncode == 1 and cause in done.stderr and "out.json" in done.stderr


@pytest.mark.parametrize("extension", ["obj", "glb"])
@pytest.mark.parametrize(("angle", "count"), [(0, 72), (30, 48), (100, 24)])
def test_normals_are_sharp_at_creases(polychain, extension, angle, count):
    Path("can.scad").write_text("cylinder(2, r = 1, $fn = 12);")
    polychain.report("can.scad", "--crease-angle", str(angle), output=f"out.{extension}")
    (mesh,) = trimesh.load_scene(f"out.{extension}", process=False).geometry.values()
    points, normals = mesh.vertices, mesh.vertex_normals
    assert len(points) == count and np.allclose(np.linalg.norm(normals, axis=1), 1)
    if angle == 30:
        sides = normals[:, 2] == 0
        assert sides.sum() == 24 and np.allclose(normals[sides, :2], points[sides, :2], atol=1e-6)
        assert np.allclose(normals[~sides, 2], points[~sides, 2] - 1)
    volume = polychain.report(f"out.{extension}")["volume"]
    assert volume == pytest.approx(6)


@pytest.mark.parametrize(
    "options", [["--color", "reddish"], ["--label", "a,b"], ["--crease-angle", "181"]]
)
def test_faulty_options(polychain, options):
    done = polychain.run("eval", "model.scad", "-o", "out.obj", *options)
    assert done.returncode == 2 and options[0] in done.stderr
