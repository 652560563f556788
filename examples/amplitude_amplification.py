"""Our oracle inside qp.AmplitudeAmplification: 2-color a square.

PennyLane builds the reflection from Population, so no Diffuser is needed. Too many iterations
overshoot, which is why rq.solve varies their number.
"""

import numpy as np
import pennylane as qp

import rqga_pl as rq

COLORS = 2
individual = [0, 1, 2, 3]
genes = [[wire] for wire in individual]
pairs = [(0, 1), (1, 2), (2, 3), (3, 0)]
flags = [4, 5, 6, 7]


# AmplitudeAmplification leaves the oracle's flags out of its wires, so the device lists them.
@qp.qnode(qp.device("default.qubit", wires=individual + flags))
def circuit(iterations):
    rq.Population(genes, COLORS)
    qp.AmplitudeAmplification(
        rq.Population(genes, COLORS), rq.ConflictOracle(genes, pairs, COLORS, flags), iterations
    )
    return qp.probs(wires=individual)


proper = [0b0101, 0b1010]
measured = [circuit(iterations)[proper].sum() for iterations in range(5)]
for iterations, chance in enumerate(measured):
    print(f"m = {iterations}: proper with probability {chance:.4f}")

# Grover's formula, for 2 proper colorings among 2⁴ individuals.
angle = np.arcsin(np.sqrt(2 / 16))
assert np.allclose(measured, np.sin((2 * np.arange(5) + 1) * angle) ** 2)
