"""What the files of version 2 in saved/ hold: solids with labels.

Usage: labelled_samples.py FOLDER
"""

import pickle
import sys
from fractions import Fraction
from pathlib import Path

import polychain as pc

BODY, PAINT, BOTH = pc.Label("é body"), pc.Label(color="#10203040"), pc.Label("both", "red")


def solids():
    """Faces with several labels and with none, a 2D solid, and one label in 4D."""
    wing = pc.labelled(pc.cube(2), PAINT).translated([Fraction(1, 3), 0, 0])
    return {
        "part": (pc.labelled(pc.cube(2), BODY) | wing) - pc.cube(Fraction(1, 4)),
        "flat": pc.labelled(pc.square(2), BODY) | pc.labelled(pc.square([3, 1]), BOTH),
        "cone": pc.labelled(pc.half_space([1, 0, 0, 0], 1), BOTH),
    }


def save(folder):
    pc.write_solid(solids()["part"], folder / "chain.json")
    store = pc.Store(folder / "store.db")
    for name, solid in solids().items():
        store.put(name, solid)
    # What was read from a chain has a label for each facet.
    kept = [solids(), pc.read_solid(folder / "chain.json"), [BODY, PAINT, BOTH.color]]
    (folder / "objects.pickle").write_bytes(pickle.dumps(kept, protocol=4))


if __name__ == "__main__":
    save(Path(sys.argv[1]))
