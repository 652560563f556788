"""Count the 3-colorings of a triangle by phase estimation of the Grover iterate.

With t proper colorings among N individuals the iterate turns by 2θ, where sin²θ = t/N. Here θ
lies almost on a multiple of π/32, so five wires read it sharply; other graphs give a spread.
"""

from itertools import product

import numpy as np
import pennylane as qp

import rqga_pl as rq

COLORS = 3
genes = [[0, 1], [2, 3], [4, 5]]
pairs = [(0, 1), (1, 2), (0, 2)]
fitness = [6, 7]
estimate = [8, 9, 10, 11, 12]


def iterate(control):
    # Fitness and its inverse cancel when the oracle is off, so they need no control.
    rq.Fitness(genes, pairs, COLORS, fitness)
    qp.ctrl(rq.ThresholdOracle(fitness, len(pairs) - 1, signed=False), control)
    qp.adjoint(rq.Fitness(genes, pairs, COLORS, fitness))
    qp.ctrl(rq.Diffuser(genes, COLORS), control)


@qp.qnode(qp.device("lightning.qubit", wires=13))
def phase():
    rq.Population(genes, COLORS)
    for place, control in enumerate(reversed(estimate)):
        qp.Hadamard(control)
        for _ in range(2**place):
            iterate(control)
    qp.adjoint(qp.QFT(estimate))
    return qp.probs(wires=estimate)


chances = phase()
angles = np.pi * np.arange(len(chances)) / len(chances)
counts = np.rint(COLORS ** len(genes) * np.sin(angles) ** 2).astype(int)
count = counts[chances.argmax()]
print(f"{count} proper colorings, read with probability {chances[counts == count].sum():.3f}")

individuals = product(range(COLORS), repeat=len(genes))
brute_force = sum(all(u[a] != u[b] for a, b in pairs) for u in individuals)  # classical
assert count == brute_force
