"""PennyLane tapes as Qiskit circuits and as OpenQASM."""

import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager

import pennylane as qp
from pennylane.operation import Operator
from pennylane_qiskit.converter import QISKIT_OPERATION_MAP
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3

# What both qelib1.inc and stdgates.inc define.
_PORTABLE = {"PauliX", "PauliZ", "Hadamard", "RX", "RY", "RZ", "CNOT", "Toffoli", "GlobalPhase"}


def extend(
    circuit: QuantumCircuit, operations: Iterable[Operator], qubit_of: Mapping[Hashable, int]
) -> None:
    """Add the gates. The bridge builds a whole circuit for each, which is slow.

    Aer knows only controls on one, so a control on zero needs an X on each side. Every X is held
    back until a gate needs it, and most then cancel.
    """
    owed: set[int] = set()

    def settle(qubits: Iterable[int]) -> None:
        for qubit in sorted(owed.intersection(qubits)):
            circuit.x(qubit)
            owed.remove(qubit)

    for operation in operations:
        name, qubits = operation.name, [qubit_of[wire] for wire in operation.wires]
        if name == "PauliX":
            owed.symmetric_difference_update(qubits)
        elif name in ("CNOT", "Toffoli", "MultiControlledX"):
            controls = zip(qubits, operation.control_values, strict=False)
            on_zero = [qubit for qubit, value in controls if not value]
            owed.symmetric_difference_update(on_zero)
            settle(qubits[:-1])
            circuit.mcx(qubits[:-1], qubits[-1])
            owed.update(on_zero)
        elif name not in ("GlobalPhase", "Barrier"):
            settle(qubits)
            if name in ("QubitUnitary", "StatePrep"):
                qubits.reverse()  # Qiskit's matrices put the least significant qubit first
            gate = QISKIT_OPERATION_MAP[name](*qp.math.unwrap(operation.parameters))
            circuit.append(gate, qubits, copy=False)
    settle(set(owed))


def to_qiskit(tape: qp.tape.QuantumScript, gates: Set[str] = _PORTABLE) -> QuantumCircuit:
    """The tape in ``gates``, one qubit per wire; bit ``i`` receives its ``i``-th measured wire."""
    [tape], _ = qp.devices.preprocess.decompose(
        tape, lambda op: op.name in gates, target_gates=set(gates), skip_initial_state_prep=False
    )
    measured = measured_wires(tape)
    places = {wire: place for place, wire in enumerate(measured + tape.wires)}
    circuit = QuantumCircuit(
        QuantumRegister(len(places), "q"), ClassicalRegister(len(measured), "c")
    )
    extend(circuit, [*tape.operations, *tape.diagonalizing_gates], places)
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
