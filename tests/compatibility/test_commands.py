"""Scripts of release 0.1, which use every command and flag. Add to them, but change nothing."""

import json
import shlex
import struct
import subprocess
import zipfile
from pathlib import Path

import pytest


@pytest.fixture
def run(program):
    def call(line, status=0):
        done = subprocess.run([program, *shlex.split(line)], capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stdout

    return call


@pytest.fixture
def report(run):
    """Checks that the report has these values, whatever else it has, and returns it."""

    def call(line, **expected):
        found = json.loads(run(f"{line} --json"))
        assert {key: found[key] for key in expected} == expected
        return found

    return call


def test_help_and_version(run):
    assert run("--version").startswith("polychain ")
    assert "eval" in run("--help") and "--output" in run("eval -h")


def test_the_report(report):
    found = report("eval a.csg -o a.stl", dimension=3, cells=1, hyperplanes=6, warnings=[])
    assert (found["volume"], found["area"], found["triangles"]) == (8, 24, 12)
    assert found["settled"].keys() >= {"flags", "proofs", "lp"}
    assert found["seconds"].keys() >= {"read", "evaluate", "boundary", "measure", "write", "total"}


@pytest.mark.parametrize(
    ("command", "volume"), [("union", 15), ("intersection", 1), ("difference", 7), ("xor", 14)]
)
@pytest.mark.parametrize("strategy", ["auto", "direct"])
def test_booleans(report, command, volume, strategy):
    options = f"--strategy {strategy} --threads 2 --timeout 600 --max-memory 1G"
    report(f"{command} a.csg b.csg --output out.stl {options}", volume=volume)


def test_complement(report):
    report("complement a.csg -o out.json", volume=None, area=None)
    report("info out.json --exact", bounded=False, min=None, max=None, exact_volume=None)


@pytest.mark.parametrize("extension", ["stl", "obj", "off", "ply", "3mf", "ine", "json"])
def test_formats_that_are_written_and_read(run, report, extension):
    run(f"difference a.csg b.csg -o out.{extension}")
    report(f"info out.{extension} --exact", exact_volume="7")


def test_styles_of_output(run, report):
    run("eval a.csg -o out.stl --ascii")
    assert Path("out.stl").read_text().startswith("solid")
    assert report("union a.csg b.csg -o out.obj --cells")["triangles"] >= 48
    run("eval a.csg -o out.glb")
    assert Path("out.glb").read_bytes().startswith(b"glTF")
    Path("flat.csg").write_text("square(1);")
    run("eval flat.csg -o out.svg")
    assert "<svg" in Path("out.svg").read_text()
    run("eval a.csg -o one.png --size 16x12")
    run("eval a.csg -o other.png --size 16x12 --view 60,-10")
    assert struct.unpack_from(">II", Path("one.png").read_bytes(), 16) == (16, 12)
    assert Path("one.png").read_bytes() != Path("other.png").read_bytes()


@pytest.mark.parametrize(
    ("option", "model"),
    [
        ("--max-nesting 2", "group() group() group() cube(1);"),
        ("--max-fragments 5", "circle(1, $fn = 6);"),
        ("--max-facets 5", "cube(1);"),
        ("--max-digits 2", "cube(1.2345);"),
        ("--max-exponent 2", "cube(1e3);"),
        ("--max-memory 1", "difference() { sphere(2, $fn = 32); cube(3); }"),
        ("--timeout 1e-9", "cube(1);"),
    ],
)
def test_limits(run, option, model):
    Path("model.csg").write_text(model)
    run("info model.csg")
    run(f"info model.csg {option}", status=1)


def test_the_limit_on_unpacking(run):
    run("eval a.csg -o a.3mf")
    assert zipfile.is_zipfile("a.3mf")
    run("info a.3mf --max-unpacked-bytes 10", status=1)


@pytest.mark.parametrize(
    ("status", "line"),
    [
        (1, "eval missing.csg -o out.stl"),
        (1, "complement a.csg -o out.stl"),
        (1, "store list missing.db"),
        (2, ""),
        (2, "evaluate a.csg"),
        (2, "eval a.csg"),
        (2, "eval a.csg -o out.stl --threads 0"),
        (2, "adjacency a.csg c.csg -o out.dot --cells"),
        (2, "store put new.db a a.csg --wait soon"),
    ],
)
def test_exit_statuses(run, status, line):
    assert run(line, status) == ""


def test_queries(run, report):
    box = {"bounded": True, "min": [0, 0, 0], "max": [2, 2, 2], "exact_volume": "8"}
    report("info a.csg --exact", vertices=8, edges=12, faces=6, shells=1, genus=0, **box)
    Path("points.txt").write_text("1 1 1\n2,1,1\n7/2 0 0\n")
    assert run("contains a.csg --points points.txt") == "inside\nboundary\noutside\n"
    report("contains a.csg --points points.txt", locations=["inside", "boundary", "outside"])


@pytest.mark.parametrize("layout", ["symmetric", "delta"])
def test_topology(report, layout):
    report(f"topology a.csg -o a.topo --layout {layout}", vertices=8, edges=12, faces=6, genus=0)
    found = report("topology a.topo --vertex 0 --edge 0 --face 0")
    for kind, counts in {"vertex": [3, 3, 3], "edge": [2, 4, 2], "face": [4, 4, 4]}.items():
        assert [len(found[kind][key]) for key in ("vertices", "edges", "faces")] == counts
    assert set(found["vertex"]["point"]) <= {"0", "2"}
    assert (found["face"]["ring_sizes"], len(found["face"]["plane"])) == ([4], 4)


def test_adjacency(report):
    line = "adjacency a.csg c.csg -o graph.json --from a --to c"
    found = report(line, volumes=2, faces=13, edges=26, vertices=16, route=["a", "c"])
    assert found["route_length"] == pytest.approx(5**0.5)
    graph = json.loads(Path("graph.json").read_text())
    assert (graph["format"], graph["version"], graph["multigraph"]) == ("polychain-graph", 1, False)
    node = {"id": 1, "name": "a", "center": [1, 1, 1], "attributes": {}}
    assert graph["nodes"][1].items() >= node.items()
    (edge,) = [edge for edge in graph["edges"] if (edge["source"], edge["target"]) == (1, 2)]
    assert edge["area"] == 2
    assert edge["faces"][0].items() >= {"area": 2, "center": [2, 1.5, 1], "attributes": {}}.items()
    report("adjacency a.csg --cells -o graph.dot", volumes=1)
    assert Path("graph.dot").read_text().startswith("graph")


def test_batch(run):
    def record(line, status=0):
        return json.loads(run(f"batch {line} --out-dir out --format obj", status))

    written = record("a.csg --json")
    expected = {"input": "a.csg", "output": "out/a.obj", "status": "written", "triangles": 12}
    assert written.items() >= {**expected, "volume": 8, "area": 24, "warnings": []}.items()
    assert written["seconds"] > 0
    assert record("a.csg")["status"] == "up-to-date"
    assert record("a.csg --force")["status"] == "written"
    failed = record("missing.csg", status=1)
    assert failed["status"] == "failed" and failed["error"].startswith("missing.csg")


def test_stored_solids(run, report):
    run("store put s.db a a.csg --attributes '{\"floor\":\n1}' --wait 5")
    run("store put s.db b b.csg")
    report("store attributes s.db a", attributes={"floor": 1})
    run("store attributes s.db b --set '{\"floor\": 2}'")
    assert run("store attributes s.db b") == '{"floor": 2}\n'
    assert run("store search s.db --point 1,1,1") == "a\nb\n"
    report("store search s.db --box 2,2,2:9,9,9", names=["b"])
    for operation, volume in {"union": 15, "intersection": 1, "difference": 7, "xor": 14}.items():
        run(f"store combine s.db {operation} a b --as result")
        report("store get s.db result -o out.stl", volume=volume)
    run("store delete s.db b result")
    assert run("store list s.db") == "a\n"
    assert report("store compact s.db", hyperplanes=6)["dropped"] >= 6


def test_stored_complexes(run, report):
    run("store put s.db a a.csg")
    run("store put s.db c c.csg")
    run("store add-volumes s.db flat a c")
    run("store remove-volumes s.db flat a")
    run("store graph s.db flat -o graph.json")
    nodes = json.loads(Path("graph.json").read_text())["nodes"]
    assert [node["name"] for node in nodes] == ["outside", "c"]
    report("store list s.db --complexes", names=["flat"])
    run("store delete s.db flat --complex")
    report("store list s.db --complexes", names=[])


def test_cities(run, report):
    line = "store import s.db city.json --lod 1 --reference-system EPSG:2056"
    assert report(line, stored=["tent"], stored_as_parts=["camp"])["skipped"].keys() == {"site"}
    report("store reference-system s.db", reference_system="EPSG:2056")
    run("store reference-system s.db --set EPSG:3857")
    line = "store tiles s.db out --tile-size 2 --box 0,0:9,9"
    report(line, files=["out/1_0.geojson"], features=1, wgs84=True)
