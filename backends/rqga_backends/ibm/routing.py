"""Placing a circuit on a machine so that it has the best chance of running without an error."""

from math import prod

from qiskit import QuantumCircuit
from qiskit.transpiler import Target, generate_preset_pass_manager

from rqga_backends.backend import Routing

_MOST_SEEDS = 24
_GATES_ROUTED_IN_ALL = 12_000


def place(circuit: QuantumCircuit, target: Target) -> QuantumCircuit:
    """The best of several transpilations. Seeds are fixed, so a circuit always lands the same."""
    seeds = min(_MOST_SEEDS, max(1, _GATES_ROUTED_IN_ALL // max(1, circuit.size())))
    level = 3 if seeds > 1 else 1
    candidates = (
        generate_preset_pass_manager(level, target=target, seed_transpiler=seed).run(circuit)
        for seed in range(seeds if circuit.num_nonlocal_gates() else 1)
    )
    return max(candidates, key=lambda candidate: _fidelity(candidate, target))


def summarize(placed: QuantumCircuit, target: Target) -> Routing:
    return Routing(
        two_qubit_gates=placed.num_nonlocal_gates(),
        depth=placed.depth(),
        fidelity=_fidelity(placed, target),
    )


def used_qubits(placed: QuantumCircuit) -> set[int]:
    return {place for _, places in instructions(placed) for place in places}


def _fidelity(placed: QuantumCircuit, target: Target) -> float:
    calibrations = (target[name].get(places) for name, places in instructions(placed))
    return prod(1 - (getattr(calibration, "error", None) or 0) for calibration in calibrations)


def instructions(placed: QuantumCircuit) -> list[tuple[str, tuple[int, ...]]]:
    places = {qubit: place for place, qubit in enumerate(placed.qubits)}
    return [
        (instruction.name, tuple(places[qubit] for qubit in instruction.qubits))
        for instruction in placed.data
    ]
