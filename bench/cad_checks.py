#!/usr/bin/env python3
"""Checks what polychain writes with the programs that are to read it: STEP with OpenCascade, and
the parts of a 3MF file with lib3mf and PrusaSlicer. Needs the wheels cadquery-ocp and lib3mf, and
the command prusa-slicer. Exits with 1 if a check fails."""

import argparse
import csv
import json
import math
import random
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

TWO_COLOURS = """
color("red") cube([20, 20, 4]);
color("blue") translate([5, 5, 2]) cube([10, 10, 4]);
"""
VOLUMES = {"#ff0000": 1400.0, "#0000ff": 400.0}


def polychain(options: argparse.Namespace, *arguments: str | Path) -> Any:
    done = subprocess.run([options.program, *arguments], capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


def shapes_in(shape: Any, kind: Any) -> Iterator[Any]:
    from OCP.TopExp import TopExp_Explorer

    explorer = TopExp_Explorer(shape, kind)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def volume_of(shape: Any) -> float:
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps

    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties)
    return float(properties.Mass())


def step_faults(path: Path, volume: float, faces: int, solids: int) -> list[str]:
    """How OpenCascade, with its default settings, disagrees with these figures."""
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.STEPControl import STEPControl_Reader
    from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID

    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    shape = reader.OneShape()
    if shape.IsNull():
        return ["no shape"] if faces else []
    faults = [] if BRepCheck_Analyzer(shape).IsValid() else ["invalid"]
    for name, kind, ours in ("faces", TopAbs_FACE, faces), ("solids", TopAbs_SOLID, solids):
        if (theirs := sum(1 for _ in shapes_in(shape, kind))) != ours:
            faults.append(f"{theirs} {name}, not {ours}")
    if not math.isclose(measured := volume_of(shape), volume, rel_tol=1e-6):
        faults.append(f"volume {measured}, not {volume}")
    return faults


def sample(options: argparse.Namespace) -> Iterator[tuple[Path, int]]:
    """The corpus's models in a seeded order, without those that are empty or have too many faces,
    each with its number of faces."""
    models = []
    if options.corpus:
        with open(options.corpus / "manifest.tsv") as manifest:
            names = sorted(row["file"] for row in csv.DictReader(manifest, delimiter="\t"))
        models = [options.corpus / name for name in names if name.startswith("models/")]
        random.Random(options.seed).shuffle(models)
    limit = str(10 * options.max_faces)  # Spares evaluating the large ones.
    for model in options.models + models:
        try:
            faces = polychain(options, "topology", model, "--json", "--max-facets", limit)["faces"]
        except subprocess.CalledProcessError as error:
            if "--max-facets" in error.stderr:
                continue
            raise
        if 0 < faces <= options.max_faces:
            yield model, faces


def check_step(options: argparse.Namespace, folder: Path) -> bool:
    output = folder / "model.step"
    tried = passed = unchanged = 0
    for model, exact_faces in sample(options):
        report = polychain(options, "eval", model, "-o", output, "--keys", "volume,warnings")
        content = output.read_text()
        faces = content.count("=ADVANCED_FACE(")
        solids = len(re.findall(r"=(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)\(", content))
        faults = step_faults(output, report["volume"], faces, solids)
        notes = [text.partition(": ")[2] for text in report["warnings"] if "CAD" in text]
        print(
            f"{model.name:44} {exact_faces:6} {faces:6}",
            *(faults or ["ok"]),
            *notes,
            sep="  ",
            flush=True,
        )
        tried += 1
        passed += not faults
        unchanged += not faults and faces == exact_faces
        if tried == options.count:
            break
    print(f"{passed} of {tried} are valid, with the volume and the faces that were written;")
    print(f"{unchanged} of those have as many faces as the exact solid")
    return passed == tried and (tried == options.count or not options.corpus)


def names_and_colours(path: Path) -> dict[str, float]:
    """The volume of each part of an assembly, by its name and colour."""
    from OCP.Quantity import Quantity_Color
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDataStd import TDataStd_Name
    from OCP.TDF import TDF_ChildIterator
    from OCP.TDocStd import TDocStd_Document
    from OCP.TopAbs import TopAbs_SOLID
    from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader = STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    reader.Transfer(document)
    colours = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    labels = TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()))
    found = {}
    while labels.More():
        label = labels.Value()
        labels.Next()
        if XCAFDoc_ShapeTool.IsAssembly_s(label):
            continue
        name, colour = TDataStd_Name(), Quantity_Color()
        label.FindAttribute(TDataStd_Name.GetID_s(), name)
        solid = next(shapes_in(XCAFDoc_ShapeTool.GetShape_s(label), TopAbs_SOLID))
        colours.GetColor(solid, XCAFDoc_ColorSurf, colour)
        code = Quantity_Color.ColorToHex_s(colour).ToCString().lower()
        found[f"{name.Get().ToExtString()} {code}"] = round(volume_of(solid), 6)
    return found


def strict_warnings(path: Path) -> list[str]:
    """lib3mf raises an error for what strict mode refuses."""
    import lib3mf

    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    warnings = [str(reader.GetWarning(i)) for i in range(reader.GetWarningCount())]
    meshes = model.GetMeshObjects()
    while meshes.MoveNext():
        if not meshes.GetCurrentMeshObject().IsManifoldAndOriented():
            warnings.append("a mesh is no oriented manifold")
    return warnings


def slicer_parts(path: Path) -> list[list[tuple[str, str]]]:
    """The names and extruders of each object's parts, in the project that PrusaSlicer saves."""
    saved = path.with_name("saved.3mf")
    command: list[str | Path] = ["prusa-slicer", "--export-3mf", "-o", saved, path]
    subprocess.run(command, capture_output=True, check=True)
    with zipfile.ZipFile(saved) as archive:
        settings = ElementTree.fromstring(archive.read("Metadata/Slic3r_PE_model.config"))

    def facts(volume: ElementTree.Element) -> tuple[str, str]:
        values = {item.get("key"): item.get("value", "") for item in volume.iter("metadata")}
        return values["name"], values.get("extruder", "")

    return [[facts(volume) for volume in item.iter("volume")] for item in settings.iter("object")]


def check_parts(options: argparse.Namespace, folder: Path) -> bool:
    source = folder / "inlay.scad"
    source.write_text(TWO_COLOURS)
    package, step = folder / "inlay.3mf", folder / "inlay.step"
    for output in package, step:
        polychain(options, "eval", source, "-o", output, "--bodies", "labels", "--keys", "sound")
    checks: list[tuple[str, object, object]] = [
        ("lib3mf warns of", strict_warnings(package), []),
        ("PrusaSlicer sees", slicer_parts(package), [[("#ff0000", "1"), ("#0000ff", "2")]]),
        ("OpenCascade sees", names_and_colours(step), {f"{c} {c}": v for c, v in VOLUMES.items()}),
    ]
    for name, found, expected in checks:
        print(name, found, "ok" if found == expected else f"but should {expected}")
    return all(found == expected for _, found, expected in checks)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the polychain command")
    parser.add_argument("models", type=Path, nargs="*", help="to check as STEP")
    parser.add_argument(
        "--corpus", type=Path, help="a folder with manifest.tsv, to take a sample of"
    )
    parser.add_argument("--count", type=int, default=50)
    parser.add_argument("--max-faces", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        results = [check(options, Path(name)) for check in (check_parts, check_step)]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
