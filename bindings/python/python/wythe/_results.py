"""What a model gives, as plain data. Each is a copy, which later edits leave as it is.

Only the native module makes these, by position, so the order of the fields is that in `src/results.rs`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ._description import Frame, _Growing


class FaceRole(IntEnum):
    """What a face is to its wall. Later versions may add values."""

    SIDE = 0
    TOP = 1
    BOTTOM = 2
    END = 3
    REVEAL = 4


@dataclass(slots=True, eq=False, repr=False)
class RenderMesh:
    """A solid as a renderer takes it. Vertices are split wherever the normal or the texture jumps."""

    origin: tuple[float, float, float]
    """The point of the model that the positions are measured from. The solids of one wall share it."""
    positions: NDArray[np.float32]
    normals: NDArray[np.float32]
    """Smooth on arcs."""
    uvs: NDArray[np.float32]
    """In metres, running on along the wall."""
    triangles: NDArray[np.uint32]
    edges: NDArray[np.uint32]
    """Of shape (k, 2): the creases, without diagonals or an arc's facets."""


class _Drawable(_Growing):
    # No field, so that `asdict` and `repr` leave it out.
    __slots__ = ("_render",)
    _render: Callable[[], RenderMesh]

    def render_mesh(self) -> RenderMesh:
        """Positions, normals, texture coordinates and crease edges, ready to draw."""
        return self._render()


@dataclass(slots=True, eq=False)
class Solid(_Drawable):
    """One layer, one part or the whole of a wall."""

    vertices: NDArray[np.float64] = field(repr=False)
    """Of shape (n, 3), in the model's coordinates."""
    triangles: NDArray[np.uint32] = field(repr=False)
    """Of shape (m, 3): indices of vertices, anticlockwise seen from outside."""
    roles: NDArray[np.uint8] = field(repr=False)
    """The `FaceRole` of each triangle."""
    material: str | None
    color: tuple[float, float, float, float] | None
    """sRGB red, green and blue and the opacity."""
    volume: float | None
    """None if the mesh is not closed."""
    layer: int | None
    """The index in the wall's layer set."""
    part: str | None
    """The id of the part that the solid comes from."""
    ventilated: bool
    closed: bool
    """False only for a middle surface, or where a surface in the input is open beyond repair."""
    sweep: int | None = None
    """The index in the wall's sweeps."""


@dataclass(slots=True, eq=False)
class BuiltWall:
    """The solids of one wall, and what there is to say about them."""

    id: str
    """From IFC it is the GlobalId."""
    name: str | None
    type_name: str | None
    storey: str | None
    step_id: int | None
    """The `#` number of a wall read from IFC."""
    placement: Frame | None = field(repr=False)
    """The frame that the wall is described in, if not the model's."""
    status: Literal["ok", "partial", "failed", "no_body"]
    warnings: tuple[str, ...]
    """What was assumed or left out, and for a failed wall the reason."""
    solids: tuple[Solid, ...]

    @property
    def volume(self) -> float:
        """The volume of all closed solids."""
        return sum((solid.volume or 0.0 for solid in self.solids), 0.0)


@dataclass(slots=True, eq=False)
class Hit:
    """Where a ray first meets a model."""

    wall_id: str
    solid: Solid
    triangle: int
    """The index in the solid's triangles."""
    role: FaceRole
    point: tuple[float, float, float]
    normal: tuple[float, float, float]
    distance: float
    side: Literal["left", "right"] | None = None
    """The side of the wall that the face looks to, if its role is that of a side."""
    opening_id: str | None = None
    """That of the opening which the face belongs to."""


@dataclass(frozen=True, slots=True)
class Junction:
    """Where a wall joins another. The point is on its own axis, in the model's plan."""

    other: str
    at: Literal["start", "end", "path"]
    other_at: Literal["start", "end", "path"]
    point: tuple[float, float]


@dataclass(slots=True, eq=False)
class Polygon(_Growing):
    """An area in which a plane cuts a solid. Each ring is of shape (n, 2)."""

    wall_id: str
    layer: int | None
    part: str | None
    material: str | None
    area: float
    outline: NDArray[np.float64] = field(repr=False)
    """Anticlockwise."""
    holes: tuple[NDArray[np.float64], ...] = field(repr=False)
    sweep: int | None = None


@dataclass(slots=True)
class RoomFace(_Growing):
    """One side of a wall, as far as it bounds a room."""

    wall: str
    side: Literal["left", "right"] | None
    """None for an end."""
    length: float
    gross_area: float
    """Over the wall's whole height."""
    net_area: float
    """That less its openings."""


@dataclass(slots=True, eq=False)
class Room(_Growing):
    """An area that walls enclose. Each ring is of shape (n, 2)."""

    z: float
    outline: NDArray[np.float64] = field(repr=False)
    """On the finished faces, anticlockwise."""
    holes: tuple[NDArray[np.float64], ...] = field(repr=False)
    area: float
    perimeter: float
    faces: tuple[RoomFace, ...]


@dataclass(slots=True)
class OpeningQuantities(_Growing):
    """What an opening or a void takes from the gross side area, and the area of its reveals."""

    id: str | None
    area: float
    reveal_area: float | None


@dataclass(slots=True)
class LayerQuantities:
    """What a take-off needs of one layer, after openings and joins."""

    volume: float | None
    side_area: float | None
    weight: float | None


@dataclass(slots=True)
class Quantities(_Growing):
    """IFC's Qto_WallBaseQuantities, in metres and kilograms. One that does not apply is None."""

    length: float | None
    width: float | None
    height: float | None
    gross_footprint_area: float | None
    net_footprint_area: float | None
    gross_side_area: float | None
    net_side_area: float | None
    gross_volume: float | None
    net_volume: float | None
    gross_weight: float | None
    net_weight: float | None
    layers: tuple[LayerQuantities, ...]
    openings: tuple[OpeningQuantities, ...] = ()
