"""Files as people have them give the clean file's result, and broken ones name the place."""

import math
import struct

import pytest

# A box of 0.1 by 2 by 3.
POINTS = [(x, y, z) for z in (0, 3) for y in (0, 2) for x in (0, 0.1)]
QUADS = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
TRIANGLES = [t for a, b, c, d in QUADS for t in ((a, b, c), (a, c, d))]


def lines(pattern, rows, shift=0):
    return "".join(pattern.format(*(x + shift for x in row)) + "\n" for row in rows)


def ascii_stl(triangles=TRIANGLES, normal="0 0 0"):
    facets = "".join(
        f"facet normal {normal}\n outer loop\n"
        + lines("  vertex {} {} {}", (POINTS[i] for i in triangle))
        + " endloop\nendfacet\n"
        for triangle in triangles
    )
    return f"solid my box\n{facets}endsolid my box\n"


def binary_stl(header=b"", count=12, points=POINTS):
    records = (
        struct.pack("<12f2x", *[math.nan] * 3, *(x for i in triangle for x in points[i]))
        for triangle in TRIANGLES
    )
    return struct.pack("<80sI", header, count) + b"".join(records)


def ply_header(form, number="float"):
    return (
        f"ply\nformat {form} 1.0\ncomment end_header\nelement vertex 8\nproperty uchar red\n"
        + "".join(f"property {number} {axis}\n" for axis in "xyz")
        + "element face 6\nproperty list uchar int vertex_indices\n"
        + "property list uint8 float32 texcoord\nelement edge 0\nend_header\n"
    )


def binary_ply(order="<", number="float", newline="\n", points=POINTS):
    form = "binary_little_endian" if order == "<" else "binary_big_endian"
    return (
        ply_header(form, number).replace("\n", newline).encode()
        + b"".join(struct.pack(f"{order}B3{number[0]}", 10, *point) for point in points)
        + b"".join(struct.pack(f"{order}B4iB2f", 4, *quad, 2, 0, 1) for quad in QUADS)
    )


VERTICES = lines("v {} {} {}", POINTS)
PLAIN = lines("{} {} {}", POINTS) + lines("4 {} {} {} {}", QUADS)
TEXTS = {
    "csg": "group() {\n cube(size = [0.1, 2, 3], center = false);\n}\n",
    "stl": ascii_stl(),
    "obj": VERTICES + lines("f {} {} {} {}", QUADS, 1),
    "off": "OFF\n8 6 12\n" + PLAIN,
    "ply": ply_header("ascii") + lines("9 {} {} {}", POINTS) + lines("4 {} {} {} {} 1 .5", QUADS),
}
SAVED_AS = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", " \t"),
    "upper case": str.upper,
    "no last line end": str.strip,
    "blank lines": lambda text: text.replace("\n", " \n\n"),
}


def assert_is_the_box(report, warning=None):
    assert report["volume"] == pytest.approx(0.6, rel=1e-12)
    assert report["triangles"] == 12
    assert [warning in text for text in report["warnings"]] == ([True] if warning else [])


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize("extension", TEXTS)
def test_text_as_it_gets_saved(polychain, put, extension, way):
    assert_is_the_box(polychain.report(put(f"a.{extension}", SAVED_AS[way](TEXTS[extension]))))


DIALECTS = {
    "header-says-solid.stl": binary_stl(b"solid box"),
    "trailing-bytes.stl": binary_stl(b"solid box") + b"\r\n",
    "several-solids.stl": ascii_stl(TRIANGLES[:5]) + ascii_stl(TRIANGLES[5:]),
    "nan-normals.stl": ascii_stl(normal="nan -nan(ind) 1.#QNAN"),
    "one-line.stl": ascii_stl().replace("\n", " "),
    "negative.obj": VERTICES + lines("f {} {} {} {}", QUADS, -8),
    "slashes.obj": f"{VERTICES}vt 0 0\nvn 0 0 1\n" + lines("f {}/1/1 {}//1 {}/1 {}", QUADS, 1),
    "continued.obj": VERTICES + lines("f {} {} \\\r\n {} {} # face", QUADS, 1),
    "faces-first.obj": "mtllib a b.mtl\ng\ns off\n" + lines("f {} {} {} {}", QUADS, 1) + VERTICES,
    "coloured.obj": lines("v {} {} {} 1 0.5 0", POINTS) + lines("f {} {} {}", TRIANGLES, 1),
    "coloured.off": "# box\nCOFF # kind\n\n8 6 0\n"
    + lines("{} {} {} 1 0 0 1", POINTS)
    + lines("4 {} {} {} {} 255 0 0 # red", QUADS),
    "joined-header.off": "OFF8 6 0\n" + PLAIN,
    "no-keyword.off": "8 6 0\n" + PLAIN,
    "little.ply": binary_ply(),
    "big.ply": binary_ply(">"),
    "double.ply": binary_ply(">", "double"),
    "crlf.ply": binary_ply(newline="\r\n"),
    "cr.ply": binary_ply(newline="\r"),
}


@pytest.mark.parametrize("name", DIALECTS)
def test_dialects(polychain, put, name):
    assert_is_the_box(polychain.report(put(name, DIALECTS[name])))


DOUBTFUL = {
    "no-count.stl": (binary_stl(count=0), "the header claims no triangles"),
    "long-tail.stl": (binary_stl() + bytes(70), "70 bytes after the last triangle"),
    "long-tail.ply": (binary_ply() + b"xyz", "3 bytes after the last element"),
    "unknown.obj": (TEXTS["obj"] + "glow 1\nglow 2\n", ":15:1: unknown statements such as 'glow'"),
}


@pytest.mark.parametrize("name", DOUBTFUL)
def test_doubtful_files_warn(polychain, put, name):
    content, warning = DOUBTFUL[name]
    assert_is_the_box(polychain.report(put(name, content)), warning)


WITH_NAN = [*POINTS[:7], (math.nan, 2, 3)]
BROKEN = {
    "cut.stl": (binary_stl()[:-9], ": byte 675: the file is truncated"),
    "claims.stl": (binary_stl(count=2**32 - 1), ": byte 684: the file is truncated"),
    "cut-text.stl": (ascii_stl()[:50], ":4:3: expected 'vertex', found 'vert'"),
    "nan.stl": (binary_stl(points=WITH_NAN), ": byte 220: a coordinate of triangle 3 is NaN"),
    "comma.stl": (ascii_stl().replace(".", ","), ":6:10: '0,1' has a decimal comma"),
    "comma.obj": (TEXTS["obj"].replace(".", ","), ":2:3: '0,1' has a decimal comma"),
    "nan.obj": (lines("v {} {} {}", WITH_NAN), ":8:3: 'nan' is NaN or infinite"),
    "high.obj": (VERTICES + "f 1 2 9\n", ":9:7: vertex index 9 is out of range"),
    "zero.obj": (VERTICES + "f 0 1 2\n", ":9:3: vertex index 0 is out of range"),
    "low.obj": (VERTICES + "f -9 1 2\n", ":9:3: vertex index -9 is out of range"),
    "flat.obj": ("v 1 2\nv 1 2 3\n", ":1:6: expected a number here"),
    "points.obj": (VERTICES, ": there are 8 vertices but no faces"),
    "curved.obj": (VERTICES + "surf 0 1 0 1 1 2 3 4\n", ":9:1: 'surf' is not supported"),
    "empty.obj": ("", ":1:1: the file is truncated"),
    "page.obj": ("<html>\n", ":1:1: expected a statement of OBJ, found '<html>'"),
    "high.off": (TEXTS["off"].replace("4 4 5", "4 8 5"), ":12:3: vertex index 8 is out of range"),
    "cut.off": (TEXTS["off"][:-10], ":16:1: the file is truncated"),
    "long.off": (TEXTS["off"].replace("8 6", "8 5"), ":16:1: the file goes on after the 5 faces"),
    "claims.off": ("OFF\n9999999999 1 0\n", ":2:1: the mesh has more than 10000000 facets"),
    "four.off": ("4OFF\n", ":1:1: '4OFF' is not supported"),
    "high.ply": (TEXTS["ply"].replace("4 4 5", "4 -1 5"), ":23:3: vertex index -1 is out of range"),
    "nan.ply": (
        binary_ply(points=WITH_NAN),
        f": byte {len(ply_header('binary_little_endian')) + 7 * 13 + 1}: a coordinate is NaN",
    ),
    "claims.ply": (TEXTS["ply"].replace("face 6", "face 99999999"), ":9:9: the mesh has more than"),
    "no-z.ply": (TEXTS["ply"].replace("float z", "float w"), ":4:9: this element needs one"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_broken_files(polychain, put, name):
    content, message = BROKEN[name]
    assert polychain.error(put(name, content)).startswith(name + message)


@pytest.mark.parametrize("extension", TEXTS)
def test_the_facet_limit_holds_in_every_format(polychain, put, extension):
    name = put(f"a.{extension}", TEXTS[extension])
    assert polychain.error(name, "--max-facets", "5").endswith("--max-facets raises this limit")
