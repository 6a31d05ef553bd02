"""A built model: its walls, edits, queries and exports."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from . import _native
from ._description import Axis, Clip, Numbers, Opening, Shape, Wall
from ._errors import WallError
from ._results import BuiltWall, Hit, Quantities


class Model:
    """Walls with their solids, as `build` gives them. Threads may share a model, and it can be pickled.

    An id means the first wall that has it, and raises KeyError if none does.
    Each edit returns the ids of the walls that it rebuilt, which are those it names and those whose joins it changed.
    """

    def __init__(self, native: _native.Model, source: str | None = None) -> None:
        self._native = native
        self._source = source

    @property
    def walls(self) -> tuple[BuiltWall, ...]:
        """All walls, in the order given. After an edit, `wall` is the quick way to the few that changed."""
        return self._native.walls()

    @property
    def name(self) -> str | None:
        """The building's name."""
        return self._native.name()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was assumed about the input as a whole."""
        return tuple(self._native.warnings())

    def wall(self, id: str) -> BuiltWall:
        """The wall with this id."""
        return self._native.wall(id)

    def raise_for_status(self) -> None:
        """Raises WallError if any wall is partial or failed, with a line for each."""
        faulty = [wall for wall in self.walls if wall.status in ("partial", "failed")]
        if faulty:
            raise WallError("\n".join(f"wall {w.id!r} is {w.status}: {'; '.join(w.warnings)}" for w in faulty))

    def set_walls(self, walls: Iterable[Wall]) -> list[str]:
        """Puts each wall in the place of the one with its id, or adds it last."""
        return self._native.set_walls(tuple(walls))

    def set_wall(self, wall: Wall) -> list[str]:
        """As `set_walls`, for one."""
        return self._native.set_walls((wall,))

    def update_wall(
        self,
        id: str,
        *,
        axis: Axis | None = None,
        base: float | None = None,
        height: float | None = None,
        clips: Sequence[Clip] | None = None,
        openings: Sequence[Opening | Shape] | None = None,
    ) -> list[str]:
        """Replaces some of a wall's parameters, given in its `placement`, and keeps the rest.

        Raises:
            InputError: The wall is given by a body or parts, which `axis`, `base` and `height` would not reshape.
        """
        change = {"axis": axis, "base": base, "height": height, "clips": clips, "openings": openings}
        return self._native.update_wall(id, change)

    def remove_wall(self, id: str) -> list[str]:
        """Removes a wall, and the explicit joins that name it."""
        return self._native.remove_wall(id)

    def pick(self, origin: Numbers, direction: Numbers) -> Hit | None:
        """The first face that a ray meets from outside its solid."""
        return self._native.pick(origin, direction)

    def walls_in(self, corner: Numbers, opposite: Numbers) -> tuple[BuiltWall, ...]:
        """The walls whose solids touch the box with these two corners."""
        return self._native.walls_in(corner, opposite)

    def quantities(self, id: str) -> Quantities:
        """The quantities of a wall, with its joins."""
        return self._native.quantities(id)

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        walls: Sequence[str] | None = None,
        storeys: Sequence[str] | None = None,
        materials: Sequence[str] | None = None,
        air: bool = True,
        explode: float = 0.0,
        plan_height: float | None = None,
        section: tuple[Numbers, Numbers] | None = None,
        schema: Literal["ifc2x3", "ifc4", "ifc4x3"] = "ifc4",
        layer_parts: bool = False,
    ) -> list[str]:
        """Saves a file in the format that its extension names, and returns any warnings.

        Args:
            walls: Only these, each given by its id, its name or its `#` number. An empty list keeps nothing.
            storeys: Only the walls on these.
            materials: Only the solids of these.
            air: Whether air layers are written.
            explode: The gap by which the layers of a mesh are drawn apart.
            plan_height: How far above the floor a plan is cut. The default is 1.2.
            section: Draws the upright section through two points in plan, the first on the left, and not a plan.
            schema: The version of IFC to write.
            layer_parts: Writes each layer to IFC as a part, in place of the wall's one body.

        Raises:
            ExportError: The format or a pick is unknown, the options do not fit each other or the model,
                or the path is the file that the model was read from.
            OSError: The file cannot be written.
        """
        request = {
            "source": self._source,
            "walls": walls,
            "storeys": storeys,
            "materials": materials,
            "air": air,
            "explode": explode,
            "plan_height": plan_height,
            "section": section,
            "schema": schema,
            "layer_parts": layer_parts,
        }
        return self._native.export(path, request)

    # Stored pickles name this module, this class and these keys, so none of them may change.
    def __getstate__(self) -> dict[str, Any]:
        return {"recipe": self._native.recipe(), "source": self._source}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._native, self._source = _native.restore(state["recipe"]), state["source"]

    def __repr__(self) -> str:
        count = self._native.wall_count()
        return f"<wythe.Model of {count} {'wall' if count == 1 else 'walls'}>"
