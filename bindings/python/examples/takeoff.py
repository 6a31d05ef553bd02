"""Takes off a folder of IFC files on a local Dask cluster: python takeoff.py FOLDER"""

import csv
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import wythe
from distributed import Client, as_completed


@dataclass
class TakeOff:
    volumes: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    """In m³, by material. Air is left out."""
    faults: list[str] = field(default_factory=list)
    """The files and walls that are not in the volumes, each with the reason."""


def take_off_file(path: Path) -> TakeOff:
    found = TakeOff()
    for wall in wythe.build(path).walls:
        if wall.status in ("partial", "failed"):
            found.faults.append(f"{path.name}: wall {wall.id} is {wall.status}: {'; '.join(wall.warnings)}")
            continue
        for solid in wall.solids:
            if not solid.ventilated:
                found.volumes[solid.material or "(none)"] += solid.volume or 0.0
    return found


def take_off(folder: Path, client: Client) -> TakeOff:
    paths = sorted(path for path in folder.rglob("*") if path.suffix.lower() in (".ifc", ".ifczip"))
    names = dict(zip(client.map(take_off_file, paths), paths, strict=True))
    total = TakeOff()
    for future in as_completed(names):
        # A file that is refused, or that takes its worker down, costs only itself.
        if future.status != "finished":
            total.faults.append(f"{names[future].name}: {future.exception()}")
            continue
        found = future.result()
        total.faults += found.faults
        for material, volume in found.volumes.items():
            total.volumes[material] += volume
    return total


if __name__ == "__main__":
    # Wythe uses every core for each file, so two workers keep them busy.
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as local:
        result = take_off(Path(sys.argv[1]), local)
    table = csv.writer(sys.stdout)
    table.writerow(["material", "volume_m3"])
    for name, sum_of_volumes in sorted(result.volumes.items()):
        # A spreadsheet would run a name that starts as a formula does.
        table.writerow(["'" + name if name.startswith(tuple("=+-@\t\r")) else name, f"{sum_of_volumes:.3f}"])
    for fault in sorted(result.faults):
        print(fault, file=sys.stderr)
    sys.exit(1 if result.faults else 0)
