"""PennyLane's own simulators, and devices of which we know only the name."""

from dataclasses import replace

import numpy as np
import pennylane as qp

from rqga_backends.backend import Backend, Profile, draw_seed, state_vectors

# The copies are peaks: default.qubit copies the state for each gate, and lightning builds
# probability and alias tables to sample.
LIGHTNING_MEMORY = state_vectors(3)
_LIGHTNING = Profile(
    name="lightning.qubit",
    kind="state vector",
    memory=LIGHTNING_MEMORY,
    practical_wires=24,
    window_wires=16,
)
KNOWN = {
    profile.name: profile
    for profile in (
        _LIGHTNING,
        replace(_LIGHTNING, name="lightning.kokkos"),
        replace(
            _LIGHTNING,
            name="default.qubit",
            memory=state_vectors(4),
            practical_wires=19,
            window_wires=13,
        ),
        Profile(
            name="default.mixed",
            kind="density matrix",
            memory=lambda wires: state_vectors(4)(2 * wires),
            practical_wires=9,
            window_wires=8,
        ),
        Profile(
            name="reference.qubit",
            kind="state vector",
            memory=lambda wires: state_vectors(4)(2 * wires),  # it builds each gate's full matrix
            practical_wires=8,
            window_wires=7,
        ),
    )
}


def profile_of(name: str) -> Profile:
    unknown = Profile(
        name=name, kind="other plugin", practical_wires=20, window_wires=12, noiseless=False
    )
    return KNOWN.get(name, unknown)


class NamedDevice(Backend):
    """A fresh device of just the right width for each circuit."""

    def __init__(self, name: str, rng: np.random.Generator) -> None:
        super().__init__(profile_of(name), rng)

    def _device(self, wires: int) -> qp.devices.Device:
        # Plugins do not agree on how to take a seed.
        options = {"seed": draw_seed(self._rng)} if self.profile.name in KNOWN else {}
        return qp.device(self.profile.name, wires=wires, **options)


class GivenDevice(Backend):
    """The user's own device object, with its own wires and its own random generator."""

    def __init__(
        self, device: qp.devices.Device, profile: Profile, rng: np.random.Generator
    ) -> None:
        qubits = None if device.wires is None else len(device.wires)
        super().__init__(replace(profile, qubits=qubits), rng, device.wires)
        self._given = device

    def _device(self, wires: int) -> qp.devices.Device:
        if self._given.wires is not None and self.profile.name.startswith("lightning."):
            self.require(len(self._given.wires))  # it allocates its idle wires too
        return self._given
