"""Labels and colours, from Python and the command, and in the saved files of version 2."""

import json
import pickle
import struct
import subprocess
import zlib
from pathlib import Path

import labelled_samples
import polychain as pc
import pytest
from labelled_samples import BODY, BOTH, PAINT
from test_saved import SAVED, copy_of, raise_chain_version, raise_store_version

PART = {pc.Label(): 3 / 16, BODY: 4 + 8 / 3 - 3 / 16, PAINT: 20}


def test_the_package():
    colour = pc.Color.parse("#ff000080")
    assert (colour.red, colour.green, colour.blue, colour.alpha) == (255, 0, 0, 128)
    assert colour == pc.Color(255, 0, 0, alpha=128) and str(colour) == "#ff000080"
    cut = pc.Label(name="cut", color=colour)
    assert (cut.name, cut.color, bool(cut), bool(pc.Label())) == ("cut", colour, True, False)
    part = pc.cube(2) - pc.labelled(pc.cube(1), cut)
    assert pc.areas_by_label(part) == {pc.Label(): 21, cut: 3}
    result = pc.labelled_mesh(part, pc.Precision.Single, tolerance=0)
    assert isinstance(result, pc.LabelledMesh) and result.labels == [pc.Label(), cut]
    assert len(result.triangle_labels) == len(result.mesh.faces)
    assert result.triangle_labels.sum() == 6
    pc.write_solid(part, "a.obj", labels=False, crease_angle=30)
    assert "vn " in Path("a.obj").read_text() and not Path("a.mtl").exists()
    options = pc.BatchOptions(labels=False, crease_angle=30)
    assert (options.labels, options.crease_angle) == (False, 30)


def test_the_commands(program):
    def run(line):
        return subprocess.check_output([program, *line.split()])

    run("difference a.csg b.csg --label body,cut --color gray,red -o a.glb --crease-angle 30")
    assert json.loads(run("info a.glb --json"))["labels"] == [
        {"name": "body", "color": "#808080", "area": 21},
        {"name": "cut", "color": "#ff0000", "area": 3},
    ]
    run("eval a.glb --no-labels -o a.json")
    assert "labels" not in json.loads(run("info a.json --json"))


def check(solids):
    assert pc.areas_by_label(solids["part"]) == pytest.approx(PART)
    assert pc.areas_by_label(solids["flat"]) == {BODY: 2, BOTH: 3}
    pc.write_solid(solids["cone"], "cone.json")
    assert json.loads(Path("cone.json").read_text())["labels"] == [
        {"name": "both", "color": "#ff0000"}
    ]


def test_chain_2():
    assert pc.areas_by_label(pc.read_solid(SAVED / "chain-2.json")) == pytest.approx(PART)


def test_store_2():
    store = pc.Store(copy_of("store-2.db"), create=False)
    check({name: store.get(name).solid for name in store.names()})


def test_a_store_of_version_1_takes_labels():
    store = pc.Store(copy_of("store-1.db"), create=False)
    store.put("part", labelled_samples.solids()["part"])
    assert pc.areas_by_label(store.get("part").solid) == pytest.approx(PART)
    assert list(pc.areas_by_label(store.get("frame").solid)) == [pc.Label()]
    store.put("part", pc.cube(1))
    assert pc.areas_by_label(store.get("part").solid) == {pc.Label(): 6}


def test_pickle_2():
    solids, restored, values = pickle.loads((SAVED / "objects-2.pickle").read_bytes())
    check(solids)
    assert pc.areas_by_label(restored) == pytest.approx(PART)
    assert values == [BODY, PAINT, BOTH.color]


@pytest.mark.parametrize(
    ("name", "raise_version", "load"),
    [
        ("chain.json", raise_chain_version, pc.read_solid),
        ("store.db", raise_store_version, pc.Store),
    ],
)
def test_the_version_with_labels_is_saved_and_the_next_refused(name, raise_version, load):
    labelled_samples.save(Path())
    path = Path(name)
    version = raise_version(path)
    assert (SAVED / f"{path.stem}-{version}{path.suffix}").exists()
    with pytest.raises(pc.InputError, match=rf"^{name}: .*version {version + 1}\b"):
        load(path)


def test_the_pickle_with_labels_is_saved_and_the_next_refused():
    solid = pc.labelled(pc.cube(1), BODY)
    state = solid.__getstate__()
    (version,) = struct.unpack_from("<I", state)
    assert (SAVED / f"objects-{version}.pickle").exists()
    body = struct.pack("<I", version + 1) + state[4:-4]
    later = pickle.dumps(solid).replace(state, body + struct.pack("<I", zlib.crc32(body)))
    with pytest.raises(pc.InputError, match=rf"version {version + 1}\b"):
        pickle.loads(later)
