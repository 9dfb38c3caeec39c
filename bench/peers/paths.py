"""Solves a median on an edge list in two steps: SciPy's shortest paths, then a solver of matrices.

    paths.py fasterpam edges.csv 50  one search on a column-major matrix of f32, its fastest layout
    paths.py spopt edges.csv 5       to a proof, with HiGHS

The file has the header from,to,length, and each pair of nodes once. Every node is a customer and a
candidate. It prints the seconds for reading and paths, those for the solver, the peak memory in MB,
and the cost. It needs the packages scipy, and kmedoids or spopt and highspy.
"""

import resource
import sys
import time
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

Matrix: TypeAlias = NDArray[np.float32]
Solver: TypeAlias = Callable[[Matrix, int], list[int]]

# SciPy gives doubles, so rows are found this many at a time, which keeps the memory near the matrix's.
ROWS = 256


def distances(file: str) -> Matrix:
    edges = np.loadtxt(file, delimiter=",", skiprows=1, ndmin=2)
    nodes, ends = np.unique(edges[:, :2].ravel(), return_inverse=True)
    count = len(nodes)
    graph = csr_array((edges[:, 2], (ends[0::2], ends[1::2])), shape=(count, count))
    graph = graph.maximum(graph.T)
    matrix = np.empty((count, count), np.float32)
    for first in range(0, count, ROWS):
        matrix[first : first + ROWS] = dijkstra(graph, indices=range(first, min(first + ROWS, count)))
    # It is symmetric, so this changes only its layout.
    return matrix.T


# Each solver imports its own packages, so that neither is charged for the other's memory.
def fasterpam() -> Solver:
    import kmedoids

    return lambda matrix, p: list(kmedoids.fasterpam(matrix, p, random_state=0).medoids)


def spopt() -> Solver:
    import pulp
    from spopt.locate import PMedian

    def solve(matrix: Matrix, p: int) -> list[int]:
        model = PMedian.from_cost_matrix(matrix.astype(float), np.ones(len(matrix)), p_facilities=p)
        model.solve(pulp.HiGHS(msg=False, gapRel=0), results=False)
        return [site for site, is_open in enumerate(model.fac_vars) if is_open.value() > 0.5]

    return solve


def main(name: str, file: str, p: str) -> None:
    solve = {"fasterpam": fasterpam, "spopt": spopt}[name]()
    began = time.perf_counter()
    matrix = distances(file)
    found = time.perf_counter()
    sites = solve(matrix, int(p))
    solved = time.perf_counter()
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    print(found - began, solved - found, megabytes, matrix[:, sites].min(axis=1).sum(dtype=float))


if __name__ == "__main__":
    main(*sys.argv[1:])
