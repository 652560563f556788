"""The templates wired by hand in your own QNode, with string wire labels: 3-color a triangle."""

import numpy as np
import pennylane as qp

import rqga_pl as rq

COLORS = 3
genes = [["a1", "a0"], ["b1", "b0"], ["c1", "c0"]]
pairs = [(0, 1), (1, 2), (0, 2)]
fitness = ["f1", "f0"]


@qp.qnode(qp.device("default.qubit"))
def circuit(iterations):
    rq.Population(genes, COLORS)
    for _ in range(iterations):
        rq.Fitness(genes, pairs, COLORS, fitness)
        rq.ThresholdOracle(fitness, len(pairs) - 1, signed=False)
        # Undoing the fitness disentangles it from the genes, so that they can interfere.
        qp.adjoint(rq.Fitness(genes, pairs, COLORS, fitness))
        rq.Diffuser(genes, COLORS)
    return qp.probs(wires=[wire for gene in genes for wire in gene])


print(qp.draw(circuit)(1))

a, b, c = np.indices((4, 4, 4)).reshape(3, -1)
is_proper = (a != b) & (b != c) & (a != c)
measured = [circuit(iterations)[is_proper].sum() for iterations in range(3)]
for iterations, chance in enumerate(measured):
    print(f"m = {iterations}: proper with probability {chance:.4f}")

# Grover's formula, for 3! proper colorings among 3³ individuals.
angle = np.arcsin(np.sqrt(6 / 27))
assert np.allclose(measured, np.sin((2 * np.arange(3) + 1) * angle) ** 2)
