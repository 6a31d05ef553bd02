"""Walls as plain data. A build checks and copies them, so changing one later changes no model."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields, replace
from typing import Any, Literal, TypeAlias, TypeVar

from numpy.typing import NDArray

Numbers: TypeAlias = Sequence[float] | NDArray[Any]
Points: TypeAlias = Sequence[Numbers] | NDArray[Any]
JoinAt: TypeAlias = Literal["start", "end", "path"]


class _Growing:
    """Gives an object that an earlier release pickled the defaults of the fields that have been added since."""

    __slots__ = ()

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        for known in fields(self):  # type: ignore[arg-type]
            default = known.default if known.default_factory is MISSING else known.default_factory()
            setattr(self, known.name, default)
        for name, value in state[1].items():
            setattr(self, name, value)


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
class Curve(_Growing):
    """A point of a path that a cubic Bézier curve leaves, with its two control points."""

    point: Numbers
    controls: Points


@dataclass(slots=True)
class WallPath(_Growing):
    """An axis of lines, arcs and curves. The wall is mitred at each corner, and has one solid for each layer."""

    points: Sequence[Numbers | Curve] | NDArray[Any]
    """Each is (x, y), or (x, y, bulge) where an arc leaves it, or a `Curve`."""
    _: KW_ONLY
    closed: bool = False


@dataclass(slots=True)
class Material:
    """What a body or a part is made of, where a name alone does not say enough."""

    name: str
    _: KW_ONLY
    color: Numbers | None = None
    density: float | None = None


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
class Frame(_Growing):
    """A right-handed coordinate system. The axes need not be unit vectors."""

    origin: Numbers = (0.0, 0.0, 0.0)
    x_axis: Numbers = (1.0, 0.0, 0.0)
    z_axis: Numbers = (0.0, 0.0, 1.0)
    _: KW_ONLY
    y_axis: Numbers | None = None
    """If it is given, the three axes are taken to the last digit. `Model.describe` gives it where that matters."""


@dataclass(slots=True)
class Clip(_Growing):
    """Removes the side of a plane that `normal` points to."""

    point: Numbers
    normal: Numbers
    _: KW_ONLY
    boundary: Points | None = None
    """Cuts only within this outline in plan, at any height. Its corners are as in `Extrusion.profile`."""
    holes: Sequence[Points] = ()
    """Of the boundary."""
    frame: Frame | None = None
    """The boundary lies in its xy plane, and reaches along its z axis."""


@dataclass(slots=True)
class Opening(_Growing):
    """A box square to the axis, at distance `center` along it and `sill` above the base."""

    center: float
    width: float
    sill: float
    height: float
    _: KW_ONLY
    across: Numbers | None = None
    """Cuts only between these two distances to the left of the axis: a niche."""
    id: str | None = None
    radial: bool = False
    """On an arc it is measured along the axis, and its jambs point to the centre."""
    wrap_to: Numbers | None = None
    """The distances to the left of the axis between which its frame stands. Finishes line it up to there."""


@dataclass(slots=True)
class OutlinedOpening(_Growing):
    """An opening of any outline, which goes through any thickness and moves with its wall. See `Opening`."""

    center: float
    sill: float
    outline: Points
    """Along the axis from `center`, and up from `sill`. Its corners are as in `Extrusion.profile`."""
    _: KW_ONLY
    holes: Sequence[Points] = ()
    across: Numbers | None = None
    id: str | None = None
    radial: bool = False
    wrap_to: Numbers | None = None


@dataclass(slots=True)
class Sweep(_Growing):
    """A profile that runs along a wall, such as a plinth. Without a material it is a groove."""

    profile: Points
    """To the left of the axis, and up. Its corners are as in `Extrusion.profile`."""
    material: str | Material | None = None
    _: KW_ONLY
    holes: Sequence[Points] = ()
    at_top: bool = False
    """Heights count from the wall's top, and not from its base."""


AnyShape = TypeVar("AnyShape", "Extrusion", "Polyhedron")


class _Operand(_Growing):
    """The boolean operations. Each gives a new shape, with one more of its `operations`."""

    __slots__ = ()

    def clip(self: AnyShape, clip: Clip) -> AnyShape:  # type: ignore[misc]
        """Without a half-space."""
        return replace(self, operations=(*self.operations, Operation("clip", clip)))

    def subtract(self: AnyShape, other: "Shape") -> AnyShape:  # type: ignore[misc]
        """Without another shape."""
        return replace(self, operations=(*self.operations, Operation("subtract", other)))

    def intersect(self: AnyShape, other: "Shape") -> AnyShape:  # type: ignore[misc]
        """Only as far as it is in another shape."""
        return replace(self, operations=(*self.operations, Operation("intersect", other)))

    def unite(self: AnyShape, other: "Shape") -> AnyShape:  # type: ignore[misc]
        """With another shape."""
        return replace(self, operations=(*self.operations, Operation("unite", other)))


@dataclass(slots=True)
class Operation:
    """One step of a shape, on all that comes before it. The operand is given beside the shape, not in its frame."""

    kind: Literal["clip", "subtract", "intersect", "unite"]
    operand: "Clip | Shape"


@dataclass(slots=True)
class Extrusion(_Operand):
    """An outline in the xy plane of `frame`, extruded `depth` along its z axis or along `slant`."""

    profile: Points
    """Corners as (x, y), or as (x, y, bulge) where an arc leaves the corner. A bulge of 1 is a half circle."""
    depth: float
    _: KW_ONLY
    frame: Frame | None = None
    slant: Numbers | None = None
    holes: Sequence[Points] = ()
    operations: Sequence[Operation] = ()
    id: str | None = None
    """Of the opening that the shape is, if it is one."""
    wrap_to: Numbers | None = None
    """As that of an `Opening`."""


@dataclass(slots=True)
class Face:
    """A face of a polyhedron that has holes, or that is a facet of a curved surface."""

    rings: Sequence[Sequence[int]]
    """The outline, and then the holes."""
    curved: bool = False


@dataclass(slots=True)
class Polyhedron(_Operand):
    """The solid inside flat faces, each a ring of indices into `points`."""

    points: Points
    faces: Sequence[Sequence[int] | Face] | NDArray[Any]
    _: KW_ONLY
    frame: Frame | None = None
    operations: Sequence[Operation] = ()
    id: str | None = None
    """Of the opening that the shape is, if it is one."""
    wrap_to: Numbers | None = None
    """As that of an `Opening`."""


Shape: TypeAlias = Extrusion | Polyhedron


@dataclass(slots=True)
class Part(_Growing):
    """A piece of an elemented wall, such as a stud. The wall's clips and openings cut it."""

    id: str
    shape: Shape | Sequence[Shape]
    _: KW_ONLY
    material: str | Material | None = None
    name: str | None = None
    openings: Sequence[Opening | OutlinedOpening | Shape] = ()
    """They cut this part alone."""
    step_id: int | None = None


@dataclass(slots=True)
class Surface:
    """A roof, a slab or the ground, for walls to follow. It may be open or closed, and wound either way."""

    points: Points
    faces: Sequence[Sequence[int]] | NDArray[Any]


@dataclass(slots=True)
class Note:
    """What a reader had to say of a wall. An `unapplied` one makes it partial, and a `failure` fails it."""

    kind: Literal["warning", "unapplied", "failure"]
    message: str


@dataclass(slots=True)
class Storey(_Growing):
    """A level of a building. It groups walls, and does not move them."""

    name: str
    elevation: float
    _: KW_ONLY
    id: str | None = None


@dataclass(slots=True)
class Wall(_Growing):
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
    openings: Sequence[Opening | OutlinedOpening | Shape] = ()
    name: str | None = None
    type_name: str | None = None
    storey: Storey | None = None
    placement: Frame | None = None
    """The frame that all the wall's geometry is given in, if not the model's."""
    slant: Numbers | None = None
    """The direction of the extrusion, if not upright. The height is measured along it."""
    body: Sequence[Shape] = ()
    """Shapes that are sliced into the layers, and not united."""
    material: str | Material | None = None
    """The material of a body without layers."""
    parts: Sequence[Part] = ()
    projections: Sequence[Shape] = ()
    """Shapes, such as pilasters, that are united with the wall."""
    top: str | None = None
    """The name of a surface. Where that covers the wall in plan, the wall grows or shrinks to meet it."""
    bottom: str | None = None
    """As `top`, for the underside."""
    description: str | None = None
    tag: str | None = None
    predefined_type: str | None = None
    """One of IFC's words, such as "PARAPET". Any other is a user-defined type."""
    step_id: int | None = None
    """The `#` number of a wall from IFC."""
    unplaced: bool = False
    """Nothing says where the layers lie, so they are fitted to the body."""
    notes: Sequence[Note] = ()
    path: WallPath | None = None
    """In place of `axis`."""
    sweeps: Sequence[Sweep] = ()
    """Each takes its volume from the layers, and from the sweeps before it."""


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
class Building(_Growing):
    """Walls and their joins, not yet built."""

    walls: Sequence[Wall]
    _: KW_ONLY
    auto_joins: bool = False
    """Joins walls wherever their axes meet, to 1 mm, or cross, and their heights overlap."""
    joins: Sequence[Join] = ()
    name: str | None = None
    surfaces: Mapping[str, Surface] = field(default_factory=dict)
    """By the names that walls give as their `top` or `bottom`."""
    voids: Mapping[str, Shape] = field(default_factory=dict)
    """Shapes in the model's coordinates, by name. Each is cut out of every wall that it meets."""
