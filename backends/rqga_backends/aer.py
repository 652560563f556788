"""Qiskit Aer, through the pennylane-qiskit bridge."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pennylane as qp
from pennylane_qiskit import AerDevice
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from rqga_backends.backend import Backend, Profile, draw_seed, state_vectors
from rqga_backends.errors import InputError
from rqga_backends.qiskit_circuits import extend, transpiling

_STATE_VECTOR = Profile(
    name="qiskit.aer",
    kind="state vector",
    memory=state_vectors(4),
    practical_wires=23,
    window_wires=14,
)
PROFILES = {
    "statevector": _STATE_VECTOR,
    "density_matrix": Profile(
        name="aer:density_matrix",
        kind="density matrix",
        memory=lambda wires: state_vectors(2)(2 * wires),
        practical_wires=10,
        window_wires=8,
        exact=False,
    ),
    "matrix_product_state": Profile(
        name="aer:matrix_product_state",
        kind="matrix product state",
        qubits=63,
        practical_wires=24,
        window_wires=14,
        exact=False,
    ),
}


class _FreshlySeededAer(AerDevice):
    """The bridge's Aer device, seeded anew for each execution.

    The bridge would reuse one seed, so that every execution gave the same samples.
    """

    def __init__(self, rng: np.random.Generator, **options: Any) -> None:
        super().__init__(**options)
        self._seeds = rng

    def batch_execute(self, circuits: Sequence[Any], timeout: int | None = None) -> Any:
        self.run_args["seed_simulator"] = draw_seed(self._seeds)
        return super().batch_execute(circuits, timeout)

    def sample_basis_states(self, number_of_states: int, state_probability: Any) -> Any:
        # The bridge samples a saved state vector with NumPy's global generator.
        return self._seeds.choice(number_of_states, self.shots, p=state_probability)

    def apply_operations(self, operations: Sequence[Any]) -> list[QuantumCircuit]:
        circuit = QuantumCircuit(self._reg, self._creg)
        extend(circuit, operations, self.wire_map)
        return [circuit]

    def compile(self) -> QuantumCircuit:
        known = {*self.backend.configuration().basis_gates, "measure"}
        if not self.transpile_args and known.issuperset(self._circuit.count_ops()):
            return self._circuit
        with transpiling():
            return super().compile()


class _AerWithWideGates(_FreshlySeededAer):
    """Aer applies a multi-controlled X in one step; the bridge would decompose it."""

    operations = AerDevice.operations | {"MultiControlledX"}


class Aer(Backend):
    def __init__(
        self, name: str, method: str, rng: np.random.Generator, template: AerDevice | None = None
    ) -> None:
        if method not in PROFILES:
            known = ", ".join(f"aer:{method}" for method in PROFILES)
            raise InputError(f"Aer has no method {method!r} that runs these circuits. Use {known}.")
        profile = replace(PROFILES[method], name=name)
        self._options: dict[str, Any] = {}
        if template is None:
            # Fusing these sparse gates into dense ones makes them slower.
            self._simulator = AerSimulator(method=method, fusion_enable=False)
        else:
            self._simulator = template.backend
            self._options = {**template.run_args, "compile_backend": template.compile_backend}
            profile = replace(profile, qubits=len(template.wires), exact=template._is_state_backend)
        noise = self._simulator.options.get("noise_model")
        if noise is not None and not noise.is_ideal():
            profile = replace(
                profile,
                noiseless=False,
                exact=False,
                lean=True,
                practical_wires=16,
                window_wires=12,
            )
            # A saved state is one noisy trajectory; only measured shots sample the noise.
            if self._simulator.options.get("method") == "statevector":
                self._simulator = AerSimulator(noise_model=noise)
        elif template is not None and not _is_exact(template):
            profile = replace(profile, noiseless=False, exact=False)
        super().__init__(profile, rng, None if template is None else template.wires)

    @classmethod
    def like(cls, device: AerDevice, rng: np.random.Generator) -> "Aer":
        """Run as the user's own device would, with its noise model and options."""
        method = device.backend.options.get("method")
        if (seed := device.run_args.get("seed_simulator")) is not None:
            rng = np.random.default_rng([seed, draw_seed(rng)])
        return cls("qiskit.aer", method if method in PROFILES else "statevector", rng, device)

    def _device(self, wires: int) -> qp.devices.Device:
        is_plain = self.profile.noiseless and self.profile.kind == "state vector"
        device = (_AerWithWideGates if is_plain else _FreshlySeededAer)(
            np.random.default_rng(draw_seed(self._rng)),
            wires=self.labels(wires),
            backend=self._simulator,
            **self._options,
        )
        return qp.devices.LegacyDeviceFacade(device)


def _is_exact(device: AerDevice) -> bool:
    """Other backends bring noise of their own, and other methods may truncate the state."""
    method = device.backend.options.get("method")
    is_exact_method = method in ("automatic", "statevector", "density_matrix")
    return isinstance(device.backend, AerSimulator) and is_exact_method
