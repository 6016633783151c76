import re
from pathlib import Path

import polychain as pc
import pytest


def inlay():
    base = pc.labelled(pc.cube([4, 4, 2]), pc.Label("base", "red"))
    return base | pc.labelled(pc.cube(2).translated([1, 1, 1]), pc.Label(color="blue"))


def test_bodies_are_solids_with_names_and_labels():
    bodies = pc.split_bodies(inlay())
    assert [(body.name, body.label, body.solid.exact_volume()) for body in bodies] == [
        ("base", pc.Label("base", "red"), 28),
        ("#0000ff", pc.Label(color="blue"), 8),
    ]
    assert pc.is_equal(pc.union_of([body.solid for body in bodies]), inlay())


def test_parts_and_components():
    row = pc.cube(2) | pc.cube(2).translated([1, 0, 0]) | pc.cube(1).translated([5, 0, 0])
    parts = pc.split_bodies(row, bodies=pc.Bodies.Parts)
    assert [body.solid.exact_volume() for body in parts] == [4, 8, 1]
    loose = pc.split_bodies(row, bodies=pc.Bodies.One, components=True)
    assert [body.solid.exact_volume() for body in loose] == [12, 1]
    with pytest.raises(pc.UnboundedError):
        pc.split_bodies(~row, components=True)


def test_names_stay_text_in_step(tmp_path: Path):
    solid = pc.labelled(pc.cube(1), pc.Label("a');#1=\\ü🧱"))
    pc.write_solid(solid, tmp_path / "m.step", bodies=pc.Bodies.Labels)
    (name,) = re.findall(r"=PRODUCT\('([^']*)',", (tmp_path / "m.step").read_text("ascii"))
    assert name == r"a\X2\0027\X0\);#1=\X2\005C\X0\\X2\00FC\X0\\X4\0001F9F1\X0" + "\\"
