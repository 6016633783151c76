"""A tolerance and strictness in batches from Python, on a cluster too."""

import subprocess
import sys
from pathlib import Path

import polychain as pc
import pytest
from distributed import Client, LocalCluster
from polychain import cluster


@pytest.fixture
def stack():
    """Two cubes with a gap of a millionth between them."""
    Path("stack.scad").write_text("cube(1); translate([0, 0, 1.000001]) cube(1);")
    return "stack.scad"


def test_a_local_batch(stack):
    options = pc.BatchOptions(tolerance=0.001, strict=True)
    assert (options.tolerance, options.strict) == (0.001, True)
    assert [record.triangles for record in pc.run_batch([stack], "out")] == [24]
    assert [record.triangles for record in pc.run_batch([stack], "out", options)] == [12]


def test_a_cluster(stack):
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **loopback) as workers,
        Client(workers) as client,
    ):
        records = cluster.run_batch(client, [stack], "out", pc.BatchOptions(tolerance=0.001))
        assert [record.triangles for record in records] == [12]
        command = [sys.executable, "-m", "polychain._cluster_command"]
        shared = ["--tolerance", "0.001", "--strict", "--scheduler", client.scheduler.address]
        subprocess.run([*command, "batch", stack, "--out-dir", "all", *shared], check=True)
        subprocess.run([*command, "eval", stack, "-o", "one.stl", *shared], check=True)
    for path in ["all/stack.stl", "one.stl"]:
        assert len(pc.read_solid(path).mesh().faces) == 12
