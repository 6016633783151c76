"""These tests import the package from PYTHONPATH. POLYCHAIN names the program of the same build."""

import os
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def program(root):
    return Path(os.environ.get("POLYCHAIN", root / "build/bin/polychain")).resolve()
