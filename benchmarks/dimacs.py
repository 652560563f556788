"""Run ``chromatic_number`` on a folder of DIMACS graphs, beside the known optimum and DSATUR.

Usage: python benchmarks/dimacs.py FOLDER. The folder's index.csv has the columns ``file`` and
``chromatic_number``. The search is not told the optimum.
"""

import csv
import os
import sys
import warnings
from pathlib import Path
from time import perf_counter

import networkx as nx

import rqga_pl as rq

MAX_WINDOWS = 500  # for each K; the last K usually has no coloring and spends them all
COLUMNS = [
    "graph",
    "nodes",
    "colors",
    "optimum",
    "DSATUR",
    "certainty",
    "quantum genes",
    "windows",
    "oracle queries",
    "seconds",
]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main(folder: Path) -> None:
    os.environ["RQGA_PROGRESS"] = "0"
    warnings.filterwarnings("ignore", ".*loop", rq.RQGAWarning)
    print_row(*COLUMNS)
    print_row(*["---"] * len(COLUMNS))
    for entry in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        graph = rq.read_graph(folder / entry["file"])
        started = perf_counter()
        result = rq.chromatic_number(graph, seed=1, max_windows=MAX_WINDOWS)
        seconds = perf_counter() - started
        if any(result.coloring[u] == result.coloring[v] for u, v in graph.edges):
            sys.exit(f"The coloring of {entry['file']} is not proper.")
        print_row(
            entry["file"],
            len(graph),
            result.value,
            entry["chromatic_number"],
            len(set(nx.greedy_color(graph, "DSATUR").values())),
            result.certainty,
            result.quantum_genes,
            result.windows,
            f"{result.oracle_queries:,}",
            f"{seconds:.1f}",
        )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
