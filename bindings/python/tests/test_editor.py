import json
import pickle
from dataclasses import asdict, replace

import numpy as np
import pytest
import wythe
from pytest import approx
from test_pickles import contents, lasting_models
from wythe import (
    Axis,
    Building,
    Clip,
    Extrusion,
    Face,
    Frame,
    Join,
    Layer,
    Material,
    Note,
    Opening,
    Part,
    Polyhedron,
    Storey,
    Surface,
    Wall,
)

SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def slab(z):
    return Surface([(-9, -9, z), (9, -9, z), (9, 9, z), (-9, 9, z)], [(0, 1, 2, 3)])


def test_every_wall_reads_back_as_it_was_given(house):
    for model in [*lasting_models(), wythe.build(house), wythe.build(wythe.build(house).to_bytes("ifc"))]:
        before, document = contents(model), model.to_document()
        for wall in model.walls:
            model.set_wall(model.describe(wall.id), strict=True)
        assert (contents(model), model.to_document()) == (before, document)
    assert contents(wythe.build(model.to_building())) == contents(wythe.build(document)) == before


def test_the_rarer_fields_read_back():
    cube, oak = Extrusion(SQUARE, 1), Material("Oak", color=(1, 0, 0), density=700)
    points = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 0)]
    corner = Polyhedron(
        points, [Face([[0, 1, 2]], curved=True), (0, 3, 1), (1, 3, 2), (2, 3, 0)], frame=Frame((5, 0, 0))
    )
    part = Part(
        "post", [cube, corner], material=oak, name="Post", openings=[Opening(0, 1, 0, 0.5, id="notch")], step_id=7
    )
    clip = Clip((0, 0, 9), (0, 0, 1), boundary=SQUARE, frame=Frame((1, 0, 0)))
    wall = Wall("w", parts=[part], clips=[clip], storey=Storey("Up", 3, id="s"), notes=[Note("warning", "Hm")])
    wall = replace(wall, description="Frame", tag="T1", predefined_type="PARAPET")
    # A wall's sequences come back as lists, which can be appended to.
    assert wythe.build([wall]).describe("w") == replace(wall, layers=[], openings=[], body=[], projections=[])


def test_shapes_have_boolean_operations():
    cube, shifted = Extrusion(SQUARE, 1), Extrusion(SQUARE, 1, frame=Frame((0.5, 0, 0)))
    shapes = [cube.subtract(shifted).clip(Clip((0, 0, 0.5), (0, 0, 1))), cube.intersect(shifted), cube.unite(shifted)]
    assert [wythe.build_wall(Wall("w", body=[shape])).volume for shape in shapes] == approx([0.25, 0.5, 1.5])
    cube.operations = [wythe.Operation("unite", cube)]
    with pytest.raises(wythe.InputError, match="nest"):
        wythe.build_wall(Wall("w", body=[cube]))


def test_an_edit_takes_effect_or_changes_nothing(room):
    assert room.update_wall("south", layers=[Layer("Cob", 0.5)], name="Front") == ["south", "east", "west"]
    assert (room.wall("south").name, room.wall("south").solids[0].material) == ("Front", "Cob")
    assert room.update_wall("south", name=None, height=None) == ["south"]
    before = contents(room)
    for fields in [{"height": -1}, {"top": "sky"}, {"layers": []}]:
        with pytest.raises(wythe.WallError, match=next(iter(fields))):
            room.update_wall("south", **fields)
    with pytest.raises(TypeError, match="colour"):
        room.update_wall("south", colour="red")
    assert (contents(room), room.describe("south").name) == (before, None)


def test_a_standard_wall_from_ifc_is_edited_by_its_parameters(room):
    model = wythe.build(room.to_bytes("ifc"))
    id = model.walls[0].id
    model.update_wall(id, axis=Axis((0, 0), (2, 0)))
    assert model.walls[0].volume == approx(1.14)
    model.undo()
    assert model.walls[0].volume == approx(2.28)


def test_steps_are_undone_and_redone(room):
    states = [contents(room)]
    room.set_join(Join("south", "east", kind="butt"))
    states.append(contents(room))
    assert room.joins == (Join("south", "east", kind="butt"),)
    with room.group():
        room.remove_wall("south")
        room.update_wall("north", height=2)
    states.append(contents(room))
    with pytest.raises(KeyError), room.group():
        room.remove_wall("north")
        room.remove_join("south", "east")
    assert contents(room) == states[2]
    assert ("south" in room.undo(), contents(room)) == (True, states[1])
    assert (room.undo(), contents(room), room.can_undo, room.undo()) == (["south", "east"], states[0], False, [])
    room.redo()
    room.redo()
    assert (contents(room), room.can_redo) == (states[2], False)
    assert contents(pickle.loads(pickle.dumps(room))) == states[2]


def test_walls_follow_a_surface_when_it_moves(plain):
    model = wythe.build(
        Building([replace(plain, top="roof"), replace(plain, id="b", base=9)], surfaces={"roof": slab(2)})
    )
    assert model.walls[0].volume == approx(1.6)
    assert (model.set_surface("roof", slab(4)), model.surfaces) == (["plain"], {"roof": slab(4)})
    assert model.walls[0].volume == approx(3.2)
    with pytest.raises(wythe.WallError, match="still follows"):
        model.remove_surface("roof")
    with pytest.raises(wythe.InputError, match=r"roof.*faces\[0\]"):
        model.set_surface("roof", Surface([(0, 0, 0)], [(0, 1, 2)]))


def test_a_solid_is_drawn_after_an_edit_and_after_a_pickle(room):
    solid = room.walls[0].solids[0]
    room.remove_wall("south")
    for mesh in [solid.render_mesh(), pickle.loads(pickle.dumps(solid)).render_mesh()]:
        assert (mesh.positions.dtype, mesh.uvs.shape, mesh.edges.shape) == (np.float32, (24, 2), (12, 2))
        assert (mesh.positions + mesh.origin).max(axis=0) == approx(solid.vertices.max(axis=0))
    assert "_render" not in asdict(solid)
    assert room.pick((1, 1.5, 1), (1, 0, 0)).solid.render_mesh().triangles.shape == (12, 3)


def test_plans_and_outputs_are_had_in_memory(room):
    assert sum(area.area for area in room.plan(1) if area.material == "Brick") == approx(1.36)
    assert [(it.wall_id, it.layer, it.outline.shape) for it in room.section((2, -1), (2, 1))][:2] == [
        ("south", 0, (4, 2)),
        ("south", 1, (4, 2)),
    ]
    assert b"TEXCOORD_0" in room.to_bytes("glb", uvs=True)
    assert json.loads(room.to_bytes("report", walls=["east"]))["walls"][0]["id"] == "east"
    with pytest.raises(wythe.ExportError, match="dwg"):
        room.to_bytes("dwg")


def test_a_file_is_updated_in_place(room, tmp_path):
    room.export(path := tmp_path / "room.ifc")
    updated = wythe.update(path, path, layer_parts=True)
    assert (updated.complete, updated.content) == (True, path.read_bytes())
    assert all(wall.new_parts for wall in updated.walls)
    assert wythe.update(updated.content, layer_parts=True).content == updated.content
    with pytest.raises(wythe.InputError, match="nothing to update"):
        wythe.update(path)


def test_a_description_of_the_first_release_gains_the_new_fields():
    frame = Frame.__new__(Frame)
    frame.__setstate__((None, {"origin": (1, 2, 3), "x_axis": (1, 0, 0), "z_axis": (0, 0, 1)}))
    assert frame == Frame((1, 2, 3))
