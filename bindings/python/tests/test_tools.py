import pytest
import wythe
from pytest import approx
from wythe import Junction, Layer


@pytest.fixture
def corner():
    def wall(id, start, end):
        layers = [{"material": "a", "thickness": 0.1}, {"material": "b", "thickness": 0.2}]
        return {"id": id, "axis": {"start": start, "end": end}, "height": 3, "layers": layers, "type": "outer"}

    walls = [wall("south", [0, 0], [4, 0]), wall("east", [4, 0], [4, 4])]
    walls[0]["openings"] = [{"id": "w", "center": 2, "width": 1, "sill": 1, "height": 1}]
    return wythe.build({"format": "wythe/1", "joins": "auto", "walls": walls})


def test_neighbours_follow_a_move(corner):
    assert corner.junctions("south") == [Junction("east", "end", "start", (4, 0))]
    assert corner.move_end("south", "end", (5, 0)) == ["south", "east"]
    corner.move_wall("south", -1)
    assert corner.junctions("east")[0].point == approx((5.25, -1))
    with pytest.raises(wythe.EditError, match="no length"):
        corner.move_end("south", "end", (0, -1))


def test_a_wall_is_split_turned_and_merged(corner):
    volume = corner.wall("south").volume
    corner.split_wall("south", 2, "rest")
    corner.reverse_wall("rest")
    corner.merge_walls("south", "rest")
    assert [wall.id for wall in corner.walls] == ["south", "east"]
    assert corner.wall("south").volume == approx(volume)


def test_layers_are_flipped_and_replaced(corner):
    corner.flip_wall("south")
    hit = corner.pick((1, -5, 1), (0, 1, 0))
    assert (hit.solid.material, hit.side, hit.opening_id) == ("b", "right", None)
    assert corner.pick((2, 0.05, 1.5), (1, 0, 0)).opening_id == "w"

    corner.set_type("outer", [Layer("c", 0.5)], keep="left")
    assert corner.pick((1, -5, 1), (0, 1, 0)).point[1] == approx(-0.2)
