"""A 4×4 Sudoku by precoloring: cells are nodes, digits are colors, and clues take no qubit."""

import networkx as nx
import numpy as np

import rqga_pl as rq

DIGITS = [1, 2, 3, 4]
puzzle = np.array(
    [
        [1, 0, 0, 4],
        [0, 4, 1, 0],
        [0, 0, 4, 0],
        [4, 0, 0, 2],
    ]
)

# Cells are numbered row by row, and joined if they share a row, a column or a box.
clues = {cell: digit for cell, digit in enumerate(puzzle.ravel().tolist()) if digit}
problem = rq.NodeColoring(nx.sudoku_graph(2), DIGITS, precolored=clues)
result = rq.solve(problem, method="whole", seed=1)

grid = np.reshape([result.coloring[cell] for cell in range(puzzle.size)], puzzle.shape)
print(grid)
print(f"{result.quantum_genes} cells measured, in {result.oracle_queries} oracle queries")

boxes = grid.reshape(2, 2, 2, 2).swapaxes(1, 2).reshape(4, 4)
assert all(sorted(group) == DIGITS for group in [*grid, *grid.T, *boxes])
assert (grid == puzzle)[puzzle > 0].all()
