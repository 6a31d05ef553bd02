"""Holds the walls of an IFC file to the specification."""

import os
from dataclasses import dataclass
from typing import Literal

from . import _native
from ._files import using_file


@dataclass(slots=True)
class Finding:
    """One rule that one wall breaks."""

    severity: Literal["warning", "error"]
    """An error breaks the specification. A warning is valid, but probably not what was meant."""
    rule: str
    wall_id: str
    wall_name: str | None
    step_id: int
    """The wall's `#` number."""
    subject_step_id: int
    """The `#` number of the entity to look at: an opening, a clip, the other wall, or else the wall itself."""
    message: str


@dataclass(slots=True)
class Checked:
    """What `check` gives."""

    passes: bool
    """No wall breaks the specification. There may still be warnings among the findings."""
    wall_count: int
    findings: tuple[Finding, ...]
    warnings: tuple[str, ...]
    """What was assumed about the file as a whole."""


def check(source: str | os.PathLike[str] | bytes | bytearray | memoryview) -> Checked:
    """Says which walls of an IFC or ifcZIP file break the specification, and which look wrong.

    Raises:
        InputError: The file is refused as a whole.
        OSError: The file cannot be read.
    """
    if isinstance(source, (bytes, bytearray, memoryview)):
        return _native.check(bytes(source))
    return using_file(source, _native.check)
