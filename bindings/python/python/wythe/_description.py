"""Walls as plain data. A build checks and copies them, so changing one later changes no model."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

from numpy.typing import NDArray

Numbers: TypeAlias = Sequence[float] | NDArray[Any]
Points: TypeAlias = Sequence[Numbers] | NDArray[Any]
JoinAt: TypeAlias = Literal["start", "end", "path"]


@dataclass(slots=True)
class Axis:
    """A wall's path in plan: a line, or the arc that passes `through` a third point.

    If `end` equals `start`, it is the full circle with `through` opposite, run anticlockwise.
    """

    start: Numbers
    end: Numbers
    _: KW_ONLY
    through: Numbers | None = None


@dataclass(slots=True)
class Layer:
    """One layer of a build-up. One of no thickness keeps its index and gets no solid."""

    material: str
    thickness: float
    _: KW_ONLY
    priority: int = 0
    """From 0 to 100. In a join, a higher layer runs past a lower one."""
    ventilated: bool = False
    """The layer is an air gap. It still gets a solid."""
    wraps: bool = False
    """The layer is a finish that turns into reveals and around free ends."""
    color: Numbers | None = None
    """sRGB red, green and blue and perhaps the opacity, each from 0 to 1."""
    density: float | None = None
    """In kg/m³, from which weights follow."""
    vertical_offsets: Numbers | None = None
    """How far the layer's bottom and top lie above the wall's."""
    end_offsets: Numbers | None = None
    """How far the layer's start and end lie beyond the wall's, along the axis."""


@dataclass(slots=True)
class Frame:
    """A right-handed coordinate system. The axes need not be unit vectors."""

    origin: Numbers = (0.0, 0.0, 0.0)
    x_axis: Numbers = (1.0, 0.0, 0.0)
    z_axis: Numbers = (0.0, 0.0, 1.0)


@dataclass(slots=True)
class Clip:
    """Removes the side of a plane that `normal` points to."""

    point: Numbers
    normal: Numbers
    _: KW_ONLY
    boundary: Points | None = None
    """Cuts only within this outline in plan, at any height. Its corners are as in `Extrusion.profile`."""


@dataclass(slots=True)
class Opening:
    """A box square to the axis, at distance `center` along it and `sill` above the base."""

    center: float
    width: float
    sill: float
    height: float
    _: KW_ONLY
    across: Numbers | None = None
    """Cuts only between these two distances to the left of the axis: a niche."""


@dataclass(slots=True)
class Extrusion:
    """An outline in the xy plane of `frame`, extruded `depth` along its z axis or along `slant`."""

    profile: Points
    """Corners as (x, y), or as (x, y, bulge) where an arc leaves the corner. A bulge of 1 is a half circle."""
    depth: float
    _: KW_ONLY
    frame: Frame | None = None
    slant: Numbers | None = None
    holes: Sequence[Points] = ()


@dataclass(slots=True)
class Polyhedron:
    """The solid inside flat faces, each a ring of indices into `points`."""

    points: Points
    faces: Sequence[Sequence[int]] | NDArray[Any]


Shape: TypeAlias = Extrusion | Polyhedron


@dataclass(slots=True)
class Part:
    """A piece of an elemented wall, such as a stud. The wall's clips and openings cut it."""

    id: str
    shape: Shape
    _: KW_ONLY
    material: str | None = None


@dataclass(slots=True)
class Storey:
    """A level of a building. It groups walls, and does not move them."""

    name: str
    elevation: float


@dataclass(slots=True)
class Wall:
    """A wall is its `body` if it has one, else its `parts` if it has any, else its layers extruded along its axis."""

    id: str
    axis: Axis | None = None
    layers: Sequence[Layer] = ()
    height: float | None = None
    _: KW_ONLY
    base: float = 0.0
    """The z of the underside."""
    offset: float | Literal["center"] = 0.0
    """How far to the left of the axis the first layer starts."""
    direction: Literal["positive", "negative"] = "positive"
    """Whether the layers stack to the left of the axis or to the right."""
    clips: Sequence[Clip] = ()
    openings: Sequence[Opening | Shape] = ()
    name: str | None = None
    type_name: str | None = None
    storey: Storey | None = None
    placement: Frame | None = None
    """The frame that all the wall's geometry is given in, if not the model's."""
    slant: Numbers | None = None
    """The direction of the extrusion, if not upright. The height is measured along it."""
    body: Sequence[Shape] = ()
    """Shapes that are sliced into the layers, and not united."""
    material: str | None = None
    """The material of a body without layers."""
    parts: Sequence[Part] = ()
    projections: Sequence[Shape] = ()
    """Shapes, such as pilasters, that are united with the wall."""


@dataclass(slots=True)
class Join:
    """A join between two walls, named by their ids. It overrides what automatic joining would do there."""

    first: str
    second: str
    _: KW_ONLY
    kind: Literal["priority", "mitre", "butt", "off"] = "priority"
    at: tuple[JoinAt, JoinAt] | None = None
    """Where on each wall the join is. The axes then need not meet."""
    priorities: tuple[Sequence[int], Sequence[int]] = ((), ())
    """Overrides the priorities of each wall's layers at this join."""


@dataclass(slots=True)
class Building:
    """Walls and their joins, not yet built."""

    walls: Sequence[Wall]
    _: KW_ONLY
    auto_joins: bool = False
    """Joins walls wherever their axes meet, to 1 mm, or cross, and their heights overlap."""
    joins: Sequence[Join] = ()
    name: str | None = None
