"""Reads input files."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from ._errors import InputError

Result = TypeVar("Result")


def using_file(path: str | os.PathLike[str], use: Callable[[bytes], Result]) -> Result:
    """Gives the file's bytes to `use`, and names the file if that refuses them."""
    try:
        return use(Path(path).read_bytes())
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None
