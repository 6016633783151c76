"""Batches and regions on a cluster of separate processes, on the loopback interface."""

import dataclasses
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import distributed
import polychain as pc
import pytest
from polychain import cluster


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # Even without a dashboard, the scheduler serves HTTP, by default on port 8787.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "allowed_failures": 1},
            local_directory=tmp_path_factory.mktemp("workers"),
        ) as workers,
        distributed.Client(workers) as client,
    ):
        yield client


class DieOnce(distributed.WorkerPlugin):
    """Kills the first worker that starts a task of this name."""

    name = "die-once"

    def __init__(self, task):
        self.task = task
        self.mark = Path("died").absolute()

    def transition(self, key, start, finish, **_):
        if finish == "executing" and str(key).startswith(self.task):
            try:
                self.mark.touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


@pytest.fixture
def kill_a_worker(client):
    distributed.protocol.pickle.cloudpickle.register_pickle_by_value(sys.modules[__name__])
    yield lambda task: client.register_plugin(DieOnce(task))
    client.unregister_worker_plugin(DieOnce.name)
    assert Path("died").exists()


@pytest.fixture
def models(root):
    """Good and bad models, with imports from outside their folder."""
    Path("models/deep").mkdir(parents=True)
    for name in ("bracket.csg", "bearing_block.csg", "pierced_die.csg"):
        shutil.copy(root / "examples" / name, "models")
    pc.write_solid(pc.cube(2), "block.stl")
    pc.write_solid(pc.cube(1), "tool.obj")
    texts = {
        "deep/bracket": 'difference() { import("../../block.stl"); '
        f'import(file = "{Path("tool.obj").absolute()}", colour = 1); }}',
        "empty": 'difference() { import("../block.stl"); import("../block.stl"); }',
        "lost": 'cube(1); import("lost.stl");',
        "unused": 'cube(1); *import("lost.stl");',
        "broken": "cube(",
        "unknown": "blob();",
    }
    for name, text in texts.items():
        Path(f"models/{name}.csg").write_text(text)
    return ["models", "tool.obj", "missing.csg"]


def outcome(records):
    """Takes the outputs away, so that the same folder can be used again."""
    files = {path: path.read_bytes() for path in Path("out").rglob("*.stl")}
    shutil.rmtree("out")
    return [dataclasses.replace(record, seconds=0) for record in records], files


OPTIONS = pc.BatchOptions(measure=True)


def test_a_batch_equals_the_local_one(client, models):
    local = outcome(pc.run_batch(models, "out", OPTIONS))
    assert len(local[1]) == 7 and sum(record.status == "failed" for record in local[0]) == 4
    heard = []
    records = cluster.run_batch(client, models, "out", OPTIONS, on_record=heard.append)
    assert sorted(heard, key=repr) == sorted(records, key=repr)
    assert outcome(records) == local


def test_workers_do_not_read_the_inputs(client, models, monkeypatch):
    submit = client.submit

    def submit_and_remove(*arguments, **options):
        for path in ("models/deep/bracket.csg", "block.stl", "tool.obj"):
            os.remove(path)
        return submit(*arguments, **options)

    monkeypatch.setattr(client, "submit", submit_and_remove)
    [record] = cluster.run_batch(client, ["models/deep"], "out", OPTIONS)
    assert record.volume == 7


def test_reruns_share_the_journal_of_local_batches(client, models):
    cluster.run_batch(client, models, "out")
    assert "written" not in [record.status for record in pc.run_batch(models, "out")]
    pc.write_solid(pc.cube(3), "block.stl")
    written = [r.input for r in cluster.run_batch(client, models, "out") if r.status == "written"]
    assert written == [Path("models/deep/bracket.csg"), Path("models/empty.csg")]


def test_an_import_is_not_replaced(client):
    pc.write_solid(pc.cube(1), "part.stl")
    Path("part.csg").write_text('cube(2); import("part.stl");')
    [record] = cluster.run_batch(client, ["part.csg"], ".")
    assert record.error == "part.csg: the output would replace part.stl"


def test_a_batch_survives_a_killed_worker(client, models, kill_a_worker):
    local = outcome(pc.run_batch(models, "out", OPTIONS))
    kill_a_worker("evaluate_parcel")
    assert outcome(cluster.run_batch(client, models, "out", OPTIONS)) == local


def test_a_model_that_kills_every_worker_fails_alone(client, monkeypatch):
    Path("deadly.csg").write_text("cube(1);")
    Path("good.csg").write_text("cube(2);")
    submit = client.submit
    client.wait_for_workers(2)

    def submit_deadly(function, load, *arguments, **options):
        if b"cube(1);" not in load.files.values():
            future = submit(function, load, *arguments, **options)
            future.result()  # Dask would suspect it too, if it were on a worker that dies.
            return future
        return submit(signal.raise_signal, signal.SIGKILL, **options)

    monkeypatch.setattr(client, "submit", submit_deadly)
    good, deadly = cluster.run_batch(client, ["good.csg", "deadly.csg"], "out")
    assert good.status == "written"
    assert deadly.error == "deadly.csg: each worker that tried this model died"


def boxes(dimension):
    corners = [[(i * (axis + 2)) % 7 for axis in range(dimension)] for i in range(7)]
    return pc.union_of([pc.from_box(pc.Box(low, [x + 3 for x in low])) for low in corners])


@pytest.mark.parametrize(
    "make",
    [
        lambda: pc.cube(3, center=True) - pc.sphere(2, fragments=8).scaled([1, 1, 1.1]),
        lambda: ~(pc.circle(2) ^ pc.square(3)),
        lambda: pc.cube(1, space=pc.Space()).rotated(30),
        lambda: boxes(4),
        lambda: boxes(1),
        lambda: pc.half_space([1, 2, 3], 4),
        lambda: pc.Solid.empty(3),
    ],
)
def test_regions_add_up(client, make):
    solid = make()
    assert pc.is_equal(cluster.evaluate(client, solid, 5), solid)


def test_regions_share_the_work():
    row = pc.union_of([pc.cube(1).translated([i * i + i, 0, 0]) for i in range(40)])
    regions = pc._core._balanced_regions(row, 4)
    assert [round((row & region).volume()) for region in regions] == [10] * 4


def test_regions_can_be_given(client):
    halves = [pc.half_space([1, 0, 0], 1), pc.half_space([0, 1, 0], 1)]
    assert cluster.evaluate(client, pc.cube(2), halves).exact_volume() == 6
    with pytest.raises(pc.DimensionError):
        cluster.evaluate(client, pc.square(2), halves)
    with pytest.raises(pc.InputError):
        cluster.evaluate(client, pc.square(2), 0)


def test_regions_survive_a_killed_worker(client, root, kill_a_worker):
    solid = pc.read_solid(root / "examples/bracket.csg")
    kill_a_worker("_evaluate_region")
    spread = cluster.evaluate(client, solid, 6)
    assert spread.exact_volume() == solid.exact_volume()
    assert pc.corners(spread) == pc.corners(solid)
    assert pc.is_empty(spread ^ solid)


def test_the_command_matches_the_local_one(client, models, program):
    def run(command, *arguments):
        done = subprocess.run([*command, *arguments], capture_output=True, text=True, timeout=120)
        records = [{**json.loads(line), "seconds": 0} for line in done.stdout.splitlines()]
        return done.returncode, sorted(records, key=lambda record: record["input"]), done.stderr

    remote = [sys.executable, "-m", "polychain._cluster_command"]
    scheduler = ["--scheduler", client.scheduler.address]
    batch = ["batch", *models, "--out-dir", "out", "--json", "--ascii", "--max-memory", "1.5G"]
    local, files = run([program], *batch), outcome([])
    status, records, errors = run(remote, *batch, *scheduler)
    assert (status, records, outcome([])) == (1, local[1], files)
    assert errors.endswith("7 written, 0 up to date, 4 failed\n")

    assert run(remote, "eval", "models/deep/bracket.csg", "-o", "part.stl", *scheduler)[0] == 0
    assert pc.read_solid("part.stl").exact_volume() == 7


def test_the_command_has_the_options_for_colours(client, program):
    def run(*command):
        return subprocess.run(command, capture_output=True, timeout=120).returncode

    remote = [sys.executable, "-m", "polychain._cluster_command"]
    scheduler = ["--scheduler", client.scheduler.address]
    Path("a.csg").write_text("color([1, 0, 0]) cube(1);")
    batch = ["batch", "a.csg", "--format", "obj", "--no-labels", "--crease-angle", "30"]
    assert run(program, *batch, "--out-dir", "near") == 0
    assert run(*remote, *batch, "--out-dir", "far", *scheduler) == 0
    text = Path("far/a.obj").read_text()
    assert text == Path("near/a.obj").read_text() and "\nvn " in text and "usemtl" not in text

    evaluate = [*remote, "eval", "a.csg", "-o", "a.3mf", *scheduler]
    assert run(*evaluate, "--label", "lid", "--color", "blue") == 0
    assert pc.areas_by_label(pc.read_solid("a.3mf")) == {pc.Label("lid", "blue"): 6}
    assert run(*evaluate, "--color", "bluish") == 2


def test_scripts_give_what_they_give_in_a_local_batch(client):
    Path("job/parts").mkdir(parents=True)
    pc.write_solid(pc.cube(1), "job/parts/unit.stl")
    pc.write_solid(pc.cube(1), "secret.stl")
    Path("job/parts/lib.inc").write_text('module unit() import("unit.stl");')
    body = "n = 1; echo(n); rotate(n) scale(n / 3) unit(); translate([9, 0, 0]) polygon(k);"
    Path("job/a.scad").write_text(f"use <parts/lib.inc> {body}")
    Path("job/b.scad").write_text('n = 1;\nimport("../secret.stl");')
    Path("job/c.scad").write_text("n = 1; echo(n); assert(false);")
    Path("p.json").write_text(json.dumps({"parameterSets": {"s": {"n": "2"}, "t": {"n": "20"}}}))
    options = pc.BatchOptions(parameter_file="p.json", parameters={"k": []}, confine="job")
    local = pc.run_batch(["job"], "near", options)
    remote = cluster.run_batch(client, ["job"], "far", options)

    def essence(record):
        return dataclasses.replace(record, output=record.output.name, seconds=0)

    assert [record.status for record in remote] == 2 * ["written"] + 4 * ["failed"]
    assert list(map(essence, remote)) == list(map(essence, local))
    assert Path("far/a-t.stl").read_bytes() == Path("near/a-t.stl").read_bytes()
    assert pc.run_batch(["job/a.scad"], "far", options)[0].status == "up-to-date"


def test_labels_stay_with_a_model_that_is_spread(client):
    red, blue = pc.Label(color="red"), pc.Label(color="blue")
    model = pc.labelled(pc.cube(2), red) | pc.labelled(pc.cube(2), blue).translated([1, 0, 0])
    assert pc.areas_by_label(cluster.evaluate(client, model, 3)) == {red: 12, blue: 20}
    half = cluster.evaluate(client, model, [pc.half_space([1, 0, 0], 2)])
    assert pc.areas_by_label(half) == {pc.Label(): 4, red: 12, blue: 8}


def test_materials_travel_both_ways(client):
    pc.write_solid(pc.labelled(pc.cube(2), pc.Label("body", "red")) - pc.cube(1), "part.obj")
    Path("model.scad").write_text('import("part.obj");')
    options = pc.BatchOptions(format="obj")
    pc.run_batch(["model.scad"], "here", options)
    cluster.run_batch(client, ["model.scad"], "there", options)
    assert b"newmtl body" in Path("there/model.mtl").read_bytes()
    for name in ("model.obj", "model.mtl"):
        assert Path("there", name).read_bytes() == Path("here", name).read_bytes()
