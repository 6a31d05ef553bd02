"""The ways to a model."""

import json
import os
from collections.abc import Iterable, Mapping
from io import IOBase
from pathlib import Path
from typing import Any

from . import _native
from ._description import Building, Wall
from ._errors import InputError
from ._files import using_file
from ._model import Model
from ._results import BuiltWall


def build(
    source: str | os.PathLike[str] | bytes | bytearray | memoryview | Mapping[str, Any] | Building | Iterable[Wall],
    *,
    tolerance: float | None = None,
    chord_tolerance: float | None = None,
    whole: bool = False,
    surface: bool = False,
    rebuild: bool = False,
) -> Model:
    """Joins and builds walls on all cores, with the GIL released.

    A wall that fails does not stop the others: see its `status`, or call `Model.raise_for_status`.

    Args:
        source: The path or the bytes of an IFC file, an ifcZIP file or a wall document; a wall document as a dict;
            a `Building`; or walls that do not join.
        tolerance: The distance under which two faces are one. The default is 0.00001.
        chord_tolerance: The most that a facet may stray from its arc. The default is 0.001.
        whole: Gives one solid for each wall, with no faces between its layers.
        surface: Gives each wall's middle surface, as one open mesh, and no solids.
        rebuild: Builds standard IFC walls from their axes and layers, not their stored bodies, and joins them again.

    Raises:
        InputError: The source is refused as a whole.
        OSError: The file cannot be read.
    """
    options = (tolerance, chord_tolerance, whole, surface, rebuild)
    if isinstance(source, (list, tuple)):
        source = Building(source)
    elif isinstance(source, (bytearray, memoryview)):
        source = bytes(source)
    if isinstance(source, (Building, bytes)):
        return Model(_native.build(source, options))
    if isinstance(source, Mapping):
        return Model(_native.build(_to_json(source), options))
    if isinstance(source, (str, os.PathLike)):
        return Model(using_file(source, lambda content: _native.build(content, options)), str(Path(source).absolute()))
    if isinstance(source, Iterable) and not isinstance(source, IOBase):
        return Model(_native.build(Building(tuple(source)), options))
    raise TypeError(f"expected a path, bytes, a dict, a Building or a list of walls, not {type(source).__name__}")


def build_wall(
    wall: Wall,
    *,
    tolerance: float | None = None,
    chord_tolerance: float | None = None,
    whole: bool = False,
    surface: bool = False,
) -> BuiltWall:
    """Builds one wall alone, with the options of `build`.

    Raises:
        WallError: A value is bad. The message names the wall, the field and the value.
    """
    return _native.build_wall(wall, (tolerance, chord_tolerance, whole, surface, False))


def _to_json(document: Mapping[str, Any]) -> bytes:
    try:
        return json.dumps(document, default=_to_plain, allow_nan=False).encode()
    except ValueError as error:
        raise InputError(f"the document is not JSON: {error}") from None


def _to_plain(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a wall document cannot hold a {type(value).__name__}")
