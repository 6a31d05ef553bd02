"""Writes results back into the IFC file that the walls came from."""

import json
import os
from dataclasses import dataclass, field
from typing import Literal

from . import _native
from ._files import using_file
from ._model import Model


@dataclass(slots=True)
class UpdatedWall:
    """What an update did to one wall. One that is not "ok" is left as it was."""

    id: str
    name: str | None
    step_id: int
    status: Literal["ok", "partial", "failed", "no_body"]
    warnings: tuple[str, ...]
    new_quantities: bool
    new_parts: bool
    new_body: bool


@dataclass(slots=True)
class Updated:
    """What `update` gives."""

    content: bytes = field(repr=False)
    """The whole file, zipped and encoded as the input was."""
    complete: bool
    """No wall was left as it was for being partial or failed."""
    walls: tuple[UpdatedWall, ...]
    warnings: tuple[str, ...]


def update(
    source: str | os.PathLike[str] | bytes | bytearray | memoryview,
    output: str | os.PathLike[str] | None = None,
    *,
    model: Model | None = None,
    quantities: bool = False,
    layer_parts: bool = False,
    rebuild: bool = False,
    tolerance: float | None = None,
    chord_tolerance: float | None = None,
) -> Updated:
    """Edits the text of an IFC or ifcZIP file. What the options do not concern keeps its bytes.

    Args:
        output: Where to save the result, whole or not at all. It may be the source's own path.
        model: Writes this model's edits into the file. It must have been read from that file.
        quantities: Gives each wall one set of base quantities, in place of any that it has.
        layer_parts: Gives each layered wall a part for each layer, in place of its body.
        rebuild: Joins the walls again, and writes the bodies that this changes.

    Raises:
        InputError: Nothing is asked for, or the file is refused as a whole.
        OSError: A file cannot be read or written.
    """

    def run(content: bytes) -> tuple[bytes, str]:
        options = (tolerance, chord_tolerance, False, False, rebuild)
        edited = None if model is None else model._native
        return _native.update(content, output, quantities, layer_parts, options, edited)

    if isinstance(source, (bytes, bytearray, memoryview)):
        content, summary = run(bytes(source))
    else:
        content, summary = using_file(source, run)
    keys = json.loads(summary)
    walls = (UpdatedWall(**wall | {"warnings": tuple(wall["warnings"])}) for wall in keys["walls"])
    return Updated(content, keys["complete"], tuple(walls), tuple(keys["warnings"]))
