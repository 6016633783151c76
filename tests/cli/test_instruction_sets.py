"""Whole runs write the same bytes with the vector kernels of each instruction set."""

import os
from pathlib import Path

import pytest

MODELS = {
    "cavities": """
        difference() {
          cube(10, center = true);
          for (a = [0:72:359]) rotate([a, 40, a]) translate([0, 0, 5]) sphere(2, $fn = 14);
        }""",
    "prisms": """
        difference() {
          cylinder(h = 3, r = 9, $fn = 40);
          for (a = [0:30:359]) rotate(a) translate([7, 0, -1]) cylinder(h = 5, r = 2.5, $fn = 9);
        }""",
    "twist": """
        linear_extrude(8, twist = 100, slices = 6) square([6, 1], center = true);
        rotate([20, 0, 0]) rotate_extrude($fn = 14) translate([3, 2]) circle(1, $fn = 7);""",
    "noise": "for (a = [0, 1e-9, 30]) rotate([a, a, 0]) sphere(3, $fn = 8);",
    "product": """
        module boxes(turn) for (i = [0:24]) translate([i % 5, i / 5, 0]) rotate(turn * i) cube(0.9);
        intersection() { boxes([7, 3, 11]); boxes([-5, 13, 2]); }""",
}


def run_with(polychain, name, *arguments):
    return polychain.run("eval", *arguments, env={**os.environ, "POLYCHAIN_INSTRUCTION_SET": name})


@pytest.fixture
def agree(polychain, put):
    """Checks that a file comes out alike on all sets, which the refusal of another one lists."""
    model = put("sets.scad", MODELS["product"])
    refusal = run_with(polychain, "abacus", model, "-o", "no.stl", "--strategy", "direct")
    assert refusal.returncode == 1
    assert not Path("no.stl").exists()
    sets = refusal.stderr.strip().partition("but this processor has ")[2].split(", ")
    assert sets[0] == "scalar"

    def check(source, output, *options):
        results = {}
        for name in sets:
            done = run_with(polychain, name, source, "-o", output, *options)
            assert done.returncode == 0, done.stderr
            results[name] = Path(output).read_bytes()
        assert len(results["scalar"]) > 1000
        assert [name for name in sets if results[name] != results["scalar"]] == []

    return check


@pytest.mark.parametrize("name", MODELS)
def test_models_and_their_chains(agree, put, name):
    model = put("model.scad", MODELS[name])
    agree(model, "model.stl")
    agree(model, "model.json")
    agree("model.json", "chain.ply")


@pytest.mark.parametrize("name", ["cavities", "product"])
def test_the_direct_strategy(agree, put, name):
    agree(put("model.scad", MODELS[name]), "direct.obj", "--strategy", "direct")


@pytest.mark.parametrize("operation", ["union", "difference", "intersection"])
def test_booleans_of_meshes(polychain, agree, put, operation):
    ring = "rotate_extrude($fn = 48) translate([3, 0]) circle(1, $fn = 24);"
    polychain.report(put("ring.scad", ring), output="ring.stl")
    both = 'import("ring.stl"); translate([1, 0.3, 0.1]) rotate([70, 5, 0]) import("ring.stl");'
    agree(put("both.scad", f"{operation}() {{ {both} }}"), "both.stl")
