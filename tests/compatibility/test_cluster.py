"""Programs of release 0.1 for a cluster. Add to them, but change nothing."""

import json
import subprocess
import sys
from pathlib import Path

import polychain as pc
import pytest
from distributed import Client, LocalCluster
from polychain import cluster


@pytest.fixture(scope="module")
def client():
    """One worker in this process, on the loopback interface."""
    loopback = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **loopback) as workers,
        Client(workers) as client,
    ):
        yield client


def run(client, line):
    command = [sys.executable, "-m", "polychain._cluster_command", *line.split()]
    style = "--ascii --cells --size 16x12 --view 10,20"
    limits = "--max-nesting 9 --max-fragments 9 --max-facets 99 --max-digits 9 --max-exponent 9"
    shared = f"{style} {limits} --max-unpacked-bytes 9 --scheduler {client.scheduler.address}"
    return subprocess.run([*command, *shared.split()], check=True, stdout=subprocess.PIPE).stdout


def test_the_module(client):
    part = pc.cube(2) - pc.cube(1)
    assert pc.is_equal(cluster.evaluate(client, part, regions=2), part)
    heard = []
    options = pc.BatchOptions(measure=True)
    records = cluster.run_batch(client, ["a.csg"], "out", options, on_record=heard.append)
    assert records == heard and (records[0].output, records[0].volume) == (Path("out/a.stl"), 8)


def test_the_command(client):
    run(client, "eval a.csg --output a.stl --regions 2")
    assert pc.read_solid("a.stl").exact_volume() == 8
    options = "--force --strategy direct --json --timeout 600 --max-memory 1G"
    record = json.loads(run(client, f"batch a.csg --out-dir out --format stl {options}"))
    assert (record["output"], record["status"], record["volume"]) == ("out/a.stl", "written", 8)
