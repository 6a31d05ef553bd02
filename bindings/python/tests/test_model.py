import re
from dataclasses import asdict, replace

import pytest
import wythe
from pytest import approx
from wythe import Axis, Clip, ExportError, FaceRole, Layer, Opening, Wall


def test_edits_rebuild_what_they_touch(room):
    before = room.walls
    assert room.walls is before
    assert (room.name, room.warnings, repr(room)) == ("Room", (), "<wythe.Model of 4 walls>")
    # Its neighbours now run on over it.
    assert room.update_wall("south", clips=[Clip((0, 0, 2), (0, 0, 1))]) == ["south", "east", "west"]
    assert (before[0].volume, room.walls[0].volume) == approx((2.28, 1.52))
    assert room.wall("east").volume == approx(before[1].volume + 0.02)

    assert room.remove_wall("east") == ["south", "north"]
    assert room.wall("north").volume == approx(2.34)
    assert room.set_wall(Wall("shed", Axis((9, 0), (9, 1)), [Layer("Cob", 1)], height=1)) == ["shed"]
    assert [wall.id for wall in room.walls] == ["south", "north", "west", "shed"]


def test_a_refused_edit_changes_nothing(plain):
    model = wythe.build([plain])
    with pytest.raises(wythe.InputError, match="direction"):
        model.set_walls([replace(plain, height=1), replace(plain, direction="up")])
    assert model.walls[0].volume == approx(2.4)


def test_a_stored_body_can_be_cut_but_not_stretched(ifc):
    model = wythe.build(ifc)
    id = model.walls[0].id
    with pytest.raises(wythe.InputError, match="given by a body"):
        model.update_wall(id, height=5)
    model.update_wall(id, clips=[Clip((0, 0, 0), (1, 0, 0))])
    assert model.wall(id).volume == approx(1.2)


def test_pick_and_box(room):
    hit = room.pick((1, 1.5, 1), (2, 0, 0))
    assert (hit.wall_id, hit.solid.layer, hit.role) == ("east", 1, FaceRole.SIDE)
    assert (*hit.point, *hit.normal, hit.distance) == approx((3.8, 1.5, 1, -1, 0, 0, 2.8))
    assert hit.solid.vertices[hit.solid.triangles[hit.triangle], 0] == approx(3.8)
    assert room.pick((1, 1.5, 1), (0, 0, 1)) is None
    assert [wall.id for wall in room.walls_in((3, -1, 1), (5, 1, 2))] == ["south", "east"]


def test_quantities(plain):
    quantities = asdict(wythe.build([replace(plain, openings=[Opening(2, 1, 0, 1)])]).quantities("plain"))
    assert quantities.pop("layers") == (approx({"volume": 2.2, "side_area": 11, "weight": 4400}),)
    assert quantities.pop("openings") == (approx({"id": None, "area": 1, "reveal_area": 0.6}),)
    gross = {"footprint_area": 0.8, "side_area": 12, "volume": 2.4, "weight": 4800}
    net = {"footprint_area": 0.6, "side_area": 11, "volume": 2.2, "weight": 4400}
    expected = {f"gross_{name}": gross[name] for name in gross} | {f"net_{name}": net[name] for name in net}
    assert quantities == approx({"length": 4, "width": 0.2, "height": 3} | expected)


@pytest.mark.parametrize(
    ("picks", "solids"),
    [({}, 8), ({"air": False}, 4), ({"walls": ["east"]}, 2), ({"materials": ["air"]}, 4), ({"walls": []}, 0)],
)
def test_export_picks(room, tmp_path, picks, solids):
    assert room.export(tmp_path / "room.obj", **picks) == []
    assert (tmp_path / "room.obj").read_text().count("\no ") == solids


@pytest.mark.parametrize("pick", ["walls", "storeys", "materials"])
def test_an_empty_pick_draws_nothing(room, tmp_path, pick):
    (warning,) = room.export(tmp_path / "room.svg", **{pick: []})
    assert "cuts no wall" in warning


@pytest.mark.parametrize(
    ("view", "title"), [({"plan_height": 2}, b"Plan at 2 m"), ({"section": ((0, 1), (4, 1))}, b"Section at y = 1 m")]
)
def test_export_draws_the_view(room, tmp_path, view, title):
    room.export(tmp_path / "room.svg", **view)
    assert title in (tmp_path / "room.svg").read_bytes()


@pytest.mark.parametrize("layer_parts", [False, True])
@pytest.mark.parametrize("schema", ["ifc2x3", "ifc4", "ifc4x3"])
def test_exported_ifc_builds_the_same_walls(room, tmp_path, schema, layer_parts):
    path = tmp_path / "room.ifc"
    room.export(path, schema=schema, layer_parts=layer_parts)
    text = path.read_text()
    assert re.findall(r"FILE_SCHEMA ?\(\('([A-Z0-9]+)", text) == [schema.upper()]
    assert ("IFCBUILDINGELEMENTPART(" in text) == layer_parts
    assert [wall.volume for wall in wythe.build(path).walls] == approx([wall.volume for wall in room.walls])


def test_a_refused_export_touches_no_file(room, house, tmp_path):
    with pytest.raises(ExportError, match="extension"):
        room.export(tmp_path / "room.doc")
    with pytest.raises(ExportError, match="attic"):
        room.export(tmp_path / "room.glb", storeys=["attic"])
    with pytest.raises(TypeError, match="walls"):
        room.export(tmp_path / "room.glb", walls="east")
    with pytest.raises(ExportError, match="exclude"):
        room.export(tmp_path / "room.svg", plan_height=1, section=((0, 1), (4, 1)))
    with pytest.raises(ExportError, match="built whole"):
        wythe.build(house, whole=True).export(tmp_path / "house.glb", air=False)
    with pytest.raises(FileNotFoundError, match="folder does not exist"):
        room.export(tmp_path / "absent" / "room.glb")
    source = house.rename(tmp_path / "house.csv")
    with pytest.raises(ExportError, match="it is the input"):
        wythe.build(source).export(source)
    with pytest.raises(NotADirectoryError, match=r"room\.glb"):
        room.export(source / "room.glb")
    assert list(tmp_path.iterdir()) == [source]
