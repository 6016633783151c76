"""The set-algebra commands, on boxes of four dimensions."""

import json
from pathlib import Path

import pytest


def box(low, high, dimension=4):
    rows = [
        " ".join(str(x) for x in [bound, *(sign * (i == axis) for i in range(dimension))])
        for axis in range(dimension)
        for bound, sign in ((-low, 1), (high, -1))
    ]
    return f"begin\n{len(rows)} {dimension + 1} rational\n" + "\n".join(rows) + "\nend\n"


def report(polychain, *arguments):
    done = polychain.run(*arguments, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("strategy", ["auto", "direct"])
@pytest.mark.parametrize(
    ("command", "volume"), [("union", 31), ("intersection", 1), ("difference", 15), ("xor", 30)]
)
def test_booleans_give_the_same_bytes_with_any_threads(polychain, put, strategy, command, volume):
    operands = put("a.ine", box(0, 2)), put("b.ine", box(1, 3))
    for threads in ("1", "8"):
        options = ("-o", f"{threads}.json", "--threads", threads, "--strategy", strategy)
        found = report(polychain, command, *operands, *options)
        assert (found["dimension"], found["volume"], found["area"]) == (4, volume, None)
    assert Path("1.json").read_bytes() == Path("8.json").read_bytes()
    assert report(polychain, "info", "1.json", "--exact")["exact_volume"] == str(volume)


def test_an_unbounded_solid_has_no_volume_and_no_mesh(polychain, put):
    put("a.ine", box(0, 2, 3))
    assert report(polychain, "complement", "a.ine", "-o", "b.ine")["volume"] is None
    found = report(polychain, "info", "b.ine", "--exact")
    assert (found["bounded"], found["min"], found["exact_volume"]) == (False, None, None)
    assert "unbounded" in polychain.error("b.ine")
    assert report(polychain, "complement", "b.ine", "-o", "c.stl")["triangles"] == 12


def test_info_prints_a_table(polychain, put):
    lines = polychain.run("info", put("a.ine", box(0, 0.5, 2)), "--exact").stdout.splitlines()
    assert [" ".join(line.split()) for line in lines[:7]] == [
        "dimension 2",
        "cells 1",
        "volume 0.25",
        "exact volume 1/4",
        "perimeter 2",
        "min 0 0",
        "max 0.5 0.5",
    ]


def test_contains_names_a_location_for_each_point(polychain, put):
    points = put("points.csv", "1,1,1,1\n2,1,1,1\n2.1,1,1,1\n")
    arguments = "contains", put("a.ine", box(0, 2)), "--points", points
    assert polychain.run(*arguments).stdout == "inside\nboundary\noutside\n"
    assert report(polychain, *arguments)["locations"] == ["inside", "boundary", "outside"]


def test_a_flat_cell_is_empty_and_gets_a_warning(polychain, put):
    found = report(polychain, "info", put("flat.ine", box(1, 1)))
    assert (found["cells"], found["volume"]) == (0, 0)
    assert "flat.ine:1:1: this block is flat" in found["warnings"][0]


def test_mixed_dimensions_are_refused(polychain, put):
    done = polychain.run("union", put("a.ine", box(0, 1)), put("b.csg", "cube(1);"), "-o", "c.ine")
    assert done.returncode == 1
    assert done.stderr == "b.csg: the dimension is 3, but that of a.ine is 4\n"
    assert not Path("c.ine").exists()
