"""Turns the parts of a wall document, as the kernel writes them, into descriptions."""

from typing import Any, TypeAlias

from ._description import (
    Axis,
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
    Shape,
    Storey,
    Surface,
    Sweep,
    Wall,
    WallPath,
)

Keys: TypeAlias = dict[str, Any]
Ring: TypeAlias = list[tuple[float, ...]]


def wall(keys: Keys) -> Wall:
    axis = keys.get("axis", {})
    storey = keys.get("storey")
    same = ("height", "base", "offset", "direction", "name", "top", "bottom", "description", "tag", "predefined_type")
    return Wall(
        keys["id"],
        _axis(axis) if "start" in axis else None,
        [_layer(layer) for layer in keys.get("layers", [])],
        clips=[_clip(clip) for clip in keys.get("clips", [])],
        openings=[_opening(opening) for opening in keys.get("openings", [])],
        type_name=keys.get("type"),
        storey=storey and Storey(**storey),
        placement=_frame(keys.get("placement", {})),
        slant=_numbers(keys.get("slant")),
        body=_items(keys.get("body", [])),
        material=_material(keys.get("material")),
        parts=[_part(part) for part in keys.get("parts", [])],
        projections=_items(keys.get("projections", [])),
        notes=[Note(*item) for note in keys.get("notes", []) for item in note.items()],
        path=_path(axis) if "points" in axis else None,
        # Without any it is the default, so that a wall made with no word of sweeps reads back equal.
        sweeps=[_sweep(sweep) for sweep in keys.get("sweeps", [])] or (),
        **_some(keys, *same, "step_id", "unplaced"),
    )


def join(keys: Keys) -> Join:
    first, second = keys.get("priorities", ((), ()))
    at = keys.get("at")
    return Join(*keys["walls"], at=at and tuple(at), priorities=(tuple(first), tuple(second)), **_some(keys, "kind"))


def surface(keys: Keys) -> Surface:
    return Surface([tuple(point) for point in keys["points"]], [tuple(face) for face in keys["faces"]])


def _axis(keys: Keys) -> Axis:
    return Axis(tuple(keys["start"]), tuple(keys["end"]), through=_numbers(keys.get("through")))


def _path(keys: Keys) -> WallPath:
    def point(it: Keys | list[float]) -> tuple[float, ...] | Curve:
        if isinstance(it, list):
            return tuple(it)
        if "controls" in it:
            return Curve(tuple(it["point"]), [tuple(control) for control in it["controls"]])
        return (*it["point"], it["bulge"])

    return WallPath([point(it) for it in keys["points"]], **_some(keys, "closed"))


def _sweep(keys: Keys) -> Sweep:
    outline, holes = _profile(keys["profile"])
    return Sweep(outline, _material(keys.get("material")), holes=holes, at_top=keys.get("from") == "top")


def _some(keys: Keys, *names: str) -> Keys:
    return {name: keys[name] for name in names if name in keys}


def _numbers(numbers: list[float] | None) -> tuple[float, ...] | None:
    return None if numbers is None else tuple(numbers)


def _color(color: str | list[float] | None) -> tuple[float, ...] | None:
    return tuple(byte / 255 for byte in bytes.fromhex(color[1:])) if isinstance(color, str) else _numbers(color)


def _material(keys: Keys | str | None) -> Material | str | None:
    if not isinstance(keys, dict):
        return keys
    return Material(keys["name"], color=_color(keys.get("color")), density=keys.get("density"))


def _layer(keys: Keys) -> Layer:
    def offsets(first: str, second: str) -> tuple[float, float] | None:
        return (keys.get(first, 0.0), keys.get(second, 0.0)) if first in keys or second in keys else None

    return Layer(
        color=_color(keys.get("color")),
        vertical_offsets=offsets("bottom_offset", "top_offset"),
        end_offsets=offsets("start_offset", "end_offset"),
        **_some(keys, "material", "thickness", "priority", "ventilated", "wraps", "density"),
    )


def _frame(keys: Keys) -> Frame | None:
    given = _some(keys, "origin", "x_axis", "y_axis", "z_axis")
    return Frame(**{name: tuple(numbers) for name, numbers in given.items()}) if given else None


def _profile(profile: Keys | list[Any]) -> tuple[Ring, tuple[Ring, ...]]:
    """The outline and the holes."""

    def ring(corners: list[Any]) -> Ring:
        return [(*it["point"], it["bulge"]) if isinstance(it, dict) else tuple(it) for it in corners]

    if isinstance(profile, dict):
        return ring(profile["outline"]), tuple(map(ring, profile["holes"]))
    return ring(profile), ()


def _clip(keys: Keys) -> Clip:
    boundary, holes = _profile(keys["boundary"]) if "boundary" in keys else (None, ())
    frame = _frame(keys.get("frame", {}))
    return Clip(tuple(keys["point"]), tuple(keys["normal"]), boundary=boundary, holes=holes, frame=frame)


def _opening(keys: Keys) -> Opening | OutlinedOpening | Shape:
    if "center" not in keys:
        return shape(keys)
    common = _some(keys, "center", "sill", "id", "radial")
    common |= {name: _numbers(keys.get(name)) for name in ("across", "wrap_to")}
    if "outline" not in keys:
        return Opening(**common, **_some(keys, "width", "height"))
    outline, holes = _profile(keys["outline"])
    return OutlinedOpening(outline=outline, holes=holes, **common)


def _items(body: Keys | list[Keys]) -> list[Shape]:
    return [shape(item) for item in (body if isinstance(body, list) else [body])]


def shape(keys: Keys) -> Shape:
    steps = (step for operation in keys.get("operations", []) for step in operation.items())
    operations = tuple(Operation(kind, _clip(it) if kind == "clip" else shape(it)) for kind, it in steps)
    common: Keys = {"frame": _frame(keys), "operations": operations, "id": keys.get("id")}
    common["wrap_to"] = _numbers(keys.get("wrap_to"))
    if "points" in keys:
        faces = [Face(**face) if isinstance(face, dict) else tuple(face) for face in keys["faces"]]
        return Polyhedron([tuple(point) for point in keys["points"]], faces, **common)
    outline, holes = _profile(keys["profile"])
    return Extrusion(outline, keys["depth"], slant=_numbers(keys.get("slant")), holes=holes, **common)


def _part(keys: Keys) -> Part:
    items = _items(keys["body"])
    return Part(
        keys["id"],
        items[0] if len(items) == 1 else items,
        material=_material(keys.get("material")),
        openings=[_opening(opening) for opening in keys.get("openings", [])],
        **_some(keys, "name", "step_id"),
    )
