"""The plain values that polychain takes and returns.

A named tuple can be unpacked, so it never gains a field. What may gain one is a dataclass.
"""

from collections.abc import Sequence
from dataclasses import MISSING, dataclass, field, fields
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ._core import Label, Solid

__all__ = [
    "Ball",
    "BatchRecord",
    "Body",
    "Box",
    "CityReport",
    "Distance",
    "Edge",
    "Face",
    "FontMetrics",
    "HalfEdge",
    "Halves",
    "Inequalities",
    "LabelledMesh",
    "LoadStatistics",
    "Maximum",
    "Mesh",
    "NamedSolid",
    "Neighbour",
    "Plane",
    "Point",
    "Progress",
    "RayHit",
    "RayHits",
    "Route",
    "Shell",
    "Statistics",
    "TextMetrics",
    "TileReport",
    "Vertex",
    "Volume",
    "VolumeEstimate",
    "WriteResult",
]

Point: TypeAlias = tuple[Fraction, ...]

# A float means its shortest decimal, and a string is one such as "0.1" or "22/7".
NumberLike: TypeAlias = "float | Fraction | Decimal | str | np.integer[Any] | np.floating[Any]"
PointLike: TypeAlias = "Sequence[NumberLike] | NDArray[Any]"
MatrixLike: TypeAlias = "Sequence[PointLike] | NDArray[Any]"
Vectors: TypeAlias = "PointLike | MatrixLike"
IndexLists: TypeAlias = "Sequence[Sequence[int]] | NDArray[np.integer[Any]]"
NamedSolids: TypeAlias = "dict[str, Solid] | Sequence[NamedSolid | tuple[str, Solid]]"


class Box(NamedTuple):
    """The points between two corners, coordinate by coordinate."""

    min: PointLike
    max: PointLike


class Mesh(NamedTuple):
    """Triangles over shared vertices, counter-clockwise seen from outside."""

    vertices: "NDArray[np.float64]"
    faces: "NDArray[np.uint32]"


@dataclass(frozen=True, eq=False)
class LabelledMesh:
    """For each triangle of the mesh, `triangle_labels` has an index into `labels`."""

    mesh: Mesh
    labels: "list[Label]"
    triangle_labels: "NDArray[np.uint32]"


@dataclass(frozen=True, eq=False)
class Body:
    """A share of a solid. `label` is empty unless all of it that has a label has this one."""

    name: str
    label: "Label"
    solid: "Solid"


class Inequalities(NamedTuple):
    """The points x with A x <= b."""

    A: "NDArray[Any]"
    b: "NDArray[Any]"


class Maximum(NamedTuple):
    """The greatest value of a linear function, and a point that attains it."""

    value: Fraction
    point: Point


@dataclass(frozen=True)
class Ball:
    """The points that are no farther from the center than the radius."""

    center: Point
    radius: Fraction


@dataclass(frozen=True)
class VolumeEstimate:
    """The volume is within two standard errors of the value about 19 times in 20."""

    value: float
    standard_error: float


@dataclass(frozen=True)
class RayHit:
    """Where a ray first meets a boundary, and the outward unit normal there."""

    distance: float
    point: tuple[float, float, float]
    normal: tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class RayHits:
    """A row for each ray. A miss has an infinite distance, and NaN for its point and normal."""

    distances: "NDArray[np.float64]"
    points: "NDArray[np.float64]"
    normals: "NDArray[np.float64]"


@dataclass(frozen=True)
class Distance:
    """The least distance between two solids, its exact square, and a point of each so far apart."""

    value: float
    squared: Fraction
    point_a: Point
    point_b: Point


class Halves(NamedTuple):
    """The parts of a solid where normal . x <= offset, and where it is not."""

    below: "Solid"
    above: "Solid"


class Progress(NamedTuple):
    """Both only grow: each evaluation adds its share to the total as it starts."""

    done: int
    total: int


@dataclass(frozen=True)
class Statistics:
    """How a space's candidate cells were settled."""

    settled_by_flags: int
    settled_by_proofs: int
    settled_by_lp: int
    tagged: int
    float_lp_calls: int
    exact_lp_calls: int
    learned_flags: int
    separating_hyperplanes: int
    queued: int


@dataclass(frozen=True)
class WriteResult:
    """Only a mesh has triangles. If the output is not sound, a warning says where."""

    triangles: int
    sound: bool = True


def _restore_with_defaults(value: Any, state: dict[str, Any]) -> None:
    """A pickle of an earlier release lacks the later fields, and a factory's is on no class."""
    for each in fields(value):
        if each.default_factory is not MISSING:
            state.setdefault(each.name, each.default_factory())
    vars(value).update(state)


@dataclass(frozen=True)
class BatchRecord:
    """What became of one model. The volume and the area are there if they were measured."""

    input: Path
    output: Path | None
    status: Literal["written", "up-to-date", "failed"]
    error: str
    warnings: list[str]
    seconds: float
    triangles: int
    volume: float | None
    area: float | None
    parameter_set: str = ""
    echoes: list[str] = field(default_factory=list)

    __setstate__ = _restore_with_defaults


class _Id(int):
    __slots__ = ()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({int(self)})"


class Vertex(_Id):
    """A vertex of a Topology or a CellComplex."""


class Edge(_Id):
    """An edge of a Topology or a CellComplex."""


class Face(_Id):
    """A face of a Topology or a CellComplex."""


class Shell(_Id):
    """A closed surface of a Topology."""


class Volume(_Id):
    """A solid of a CellComplex, or its outside."""


class HalfEdge(_Id):
    """A primal or a dual half-edge of a CellComplex."""


class Plane(NamedTuple):
    """The points x with normal . x = offset, in coprime integers."""

    normal: Point
    offset: Fraction


class NamedSolid(NamedTuple):
    """A room or a part of a CellComplex. The attributes must suit JSON."""

    name: str
    solid: "Solid"
    attributes: dict[str, Any] | None = None


class Neighbour(NamedTuple):
    """A volume, and the faces that it shares with another, with their total area."""

    volume: Volume
    area: float
    faces: list[Face]


class Route(NamedTuple):
    """Face i leads from volume i to volume i + 1."""

    volumes: list[Volume]
    faces: list[Face]
    length: float


@dataclass(frozen=True)
class TextMetrics:
    """The box of a text, its heights, the shift by its alignment, and where more would start."""

    position: Point
    size: Point
    ascent: Fraction
    descent: Fraction
    offset: Point
    advance: Point


@dataclass(frozen=True)
class FontMetrics:
    """Heights from the baseline, the distance between lines, and the font that was found."""

    ascent: Fraction
    descent: Fraction
    max_ascent: Fraction
    max_descent: Fraction
    interline: Fraction
    family: str
    style: str


@dataclass(frozen=True)
class LoadStatistics:
    """A fetch is one visit to the database. The bytes are those of the records in memory."""

    fetches: int
    blocks_loaded: int
    blocks_evicted: int
    bytes: int
    peak_bytes: int


@dataclass(frozen=True)
class CityReport:
    """The ids of a CityJSON file's objects, with the cause for each one that was skipped."""

    stored: list[str]
    stored_as_parts: list[str]
    skipped: dict[str, str]
    closed: list[str] = field(default_factory=list)
    """The stored ones that had gaps."""

    __setstate__ = _restore_with_defaults


@dataclass(frozen=True)
class TileReport:
    """Unless the tiles are in WGS 84, their coordinates are the model's own."""

    files: list[Path]
    features: int
    is_wgs84: bool
