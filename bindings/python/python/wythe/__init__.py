"""A wall geometry kernel: one closed solid per material layer, from parameters or IFC.

>>> import wythe
>>> wall = wythe.Wall("north", wythe.Axis((0, 0), (4, 0)), [wythe.Layer("Brick", 0.2)], height=3)
>>> solid = wythe.build([wall]).walls[0].solids[0]
>>> solid.material, solid.triangles.shape, round(solid.volume, 6)
('Brick', (12, 3), 2.4)

Lengths are in metres, and z is up.
"""

from ._build import build, build_wall
from ._check import Checked, Finding, check
from ._description import (
    Axis,
    Building,
    Clip,
    Curve,
    Extrusion,
    Face,
    Frame,
    Join,
    Layer,
    Material,
    Note,
    Opening,
    Operation,
    OutlinedOpening,
    Part,
    Polyhedron,
    Storey,
    Surface,
    Sweep,
    Wall,
    WallPath,
)
from ._errors import EditError, Error, ExportError, InputError, WallError
from ._model import Model
from ._native import __version__
from ._results import (
    BuiltWall,
    FaceRole,
    Hit,
    Junction,
    LayerQuantities,
    OpeningQuantities,
    Polygon,
    Quantities,
    RenderMesh,
    Room,
    RoomFace,
    Solid,
)
from ._update import Updated, UpdatedWall, update

__all__ = [
    "Axis",
    "Building",
    "BuiltWall",
    "Checked",
    "Clip",
    "Curve",
    "EditError",
    "Error",
    "ExportError",
    "Extrusion",
    "Face",
    "FaceRole",
    "Finding",
    "Frame",
    "Hit",
    "InputError",
    "Join",
    "Junction",
    "Layer",
    "LayerQuantities",
    "Material",
    "Model",
    "Note",
    "Opening",
    "OpeningQuantities",
    "Operation",
    "OutlinedOpening",
    "Part",
    "Polygon",
    "Polyhedron",
    "Quantities",
    "RenderMesh",
    "Room",
    "RoomFace",
    "Solid",
    "Storey",
    "Surface",
    "Sweep",
    "Updated",
    "UpdatedWall",
    "Wall",
    "WallError",
    "WallPath",
    "__version__",
    "build",
    "build_wall",
    "check",
    "update",
]
