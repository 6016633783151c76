"""What the program says when memory or a library is missing."""

import json
import os
import resource
from pathlib import Path

import pytest


@pytest.fixture
def starved(polychain):
    """Runs the program with so many megabytes of address space."""
    if b"san_init" in polychain.path.read_bytes():
        pytest.skip("sanitizers need all the address space")

    def run(megabytes, *arguments):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

        return polychain.run(*arguments, "--threads", "1", preexec_fn=limit)

    return run


@pytest.mark.parametrize("megabytes", [150, 250, 400])
def test_running_out_of_memory_is_an_error(starved, put, megabytes):
    # The limit decides whether GMP or the engine is the first to fail.
    model = put("large.csg", "sphere(r=1, $fn=1400);")
    done = starved(megabytes, "eval", model, "-o", "large.stl")
    assert (done.returncode, done.stderr) == (1, "out of memory\n")
    assert os.listdir() == [model]


def test_a_batch_outlives_a_file_that_does_not_fit(starved, put):
    os.truncate(put("large.stl", ""), 900 << 20)
    done = starved(400, "batch", "large.stl", put("small.csg", "cube(size=1);"), "--out-dir", "out")
    assert done.returncode == 1
    assert "large.stl: out of memory" in done.stderr
    assert Path("out/small.stl").exists()


def test_a_missing_library_is_named(polychain, put):
    # The loader stops at the first file of the name, also if that is no library.
    put("libsqlite3.so.0", "")
    broken = os.environ | {"LD_LIBRARY_PATH": os.getcwd()}
    model = put("a.csg", "cube(size=2);")
    done = polychain.run("store", "put", "model.db", "a", model, env=broken)
    assert done.returncode == 1
    assert done.stderr.startswith("a store in a file needs the library libsqlite3.so.0: ")
    assert not Path("model.db").exists()
    done = polychain.run("eval", model, "-o", "a.stl", "--json", env=broken)
    assert json.loads(done.stdout)["volume"] == 8
