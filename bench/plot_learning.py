"""Draws the table of the `learning` benchmark: learning | python plot_learning.py OUT.png"""

import csv
import sys
from itertools import groupby

from matplotlib.figure import Figure


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    rows = list(csv.DictReader(sys.stdin))
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    titles = {"lp_calls": "LP calls per intersection", "tagged": "Tagged cells per intersection"}
    for index, (column, title) in enumerate(titles.items()):
        axes = figure.add_subplot(1, 2, index + 1)
        for name, series in groupby(rows, lambda row: row["series"]):
            points = [(int(row["operations"]), float(row[column])) for row in series]
            axes.plot(*zip(*points, strict=True), label=name)
        axes.set(title=title, xlabel="Intersections so far", ylim=(0, None))
        axes.grid(alpha=0.25)
    figure.axes[0].legend()
    figure.savefig(sys.argv[1], dpi=100)


if __name__ == "__main__":
    main()
