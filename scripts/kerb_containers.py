#!/usr/bin/env python3
"""Write a scenario with any number of made-up containers on the kerbs of a real map.

usage: kerb_containers.py SCENARIO.toml CONTAINERS FOLDER [DUSTCART]     (pip install osmium)
The map, depot, sites and trucks are those of SCENARIO.toml, with the fleet grown to fit.
"""

import json
import math
import random
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import osmium

Point = tuple[float, float]

CLASSES = {"primary", "secondary", "tertiary", "residential", "unclassified"}
METRES_PER_DEGREE = 111_195
KERB_METRES = 4
RADIUS_METRES = 7_000
CONTAINERS_PER_TRUCK = 100


def offset(origin: Point, point: Point) -> Point:
    """Metres north and east."""
    narrowing = math.cos(math.radians(origin[0]))
    return (point[0] - origin[0]) * METRES_PER_DEGREE, (point[1] - origin[1]) * METRES_PER_DEGREE * narrowing


def kerbs(streets: Path, depot: Point) -> list[tuple[Point, Point]]:
    """Street segments near the depot, once for each direction in which they may be driven."""
    found: list[tuple[Point, Point]] = []
    for way in osmium.FileProcessor(streets).with_locations():
        if not way.is_way() or way.tags.get("highway") not in CLASSES or way.tags.get("oneway") == "-1":
            continue
        points = [(node.lat, node.lon) for node in way.nodes if node.location.valid()]
        segments = [ends for ends in zip(points, points[1:]) if math.hypot(*offset(depot, ends[0])) < RADIUS_METRES]
        found += segments
        if way.tags.get("oneway") != "yes" and "junction" not in way.tags:
            found += [(end, start) for start, end in segments]
    return found


def on_the_right(start: Point, end: Point, share: float) -> Point:
    north, east = offset(start, end)
    aside = KERB_METRES / math.hypot(north, east) / METRES_PER_DEGREE
    lat, lon = (start[axis] + share * (end[axis] - start[axis]) for axis in (0, 1))
    return lat - east * aside, lon + north * aside / math.cos(math.radians(lat))


def write_table(folder: Path, points: list[Point]) -> None:
    rows = (f"{number},{lat:.7f},{lon:.7f},1\n" for number, (lat, lon) in enumerate(points))
    (folder / "containers.csv").write_text("id,lat,lon,demand\n" + "".join(rows))


def main(source: Path, count: int, folder: Path, dustcart: str) -> None:
    text = source.read_text()
    keys = tomllib.loads(text)
    streets = (source.parent / keys["streets"]).resolve()
    for key, value in ("streets", str(streets)), ("containers", "containers.csv"):
        text = re.sub(rf"(?m)^{key} = .*", f"{key} = {json.dumps(value)}", text)
    text = re.sub(r"(?m)^count = .*", f"count = {count // CONTAINERS_PER_TRUCK + 1}", text)

    dice, segments = random.Random(1), kerbs(streets, (keys["depot"]["lat"], keys["depot"]["lon"]))
    drawn = dice.choices(segments, [math.hypot(*offset(*ends)) for ends in segments], k=count + count // 4)
    points = [on_the_right(*ends, dice.uniform(0.1, 0.9)) for ends in drawn]

    # Some kerbs cannot be reached legally. A trial run names their containers.
    folder.mkdir(parents=True, exist_ok=True)
    scenario = folder / "scenario.toml"
    scenario.write_text("skip_bad_rows = true\n" + text)
    write_table(folder, points)
    subprocess.run([dustcart, "solve", scenario, "--effort", "1", "--out", folder / "trial"], capture_output=True)
    skipped = {row["id"] for row in json.loads((folder / "trial/plan.json").read_text()).get("skipped", [])}
    reachable = [point for number, point in enumerate(points) if str(number) not in skipped]
    if len(reachable) < count:
        sys.exit(f"only {len(reachable)} of {len(points)} containers can be reached; check the map and the depot")
    write_table(folder, reachable[:count])
    scenario.write_text(text)


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]), Path(sys.argv[3]), sys.argv[4] if len(sys.argv) == 5 else "dustcart")
