"""These tests import the package from PYTHONPATH. POLYCHAIN names the program of the same build."""

import json
import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def program():
    default = Path(__file__).resolve().parents[2] / "build/bin/polychain"
    return Path(os.environ.get("POLYCHAIN", default)).resolve()


@pytest.fixture(autouse=True)
def inputs(program, tmp_path, monkeypatch):
    """Each test has a folder with these: cubes of side 2 that overlap or adjoin, and a city."""
    monkeypatch.chdir(tmp_path)
    for name, (x, y, z) in {"a": (0, 0, 0), "b": (1, 1, 1), "c": (2, 1, 0)}.items():
        rows = [[1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z], [0, 0, 0, 1]]
        Path(f"{name}.csg").write_text(f"multmatrix({rows}) cube(2);")
    faces = [[[0, 2, 1]], [[0, 1, 3]], [[0, 3, 2]], [[1, 2, 3]]]
    tent = {"type": "Solid", "lod": "1", "boundaries": [faces]}
    city = {
        "type": "CityJSON",
        "version": "2.0",
        "transform": {"scale": [1, 1, 1], "translate": [0, 0, 0]},
        "vertices": [[0, 0, 0], [6, 0, 0], [0, 1, 0], [0, 0, 1]],
        "CityObjects": {
            "site": {"type": "Building"},
            "camp": {"type": "Building", "children": ["tent"]},
            "tent": {"type": "BuildingPart", "parents": ["camp"], "geometry": [tent]},
        },
    }
    Path("city.json").write_text(json.dumps(city))
