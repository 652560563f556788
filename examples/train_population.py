"""Train the population by gradient descent, then use it as a warm start for amplification.

The optimizer is classical, and its circuits are a cost that the success rates below leave out.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pennylane as qp

import rqga_pl as rq

problem = rq.NodeColoring(rq.read_graph(Path(__file__).parent / "graphs" / "house.col"), colors=3)
genes = problem.gene_wires
conflicts = problem.max_fitness * qp.Identity(0) - problem.observable(genes)


@qp.qnode(qp.device("lightning.qubit", wires=2 * len(genes)))
def mean_conflicts(logits):
    rq.Population(genes, problem.colors, weights=qp.math.exp(logits))  # weights must be positive
    return qp.expval(conflicts)


# The uniform population is a saddle point, so start beside it.
start = np.random.default_rng(1).normal(scale=0.5, size=(len(genes), problem.colors))
logits = qp.numpy.array(start, requires_grad=True)
optimizer = qp.GradientDescentOptimizer(stepsize=1.0)
for step in range(8):
    logits, cost = optimizer.step_and_cost(mean_conflicts, logits)
    print(f"step {step}: {cost:.3f} conflicts on average")

weights = np.exp(logits.numpy())
cold = rq.sample(problem, iterations=1, shots=4000, seed=1)
warm = rq.sample(problem, iterations=1, shots=4000, seed=1, weights=weights)
print(f"Proper after one iteration, uniform: {cold.optimal / cold.shots:.1%}")
print(f"Proper after one iteration, trained: {warm.optimal / warm.shots:.1%}")

# Grover's formula holds for any population, given its chance of a proper coloring (classical).
odds = weights / weights.sum(axis=1, keepdims=True)
chance = sum(
    odds[range(len(genes)), individual].prod()
    for individual in product(range(problem.colors), repeat=len(genes))
    if problem.score(individual) == problem.max_fitness
)
assert warm.optimal > cold.optimal
assert abs(warm.optimal / warm.shots - np.sin(3 * np.arcsin(np.sqrt(chance))) ** 2) < 0.03
