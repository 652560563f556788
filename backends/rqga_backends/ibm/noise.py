"""Simulating a fake backend's noise exactly as it defines it, in a fraction of its time."""

from collections import Counter
from copy import copy

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Instruction, Qubit
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Choi, Kraus, Operator
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, QuantumError
from qiskit_aer.noise.device import basic_device_gate_errors, basic_device_readout_errors
from qiskit_ibm_runtime.fake_provider.fake_backend import FakeBackendV2

from rqga_backends import progress
from rqga_backends.backend import NARROWER, draw_seed, state_vectors
from rqga_backends.errors import TooLargeError
from rqga_backends.ibm.routing import instructions, used_qubits
from rqga_backends.machine import require_memory

_WIDEST_DENSITY_MATRIX = 10
_MOST_AMPLITUDE_UPDATES = 2e13  # about an hour
_CIRCUITS_PER_RUN = 32


class LocalNoise:
    """The errors of ``fake`` on the qubits that ``placed`` touches.

    The fake backend builds and copies these errors for all its qubits in every job, which takes far
    longer than a small simulation. Errors on qubits that a circuit never touches cannot act.
    """

    def __init__(self, fake: FakeBackendV2, placed: QuantumCircuit) -> None:
        self._placed, self._qubits = placed, used_qubits(placed)
        self._basis_gates = fake.configuration().basis_gates
        calibration = copy(fake.properties())
        calibration.gates = [gate for gate in calibration.gates if set(gate.qubits) <= self._qubits]
        self._gate_errors = {
            (name, tuple(places)): error
            for name, places, error in basic_device_gate_errors(calibration)
        }
        self._readout_errors = [
            (error, places)
            for places, error in basic_device_readout_errors(calibration)
            if places[0] in self._qubits
        ]

    @property
    def is_wide(self) -> bool:
        """Whether ``sample_trajectories`` beats Aer's own use of the model."""
        return len(self._qubits) > _WIDEST_DENSITY_MATRIX

    def model(self, *, with_gates: bool = True) -> NoiseModel:
        noise = NoiseModel(basis_gates=self._basis_gates)
        for readout_error, places in self._readout_errors:
            noise.add_readout_error(readout_error, places)
        for (name, places), error in self._gate_errors.items() if with_gates else ():
            noise.add_quantum_error(error, name, places)
        return noise

    def sample_trajectories(self, shots: int, rng: np.random.Generator) -> np.ndarray:
        """Draw for each shot which gates fail, and simulate only those failures.

        Given the model, Aer would weigh every Kraus operator after every gate of every shot.
        """
        self._require_resources(shots)
        faults = {key: split_off_identity(error) for key, error in self._gate_errors.items()}
        steps = [faults.get(key, (0.0, None)) for key in instructions(self._placed)]
        chances = np.array([chance for chance, _ in steps])
        failing = Counter(
            tuple(np.flatnonzero(rng.random(len(steps)) < chances).tolist()) for _ in range(shots)
        )

        data = list(self._placed.data)
        blocks = [(block, _merged([data[p] for p in block])) for block in _blocks(data)]

        def with_faults(positions: tuple[int, ...]) -> QuantumCircuit:
            circuit = self._placed.copy_empty_like()
            for block, merged in blocks:
                if set(positions).isdisjoint(block):
                    circuit._append(merged)
                    continue
                for position in block:
                    circuit._append(data[position])
                    if position in positions:
                        circuit.append(steps[position][1], data[position].qubits)
            return circuit

        simulator = AerSimulator(
            method="statevector",
            noise_model=self.model(with_gates=False),
            fusion_threshold=1,
        )
        readings: list[str] = []
        with progress.task(f"Simulating noise on {len(self._qubits)} qubits", shots) as task:
            for repeats in sorted(set(failing.values())):
                alike = [positions for positions, count in failing.items() if count == repeats]
                for start in range(0, len(alike), _CIRCUITS_PER_RUN):
                    batch = list(map(with_faults, alike[start : start + _CIRCUITS_PER_RUN]))
                    job = simulator.run(
                        batch, shots=repeats, memory=True, seed_simulator=draw_seed(rng)
                    )
                    for index in range(len(batch)):
                        readings += job.result().get_memory(index)
                    task.advance(repeats * len(batch))
        return rng.permutation([[int(bit) for bit in reversed(reading)] for reading in readings])

    def _require_resources(self, shots: int) -> None:
        width = len(self._qubits)
        work = f"Routed, the circuit touches {width} qubits, and simulating their noise"
        require_memory(state_vectors(2)(width), work, NARROWER)
        if (shots * self._placed.size() << width) > _MOST_AMPLITUDE_UPDATES:
            raise TooLargeError(
                f"{work} for {shots:,} shots would take over an hour. Use fewer shots, iterations "
                "or nodes; `rqga resources` estimates the fidelity without simulating."
            )


def split_off_identity(error: QuantumError) -> tuple[float, Instruction | None]:
    """Write the channel as (1 − p) · identity + p · fault, with p as small as it can be."""
    choi = Choi(error).data
    identity = np.eye(1 << error.num_qubits).ravel()
    scaled = np.linalg.pinv(choi, hermitian=True) @ identity
    # What is left must stay a channel, which needs the identity within the support.
    has_identity = np.allclose(choi @ scaled, identity, atol=1e-10)
    intact = (1 - 1e-7) / (identity @ scaled).real if has_identity else 0.0
    fault = Kraus(Choi((choi - intact * np.outer(identity, identity)) / (1 - intact)))
    return float(1 - intact), fault.to_instruction()


def _blocks(data: list[CircuitInstruction]) -> list[list[int]]:
    """Group the positions of gates that can act as one on two qubits; measurements come last.

    Handing Aer a gate costs more than simulating it, so fewer gates are faster.
    """
    blocks: list[list[int]] = []
    latest: dict[Qubit, list[int]] = {}
    for position, step in enumerate(data):
        if step.clbits:
            continue
        block = latest.get(step.qubits[0])
        if block is None or block is not latest.get(step.qubits[-1]):
            blocks.append(block := [])
            latest.update(dict.fromkeys(step.qubits, block))
        block.append(position)
    return blocks + [[position] for position, step in enumerate(data) if step.clbits]


def _merged(steps: list[CircuitInstruction]) -> CircuitInstruction:
    if len(steps) == 1:
        return steps[0]
    part = QuantumCircuit.from_instructions(steps, qubits=steps[0].qubits)
    return CircuitInstruction(UnitaryGate(Operator(part), check_input=False), steps[0].qubits)
