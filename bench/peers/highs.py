"""Solves one case with HiGHS on one thread, and prints the seconds and the optimum.

    highs.py median pmed1.txt         through spopt
    highs.py centdian ch130.tsp 6     the integer program of Wang, Chen and Zhu; EUC_2D only
    highs.py cover towns.csv 15 [20]  through spopt: the fewest sites within 15 km, or the best 20

It needs the packages spopt and highspy. The time includes building the model, but not distances.
"""

import csv
import sys
import time
from pathlib import Path

import numpy as np
import pulp
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist
from spopt.locate import LSCP, MCLP, PMedian

SOLVER = pulp.HiGHS(msg=False, threads=1, gapRel=0)


def median(lines: list[list[str]]) -> tuple[float, float]:
    (nodes, _, p), *edges = [list(map(int, line)) for line in lines]
    lengths = np.zeros((nodes, nodes))
    for start, end, length in edges:
        lengths[start - 1, end - 1] = lengths[end - 1, start - 1] = length
    distances = shortest_path(lengths)
    began = time.perf_counter()
    model = PMedian.from_cost_matrix(distances, np.ones(nodes), p_facilities=p).solve(SOLVER, results=False)
    return time.perf_counter() - began, model.problem.objective.value()


def centdian(lines: list[list[str]], p: int) -> tuple[float, float]:
    points = [list(map(float, line[1:])) for line in lines if line[0].isdigit()]
    distances, places = np.floor(cdist(points, points) + 0.5), range(len(points))
    began = time.perf_counter()
    model, longest = pulp.LpProblem(), pulp.LpVariable("z", 0)
    is_open = [pulp.LpVariable(f"y{j}", cat="Binary") for j in places]
    serves = [[pulp.LpVariable(f"x{i}_{j}", cat="Binary") for j in places] for i in places]
    trips = [pulp.lpDot(serves[i], distances[i].tolist()) for i in places]
    model += pulp.lpSum(trips) + longest
    model += pulp.lpSum(is_open) == p
    for i in places:
        model += pulp.lpSum(serves[i]) == 1
        model += trips[i] <= longest
        for j in places:
            model += serves[i][j] <= is_open[j]
    model.solve(SOLVER)
    return time.perf_counter() - began, model.objective.value()


def cover(text: str, radius: float, p: int | None) -> tuple[float, float]:
    """The towns are rows of name, latitude, longitude and population."""
    latitude, longitude, weights = np.array([row[1:] for row in csv.reader(text.splitlines()[1:])], float).T
    north, east = np.radians(latitude), np.radians(longitude)
    points = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    distances = 2 * 6371.0088 * np.arcsin(cdist(points, points) / 2)
    began = time.perf_counter()
    if p is None:
        cost = LSCP.from_cost_matrix(distances, radius).solve(SOLVER, results=False).problem.objective.value()
    else:
        model = MCLP.from_cost_matrix(distances, weights, radius, p).solve(SOLVER, results=False)
        cost = weights.sum() - model.problem.objective.value()
    return time.perf_counter() - began, cost


if __name__ == "__main__":
    problem, content, numbers = sys.argv[1], Path(sys.argv[2]).read_text(), sys.argv[3:]
    words = [line.split() for line in content.splitlines() if line.strip()]
    if problem == "cover":
        print(*cover(content, float(numbers[0]), int(numbers[1]) if numbers[1:] else None))
    else:
        print(*(median(words) if problem == "median" else centdian(words, int(numbers[0]))))
