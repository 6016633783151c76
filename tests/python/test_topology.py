"""Topology and CellComplex."""

import json
from pathlib import Path

import polychain as pc
import pytest

FRAME = pc.cube([3, 3, 1]) - pc.cube(1).translated([1, 1, 0])


@pytest.mark.parametrize("layout", list(pc.Layout))
def test_the_nine_queries_agree(layout):
    pc.Topology(FRAME, layout).save("frame.topology")
    topology = pc.Topology.open("frame.topology")
    assert topology.layout() == layout
    assert (topology.vertex_count(), topology.edge_count(), topology.face_count()) == (16, 24, 10)
    assert topology.shell_count() == topology.genus() == topology.genus(pc.Shell(0)) == 1
    for edge in map(pc.Edge, range(24)):
        (start, end), (left, right) = topology.vertices(edge), topology.faces(edge)
        assert end in topology.vertices(start) and edge in topology.edges(start)
        assert left in topology.faces(start) and right in topology.faces(left)
        assert start in topology.vertices(left) and edge in topology.edges(left)
        assert set(topology.edges(edge)) < {*topology.edges(start), *topology.edges(end)}
        normal, offset = topology.plane(left)
        assert sum(a * x for a, x in zip(normal, topology.point(start), strict=True)) == offset
    assert sum(len(topology.rings(pc.Face(i))) for i in range(10)) == 12


def test_ids_are_checked():
    topology = pc.Topology(FRAME)
    with pytest.raises(TypeError):
        topology.edges(0)
    for number in (-1, 10, 2**32):
        with pytest.raises(pc.InputError):
            topology.edges(pc.Face(number))


@pytest.fixture
def row():
    room = pc.cube([4, 3, 3])
    return pc.CellComplex(
        [
            pc.NamedSolid("a", room, {"use": "office"}),
            ("b", room.translated([4, 0, 0])),
            pc.NamedSolid("c", room.translated([8, 1, 0])),
        ]
    )


def test_neighbours_and_routes(row):
    a, b, c = row.volumes()
    assert (row.find("b"), row.find("d"), row.name(row.outside)) == (b, None, "outside")
    assert {n.volume: n.area for n in row.neighbours(b)} == {row.outside: 51, a: 9, c: 6}
    route = row.route(a, c)
    assert route.volumes == [a, b, c] and row.volumes(route.faces[0]) == [a, b]
    assert row.center(route.faces[0]) == [4, 1.5, 1.5] and row.center(a) == [2, 1.5, 1.5]
    assert row.route(a, c, lambda face: row.area(face) > 6) is None
    with pytest.raises(ZeroDivisionError):
        row.route(a, c, lambda face: 1 / 0)
    assert pc.is_equal(row.solid(a), pc.cube([4, 3, 3]))


def test_navigation(row):
    for edge in row.edges():
        half = row.half_edge(edge)
        assert row.edge(half) == edge and row.sym(row.sym(half)) == half
        assert [row.vertex(half), row.vertex(row.sym(half))] == row.vertices(edge)
        assert row.vertex(row.next_v(half)) == row.vertex(row.next_e(half)) == row.vertex(half)
        assert row.face(row.next_f(half)) == row.face(row.adjacent(half)) == row.face(half)
        assert row.is_dual(row.dual(half)) and row.volume(half) in row.volumes(row.face(half))


def test_attributes(row):
    a = row.find("a")
    assert row.attributes(a) == {"use": "office"}
    for entity in (row.faces(a)[0], row.edges(a)[0], row.vertices()[0]):
        assert row.attributes(entity) == {}
        row.set_attributes(entity, {"name": repr(entity), "é": [1, None]})
        assert row.attributes(entity) == {"name": repr(entity), "é": [1, None]}
    pc.write_graph(row, "graph.json")
    assert "office" in str(json.loads(Path("graph.json").read_text()))


def test_cells_and_overlaps():
    assert len(pc.CellComplex.of_cells(FRAME).volumes()) == len(pc.convex_cells(FRAME))
    with pytest.raises(pc.InputError, match=r"frame.*block"):
        pc.CellComplex({"frame": FRAME, "block": pc.cube(2)})
