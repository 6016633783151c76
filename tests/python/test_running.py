"""Files, batches, threads, Ctrl-C and stubs."""

import contextlib
import inspect
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import polychain as pc
import pytest


def endless():
    """A solid that takes far longer to evaluate than any test may."""
    ball = pc.sphere(10, fragments=24)
    solid = ball
    for i in range(1, 3000):
        solid ^= ball.rotated(i * 0.37, i % 3, (i + 1) % 3).translated([i / 1000, 0, 0])
    return solid


@contextlib.contextmanager
def soon(action):
    timer = threading.Timer(0.3, action)
    timer.start()
    try:
        yield
    finally:
        timer.join()


def interrupt():
    os.kill(os.getpid(), signal.SIGINT)


@pytest.fixture
def on_interrupt():
    """Sets the handler of SIGINT, which a job in the background inherits as ignored."""
    previous = signal.getsignal(signal.SIGINT)
    yield lambda handler: signal.signal(signal.SIGINT, handler)
    signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize("run", [lambda work: work(), lambda work: pc.Control().run(work)])
def test_ctrl_c_stops_an_evaluation(run, on_interrupt):
    on_interrupt(signal.default_int_handler)
    solid = endless()
    with pytest.raises(KeyboardInterrupt), soon(interrupt):
        run(solid.volume)
    assert pc.cube(2).volume() == 8
    with pytest.raises(KeyboardInterrupt), soon(interrupt):
        time.sleep(60)


def test_work_goes_on_if_the_handler_raises_nothing(on_interrupt):
    calls = []

    def handler(*_):
        calls.append(threading.Timer(0.3, interrupt))
        if len(calls) == 2:
            raise SystemExit
        calls[0].start()

    on_interrupt(handler)
    solid = endless()
    with pytest.raises(SystemExit), soon(interrupt):
        solid.volume()


def test_another_thread_runs_meanwhile_and_can_cancel():
    control, solid = pc.Control(), endless()
    with pytest.raises(pc.CancelledError), soon(control.cancel):
        control.run(solid.volume)


def test_python_can_end_while_a_daemon_thread_computes():
    script = (
        "import threading, time, polychain as pc\n"
        "def work():\n"
        "    while True: (pc.cube(2) - pc.cube(1)).volume()\n"
        "threading.Thread(target=work, daemon=True).start()\n"
        "time.sleep(0.1)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, timeout=60)


def test_budgets():
    solid = endless()
    with pytest.raises(pc.LimitError, match="takes more than"):
        pc.Control(timeout=0.05).run(lambda: pc.with_threads(1, solid.volume))
    with pytest.raises(pc.MemoryLimitError):
        pc.Control(max_memory=1000).run(solid.volume)
    control = pc.Control()
    assert control.run((pc.cube(2) - pc.cube(1)).volume) == 7
    assert control.progress().done == control.progress().total > 0


def test_files_have_the_bytes_of_the_command(root, program):
    model = root / "examples/bracket.csg"
    subprocess.run([program, "eval", model, "-o", "command.ply", "--ascii"], check=True)
    solid = pc.read_solid(model)
    assert pc.write_solid(solid, "python.ply", ascii=True).triangles == len(solid.mesh().faces)
    assert Path("python.ply").read_bytes() == Path("command.ply").read_bytes()
    with pytest.raises(pc.LimitError):
        pc.read_solid(model, limits=pc.Limits(facets=5))
    with pytest.warns(pc.ModelWarning, match="empty"):
        pc.write_solid(solid - solid, "empty.stl")


def test_pictures():
    camera = pc.Camera(width=64, height=48, azimuth=10)
    pc.write_solid(pc.cube(1), "cube.png", camera=camera)
    assert pc.picture(pc.cube(1), camera=camera) == Path("cube.png").read_bytes()
    for solid in (pc.cube(1), pc.circle(1)):
        assert solid._repr_png_().startswith(b"\x89PNG")
    for solid in (~pc.cube(1), pc.Solid.empty(3), pc.polytope([[0], [1]])):
        assert solid._repr_png_() is None


def test_batch():
    Path("good.csg").write_text("cube(2);")
    Path("bad.csg").write_text("blob();")
    options = pickle.loads(pickle.dumps(pc.BatchOptions(format="obj", measure=True, timeout=60)))
    heard = []
    bad, good = pc.run_batch(["."], "out", options, on_record=heard.append)
    assert sorted(heard, key=lambda record: record.input) == [bad, good]
    assert (good.status, good.output, good.volume) == ("written", Path("out/good.obj"), 8)
    assert bad.status == "failed" and "unknown node 'blob'" in bad.error
    assert pc.run_batch(["good.csg"], "out", options)[0].status == "up-to-date"
    with pytest.raises(ZeroDivisionError):
        pc.run_batch(["."], "other", on_record=lambda record: 1 / 0)


def test_everything_public_has_a_docstring():
    for name in set(pc.__all__) - {"Point"}:
        value = getattr(pc, name)
        members = vars(value) if inspect.isclass(value) else {}
        for item in [value, *(member for key, member in members.items() if key[0] != "_")]:
            if hasattr(item, "__nb_signature__"):
                assert all(overload[1] for overload in item.__nb_signature__), (name, item)
        assert value.__doc__, name


def test_the_stubs_suit_mypy(root):
    Path("use.py").write_text(
        "from fractions import Fraction\n"
        "import numpy, polychain as pc, polychain._cluster_command\n"
        "part = pc.cube([1, 0.5, Fraction(1, 3)]) - pc.from_inequalities(numpy.eye(3), [1, 1, 1])\n"
        "volume: Fraction = pc.Control().run(part.exact_volume)\n"
        "faces: list[pc.Face] = pc.Topology(part).faces(pc.Edge(0))\n"
        "wrong: str = part.mesh().vertices\n"
    )
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--config-file", root / "mypy.ini", "use.py"],
        env={**os.environ, "MYPYPATH": str(Path(pc.__file__).parents[1]), "PYTHONPATH": ""},
        capture_output=True,
        text=True,
    )
    errors = [line for line in done.stdout.splitlines() if ": error:" in line]
    assert [line.split(": ")[0] for line in errors] == ["use.py:6"], done.stdout + done.stderr
