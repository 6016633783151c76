"""A program of release 0.1, which uses every name of the package. Add to it, but change nothing."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import polychain as pc
import pytest

A = pc.cube(2)
B = A.translated([1, 1, 1])
RING = pc.square(3) - pc.square(1).translated([1, 1])
ROOMS = [pc.NamedSolid("hall", A, {"floor": 1}), ("study", A.translated([2, 1, 0]))]


@pytest.mark.parametrize(
    ("volume", "make"),
    [
        (15, lambda: A | B),
        (1, lambda: A & B),
        (7, lambda: A - B),
        (14, lambda: A ^ B),
        (7, lambda: ~A & B),
        (15, lambda: pc.union_of([A, B, pc.Solid.empty(3)])),
        (1, lambda: pc.intersection_of([A, B, pc.Solid.everything(3)])),
        (Fraction(1, 30), lambda: pc.cube([0.1, "1/3", np.int64(1)], center=True)),
        (2, lambda: pc.circle(1, fragments=4)),
        (8, lambda: pc.cylinder(4, 1, center=True, fragments=4)),
        (2, lambda: pc.cone(3, 1, 0, fragments=4)),
        (8, lambda: pc.polygon([[0, 0], [4, 0], [0, 4]])),
        (8, lambda: pc.polygon(np.array([[0, 0], [4, 0], [0, 4]]), [[0, 1, 2]])),
        (8, lambda: pc.polyhedron(*A.mesh())),
        (8, lambda: pc.polytope([[0, 0], [4, 0], [0, 4]])),
        (8, lambda: pc.from_inequalities(A=[[-1, 0], [0, -1], [1, 1]], b=[0, 0, 4])),
        (16, lambda: pc.from_box(pc.Box(min=[0] * 4, max=[2] * 4))),
        (4, lambda: A & pc.half_space([0, 0, 1], 1)),
        (16, lambda: A.transformed(np.diag([2, 1, 1, 1]))),
        (16, lambda: A.scaled([2, 1, -1]).evaluated()),
        (8, lambda: A.rotated(90, from_axis=1, to_axis=2) & A.translated([0, -2, 0])),
        (1, lambda: pc.linear_extrude(pc.square(1), 3, scale=[0, 0], shift=[5, 0], slices=2)),
        (1, lambda: pc.rotate_extrude(pc.square(1), angle=180, start=90, fragments=4)),
        (9, lambda: pc.hull(RING)),
        (20, lambda: pc.hull([A, B])),
        (64, lambda: pc.minkowski_sum(A, B)),
        (1, lambda: pc.erosion(A, pc.cube(1))),
        (23, lambda: pc.offset(RING, 1, join=pc.Join.Round, fragments=4)),
        (25, lambda: pc.offset(RING, 1, join=pc.Join.Mitre)),
        (1, lambda: pc.offset(pc.square(3), -1, join=pc.Join.Chamfer)),
        (64, lambda: pc.offset(A, 2, pc.cube(1))),
        (9, lambda: pc.fill(RING)),
        (32, lambda: pc.resize(A, [4, 0, 0], follows=[False, True, False])),
        (7, lambda: pc.shadow(A | B)),
        (3, lambda: pc.section(A - B, 1.5)),
        (3, lambda: pc.project(A | B, [2])),
        (3, lambda: pc.slice(A - B, [1, 0, 0], 1.5)),
        (2, lambda: pc.trim(A, [0, 0, 1], 0.5)),
        (2, lambda: pc.split(A, [0, 0, 1], 0.5).below),
        (6, lambda: pc.Halves(*pc.split(A, [0, 0, 1], 0.5)).above),
        (15, lambda: pc.union_of(pc.cells(pc.make_disjoint(A | B)))),
        (15, lambda: pc.union_of(pc.convex_cells(A | B))),
    ],
)
def test_solids(volume, make):
    assert make().exact_volume() == volume


def test_measures():
    assert (A.dimension(), A.cell_count(), A.volume(), A.area()) == (3, 1, 8, 24)
    assert pc.sphere(1, fragments=4).volume() == pytest.approx(2**0.5)
    mesh: pc.Mesh = pc.cube(0.1).mesh(pc.Precision.Single)
    assert (mesh.vertices.dtype, mesh.vertices.max()) == (np.float64, np.float32(0.1))
    assert (mesh.faces.dtype, mesh.faces.shape) == (np.uint32, (12, 3))
    assert pc.cube(0.1).mesh(pc.Precision.Double).vertices.max() == 0.1


def test_queries():
    assert pc.is_empty(A - A) and not pc.is_bounded(~A)
    assert pc.intersects(A, B) and pc.is_subset(A & B, B) and pc.is_equal(A | B, B | A)
    box = pc.bounding_box(A | B)
    assert (box.min, box.max) == ((0, 0, 0), (3, 3, 3))
    centroid: pc.Point = pc.centroid(A | B)
    assert centroid == (Fraction(3, 2),) * 3
    maximum: pc.Maximum = pc.maximize(A, [1, 2, -1])
    assert (maximum.value, maximum.point) == (6, (2, 2, 0))
    assert len(pc.components(A ^ B)) == 2
    assert pc.merge_cells(A | A.translated([1, 0, 0])).cell_count() == 1
    assert pc.corners(RING) == [(0, 0), (0, 3), (3, 0), (3, 3)]
    rows: pc.Inequalities = pc.inequalities(pc.half_space([1, 2], "1/3"), exact=True)[0]
    assert (rows.A.tolist(), rows.b.tolist()) == ([[3, 6]], [1])

    points = np.array([[1, 1, 1], [2, 1, 1], [3, 1, 1]])
    expected = [pc.Location.Inside, pc.Location.Boundary, pc.Location.Outside]
    assert pc.locate(A, points).tolist() == expected == [pc.locate(A, p) for p in points]
    assert pc.contains(A, points).tolist() == [True, True, False] == [p in A for p in points]
    index = pc.SolidIndex([A, B])
    assert index.containing([3, 3, 3]) == index.intersecting(pc.Box([2] * 3, [9] * 3)) == [1]
    assert index.intersecting(A & B) == [0, 1]


def test_spaces():
    assert A.space() == pc.Space.standard() != pc.Space(strategy=pc.Strategy.Auto)
    space = pc.Space(strategy=pc.Strategy.Direct, cheap_proofs=False, learned_per_cell=8)
    part = pc.circle(2, fragments=4, space=space) - pc.square(1, center=True, space=space)
    space.pause_collector()
    assert part.exact_volume() == 7
    space.cancel_collector()
    space.resume_collector()
    space.wait_for_collector()
    work: pc.Statistics = space.statistics()
    assert work.settled_by_flags + work.settled_by_proofs + work.settled_by_lp > 0
    assert work.tagged + work.float_lp_calls + work.exact_lp_calls > 0
    assert min(work.learned_flags, work.separating_hyperplanes) >= work.queued == 0
    assert space.hyperplane_count(2) >= 8
    del part
    assert space.compact() >= 8


def test_control():
    control = pc.Control(timeout=600, max_memory=2**30)
    assert control.run(lambda: pc.with_threads(2, (A - B).volume)) == 7
    progress: pc.Progress = control.progress()
    assert progress.done == progress.total and control.memory() <= 2**30
    control.cancel()
    with pytest.raises(pc.CancelledError):
        control.run((A - B).volume)


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        (pc.InputError, lambda: pc.cube(-1)),
        (pc.DimensionError, lambda: A | RING),
        (pc.SpaceError, lambda: A | pc.cube(1, space=pc.Space())),
        (pc.UnboundedError, lambda: (~A).volume()),
        (pc.LimitError, lambda: pc.read_solid("a.csg", limits=pc.Limits(facets=5))),
        (pc.MemoryLimitError, lambda: pc.Control(max_memory=1).run((pc.sphere(2) - A).volume)),
        (pc.FileError, lambda: pc.read_solid("missing.stl")),
    ],
)
def test_errors(kind, call):
    with pytest.raises(kind) as raised:
        call()
    assert isinstance(raised.value, pc.Error)


def test_files():
    limits = pc.Limits(nesting=9, fragments=9, facets=99, digits=9, exponent=9, unpacked_bytes=9)
    assert pc.is_equal(pc.read_solid(Path("b.csg"), limits=limits), B)
    written: pc.WriteResult = pc.write_solid(A, "a.stl", ascii=True)
    assert written.triangles == 12
    camera = pc.Camera(width=16, height=12, azimuth=10, elevation=20)
    pc.write_solid(A, "a.png", cells=True, camera=camera)
    assert pc.picture(A, cells=True, camera=camera) == Path("a.png").read_bytes()
    with pytest.warns(pc.ModelWarning):
        pc.write_solid(A - A, "empty.stl")
    assert pc.__version__[0].isdigit()


def test_batches():
    options = pc.BatchOptions(format="obj", strategy=pc.Strategy.Auto, force=True, measure=True)
    heard: list[pc.BatchRecord] = []
    good, bad = pc.run_batch(["a.csg", "missing.csg"], "out", options, on_record=heard.append)
    assert (good.input, good.output, good.status) == (Path("a.csg"), Path("out/a.obj"), "written")
    assert (good.triangles, good.volume, good.area, good.warnings) == (12, 8, 24, [])
    assert good in heard and good.seconds > 0
    assert bad.status == "failed" and bad.error.startswith("missing.csg")
    assert pc.run_batch(["a.csg"], "out", pc.BatchOptions(format="obj"))[0].status == "up-to-date"


@pytest.mark.parametrize("layout", [pc.Layout.Symmetric, pc.Layout.Delta])
def test_topologies(layout):
    pc.Topology(pc.linear_extrude(RING, 1), layout).save("frame.topo")
    topology = pc.Topology.open("frame.topo", verify=False)
    assert topology.layout() == layout
    assert (topology.vertex_count(), topology.edge_count(), topology.face_count()) == (16, 24, 10)
    assert topology.shell_count() == topology.genus() == topology.genus(pc.Shell(0)) == 1
    for kind, counts in {pc.Vertex: [3, 3, 3], pc.Edge: [2, 4, 2]}.items():
        queries = topology.vertices, topology.edges, topology.faces
        assert [len(query(kind(0))) for query in queries] == counts
    face = pc.Face(0)
    corners = [vertex for ring in topology.rings(face) for vertex in ring]
    assert topology.vertices(face) == corners and topology.shell(face) == 0
    assert len(topology.edges(face)) == len(topology.faces(face)) == len(corners)
    plane: pc.Plane = topology.plane(face)
    assert np.dot(plane.normal, topology.point(corners[0])) == plane.offset


def test_complexes():
    flat = pc.CellComplex(ROOMS)
    hall, study = flat.volumes()
    assert isinstance(hall, pc.Volume) and flat.find("hall") == hall
    assert flat.name(pc.CellComplex.outside) == "outside"
    assert [len(ids) for ids in (flat.vertices(), flat.edges(), flat.faces())] == [16, 26, 13]
    assert (len(flat.edges(hall)), len(flat.faces(hall)), flat.center(hall)) == (15, 7, [1, 1, 1])
    assert pc.is_equal(flat.solid(hall), A)
    assert pc.CellComplex.of_cells(A).find("cell 0") is not None

    neighbour: pc.Neighbour = flat.neighbours(hall)[-1]
    (wall,) = neighbour.faces
    assert (neighbour.volume, neighbour.area, flat.area(wall)) == (study, 2, 2)
    route: pc.Route = flat.route(hall, study)
    assert (route.volumes, route.faces) == (flat.volumes(wall), [wall])
    assert route.length == pytest.approx(5**0.5)
    assert flat.route(hall, study, lambda face: face != wall) is None

    half: pc.HalfEdge = flat.rings(wall)[0]
    vertex, edge = flat.vertex(half), flat.edge(half)
    assert flat.point(vertex)[0] == 2 and flat.vertex(flat.next_v(half)) == vertex
    assert flat.vertex(flat.half_edge(edge)) == flat.vertices(edge)[0]
    assert flat.vertex(flat.sym(half)) == flat.vertex(flat.next_f(half))
    assert flat.volume(flat.next_e(half)) == study and flat.face(flat.adjacent(half)) == wall
    assert flat.is_dual(flat.dual(half))
    for entity in (study, wall, edge, vertex):
        flat.set_attributes(entity, {"seen": True})
        assert flat.attributes(entity) == {"seen": True}
    pc.write_graph(flat, "graph.json")
    assert json.loads(Path("graph.json").read_text())["nodes"][1]["attributes"] == {"floor": 1}


def test_stored_solids():
    store = pc.Store("model.db", create=True, wait=1)
    store.put(ROOMS)
    store.put("core", pc.cube(1), {"use": "stairs"})
    store.set_attributes("core", {"use": "lift"})
    core = store.get("core")
    assert (core.name, core.solid.volume(), core.attributes) == ("core", 1, {"use": "lift"})
    assert store.attributes("hall") == {"floor": 1}
    assert store.containing([2, 1, 1]) == ["hall", "study"]
    assert store.intersecting(pc.Box([3, 0, 0], [9, 9, 9])) == ["study"]
    assert store.intersecting(core.solid) == ["core", "hall"]
    kind = pc.Store.Operation
    volumes = {kind.Union: 8, kind.Intersection: 1, kind.Difference: 7, kind.Xor: 7}
    for operation, volume in volumes.items():
        store.combine(operation, ["hall", "core"], "result")
        assert store.get("result").solid.exact_volume() == volume
    store.remove(["hall", "study", "result"])
    assert store.names() == ["core"] and "hall" not in store
    assert store.compact() > 0 and store.hyperplane_count() == 6


def test_stored_complexes():
    store = pc.Store(Path("model.db"), wait=0.01)
    store.put_complex("flat", pc.CellComplex(ROOMS))
    stored: pc.StoredComplex = store.open_complex("flat", memory_budget=2**20)
    stored.load_all()
    loaded: pc.LoadStatistics = stored.statistics()
    assert (loaded.blocks_loaded, loaded.blocks_evicted) == (2, 0)
    assert loaded.fetches > 0 and 0 < loaded.bytes <= loaded.peak_bytes
    with stored:
        added = stored.add({"attic": A.translated([0, 0, 2])})
        with pytest.raises(pc.ConflictError):
            store.remove_complex("flat")
    stored.remove(added)
    stored.rollback()
    stored.commit()
    assert len(store.open_complex("flat").complex().volumes()) == 3
    store.remove_complex("flat")
    assert store.complex_names() == []


def test_cities():
    store = pc.Store("city.db")
    city: pc.CityReport = store.import_city("city.json", lod="1", reference_system="EPSG:2056")
    assert (city.stored, city.stored_as_parts, list(city.skipped)) == (["tent"], ["camp"], ["site"])
    assert store.reference_system() == "EPSG:2056"
    store.set_reference_system("EPSG:3857")
    tiles: pc.TileReport = store.write_tiles("out", range=pc.Box([0, 0], [9, 9]), size=2)
    assert (tiles.files, tiles.features, tiles.is_wgs84) == ([Path("out/1_0.geojson")], 1, True)
