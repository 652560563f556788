"""What we are measured against. None of this uses the package."""

from math import atan, sqrt

import networkx as nx
import numpy as np
from mqt.ddsim import DDSIMProvider
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator


def hand_written_circuit(graph: nx.Graph, iterations: int) -> QuantumCircuit:
    """Grover search for 3-colorings: two qubits a node, a conflict counter, native wide gates."""
    genes = [(2 * node, 2 * node + 1) for node in graph]
    individual = list(range(2 * len(graph)))
    counter = [len(individual) + bit for bit in range(graph.number_of_edges().bit_length())]
    width = len(individual) + len(counter)

    population = QuantumCircuit(width)
    for high, low in genes:
        population.ry(2 * atan(sqrt(2)), high)
        population.cry(np.pi / 2, high, low)
        population.x(high)

    counting = QuantumCircuit(width)
    for seen, (u, v) in enumerate(graph.edges, start=1):
        counting.cx(genes[u], genes[v])
        counting.x(genes[v])
        for bit in reversed(range(seen.bit_length())):
            counting.mcx([*genes[v], *counter[:bit]], counter[bit])
        counting.x(genes[v])
        counting.cx(genes[u], genes[v])

    def sign_on_zero(qubits: list[int]) -> QuantumCircuit:
        sign = QuantumCircuit(width)
        sign.x(qubits)
        sign.h(qubits[-1])
        sign.mcx(qubits[:-1], qubits[-1])
        sign.h(qubits[-1])
        sign.x(qubits)
        return sign

    oracle = [counting, sign_on_zero(counter), counting.inverse()]
    diffuser = [population.inverse(), sign_on_zero(individual), population]
    circuit = QuantumCircuit(width, len(individual))
    for part in [population, *(oracle + diffuser) * iterations]:
        circuit.compose(part, inplace=True)
    circuit.measure(individual, individual)
    return circuit


def on_aer(graph: nx.Graph, iterations: int, shots: int) -> float:
    # Without gate fusion, which makes Aer slower on this circuit.
    job = AerSimulator(method="statevector", fusion_enable=False).run(
        hand_written_circuit(graph, iterations), shots=shots, seed_simulator=1
    )
    return _proper_share(graph, job.result().get_counts())


def on_ddsim(graph: nx.Graph, iterations: int, shots: int) -> float:
    simulator = DDSIMProvider().get_backend("qasm_simulator")
    job = simulator.run(hand_written_circuit(graph, iterations), shots=shots, seed_simulator=1)
    return _proper_share(graph, job.result().get_counts())


def numpy_pass(graph: nx.Graph, inner_nodes: int = 12) -> int:
    """Count proper 3-colorings by running the oracle's gates on bit planes, in one thread.

    Planes of 3^12 bits were the fastest of those tried.
    """
    size = 3**inner_nodes
    digits = np.arange(size) // 3 ** np.arange(inner_nodes)[:, None] % 3

    def pack(bits: np.ndarray) -> np.ndarray:
        return np.packbits(np.pad(bits, (0, -size % 64))).view(np.uint64)

    inner = [(pack(row == 2), pack(row == 1)) for row in digits]
    zeros, live = pack(np.zeros(size, dtype=bool)), pack(np.ones(size, dtype=bool))
    constant = [(zeros, zeros), (zeros, live), (live, zeros)]
    proper = 0
    for outer in np.ndindex(*[3] * (len(graph) - inner_nodes)):
        genes = inner + [constant[color] for color in outer]
        counter = [zeros.copy() for _ in range(graph.number_of_edges().bit_length())]
        for seen, (u, v) in enumerate(graph.edges, start=1):
            carry = ~((genes[u][0] ^ genes[v][0]) | (genes[u][1] ^ genes[v][1]))
            for plane in counter[: seen.bit_length()]:
                overflow = plane & carry
                plane ^= carry
                carry = overflow
        proper += int(np.bitwise_count(live & ~np.bitwise_or.reduce(counter)).sum())
    return proper


def _proper_share(graph: nx.Graph, counts: dict[str, int]) -> float:
    def is_proper(bits: str) -> bool:
        genes = [bits[::-1][2 * node : 2 * node + 2] for node in graph]
        return "11" not in genes and all(genes[u] != genes[v] for u, v in graph.edges)

    return sum(n for bits, n in counts.items() if is_proper(bits)) / sum(counts.values())
