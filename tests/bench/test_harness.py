"""The harness, without any peer but the direct strategy. No test depends on how fast a run is."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from harness import csg, meshes, process, scenes
from harness.cases import Case
from harness.contenders import Result
from harness.suites.growth import tenfold
from harness.suites.peers import Row, check_volumes, targets
from harness.suites.scaling import WorkAndSpan

PROGRAMS = Path(os.environ["POLYCHAIN"]).parent


def bench(folder, *arguments):
    """Gives the finished process, and its results if there are any."""
    options = ["--programs", PROGRAMS, "--output", folder, "--repeats", "1", "--no-plots"]
    command = [sys.executable, "-B", "-m", "harness", *options, *arguments]
    finished = subprocess.run(command, capture_output=True, text=True)
    results = folder / "results.json"
    return finished, json.loads(results.read_text()) if results.exists() else None


def test_every_suite_reports(tmp_path):
    finished, results = bench(
        tmp_path,
        *("--scale", "0.002", "--peers", "direct", "--only", "menger", "--small-timeout", "60"),
        *("--scenes", "plate,milling", "--benchmarks", "polygon_bench"),
    )
    assert finished.returncode == 0, finished.stderr
    assert results["peers"]
    for row in results["peers"]:
        assert {name: result["volume"] for name, result in row["results"].items()} == {
            "polychain": pytest.approx(20),
            "direct": pytest.approx(20),
        }
        assert all(row["results"]["polychain"][f"{way}_seconds"] for way in ("call", "floor"))
    assert {"division", "collector, without learned flags"} <= {
        phase["name"] for phase in results["scaling"]["phases"]
    }
    assert [point["result"]["status"] for point in results["growth"]] == ["ok"] * 6
    assert results["programs"]["polygon_bench"][0]["name"].startswith("polygon_cut")
    assert [size for _, size, _ in results["calls"]["pairs"]] == [80, 180, 720, 3920]
    assert [list(figures) for figures in results["calls"]["loops"].values()] == [["polychain"]] * 2
    assert "## Targets" in finished.stdout
    assert "## Time, by case" in (tmp_path / "report.md").read_text()


def test_a_wrong_volume_and_a_bad_model_fail_the_run_but_not_the_other_cases(tmp_path):
    for name, text in {"good": "cube(2);", "wrong": "cube(3);", "bad": "cube("}.items():
        (tmp_path / f"{name}.csg").write_text(text)
    (tmp_path / "manifest.tsv").write_text("file\tvolume\nbad.csg\nwrong.csg\t8\ngood.csg\t8\n")
    finished, results = bench(tmp_path, tmp_path, "--suites", "peers", "--peers", "none")
    assert finished.returncode == 1
    assert "error: wrong: polychain: wrong volume: 27 instead of 8" in finished.stderr
    statuses = [row["results"]["polychain"]["status"] for row in results["peers"]]
    assert statuses == ["failed", "wrong volume", "ok"]


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ("name\tset\n", "no column 'file'"),
        ("file\tset\n", "no model is chosen"),
        ("file\nabsent.csg\n", "absent.csg is not a file"),
        ("file\tvolume\na.csg\t1\nb.csg\tmuch\n", "line 3: 'much' is not a number"),
    ],
)
def test_a_bad_manifest_is_refused(tmp_path, manifest, message):
    (tmp_path / "list.tsv").write_text(manifest)
    finished, _ = bench(tmp_path, tmp_path / "list.tsv")
    assert finished.returncode == 2
    assert message in finished.stderr


def test_a_child_does_not_inherit_the_peak_memory_of_the_harness():
    ballast = b"x" * 200_000_000
    assert process.run_for_memory(["true"], 1, 60)[1] < len(ballast) / 10
    allocation = [sys.executable, "-c", "b'x' * int(1e8)"]
    assert process.run_for_memory(allocation, 1, 60)[1] > 1e8


def test_a_child_gets_as_many_cores_as_threads():
    count = [sys.executable, "-c", "import os; print(len(os.sched_getaffinity(0)))"]
    assert process.run(count, 1, 60).output == "1\n"
    assert sorted(os.sched_getaffinity(0)) == process.CORES


def test_a_run_ends_at_its_timeout():
    with pytest.raises(process.RunTimeoutError):
        process.run_for_memory(["sleep", "1000"], 1, 0.05)


def test_repetition_stops_at_its_count_or_its_budget():
    assert process.Repetition(3, 100).best(iter([3, 2, 4, 1]).__next__) == 2
    assert process.Repetition(9, 6).best(iter([4, 3, 1]).__next__) == 3


def test_without_a_manifest_a_disagreement_is_an_error():
    results = {"polychain": Result(volume=1), "a": Result(volume=1.00001), "b": Result(volume=1.1)}
    assert len(check_volumes(Case("model", Path(), "set"), results)) == 1
    assert [result.is_ok for result in results.values()] == [True, True, False]


def test_targets_skip_brief_cases_and_count_failures():
    def row(ours, seconds):
        results = {"polychain": ours, "manifold": Result("ok", "", seconds - 1, seconds)}
        return Row(Case("model", Path(), "convex"), results)

    ours = Result(file_seconds=1, call_seconds=0.5, floor_seconds=1)
    rows = [row(ours, 4), row(ours, 16), row(ours, 0.01)]
    files, _, calls, *_ = targets(rows)
    assert files.is_met and files.measured.startswith("8.00")
    assert calls.is_met and calls.measured.startswith("16.0")
    assert not next(targets([*rows, row(Result("timeout"), 1)])).is_met


def test_a_third_of_the_models_is_held_out():
    held_out = sum(Case(f"model-{i}", Path(), "set").is_held_out for i in range(3000))
    assert held_out == pytest.approx(1000, abs=80)


def test_projections_and_growth():
    assert WorkAndSpan(9, 1).projected(8) == 4.5
    assert WorkAndSpan(1, 1).projected(64) == 1
    assert tenfold(400, size_ratio=20) == pytest.approx(100)


@pytest.mark.parametrize("cubes", [20, 400, 8000])
def test_the_sponge_keeps_its_count_of_cubes(tmp_path, cubes):
    path, _ = scenes.write_scene("menger", cubes, tmp_path)
    command = [PROGRAMS / "polychain", "eval", path, "-o", tmp_path / "sponge.stl"]
    subprocess.run(command, check=True)
    assert meshes.read_stl(tmp_path / "sponge.stl").volume() == pytest.approx(cubes)


def test_the_reader_takes_modifiers_comments_and_unnamed_arguments():
    text = 'g() { %a(); #b([1, [.5, 2e1]], "x)//", $fn = 3, u = undef); /* c(); */ *d() {e();} }'
    (node,) = csg.parse(text).children[0].children
    assert node.values("first", "second") == {"first": [1, [0.5, 20]], "second": "x)//", "$fn": 3}


@pytest.mark.parametrize("text", ["group() {", "}", "cube(1)", "cube(1); 7"])
def test_the_reader_refuses_what_it_does_not_understand(text):
    with pytest.raises(csg.UnsupportedError):
        csg.parse(text)
