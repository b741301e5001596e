#!/usr/bin/env python3
"""Write a scenario with any number of made-up containers on the kerbs of a real map.

usage: kerb_containers.py SCENARIO.toml CONTAINERS FOLDER [DUSTCART]     (pip install osmium)
The map, depot, sites and trucks are those of SCENARIO.toml, with the fleet grown to fit.
"""

import itertools
import json
import math
import random
import re
import subprocess
import sys
from pathlib import Path

import osmium
import tomllib

Point = tuple[float, float]
Segment = tuple[Point, Point]

CLASSES = {"primary", "secondary", "tertiary", "residential", "unclassified"}
METRES_PER_DEGREE = 111_195
KERB_METRES = 4
# No container stands nearer to a corner or a bend.
CORNER_METRES = 8
CELL_DEGREES = 0.0002
RADIUS_METRES = 7_000
CONTAINERS_PER_TRUCK = 100


def offset(origin: Point, point: Point) -> Point:
    """Metres north and east."""
    narrowing = math.cos(math.radians(origin[0]))
    return (point[0] - origin[0]) * METRES_PER_DEGREE, (point[1] - origin[1]) * METRES_PER_DEGREE * narrowing


def read_streets(streets: Path, depot: Point) -> tuple[list[Segment], list[Segment]]:
    """All segments near the depot; and those with a kerb, once for each direction in which they may be driven."""
    every: list[Segment] = []
    kerbs: list[Segment] = []
    for way in osmium.FileProcessor(streets).with_locations():
        if not isinstance(way, osmium.osm.Way) or "highway" not in way.tags:
            continue
        points = [(node.lat, node.lon) for node in way.nodes if node.location.valid()]
        segments = [ends for ends in itertools.pairwise(points) if math.hypot(*offset(depot, ends[0])) < RADIUS_METRES]
        every += segments
        if way.tags["highway"] in CLASSES and way.tags.get("oneway") != "-1":
            kerbs += segments
            if way.tags.get("oneway") != "yes" and "junction" not in way.tags:
                kerbs += [(end, start) for start, end in segments]
    return every, kerbs


def off_the_road(points: list[Point], segments: list[Segment]) -> list[Point]:
    """Drops points that stand in the middle of another street, where they have no side."""
    cells: dict[tuple[int, int], list[Point]] = {}
    for lat, lon in points:
        cells.setdefault((int(lat // CELL_DEGREES), int(lon // CELL_DEGREES)), []).append((lat, lon))
    dropped: set[Point] = set()
    for start, end in segments:
        north, east = offset(start, end)
        spans = (sorted(int(corner[axis] // CELL_DEGREES) for corner in (start, end)) for axis in (0, 1))
        for row, column in itertools.product(*(range(low - 1, high + 2) for low, high in spans)):
            for point in cells.get((row, column), []):
                up, along = offset(start, point)
                share = min(1.0, max(0.0, (up * north + along * east) / (north**2 + east**2 or 1)))
                if math.hypot(up - share * north, along - share * east) < 1:
                    dropped.add(point)
    return [point for point in points if point not in dropped]


def on_the_right(start: Point, end: Point, share: float) -> Point:
    north, east = offset(start, end)
    length = math.hypot(north, east)
    aside = KERB_METRES / length / METRES_PER_DEGREE
    share = (CORNER_METRES + share * (length - 2 * CORNER_METRES)) / length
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

    dice, (every, kerbs) = random.Random(1), read_streets(streets, (keys["depot"]["lat"], keys["depot"]["lon"]))
    room = [max(0.0, math.hypot(*offset(*ends)) - 2 * CORNER_METRES) for ends in kerbs]
    drawn = dice.choices(kerbs, room, k=count + count // 4)
    points = off_the_road([on_the_right(*ends, dice.random()) for ends in drawn], every)

    # Some kerbs are closed to trucks. A trial run names their containers.
    folder.mkdir(parents=True, exist_ok=True)
    scenario = folder / "scenario.toml"
    scenario.write_text(f"skip_bad_rows = true\nsnap_distance = {KERB_METRES + 1}\n" + text)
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
