"""A capacitated routing problem from arrays: 100 made-up customers, and a depot in row 0."""

import dustcart
import numpy as np

random = np.random.default_rng(1)
points, demands = random.uniform(0, 1000, (101, 2)), [0, *random.integers(1, 30, 100)]
plan = dustcart.Problem.from_coordinates(points, demands, capacity=200).solve(time=2).cheapest
print(plan.cost, [route.tasks for route in plan.routes])
