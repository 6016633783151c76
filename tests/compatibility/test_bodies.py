"""Bodies, components and STEP, in Python and in the command."""

import subprocess
from pathlib import Path

import polychain as pc
import pytest


def solids_in(path):
    return Path(path).read_text().count("=MANIFOLD_SOLID_BREP(")


def test_split_bodies():
    solid = pc.labelled(pc.read_solid("a.csg"), pc.Label("a")) | pc.read_solid("b.csg")
    first, second = pc.split_bodies(solid, bodies=pc.Bodies.Labels, components=False)
    assert isinstance(second, pc.Body)
    assert (second.name, second.label, second.solid.exact_volume()) == ("a", pc.Label("a"), 8)
    assert first.solid.exact_volume() == 7
    assert len(pc.split_bodies(solid, bodies=pc.Bodies.One)) == 1
    pc.write_solid(solid, "m.step", bodies=pc.Bodies.Parts, components=True)
    assert solids_in("m.step") == 2


def test_batches():
    def status(**options):
        return pc.run_batch(["a.csg"], "out", pc.BatchOptions(**options))[0].status

    for options in {}, {"bodies": pc.Bodies.Parts}, {"components": True}:
        assert status(format="stp", **options) == "written"
        assert status(format="stp", **options) != "written"


@pytest.mark.parametrize(("bodies", "count"), [("one", 1), ("labels", 1), ("parts", 2)])
def test_commands(program, bodies, count):
    words = f"union a.csg b.csg -o m.stp --bodies {bodies} --components"
    subprocess.run([program, *words.split()], check=True)
    assert solids_in("m.stp") == count
