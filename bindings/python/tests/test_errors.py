from dataclasses import replace

import pytest
import wythe
from wythe import Axis, Clip, InputError, Layer, WallError


def test_a_bad_value_raises_for_one_wall_and_fails_alone_in_a_model(plain):
    bad = replace(plain, id="bad", layers=[Layer("Brick", -0.2)])
    with pytest.raises(WallError, match=r"bad.*layers\[0\].thickness.*-0.2"):
        wythe.build_wall(bad)
    model = wythe.build([plain, bad])
    assert [wall.status for wall in model.walls] == ["ok", "failed"]
    with pytest.raises(WallError, match=r"^wall 'bad' is failed: .*thickness"):
        model.raise_for_status()
    model.remove_wall("bad")
    model.raise_for_status()


@pytest.mark.parametrize(
    ("fields", "error", "message"),
    [
        ({"height": "tall"}, TypeError, "Wall.height: .*str"),
        ({"layers": [Layer("Brick", None)]}, TypeError, "Wall.layers: Layer.thickness: "),
        ({"layers": [{"thickness": 1}]}, TypeError, "Wall.layers: 'dict' object"),
        ({"layers": [Layer("Brick", 1, priority=-1)]}, InputError, "Layer.priority: "),
        ({"layers": [Layer("Brick", 1, color=(181, 88, 60))]}, InputError, "Layer.color: .*from 0 to 1"),
        ({"axis": Axis((0, 0, 0), (1, 0))}, InputError, "Axis.start: .*length 2"),
        ({"clips": [Clip((0, 0, 1), (0, 0, 1), boundary=[(1,)])]}, InputError, "Clip.boundary: a corner is"),
        ({"direction": "left"}, InputError, '"left" is not one of .*positive'),
        ({"height": None}, InputError, "needs an axis and a height"),
    ],
)
def test_a_malformed_description_names_its_field(plain, fields, error, message):
    with pytest.raises(error, match=message):
        wythe.build([replace(plain, **fields)])


def test_a_bad_source_is_refused(tmp_path, ifc):
    path = tmp_path / "cut.ifc"
    with pytest.raises(FileNotFoundError):
        wythe.build(path)
    path.write_bytes(ifc[:300])
    with pytest.raises(InputError, match=r"cut\.ifc: .*truncated"):
        wythe.build(path)
    with pytest.raises(InputError, match="wals"):
        wythe.build({"format": "wythe/1", "wals": []})
    with pytest.raises(InputError, match="not JSON"):
        wythe.build({"format": "wythe/1", "walls": [{"height": float("nan")}]})
    with pytest.raises(TypeError, match="not int"):
        wythe.build(7)
    with path.open("rb") as file, pytest.raises(TypeError, match="not BufferedReader"):
        wythe.build(file)
    with pytest.raises(InputError, match="exclude"):
        wythe.build([], whole=True, surface=True)


@pytest.mark.parametrize("method", ["wall", "update_wall", "remove_wall", "quantities"])
def test_an_unknown_id_is_a_key_error(room, method):
    with pytest.raises(KeyError, match="attic"):
        getattr(room, method)("attic")
