"""Only the options that a command line names are declared, so each way of naming one must work."""

import json

import pytest


@pytest.mark.parametrize(
    "line",
    [
        "-o a.stl -D s=3 --keys volume",
        "-oa.stl -Ds=3 --keys=volume",
        "--output=a.stl --define=s=3 --json",
        "--define s=2 --define s=3 --max-facets=6 --json --output a.stl",
    ],
)
def test_each_form_is_understood(polychain, put, line):
    put("a.scad", "s = 1; cube(s);")
    done = polychain.run("eval", "a.scad", *line.split())
    assert json.loads(done.stdout)["volume"] == 27, done.stderr


@pytest.mark.parametrize("word", ["-h", "--help"])
def test_help_lists_the_options_that_are_not_named(polychain, word):
    text = polychain.run("eval", "--ascii", word).stdout
    assert all(name in text for name in ("--strict", "--max-digits", "OpenSCAD models:"))
