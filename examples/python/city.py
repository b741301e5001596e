"""A city from a table: the made-up village's containers on its streets. Needs pandas and matplotlib."""

from pathlib import Path

import dustcart
import matplotlib.pyplot as plt
import pandas as pd

village = Path(__file__).parent.parent / "village"
containers = pd.read_csv(village / "containers.csv")
containers["demand"] = containers["lat"].map(lambda lat: 2 if lat > 45.003 else 1)

problem = dustcart.Problem.from_scenario(
    streets=village / "streets.osm",
    containers=containers,
    service_time="75s",
    depot={"lat": 45.0017396, "lon": -30.0071069},
    disposal=[{"name": "landfill", "lat": 45.0036378, "lon": -29.9936603, "unload_time": "10min"}],
    trucks=[{"name": "rear-loader", "count": 3, "capacity": 15, "shift": "4h", "arm": "right"}],
)
solution = problem.solve(time=2, objectives=["cost", "longest"])
print(solution.cheapest.routes_table())
print(solution.cheapest.stops_table().head())
solution.write("out")

figure, (left, middle, right) = plt.subplots(1, 3, figsize=(15, 4), layout="constrained")
solution.cheapest.plot(left)
solution.plot_front(axes=middle)
solution.plot_convergence(right)
figure.savefig("out/plots.png")
