"""Your own problem: 0/1 knapsack in reversible arithmetic, unchanged on three devices."""

from itertools import product

import pennylane as qp

import rqga_pl as rq


def add(constant, register, controls):
    """Add a constant where all controls are 1: one increment for each of its set bits."""
    for place in range(constant.bit_length()):
        if constant >> place & 1:
            counter = register[: len(register) - place]
            for index, target in enumerate(counter):
                qp.MultiControlledX([*controls, *counter[index + 1 :], target])


class Knapsack(rq.Problem):
    """One gene for each item, 1 if it is packed. The fitness is the value packed."""

    has_invalid_individuals = True

    def __init__(self, items, capacity):
        self.names, self.capacity = list(items), capacity
        self.weights, self.values = zip(*items.values(), strict=True)
        self.genes = [2] * len(items)
        self.max_fitness = sum(self.values)
        self.scratch_wires = 1 + max(capacity, sum(self.weights) - capacity).bit_length()

    def fitness(self, wires):
        # The load starts so high that one unit over capacity carries into its top wire.
        load, overweight = wires.scratch, wires.scratch[0]
        for place, wire in enumerate(reversed(load)):
            if (2 ** (len(load) - 1) - 1 - self.capacity) >> place & 1:
                qp.X(wire)
        for gene, weight in zip(wires.genes, self.weights, strict=True):
            add(weight, load, gene)
        qp.X(wires.validity)
        qp.CNOT([overweight, wires.validity])
        for gene, value in zip(wires.genes, self.values, strict=True):
            add(value, wires.fitness[1:], [*gene, wires.validity])
        for wire in wires.fitness:  # all ones is −1
            qp.CNOT([overweight, wire])

    def score(self, individual):
        packed = [item for item, gene in enumerate(individual) if gene]
        fits = sum(self.weights[item] for item in packed) <= self.capacity
        return sum(self.values[item] for item in packed) if fits else -1

    def decode(self, individual):
        return [name for name, gene in zip(self.names, individual, strict=True) if gene]


# Each item has a weight and a value. Taking the most valuable first would be a mistake.
problem = Knapsack({"rope": (1, 2), "stove": (3, 2), "tent": (4, 3)}, capacity=4)
devices = ["rqga.bitslice", "lightning.qubit", "qiskit.aer"]
results = [rq.solve(problem, device=device, seed=1) for device in devices]
for result in results:
    print(f"{result.device}: pack {result.decoded} for a value of {result.fitness}")

# By default only max_fitness is marked, and packing everything is overweight: set a threshold.
threshold = results[0].fitness - 1
samples = rq.sample(problem, threshold=threshold, iterations=2, seed=1)
print(f"{samples.marked} of {samples.shots} shots are that good, on {samples.engine}")
for row in rq.compare(problem, devices[:2], threshold=threshold, iterations=1, seed=1).rows:
    print(f"{row.device}, one iteration: {row.success:.3f}, in theory {row.theory:.3f}")
cost = rq.resources(problem, threshold=threshold)
print(f"One iteration on hardware: {cost.wires} wires, {cost.cnots} CNOTs")

assert samples.engine == "bit-sliced"  # the fitness has only X gates and their controlled forms
brute_force = max(map(problem.score, product([0, 1], repeat=len(problem.genes))))  # classical
assert all(result.fitness == brute_force for result in results)
