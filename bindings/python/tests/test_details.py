import pickle

import pytest
import wythe
from wythe import Axis, Building, Curve, Extrusion, Frame, Layer, Opening, OutlinedOpening, Sweep, Wall, WallPath

BLOCK = [Layer("Block", 0.2)]


def volumes(model):
    return [solid.volume for wall in model.walls for solid in wall.solids]


@pytest.fixture
def garden():
    path = WallPath([(0, 3), (0, 0), (2, 0, 0.2), Curve((5, 0), [(7, 0), (7, 3)]), (9, 3)])
    sweeps = [
        Sweep([(0, 0), (0.2, 0), (0.1, 0.1)], "Stone", at_top=True),
        Sweep([(0, 1), (0.05, 1), (0.05, 1.1), (0, 1.1)]),
    ]
    openings = [
        Opening(1, 0.5, 0.2, 0.5, radial=True, wrap_to=(0.05, 0.1), id="box"),
        OutlinedOpening(2, 0.2, [(-0.3, 0), (0.3, 0), (0, 0.5)], id="gable"),
    ]
    hatch = Extrusion([(0, -1), (0.5, -1), (0.5, 1), (0, 1)], 0.5, frame=Frame((1, 0, 0.2)))
    wall = Wall("garden", layers=BLOCK, height=2, path=path, sweeps=sweeps, openings=openings)
    return wythe.build(Building([wall], voids={"hatch": hatch}))


def test_details_are_described_pickled_and_saved_whole(garden):
    garden.raise_for_status()
    assert [solid.sweep for solid in garden.walls[0].solids] == [None, 0]

    described = garden.describe("garden")
    assert isinstance(described.path.points[3], Curve) and described.sweeps[1].material is None
    assert described.openings[0].wrap_to == (0.05, 0.1)
    for again in [
        wythe.build(garden.to_building()),
        wythe.build(garden.to_document()),
        pickle.loads(pickle.dumps(garden)),
    ]:
        assert volumes(again) == volumes(garden)


def test_a_void_is_an_opening_and_an_edit(garden):
    areas = {opening.id: opening.area for opening in garden.quantities("garden").openings}
    assert areas == pytest.approx({"box": 0.25, "gable": 0.15, "hatch": 0.25})

    before = garden.walls[0].volume
    assert garden.remove_void("hatch") == ["garden"]
    assert garden.walls[0].volume - before == pytest.approx(0.05)
    with pytest.raises(KeyError):
        garden.remove_void("hatch")
    garden.undo()
    assert list(garden.voids) == ["hatch"]


def test_an_axis_and_a_path_replace_each_other(garden):
    garden.update_wall("garden", axis=Axis((0, 5), (4, 5)))
    assert garden.describe("garden").path is None
    assert garden.axis("garden") == [(0, 5, 0), (4, 5, 0)]
    with pytest.raises(wythe.InputError, match="both"):
        wythe.build([Wall("w", Axis((0, 0), (1, 0)), BLOCK, 2, path=WallPath([(0, 0), (1, 1)]))])


def test_rooms_and_a_drawing(house):
    model = wythe.build(house)
    rooms = model.rooms(1.2)
    assert len(rooms) == 4 and {face.wall for room in rooms for face in room.faces} < set(model.ids)
    assert b"Rooms" in model.to_bytes("dxf", rooms=True)


def test_an_edit_goes_back_into_its_file():
    drawn = wythe.build([Wall("w", Axis((0, 0), (4, 0)), BLOCK, 3)])
    file = drawn.to_bytes("ifc")
    model = wythe.build(file)
    assert wythe.update(file, model=model).content == file

    model.update_wall(model.ids[0], height=2)
    assert volumes(wythe.build(wythe.update(file, model=model).content)) == pytest.approx([1.6])
    with pytest.raises(wythe.InputError, match="not read from"):
        wythe.update(file, model=drawn)
