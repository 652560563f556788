"""The fake backends of qiskit-ibm-runtime: calibration snapshots of real machines."""

from collections.abc import Collection
from copy import copy

from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel
from qiskit_aer.noise.device import basic_device_gate_errors, basic_device_readout_errors
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.fake_provider.fake_backend import FakeBackendV2

from rqga_backends.backend import Profile, state_vectors
from rqga_backends.errors import InputError


def _fake_classes() -> dict[str, type[FakeBackendV2]]:
    return {
        member.backend_name.removeprefix("fake_"): member
        for member in vars(fake_provider).values()
        if isinstance(member, type) and issubclass(member, FakeBackendV2)
    }


def find_fake(name: str) -> FakeBackendV2:
    classes = _fake_classes()
    short_name = name.lower().removeprefix("fake_")
    if short_name not in classes:
        raise InputError(f"There is no fake:{name}. Known names: {', '.join(sorted(classes))}.")
    return classes[short_name]()


def fake_profile(name: str, qubits: int) -> Profile:
    return Profile(
        name=name,
        kind="noisy model",
        qubits=qubits,
        memory=state_vectors(2),
        practical_wires=18,
        window_wires=10,
        lean=True,
        routes=True,
        noiseless=False,
        exact=False,
    )


def fake_profiles() -> list[Profile]:
    return [
        fake_profile(f"fake:{name}", fake().configuration().n_qubits)
        for name, fake in sorted(_fake_classes().items())
    ]


def noisy_simulator(fake: FakeBackendV2, qubits: Collection[int]) -> AerSimulator:
    """Aer with the noise that ``fake`` has on ``qubits``.

    The fake backend builds and copies the same errors for all its qubits in every job, which takes
    far longer than the simulation. Errors on qubits that a circuit never touches cannot act.
    """
    calibration = copy(fake.properties())
    calibration.gates = [gate for gate in calibration.gates if set(gate.qubits) <= set(qubits)]
    noise = NoiseModel(basis_gates=fake.configuration().basis_gates)
    for places, error in basic_device_readout_errors(calibration):
        if places[0] in qubits:
            noise.add_readout_error(error, places)
    for name, places, error in basic_device_gate_errors(calibration):
        noise.add_quantum_error(error, name, places)
    return AerSimulator(noise_model=noise)
