"""Runs the program that the environment variable POLYCHAIN names, in a folder of the test's own."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


class Program:
    path = Path(os.environ.get("POLYCHAIN", ROOT / "build/bin/polychain")).resolve()
    examples = ROOT / "examples"

    def run(self, *arguments, **options):
        return subprocess.run(
            [self.path, *arguments],
            capture_output=True,
            errors="backslashreplace",
            timeout=120,
            **options,
        )

    def report(self, source, *options, output="out.stl"):
        """What `eval --json` says of a file that it must accept."""
        done = self.run("eval", source, "-o", output, "--json", *options)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    def error(self, source, *options):
        """The message for a file that `eval` must refuse, without writing anything."""
        before = set(Path().iterdir())
        done = self.run("eval", source, "-o", "refused.stl", *options)
        assert (done.returncode, done.stdout) == (1, "")
        assert set(Path().iterdir()) == before
        return done.stderr.strip()


@pytest.fixture
def polychain(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Program()


@pytest.fixture
def put(tmp_path):
    """Makes a file from text or bytes, and returns its name."""

    def make(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return make
