"""PennyLane tapes as Qiskit circuits and as OpenQASM."""

import warnings
from collections.abc import Iterable, Iterator, Set
from contextlib import contextmanager

import pennylane as qp
from pennylane.operation import Operator
from pennylane_qiskit.converter import QISKIT_OPERATION_MAP
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3
from qiskit.circuit.library import MCXGate, XGate

# What both qelib1.inc and stdgates.inc define.
_PORTABLE = {"PauliX", "PauliZ", "Hadamard", "RX", "RY", "RZ", "CNOT", "Toffoli", "GlobalPhase"}


def append(circuit: QuantumCircuit, operation: Operator, qubits: Iterable[int]) -> None:
    """Add one gate. The bridge builds a whole circuit for each, which takes ten times longer."""
    places = list(qubits)
    if operation.name in ("GlobalPhase", "Barrier"):
        return
    if operation.name == "MultiControlledX":
        # Aer knows only controls on one; Qiskit would decompose a gate with any on zero.
        open_controls = [
            p for p, value in zip(places, operation.control_values, strict=False) if not value
        ]
        flips = [(XGate(), [place]) for place in open_controls]
        for gate, targets in (*flips, (MCXGate(len(places) - 1), places), *flips):
            circuit.append(gate, targets, copy=False)
        return
    gate = QISKIT_OPERATION_MAP[operation.name](*qp.math.unwrap(operation.parameters))
    if operation.name in ("QubitUnitary", "StatePrep"):
        places.reverse()  # Qiskit's matrices put the least significant qubit first
    circuit.append(gate, places, copy=False)


def to_qiskit(tape: qp.tape.QuantumScript, gates: Set[str] = _PORTABLE) -> QuantumCircuit:
    """The tape in ``gates``, on one qubit per wire; bit ``i`` receives its ``i``-th measured wire."""
    [tape], _ = qp.devices.preprocess.decompose(
        tape, lambda op: op.name in gates, target_gates=set(gates), skip_initial_state_prep=False
    )
    measured = measured_wires(tape)
    places = {wire: place for place, wire in enumerate(measured + tape.wires)}
    circuit = QuantumCircuit(
        QuantumRegister(len(places), "q"), ClassicalRegister(len(measured), "c")
    )
    for operation in (*tape.operations, *tape.diagonalizing_gates):
        append(circuit, operation, (places[wire] for wire in operation.wires))
    circuit.measure(range(len(measured)), range(len(measured)))
    return circuit


def measured_wires(tape: qp.tape.QuantumScript) -> qp.wires.Wires:
    return qp.wires.Wires.all_wires([measurement.wires for measurement in tape.measurements])


def to_qasm(tape: qp.tape.QuantumScript, version: int) -> str:
    return str((qasm2 if version == 2 else qasm3).dumps(to_qiskit(tape)))


@contextmanager
def transpiling() -> Iterator[None]:
    """Qiskit loads every installed plugin to transpile, and one of IBM's then warns of itself."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*IBMFractionalTranslationPlugin", DeprecationWarning)
        yield
