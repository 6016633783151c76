"""Exact, parallel solid modelling. The names are those of the C++ library.

>>> part = cube(2) - cube(1)
>>> part.exact_volume()
Fraction(7, 1)
"""

# ruff: noqa: F403, F405, RUF022
from . import _core as _core
from . import _errors, _values
from ._core import *
from ._errors import *
from ._values import *

__version__: str = _core._version

__all__ = [
    # Solids
    "Solid", "union_of", "intersection_of", "Point", "Box", "Mesh", "Precision",
    # Labels and colours
    "Color", "Label", "labelled", "labelled_mesh", "LabelledMesh", "areas_by_label",
    # Shapes
    "square", "circle", "polygon", "cube", "sphere", "cylinder", "cone", "polyhedron",
    "from_mesh",
    "half_space", "from_inequalities", "from_box", "polytope",
    # Text, drawings and height maps
    "text", "text_metrics", "TextMetrics", "font_metrics", "FontMetrics", "read_drawing",
    "surface", "read_surface",
    # Modelling
    "linear_extrude", "rotate_extrude", "hull", "minkowski_sum", "erosion", "offset", "Join",
    "fill", "resize", "shadow", "section", "project", "slice", "trim", "split", "Halves",
    "sweep", "loft", "warp", "level_set",
    # Queries
    "is_empty", "is_bounded", "intersects", "is_subset", "is_equal", "locate", "Location",
    "contains", "bounding_box", "centroid", "maximize", "Maximum", "SolidIndex",
    "cast_ray", "RayHit", "cast_rays", "RayHits", "distance", "Distance", "inertia_tensor",
    # Polytopes
    "affine_image", "affine_preimage", "cartesian_product", "nearest_point", "deepest_ball", "Ball",
    "uniform_samples", "estimate_volume", "VolumeEstimate",
    # Cells
    "cells", "convex_cells", "make_disjoint", "merge_cells", "components", "inequalities",
    "Inequalities", "corners",
    # Bodies
    "split_bodies", "Body", "Bodies",
    # Topology
    "Topology", "Layout", "Vertex", "Edge", "Face", "Shell", "Plane",
    "CellComplex", "NamedSolid", "Volume", "HalfEdge", "Neighbour", "Route", "write_graph",
    # Databases
    "Store", "StoredComplex", "LoadStatistics", "CityReport", "TileReport",
    # Files
    "read_solid", "Limits", "Holes", "write_solid", "WriteResult", "picture", "Camera",
    "export_script", "run_batch", "BatchOptions", "BatchRecord",
    # Running
    "Control", "Progress", "with_threads", "Space", "Strategy", "Statistics",
    # Errors
    "Error", "InputError", "DimensionError", "SpaceError", "UnboundedError", "LimitError",
    "MemoryLimitError", "CancelledError", "FileError", "ConflictError", "ModelWarning",
]  # fmt: skip

# Tracebacks and pickles show a class under its public name.
for _class in map(globals().get, __all__):
    if isinstance(_class, type) and _class.__module__ in (_errors.__name__, _values.__name__):
        _class.__module__ = __name__
