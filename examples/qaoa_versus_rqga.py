"""QAOA and RQGA on one graph and one fitness: 2-color a ring of six nodes.

QAOA has shallower layers, but a classical optimizer must tune them over many circuits. RQGA has
nothing to tune but its number of iterations, and each costs more gates. On this ring QAOA
needs far fewer CNOTs. One small graph on an ideal simulator says nothing about how either scales.
"""

import networkx as nx
import numpy as np
import pennylane as qp
from scipy.optimize import minimize

import rqga_pl as rq

graph = nx.cycle_graph(6)
problem = rq.NodeColoring(graph, colors=2)  # one wire for each node
fitness, mixer = problem.observable(), qp.qaoa.x_mixer(graph.nodes)
proper = [0b010101, 0b101010]
device = qp.device("lightning.qubit", wires=len(graph))


@qp.qnode(device)
def qaoa(angles):
    rq.Population([[node] for node in graph], colors=2)
    for gamma, beta in angles.reshape(-1, 2):
        qp.qaoa.cost_layer(gamma, fitness)
        qp.qaoa.mixer_layer(beta, mixer)
    return qp.expval(fitness), qp.probs()


def report(method, depth, success, cnots, tuning):
    print(f"{method}  {depth:5}  {success:6.1%}  {cnots:5}  {tuning:15}")


print("      depth  proper  CNOTs  tuning circuits")
trained, amplified = [], []
for depth in (1, 2, 3):
    ramp = (np.arange(depth) + 0.5) / depth  # begin from an annealing schedule
    start = np.column_stack([ramp, 0.5 * (1 - ramp)]).ravel()
    best = minimize(lambda angles: -qaoa(angles)[0], start, method="BFGS", tol=1e-3)
    trained.append(-best.fun)
    cnots = 2 * graph.size() * depth  # each layer has one ZZ rotation for each edge
    report("QAOA", depth, qaoa(best.x)[1][proper].sum(), cnots, best.nfev)
for depth in (1, 2, 3, 4):
    amplified.append(rq.qnode(problem, iterations=depth)()[proper].sum())
    report("RQGA", depth, amplified[-1], rq.resources(problem, iterations=depth).cnots, 0)

# Both have closed forms here: one QAOA layer at its best cuts 3/4 of the edges of a ring.
angle = np.arcsin(np.sqrt(len(proper) / 2 ** len(graph)))
assert np.isclose(trained[0], 0.75 * graph.size(), atol=1e-3)
assert np.allclose(amplified, np.sin((2 * np.arange(1, 5) + 1) * angle) ** 2)
