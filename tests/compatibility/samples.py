"""What the files in saved/ hold. Run this to save it in a new version of a format.

Usage: samples.py FOLDER
"""

import pickle
import sys
from fractions import Fraction
from pathlib import Path

import polychain as pc

THIRD = Fraction(1, 3)
LONG = Fraction(10**30 + 1, 10**30)


def wedges(space):
    """Three cells with long coefficients, which have learned how they lie to a fourth."""
    first = pc.polytope([[10, 0, 0], [-10, 0, 0], [0, 10, -10], [0, -10, -10]], space=space)
    far = pc.from_box(pc.Box([20, 0, 0], [20 + LONG, 1, THIRD]), space=space)
    solid = (first | far | far.translated([0, 5, 0])).evaluated()
    for height in (1, -3):
        corners = [[0, 10, 0], [0, -10, 0], [10, 0, 10], [-10, 0, 10]]
        other = pc.polytope([[x, y, z + height] for x, y, z in corners], space=space)
        (solid & other).cell_count()
        space.wait_for_collector()
    return solid


def frame():
    """Has faces with holes, a second shell, and an edge where it touches itself."""
    ring = pc.cube([3, 3, THIRD]) - pc.cube(1).translated([1, 1, 0])
    return ring | pc.cube([1, 1, THIRD]).translated([3, 3, 0])


def cone_in_4d():
    return pc.from_inequalities([[-1, 0, 0, 0], [1, -2, 3, -4]], [0, THIRD])


def rooms():
    hall = pc.cube([3, 3, 1])
    return {"hall": hall, "étude": pc.cube([1, 1, THIRD]).translated([1, 1, 1])}


def expression():
    """Has each kind of node, of Boolean and of surface."""
    bent = pc.polygon([[0, 0], [3, 0], [3, 1], [1, 1], [1, 3], [0, 3]])
    crossed = pc.polygon([[0, 0], [2, 2], [2, 0], [0, 2]])
    scan = pc.polyhedron(*(pc.cube(2) - pc.cube(1)).mesh())
    solid = (pc.linear_extrude(bent, 1) ^ scan) | pc.cube(1).scaled([-1, THIRD, LONG])
    return solid - pc.half_space([1, 1, 1], THIRD), crossed | bent


def plain_values():
    record = pc.BatchRecord(Path("a.csg"), Path("a.stl"), "written", "", ["é"], 0.5, 12, 8.0, None)
    return [record, pc.Box((THIRD,), (1,)), pc.Face(3), pc.Location.Inside, pc.WriteResult(12)]


def save_store(path):
    store = pc.Store(path)
    store.put("wedges", wedges(pc.Space()), {"floor": 1, "é": [None]})
    store.put("cone", cone_in_4d())
    store.put("frame", frame())
    store.set_reference_system("EPSG:3857")
    house = pc.CellComplex(rooms())
    hall, study = house.volumes()
    (floor,) = house.neighbours(study)[-1].faces
    half = house.rings(floor)[0]
    for entity in (hall, floor, house.edge(half), house.vertex(half)):
        house.set_attributes(entity, {"id": repr(entity)})
    store.put_complex("house", house)


def save(folder):
    pc.write_solid(wedges(pc.Space()), folder / "chain.json")
    pc.Topology(frame(), pc.Layout.Symmetric).save(folder / "symmetric.topo")
    pc.Topology(frame(), pc.Layout.Delta).save(folder / "delta.topo")
    save_store(folder / "store.db")
    options = pc.BatchOptions(format="ply", limits=pc.Limits(digits=7), camera=pc.Camera(width=9))
    kept = [expression(), options, plain_values(), pc.InputError("cause")]
    (folder / "objects.pickle").write_bytes(pickle.dumps(kept, protocol=4))


if __name__ == "__main__":
    save(Path(sys.argv[1]))
