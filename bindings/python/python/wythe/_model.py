"""A built model: its walls, edits, queries and exports."""

import json
import os
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Literal
from warnings import warn

from . import _native, _reading
from ._description import Building, Join, Layer, Numbers, Shape, Surface, Wall
from ._errors import WallError
from ._results import BuiltWall, Hit, Junction, Polygon, Quantities, Room

# For these fields of `update_wall`, None means to keep the value.
_KEPT_BY_NONE = ("axis", "base", "height", "clips", "openings")
_EXPORT_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(("source", "walls", "storeys", "materials", "plan_height", "section", "deduct_over")),
    **{"air": True, "explode": 0.0, "schema": "ifc4", "layer_parts": False, "uvs": False, "rooms": False},
}


class Model:
    """Walls with their solids, as `build` gives them. Threads may share a model, and it can be pickled.

    An id means the first wall that has it, and raises KeyError if none does.
    Each edit returns the ids of the walls that it rebuilt, which are those it sets and those whose joins it changed.
    """

    def __init__(self, native: _native.Model, source: str | None = None) -> None:
        self._native = native
        self._source = source
        self._updating = threading.Lock()

    @property
    def walls(self) -> tuple[BuiltWall, ...]:
        """All walls, in the order given. After an edit, `wall` is the quick way to the few that changed."""
        return self._native.walls()

    @property
    def ids(self) -> list[str]:
        """The ids of all walls, in order. No mesh is copied."""
        return self._native.ids()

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

    def describe(self, id: str) -> Wall:
        """The wall as `set_wall` takes it. A standard wall from IFC is given by its parameters, and has no body."""
        return _reading.wall(json.loads(self._native.describe(id)))

    def axis(self, id: str) -> list[tuple[float, float, float]] | None:
        """A wall's axis as points in the model's coordinates, at its base, from start to end. None if it has none."""
        return self._native.axis(id)

    @property
    def joins(self) -> tuple[Join, ...]:
        """The explicit joins."""
        return tuple(_reading.join(json.loads(join)) for join in self._native.joins())

    @property
    def auto_joins(self) -> bool:
        """Whether walls join wherever they meet."""
        return self._native.auto_joins()

    @property
    def surfaces(self) -> dict[str, Surface]:
        """Copies of the surfaces, by name."""
        return {name: _reading.surface(json.loads(surface)) for name, surface in self._native.surfaces()}

    @property
    def voids(self) -> dict[str, Shape]:
        """Copies of the voids, by name."""
        return {name: _reading.shape(json.loads(shape)) for name, shape in self._native.voids()}

    def to_building(self) -> Building:
        """The whole description, which builds the same solids."""
        walls = [_reading.wall(json.loads(wall)) for wall in self._native.descriptions()]
        return Building(
            walls,
            auto_joins=self.auto_joins,
            joins=self.joins,
            name=self.name,
            surfaces=self.surfaces,
            voids=self.voids,
        )

    def to_document(self) -> dict[str, Any]:
        """A wall document that builds the same solids, as `build` and `json.dump` take it."""
        document: dict[str, Any] = json.loads(self._native.to_document())
        return document

    def raise_for_status(self) -> None:
        """Raises WallError if any wall is partial or failed, with a line for each."""
        faulty = [wall for wall in self.walls if wall.status in ("partial", "failed")]
        if faulty:
            raise WallError("\n".join(f"wall {w.id!r} is {w.status}: {'; '.join(w.warnings)}" for w in faulty))

    def set_walls(self, walls: Iterable[Wall], *, strict: bool = False) -> list[str]:
        """Puts each wall in the place of the one with its id, or adds it last, all in one step.

        As in a build, a wall's status tells of a bad value. With `strict`, such an edit raises EditError instead.
        """
        return self._native.set_walls(tuple(walls), strict)

    def set_wall(self, wall: Wall, *, strict: bool = False) -> list[str]:
        """As `set_walls`, for one."""
        return self._native.set_walls((wall,), strict)

    def update_wall(self, id: str, **fields: Any) -> list[str]:
        """Replaces any fields of `Wall` but its id, given in the wall's `placement`, and keeps the rest.

        None takes an optional value away, but keeps `axis`, `base`, `height`, `clips` and `openings` as they are.

        Raises:
            EditError: A value is bad, or the wall has a body or parts that the change would not reshape.
        """
        changes = {name: value for name, value in fields.items() if value is not None or name not in _KEPT_BY_NONE}
        # A wall has an axis or a path, so the one that is given takes the other's place.
        for given, other in (("axis", "path"), ("path", "axis")):
            if changes.get(given) is not None:
                changes.setdefault(other, None)
        with self._updating:
            return self.set_wall(replace(self.describe(id), **changes), strict=True)

    def remove_wall(self, id: str) -> list[str]:
        """Removes a wall and the explicit joins that name it, and returns the ids of the others that changed."""
        return self._native.remove_wall(id)

    def junctions(self, id: str) -> list[Junction]:
        """Each junction of a wall, automatic or explicit."""
        return [Junction(*fields) for fields in self._native.junctions(id)]

    def move_end(self, id: str, at: Literal["start", "end"], point: Numbers) -> list[str]:
        """Moves an end to a point in the model's plan, and each end that meets it there.

        This and the six tools below are each one step to undo. They take effect, or raise EditError.
        """
        return self._native.move_end(id, at, point)

    def move_wall(self, id: str, distance: float) -> list[str]:
        """Moves a wall to its left. Its neighbours keep their direction, and grow or shrink to meet it."""
        return self._native.move_wall(id, distance)

    def split_wall(self, id: str, along: float, new_id: str) -> list[str]:
        """Ends a wall at a distance along its axis, and adds the rest of it last, as `new_id`."""
        return self._native.split_wall(id, along, new_id)

    def merge_walls(self, first: str, second: str) -> list[str]:
        """Makes `first` as long as both walls, and removes `second`."""
        return self._native.merge_walls(first, second)

    def reverse_wall(self, id: str) -> list[str]:
        """Swaps a wall's start and end. Nothing moves."""
        return self._native.reverse_wall(id)

    def flip_wall(self, id: str) -> list[str]:
        """Swaps the sides of a wall's layers, within the space that they fill."""
        return self._native.flip_wall(id)

    def set_type(
        self, name: str, layers: Iterable[Layer], *, keep: Literal["left", "right", "center"] = "center"
    ) -> list[str]:
        """Gives new layers to every wall of a type. `keep` is the face that stays."""
        return self._native.set_type(name, tuple(layers), keep)

    def set_join(self, join: Join) -> list[str]:
        """Adds the explicit join of two walls, or replaces it. Raises EditError if they cannot be joined so."""
        return self._native.set_join(join)

    def remove_join(self, first: str, second: str) -> list[str]:
        """Removes the explicit join of two walls. Automatic joining may still join them."""
        return self._native.remove_join(first, second)

    def set_auto_joins(self, auto_joins: bool) -> list[str]:
        """Turns automatic joining on or off."""
        return self._native.set_auto_joins(auto_joins)

    def set_name(self, name: str | None) -> None:
        """Names the building."""
        self._native.set_name(name)

    def set_surface(self, name: str, surface: Surface) -> list[str]:
        """Adds a surface, or moves the one of this name. Only the walls that follow it are rebuilt."""
        return self._native.set_surface(name, surface)

    def remove_surface(self, name: str) -> list[str]:
        """Removes a surface. Raises EditError if a wall still follows it."""
        return self._native.remove_surface(name)

    def set_void(self, name: str, shape: Shape) -> list[str]:
        """Adds a void, or moves the one of this name. Only the walls that it meets, or met, are rebuilt."""
        return self._native.set_void(name, shape)

    def remove_void(self, name: str) -> list[str]:
        """Removes a void. Raises KeyError if there is none of this name."""
        return self._native.remove_void(name)

    def undo(self) -> list[str]:
        """Takes the last step back, if there is one. The ids include those of walls that are now gone."""
        return self._native.undo()

    def redo(self) -> list[str]:
        """Makes the step that was last undone again, if no edit has come since."""
        return self._native.redo()

    @property
    def can_undo(self) -> bool:
        """Whether there is a step to undo."""
        return self._native.can_step()[0]

    @property
    def can_redo(self) -> bool:
        """Whether there is a step to redo."""
        return self._native.can_step()[1]

    def begin_group(self) -> None:
        """Makes one step of all edits until `end_group`, as for a drag. Groups may nest."""
        self._native.begin_group()

    def end_group(self) -> None:
        """Ends the innermost group."""
        self._native.end_group()

    def cancel_group(self) -> list[str]:
        """Ends the innermost group and takes its edits back."""
        return self._native.cancel_group()

    @contextmanager
    def group(self) -> Iterator[None]:
        """Makes one step of the edits in a `with` block. An exception takes them all back.

        That tells no ids. If you draw within the block, call `begin_group` and `cancel_group` yourself.
        """
        self.begin_group()
        try:
            yield
        except BaseException:
            self.cancel_group()
            raise
        self.end_group()

    def set_history_limit(self, steps: int) -> None:
        """Keeps at most this many steps to undo."""
        if steps < 0:
            raise ValueError(f"steps must not be negative, and is {steps}")
        self._native.set_history_limit(steps)

    def clear_history(self) -> None:
        """Forgets all steps. The model stays as it is."""
        self._native.clear_history()

    def plan(self, z: float) -> tuple[Polygon, ...]:
        """The areas in which the level plane at `z` cuts the solids, in the model's x and y."""
        return self._native.plan(z)

    def section(self, left: Numbers, right: Numbers) -> tuple[Polygon, ...]:
        """The same for the upright plane through two points in plan, as the distance from `left` and z."""
        return self._native.section(left, right)

    def rooms(self, z: float) -> tuple[Room, ...]:
        """Each area of over 0.25 m² that walls enclose at the height `z`."""
        return self._native.rooms(z)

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
        uvs: bool = False,
        rooms: bool = False,
        deduct_over: float | None = None,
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
            uvs: Gives glTF the texture coordinates of `Solid.render_mesh`.
            rooms: Puts the rooms into the report and the plan.
            deduct_over: Only openings of over this area are taken from the billed side area.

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
            "uvs": uvs,
            "rooms": rooms,
            "deduct_over": deduct_over,
        }
        return self._native.export(path, request)

    def to_bytes(self, format: str, **options: Any) -> bytes:
        """Any output in memory: "glb", "obj", "mtl", "stl", "csv", "svg", "dxf", "ifc", "json" or "report".

        It takes the options of `export`. What that would return is issued as Python warnings.
        """
        if unknown := options.keys() - _EXPORT_DEFAULTS.keys():
            raise TypeError(f"to_bytes() has no option {min(unknown)!r}")
        content, warnings = self._native.to_bytes(format, _EXPORT_DEFAULTS | options)
        for warning in warnings:
            warn(warning, stacklevel=2)
        return content

    # Stored pickles name this module, this class and these keys, so none of them may change.
    def __getstate__(self) -> dict[str, Any]:
        return {"recipe": self._native.recipe(), "source": self._source}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._native, self._source = _native.restore(state["recipe"]), state["source"]
        self._updating = threading.Lock()

    def __repr__(self) -> str:
        count = self._native.wall_count()
        return f"<wythe.Model of {count} {'wall' if count == 1 else 'walls'}>"
