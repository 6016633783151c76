import resource
import zipfile
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh

INLAY = """
color("red") cube([4, 4, 2]);
color("blue") translate([1, 1, 1]) cube([2, 2, 2]);
"""
LOOSE = """
difference() { cube(4); translate([1, 1, 1]) cube(2); }
translate([6, 0, 0]) cube(1);
"""


def volume_of(triangles):
    return round(np.linalg.det(np.array(triangles)).sum() / 6, 9)


def parts_in(path):
    """For each object of the build: the name, extruder, colours and triangles of each part."""
    with zipfile.ZipFile(path) as archive:
        model = ElementTree.fromstring(archive.read("3D/3dmodel.model"))
        settings = ElementTree.fromstring(archive.read("Metadata/Slic3r_PE_model.config"))
        assert b'Extension="config"' in archive.read("[Content_Types].xml")
    colours = [base.get("displaycolor") for base in model.iterfind(".//{*}base")]
    objects = []
    for item in model.iterfind(".//{*}item"):
        wanted = f"object[@id='{item.get('objectid')}']"
        mesh = model.find(".//{*}" + wanted)
        points = [tuple(float(v.get(x)) for x in "xyz") for v in mesh.iterfind(".//{*}vertex")]
        triangles = mesh.findall(".//{*}triangle")
        parts, end = [], 0
        for volume in settings.find(wanted).iter("volume"):
            assert int(volume.get("firstid")) == end
            own = triangles[end : (end := int(volume.get("lastid")) + 1)]
            facts = {entry.get("key"): entry.get("value") for entry in volume}
            shades = {colours[int(t.get("p1", mesh.get("pindex")))] for t in own if colours}
            corners = [tuple(points[int(t.get(v))] for v in ("v1", "v2", "v3")) for t in own]
            parts.append((facts["name"], int(facts["extruder"]), shades, corners))
        assert end == len(triangles)
        objects.append(parts)
    return objects


def summary(path):
    return [[(*part[:3], volume_of(part[3])) for part in parts] for parts in parts_in(path)]


def test_colours_become_the_parts_of_one_object(polychain, put):
    report = polychain.report(put("m.scad", INLAY), "--bodies", "labels", output="m.3mf")
    assert (report["sound"], report["warnings"]) == (True, [])
    assert summary("m.3mf") == [[("#ff0000", 1, {"#ff0000"}, 28), ("#0000ff", 2, {"#0000ff"}, 8)]]

    red, blue = (part[3] for part in parts_in("m.3mf")[0])
    shared = [t for t, uses in Counter(map(frozenset, red + blue)).items() if uses == 2]
    assert sum(trimesh.triangles.area([list(t) for t in shared])) == 4 + 4 * 2

    polychain.report("m.3mf", "--bodies", "labels", output="again.3mf")
    assert summary("again.3mf") == summary("m.3mf")


def test_the_top_level_of_a_script_has_the_parts(polychain, put):
    source = "module base() { cube(2); cube([4, 1, 1]); } base(); translate([0, 0, 1]) cube(2);"
    polychain.report(put("m.scad", source), "--bodies", "parts", output="m.3mf")
    assert summary("m.3mf") == [[("part_1", 1, set(), 6), ("part_2", 1, set(), 8)]]


def test_the_files_of_a_union_are_its_parts_and_names_stay_text(polychain, put):
    files = [put(f"{i}.scad", f"translate([{i}, 0, 0]) cube(2);") for i in range(3)]
    names = ["<a & 'b'>", '"/>', "größe 🧱"]
    arguments = ["--label", ",".join(names), "--bodies", "parts", "-o", "m.3mf"]
    assert polychain.run("union", *files, *arguments).returncode == 0
    found = [(name, extruder, volume) for name, extruder, _, volume in summary("m.3mf")[0]]
    assert found == list(zip(names, [1, 2, 3], [4, 4, 8], strict=True))
    with zipfile.ZipFile("m.3mf") as archive:
        assert b"&#" not in archive.read("3D/3dmodel.model")  # lib3mf refuses those.


def test_components_are_objects_and_keep_their_voids(polychain, put):
    polychain.report(put("m.scad", LOOSE), "--components", output="m.obj")
    scene = trimesh.load("m.obj", split_objects=True, group_material=False)
    volumes = {name: round(mesh.volume) for name, mesh in scene.geometry.items()}
    assert volumes == {"component_1": 56, "component_2": 1}

    polychain.report("m.scad", "--components", "--file-per-cell", output="m.stl")
    assert [round(trimesh.load(f"m-{i}.stl").volume) for i in (1, 2)] == [56, 1]


def test_components_of_several_colours_keep_their_parts_together(polychain, put):
    source = put("m.scad", f"for (x = [0, 10]) translate([x, 0, 0]) {{ {INLAY} }}")
    polychain.report(source, "--bodies", "labels", "--components", output="m.3mf")
    assert summary("m.3mf") == [
        [(f"#ff0000_{i}", 1, {"#ff0000"}, 28), (f"#0000ff_{i}", 2, {"#0000ff"}, 8)] for i in (1, 2)
    ]


@pytest.mark.parametrize("extension", ["stl", "obj", "off", "ply", "glb", "3mf"])
def test_bodies_read_back_as_the_solid(polychain, put, extension):
    source = put("m.scad", INLAY)
    report = polychain.report(source, "--bodies", "labels", output=f"m.{extension}")
    assert report["triangles"] > polychain.report(source)["triangles"]
    assert polychain.report(f"m.{extension}")["volume"] == pytest.approx(36)


def test_flat_components_are_layers(polychain, put):
    source = put("m.scad", "square(1); translate([2, 0]) square(1);")
    polychain.report(source, "--components", output="m.dxf")
    assert "component_2" in Path("m.dxf").read_text()


def test_a_body_that_vanishes_is_named(polychain, put):
    source = put("m.scad", 'color("red") cube([2, 2, 2.0001]); color("blue") cube(2);')
    report = polychain.report(source, "--bodies", "labels", "--tolerance", "0.01", output="m.3mf")
    assert report["warnings"] == ["m.3mf: the body '#ff0000' is so thin that nothing of it is left"]
    assert summary("m.3mf") == [[("#0000ff", 1, {"#0000ff"}, pytest.approx(8, abs=1e-3))]]


@pytest.mark.parametrize("output", ["m.3mf", "m.step"])
@pytest.mark.parametrize(("lift", "count"), [(2.00001, 1), (0.99999, 1), (1, 0), (2, 0)])
def test_a_gap_or_a_skin_from_six_digits_is_warned_of(polychain, put, output, lift, count):
    inlay = f"multmatrix([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, {lift}], [0, 0, 0, 1]]) cube(1);"
    source = put("m.csg", f"cube([4, 4, 2]); {inlay}")
    warnings = polychain.report(source, "--bodies", "parts", output=output)["warnings"]
    assert ["6 digits" in text for text in warnings] == count * [True]


@pytest.mark.parametrize("extension", ["stl", "obj"])
def test_the_files_of_bodies_appear_together_or_not_at_all(polychain, put, extension):
    source = put("m.scad", INLAY)
    first = Path(put(f"m-1.{extension}", "old"))
    Path(f"m-2.{extension}").mkdir()
    before = set(Path().iterdir())
    options = ["--bodies", "labels", "--file-per-cell"]
    assert polychain.run("eval", source, "-o", f"m.{extension}", *options).returncode == 1
    assert (set(Path().iterdir()), first.read_bytes()) == (before, b"old")


def test_no_body_is_left_behind_when_a_later_one_does_not_fit(polychain, put):
    source = put("m.scad", "cube(1); translate([5, 0, 0]) sphere(1, $fn=16);")
    done = polychain.run(
        *("eval", source, "-o", "m.stl", "--components", "--file-per-cell"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
        restore_signals=False,  # Python ignores SIGXFSZ, so the write fails as on a full disk.
    )
    assert (done.returncode, "m-2.stl: cannot write" in done.stderr) == (1, True)
    assert list(Path().iterdir()) == [Path(source)]


def test_the_same_bytes_at_any_thread_count(polychain, put):
    source = put(
        "m.scad", 'color("red") sphere(3, $fn=24); color("blue") cube(4); cube([9, 1, 1]);'
    )
    for threads in "1", "4":
        polychain.report(
            source, "--bodies", "labels", "--threads", threads, output=f"{threads}.3mf"
        )
    assert Path("1.3mf").read_bytes() == Path("4.3mf").read_bytes()


def test_what_cannot_be_honoured_is_refused(polychain, put):
    source = put("m.scad", INLAY)
    assert "cells cannot be combined" in polychain.error(source, "--components", "--cells")
    done = polychain.run("eval", source, "-o", "m.json", "--bodies", "labels")
    assert (done.returncode, "this format holds one solid" in done.stderr) == (1, True)
    assert polychain.run("eval", source, "-o", "m.3mf", "--bodies", "all").returncode == 2
