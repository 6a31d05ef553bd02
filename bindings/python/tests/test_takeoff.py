import subprocess
import sys
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "examples" / "takeoff.py"


def test_the_take_off_survives_a_bad_file(room, tmp_path):
    room.export(tmp_path / "first.ifc")
    room.export(tmp_path / "second.ifc", schema="ifc2x3")
    (tmp_path / "cut short.ifc").write_bytes(room.to_bytes("ifc")[:900])
    run = subprocess.run([sys.executable, EXAMPLE, tmp_path], capture_output=True, text=True, timeout=300)
    assert (run.returncode, run.stdout.split()) == (1, ["material,volume_m3", "Brick,8.160"]), run.stderr
    assert run.stderr.splitlines()[-1].startswith("cut short.ifc: ")
