"""The commands `adjacency` and `topology`, and the counts that `info` gives."""

import json
from pathlib import Path

import pytest

FRAME = "difference() { cube([3, 3, 1]); " + (
    "multmatrix([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1]]) cube(1); }"
)


def box(x, y, length, depth):
    place = f"[[1, 0, 0, {x}], [0, 1, 0, {y}], [0, 0, 1, 0], [0, 0, 0, 1]]"
    return f"multmatrix({place}) cube([{length}, {depth}, 3]);"


def report(polychain, *arguments):
    done = polychain.run(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture
def rooms(put):
    return [
        put("hall.csg", box(0, 0, 10, 2)),
        put("east.csg", box(7, 2, 4, 4)),
        put('we"st.csg', box(0, 2, 4, 4)),
    ]


def test_adjacency_writes_json(polychain, rooms):
    assert report(polychain, "adjacency", *rooms, "-o", "g.json")["volumes"] == 3
    graph = json.loads(Path("g.json").read_text())
    names = {node["id"]: node["name"] for node in graph["nodes"]}
    assert {(names[e["source"]], names[e["target"]]): e["area"] for e in graph["edges"]} == {
        ("hall", "east"): 9,
        ("hall", 'we"st'): 12,
        ("hall", "outside"): 91,
        ("east", "outside"): 71,
        ('we"st', "outside"): 68,
    }


def test_adjacency_writes_dot_and_finds_a_route(polychain, rooms):
    done = polychain.run("adjacency", *rooms, "-o", "g.dot", "--from", "east", "--to", 'we"st')
    assert done.stdout == 'east -> hall -> we"st\n'
    lines = Path("g.dot").read_text().splitlines()
    assert {'  3 [label="we\\"st"];', '  1 -- 2 [label="9"];'} <= set(lines)


def test_adjacency_of_cells(polychain, put):
    report(polychain, "adjacency", put("frame.csg", FRAME), "--cells", "-o", "g.json")
    edges = json.loads(Path("g.json").read_text())["edges"]
    assert sum(edge["area"] for edge in edges if edge["target"] == 0) == pytest.approx(32)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["wall.csg", "-o", "g.json"], "'east' and 'wall' overlap"),
        (["-o", "g.stl"], "g.stl: a graph is written as .json or .dot"),
        (["-o", "g.json", "--from", "attic"], "no volume is named 'attic'"),
    ],
)
def test_adjacency_refuses(polychain, put, rooms, arguments, message):
    put("wall.csg", box(6, 3, 2, 1))
    done = polychain.run("adjacency", *rooms, *arguments)
    assert (done.returncode, done.stderr.strip()) == (1, message)
    assert not list(Path().glob("g.*"))


def test_info_counts(polychain, put):
    info = report(polychain, "info", put("frame.csg", FRAME))
    counts = [info[key] for key in ("vertices", "edges", "faces", "shells", "genus")]
    assert counts == [16, 24, 10, 1, 1]
    assert "genus         1\n" in polychain.run("info", "frame.csg").stdout


@pytest.mark.parametrize("layout", [[], ["--layout", "delta"]])
def test_topology_is_saved_and_queried(polychain, put, layout):
    questions = ["--vertex", "1", "--edge", "2", "--face", "3"]
    direct = report(polychain, "topology", put("frame.csg", FRAME), *questions)
    assert report(polychain, "topology", "frame.csg", "-o", "f.topo", *layout)["genus"] == 1
    mapped = report(polychain, "topology", "f.topo", *questions)
    for kind in ("vertex", "edge", "face"):
        assert mapped[kind] == direct[kind]
    assert [len(mapped["edge"][key]) for key in ("vertices", "edges", "faces")] == [2, 4, 2]
    done = polychain.run("topology", "f.topo", "--face", "10")
    assert (done.returncode, done.stderr) == (1, "there is no face 10: the topology has 10\n")
