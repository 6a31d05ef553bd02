import shutil
from pathlib import Path

import pytest
import wythe
from wythe import Axis, Layer, Wall

ROOT = Path(__file__).parents[3]


@pytest.fixture
def house(tmp_path):
    """A copy of the example document, which a test may delete."""
    return Path(shutil.copy(ROOT / "examples" / "house.json", tmp_path))


@pytest.fixture
def plain():
    """4 by 0.2 by 3, on the x axis."""
    return Wall("plain", Axis((0, 0), (4, 0)), [Layer("Brick", 0.2, density=2000)], height=3)


@pytest.fixture
def room():
    """Four mitred walls, 4 by 3 outside and 3 high, with the brick outermost."""
    corners = [(0, 0), (4, 0), (4, 3), (0, 3), (0, 0)]
    layers = [Layer("Brick", 0.1), Layer("Air", 0.1, ventilated=True)]
    ids = ["south", "east", "north", "west"]
    walls = [Wall(id, Axis(*corners[i : i + 2]), layers, height=3) for i, id in enumerate(ids)]
    return wythe.build(wythe.Building(walls, auto_joins=True, name="Room"))


@pytest.fixture
def ifc():
    """One wall, 4 by 0.2 by 3, placed at x = 10."""
    return b"""ISO-10303-21;
HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));ENDSEC;
DATA;
#1=IFCPROJECT('0000000000000000000001',$,'Shed',$,$,$,$,$,#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#4=IFCWALL('0000000000000000000004',$,'Front',$,$,#5,#8,$,$);
#5=IFCLOCALPLACEMENT($,#6);
#6=IFCAXIS2PLACEMENT3D(#7,$,$);
#7=IFCCARTESIANPOINT((10.,0.,0.));
#8=IFCPRODUCTDEFINITIONSHAPE($,$,(#9));
#9=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#10));
#10=IFCEXTRUDEDAREASOLID(#11,$,#12,3.);
#11=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4.,0.2);
#12=IFCDIRECTION((0.,0.,1.));
ENDSEC;
END-ISO-10303-21;
"""
