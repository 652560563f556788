"""Noise on default.mixed, and zero-noise extrapolation of the mean fitness.

Folding runs the circuit forward, back and forward again, which multiplies its noise. A classical
fit through the folded results estimates the value without noise. It corrects that mean, not the
colorings that were sampled. The values here are exact; with shots, the fit magnifies their error.
"""

import networkx as nx
import pennylane as qp

import rqga_pl as rq

problem = rq.NodeColoring(nx.path_graph(3), colors=2)
genes, flags = [[0], [1], [2]], [3, 4]


@qp.decompose(gate_set={"CNOT", "Hadamard", "PauliX", "RY", "RZ", "PhaseShift", "GlobalPhase"})
@qp.qnode(qp.device("default.mixed", wires=5))
def ideal():
    rq.Population(genes, problem.colors)
    rq.ConflictOracle(genes, problem.pairs, problem.colors, flags)
    rq.Diffuser(genes, problem.colors)
    return qp.expval(problem.observable(genes))


@qp.BooleanFn
def is_entangling(gate):
    return len(gate.wires) == 2


def depolarize(gate, **_):
    for wire in gate.wires:
        qp.DepolarizingChannel(0.004, wire)


noise = qp.NoiseModel({is_entangling: depolarize})
noisy = qp.add_noise(ideal, noise)
folded = qp.noise.mitigate_with_zne(
    ideal, [1, 3, 5], qp.noise.fold_global, qp.noise.richardson_extrapolate
)
mitigated = qp.add_noise(folded, noise)  # after folding, so that the added gates are noisy too

exact, raw, extrapolated = ideal(), noisy(), mitigated()
print(f"Mean fitness: ideal {exact:.4f}, noisy {raw:.4f}, extrapolated {extrapolated:.4f}")

# A quarter of the individuals are proper, so one ideal iteration finds one with certainty.
assert abs(exact - problem.max_fitness) < 1e-9
assert abs(extrapolated - problem.max_fitness) < abs(raw - problem.max_fitness) / 5
