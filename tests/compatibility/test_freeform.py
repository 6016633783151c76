"""A user's script with the names and flags for sweeps, warps, rays, distances and the like."""

import json
import subprocess
from pathlib import Path

import numpy as np
import polychain as pc


def test_shapes():
    unit = pc.square(1)
    swept = pc.sweep(profile=unit, path=[[0, 0, 0], [0, 0, 1]], closed=False, up=[0, 1, 0])
    assert pc.is_equal(swept, pc.cube(1))
    assert pc.loft(profiles=[unit, pc.square(2)], heights=[0, 3]).exact_volume() == 7
    assert pc.warp(solid=swept, function=lambda p: 2 * p, edge_length=0.5).volume() == 8
    low = pc.level_set(
        function=lambda p: p[:, 2],
        bounds=pc.Box([0, 0, 0], [1, 1, 1]),
        edge_length=0.5,
        level=0.25,
        tolerance=0.1,
        space=pc.Space(),
    )
    assert low.volume() == 0.25


def test_turns_and_mirrors():
    box = pc.cube([1, 2, 3])
    assert pc.is_equal(box.rotated(degrees=120, axis=[1, 1, 1]), pc.cube([3, 1, 2]))
    assert pc.is_equal(box.mirrored(normal=[1, 0, 0], offset=0.5), box)
    # Numbers of axes, of whatever type, keep their meaning beside a vector.
    about_x = box.rotated(30, (1, 0, 0))
    for y in (1, np.int64(1), np.array(1)):
        assert pc.is_equal(box.rotated(30, y, 2), about_x)
    assert pc.is_equal(box.rotated(30, np.int32(0)), box.rotated(30, np.array([0, 0, 1])))
    assert pc.is_equal(box.rotated(30, to_axis=2), box.rotated(30, [0, -1, 0]))


def test_measures():
    hit: pc.RayHit = pc.cast_ray(solid=pc.cube(2), origin=[1, 1, 5], direction=[0, 0, -2])
    assert (hit.distance, hit.point, hit.normal) == (3, (1, 1, 2), (0, 0, 1))
    hits: pc.RayHits = pc.cast_rays(solid=pc.cube(2), origins=[[1, 1, 5]], directions=[[0, 0, -1]])
    assert hits.distances.tolist() == [3]
    assert (hits.points.tolist(), hits.normals.tolist()) == ([[1, 1, 2]], [[0, 0, 1]])
    gap: pc.Distance = pc.distance(a=pc.square(1), b=pc.square(1).translated([4, 5]))
    assert (gap.value, gap.squared, gap.point_a, gap.point_b) == (5, 25, (1, 1), (4, 5))
    assert (pc.inertia_tensor(solid=pc.cube([1, 2, 3])) == np.diag([6.5, 5, 2.5])).all()


def test_commands(program):
    def report(line):
        done = subprocess.run([program, *line.split(), "--json"], capture_output=True, check=True)
        return json.loads(done.stdout)

    Path("small.csg").write_text("square(1);")
    Path("large.csg").write_text("square(2);")
    Path("path.txt").write_text("0 0 0\n3 0 0\n3 3 0\n0 3 0\n")
    for line, volume in {
        "sweep small.csg --path path.txt --closed --up 0,0,1": 8,
        "loft small.csg large.csg --heights 0,3": 7,
        "rotated a.csg --degrees 120 --axis 1,1,1": 8,
        "mirrored a.csg --normal 1,0,0 --offset 4": 8,
    }.items():
        assert report(f"{line} -o out.stl --keys volume") == {"volume": volume}
    gap = report("distance a.csg out.stl --exact")
    assert (gap["value"], gap["squared"]) == (4, "16")
    assert (gap["point_a"][0], gap["point_b"][0]) == ("2", "6")
    hit = report("cast-ray a.csg --origin 1,1,5 --direction 0,0,-1")
    assert (hit["distance"], hit["point"], hit["normal"]) == (3, [1, 1, 2], [0, 0, 1])
    Path("origin.txt").write_text("1 1 5\n")
    Path("directions.txt").write_text("0 0 -1\n0 0 1\n")
    hits = report("cast-rays a.csg --origins origin.txt --directions directions.txt")
    assert hits["distances"] == [3, None]
    assert (hits["points"], hits["normals"][0]) == ([[1, 1, 2], [None] * 3], [0, 0, 1])
    mass = report("info a.csg --inertia")
    assert (mass["centroid"], mass["inertia_tensor"][0]) == ([1, 1, 1], [16 / 3, 0, 0])
