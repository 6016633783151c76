from pathlib import Path

import pytest
from step_file import StepFile

RED, BLUE = (255, 0, 0), (0, 0, 255)
INLAY = 'color("red") cube([4, 4, 2]); color("blue") translate([1, 1, 1]) cube([2, 2, 1]);'
DIAMOND = "linear_extrude(1) polygon([[0, 2], [1, 1], [2, 2], [1, 3]]);"


@pytest.fixture
def step(polychain, put):
    def write(source, *options, warning=None):
        report = polychain.report(put("m.scad", source), *options, output="m.step")
        assert [warning in text for text in report["warnings"]] == ([True] if warning else [])
        return StepFile("m.step")

    return write


@pytest.mark.parametrize(
    ("source", "faces", "volumes"),
    [
        ("difference() { cube([4, 4, 1]); translate([1, 1, -1]) cube([2, 2, 3]); }", 10, [[12]]),
        ("rotate([10, 20, 30]) { cube(2); cube([4, 1, 2]); }", 8, [[12]]),
        ("mirror([1, 0, 0]) cube(1); translate([2, 0, 0]) cube(2);", 12, [[1], [8]]),
        (
            "for (s = [6, 3]) difference() { cube(s, true); cube(s - 1, true); }",
            24,
            [[216, 125], [27, 8]],
        ),
        # Solids that touch themselves: at an edge, at a point, and an edge on the inside of a face.
        ("cube(1); translate([1, 1, 0]) cube(1);", 12, [[1], [1]]),
        ("cube(1); translate([1, 1, 1]) cube(1);", 12, [[1], [1]]),
        (f"translate([-1, 0, -1]) cube([1, 4, 3]); {DIAMOND}", 12, [[12], [2]]),
        # A hole that touches the outer ring, and a void that touches the outside.
        (f"difference() {{ cube([4, 4, 1]); {DIAMOND} }}", 11, [[14]]),
        (f"difference() {{ translate([0, 0, -1]) cube([4, 4, 3]); {DIAMOND} }}", 12, [[48, 2]]),
    ],
)
def test_faces_and_shells(step, source, faces, volumes):
    file = step(source)
    assert (len(file.all("ADVANCED_FACE")), file.volumes()) == (faces, volumes)
    assert file.names("PRODUCT") == ["model"]


@pytest.mark.parametrize("height", ["1e-12", "1e-9", "1e-7"])
def test_a_step_below_the_resolution_goes(step, height):
    source = f"cube(2); translate([2, 0, 0]) cube([2, 2, 2 + {height}]);"
    file = step(source, warning="which CAD systems cannot hold")
    assert file.volumes() == [[pytest.approx(16)]]
    assert len(file.all("VERTEX_POINT")) <= 12


def test_a_step_above_the_resolution_stays_without_a_tolerance(step):
    source = "cube(2); translate([2, 0, 0]) cube([2, 2, 2.00001]);"
    assert len(step(source).all("ADVANCED_FACE")) == 8
    source = "cube(2); translate([2.00001, 0, 0]) cube(2);"
    assert len(step(source).solids()) == 2
    assert step(source, "--tolerance", "0.001").volumes() == [[pytest.approx(16, abs=1e-3)]]


def test_a_solid_below_the_resolution_is_written_as_it_is(step):
    assert len(step("cube(1e-8);", warning="could not be removed").all("ADVANCED_FACE")) == 6


def test_colours_go_on_faces_or_on_bodies(step):
    file = step(INLAY)
    assert sorted(file.colours().values()) == [BLUE] + 6 * [RED]
    assert set(file.colours()) == set(file.all("ADVANCED_FACE"))

    file = step(INLAY, "--bodies", "labels")
    assert file.volumes() == [[28], [4]]
    assert file.colours() == dict(zip(file.solids(), [RED, BLUE], strict=True))
    assert file.names("PRODUCT") == ["#ff0000", "#0000ff", "model"]
    assert len(file.all("NEXT_ASSEMBLY_USAGE_OCCURRENCE")) == 2

    file = step("color([1, 0, 0, 0.2]) cube(1);")
    assert [file.fields(item) for item in file.all("SURFACE_STYLE_TRANSPARENT")] == [[0.8]]


def test_colours_stay_on_faces_that_a_contact_divides(step):
    file = step(f'difference() {{ color("red") cube([4, 4, 1]); color("blue") {DIAMOND} }}')
    assert sorted(file.colours().values()) == 4 * [BLUE] + 7 * [RED]


def test_cells_and_an_empty_solid(step):
    cells = step("cube(2); cube([4, 1, 2]);", "--cells").volumes()
    assert len(cells) > 1
    assert sum(volume for (volume,) in cells) == 12
    assert step("difference() { cube(1); cube(2); }", warning="is empty").solids() == []


def test_the_same_bytes_under_both_extensions_and_any_thread_count(polychain):
    source = polychain.examples / "pierced_die.csg"
    report = polychain.report(source, "--threads", "1", output="a.step")
    polychain.report(source, "--threads", "4", output="b.STP")
    assert Path("a.step").read_bytes() == Path("b.STP").read_bytes()
    assert StepFile("a.step").volumes() == [[pytest.approx(report["volume"])]]


def test_a_flat_solid_is_refused(polychain, put):
    done = polychain.run("eval", put("flat.scad", "square(1);"), "-o", "flat.step")
    assert (done.returncode, done.stderr) == (
        1,
        "flat.step: STEP holds a 3D solid, but this one is 2D\n",
    )
    assert not Path("flat.step").exists()
