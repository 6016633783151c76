"""Uses an installed wheel. scripts/test-wheel runs this with the system's libraries hidden."""

import ctypes
import sys
from importlib import metadata
from pathlib import Path

import polychain as pc


def can_load(soname):
    try:
        ctypes.CDLL(soname)
    except OSError:
        return False
    return True


def mapped_files(name):
    lines = Path("/proc/self/maps").read_text().splitlines()
    files = {Path(line[line.index("/") :]) for line in lines if "/" in line}
    return [file for file in files if file.name.startswith(name)]


for soname in ("libtbb.so.12", "libgmp.so.10", "libfreetype.so.6", "libglib-2.0.so.0"):
    assert not can_load(soname), f"the system's {soname} is in reach"

part = pc.cube(10) - pc.cube(7)
assert part.exact_volume() == 657
assert part.mesh().faces.shape == (24, 3)
assert pc.text("Wheel").volume() > 0
assert pc.text("i", font="monospace").volume() != pc.text("i").volume()
assert pc.Store("parts.db").get("lettering").solid.volume() > 0

package = Path(pc.__file__).resolve().parent
assert package.is_relative_to(Path(sys.prefix).resolve())
assert (package / "_core.pyi").exists() and (package / "py.typed").exists()
for name in ("libtbb", "libgmp", "libmpfr", "libfreetype", "libharfbuzz", "libsqlite3"):
    folders = {file.parent for file in mapped_files(name)}
    assert folders == {package.with_name("polychain.libs")}, f"{name} comes from {folders}"

licences = {
    file.stem.split("_")[0] for file in metadata.files("polychain") if "bundled" in file.parts
}
wanted = {"onetbb", "gmp", "mpfr4", "freetype", "fonts-liberation", "cgal", "nanobind", "LGPL-3"}
assert wanted <= licences, f"the licences of {wanted - licences} are missing"

print("all is there")
