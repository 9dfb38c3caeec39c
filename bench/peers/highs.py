"""Solves one case with HiGHS on one thread, and prints the seconds and the optimum.

    highs.py median pmed1.txt         through spopt
    highs.py centdian ch130.tsp 6     the integer program of Wang, Chen and Zhu; EUC_2D only
    highs.py cover towns.csv 15 [20]  through spopt: the fewest sites within 15 km, or the best 20
    highs.py pmedcap pmedcap01.txt 60 the strong integer program with capacities, for at most 60 s
    highs.py holmberg p1 60           the same for facility location

A run that reaches its limit prints the limit, and nan for the optimum.

It needs the packages spopt and highspy. The time includes building the model, but not distances.
"""

import csv
import sys
import time
from pathlib import Path
from typing import TypeAlias

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist
from spopt.locate import LSCP, MCLP, PMedian

Floats: TypeAlias = NDArray[np.float64]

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


def capacitated(
    costs: Floats, loads: Floats, capacities: Floats, open_costs: Floats, p: int | None, limit: float
) -> tuple[float, float]:
    """`costs` has a row for each customer. The columns of the program are each x_ij, and then each y_j."""
    began = time.perf_counter()
    customers, sites = costs.shape
    each_site = sparse.identity(sites)
    rows = [
        ([sparse.kron(sparse.identity(customers), np.ones((1, sites))), None], 1.0, 1.0),
        ([sparse.kron(loads[None, :], each_site), -sparse.diags(capacities)], -np.inf, 0.0),
        ([sparse.identity(costs.size), -sparse.vstack([each_site] * customers)], -np.inf, 0.0),
    ]
    if p is None:
        rows.append(([None, sparse.csr_matrix(capacities)], loads.sum(), np.inf))
    else:
        rows.append(([None, sparse.csr_matrix(np.ones(sites))], p, p))
    matrix = sparse.bmat([blocks for blocks, _, _ in rows], format="csr")
    matrix.eliminate_zeros()
    lower, upper = (np.repeat([row[side] for row in rows], [customers, sites, costs.size, 1]) for side in (1, 2))
    count, model = matrix.shape[1], highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "time_limit": limit}.items():
        model.setOptionValue(option, value)
    model.addVars(count, np.zeros(count), np.ones(count))
    model.changeColsCost(count, np.arange(count), np.append(costs, open_costs))
    model.changeColsIntegrality(count, np.arange(count), np.full(count, highspy.HighsVarType.kInteger))
    model.addRows(len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    model.run()
    if model.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        return limit, np.nan
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(f"HiGHS ended with {model.getModelStatus()}")
    return min(time.perf_counter() - began, limit), model.getObjectiveValue()


def pmedcap(lines: list[list[str]], limit: float) -> tuple[float, float]:
    (count, p, capacity), towns = map(int, lines[1]), np.array(lines[2:], float)
    distances = np.floor(cdist(towns[:, 1:3], towns[:, 1:3]))
    return capacitated(distances, towns[:, 3], np.full(count, float(capacity)), np.zeros(count), p, limit)


def holmberg(words: list[str], limit: float) -> tuple[float, float]:
    sites, customers = map(int, words[:2])
    # One file ends in junk.
    figures = np.array(words[2 : 2 + 2 * sites + customers + sites * customers], float)
    pairs, loads, costs = np.split(figures, [2 * sites, 2 * sites + customers])
    return capacitated(costs.reshape(sites, customers).T, loads, pairs[::2], pairs[1::2], None, limit)


if __name__ == "__main__":
    problem, content, numbers = sys.argv[1], Path(sys.argv[2]).read_text(errors="replace"), sys.argv[3:]
    words = [line.split() for line in content.splitlines() if line.strip()]
    if problem == "cover":
        print(*cover(content, float(numbers[0]), int(numbers[1]) if numbers[1:] else None))
    elif problem == "pmedcap":
        print(*pmedcap(words, float(numbers[0])))
    elif problem == "holmberg":
        print(*holmberg(content.split(), float(numbers[0])))
    else:
        print(*(median(words) if problem == "median" else centdian(words, int(numbers[0]))))
