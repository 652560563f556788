"""Device string or object → Backend. Device names are told apart here and nowhere else."""

import sys
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, TypeAlias

import numpy as np
import pennylane as qp

from rqga_backends import simulators
from rqga_backends.backend import Backend, Profile
from rqga_backends.bitslice import backend as bitslice
from rqga_backends.errors import InputError

DeviceLike: TypeAlias = str | qp.devices.Device

# These install with PennyLane or the bridge, but cannot run our circuits from a name alone.
_UNSUITABLE = {
    "null.qubit": "it simulates nothing and returns zeros",
    "default.clifford": "these circuits are not Clifford circuits",
    "default.gaussian": "it has no qubits",
    "default.qutrit": "it has no qubits",
    "default.qutrit.mixed": "it has no qubits",
    "qiskit.remote": "it needs a backend; use fake:NAME or ibm:NAME, or pass the device object",
}


def open_backend(device: DeviceLike, rng: np.random.Generator) -> Backend:
    if isinstance(device, str):
        return _by_name(device, rng)
    if isinstance(device, qp.devices.Device):
        return _by_object(device, rng)
    raise InputError(f"device must be a name or a PennyLane device, not {device!r}.")


def device_name(device: DeviceLike) -> str:
    return str(getattr(device, "short_name", None) or getattr(device, "name", device))


def is_paid(device: DeviceLike) -> bool:
    """Whether the device bills for its time, found without reaching for any account."""
    if isinstance(device, str):
        return device.startswith("ibm:")
    return open_backend(device, np.random.default_rng()).profile.paid


def available_profiles() -> list[Profile]:
    """Every device that a name opens. IBM's machines appear as one entry: nothing goes online."""
    from rqga_backends import aer
    from rqga_backends.ibm.account import has_saved_account
    from rqga_backends.ibm.fakes import fake_profiles

    plugins = [name for name in _plugin_names() if name not in (bitslice.NAME, "qiskit.aer")]
    local = [bitslice.PROFILE, *map(simulators.profile_of, plugins), *aer.PROFILES.values()]
    account = "account saved" if has_saved_account() else "no account saved"
    ibm = Profile(name="ibm:NAME", kind=f"hardware ({account})", noiseless=False, paid=True)
    return [*local, *fake_profiles(), ibm]


def _by_name(name: str, rng: np.random.Generator) -> Backend:
    family, _, detail = name.partition(":")
    if family == bitslice.NAME:
        return bitslice.Bitslice.from_options(detail, rng)
    if name == "qiskit.aer" or family == "aer":
        from rqga_backends.aer import Aer

        return Aer(name, detail or "statevector", rng)
    if family in ("fake", "ibm"):
        from rqga_backends.ibm.backend import Remote

        return Remote.fake(detail, rng) if family == "fake" else Remote.real(detail, rng)
    _require_suitable(name)
    if name in _plugin_names():
        return simulators.NamedDevice(name, rng)
    known = [*_plugin_names(), "aer:METHOD", "fake:NAME", "ibm:NAME", "ibm:least_busy"]
    hint = "".join(f" Did you mean {match}?" for match in get_close_matches(name, known, n=1))
    raise InputError(f"There is no device {name!r}.{hint} Known devices: {', '.join(known)}.")


def _by_object(device: qp.devices.Device, rng: np.random.Generator) -> Backend:
    # A transform, which may add noise, acts only if the device is run just as it was given.
    is_transformed = hasattr(device, "original_device")
    if device.name == bitslice.NAME and not is_transformed:
        return bitslice.Bitslice(device, rng)
    bridge: Any = sys.modules.get("pennylane_qiskit")  # loaded if the device is one of its own
    inner = getattr(device, "target_device", None)
    if bridge and isinstance(inner, bridge.AerDevice) and not is_transformed:
        from rqga_backends.aer import Aer

        return Aer.like(inner, rng)
    if bridge and isinstance(device, bridge.RemoteDevice):
        from rqga_backends.ibm.backend import Remote

        if is_transformed:
            raise InputError("Pass qiskit.remote as it is, and transform the QNode from rq.qnode.")
        return Remote.like(device, rng)
    _require_suitable(device.name)
    profile = replace(simulators.profile_of(device.name), name=device_name(device))
    if is_transformed or profile.kind == "density matrix":  # default.mixed has noisy options
        profile = replace(profile, noiseless=False)
    return simulators.GivenDevice(device, profile, rng)


def _require_suitable(name: str) -> None:
    if name in _UNSUITABLE:
        raise InputError(f"{name} cannot be used here: {_UNSUITABLE[name]}. See `rqga devices`.")


def _plugin_names() -> list[str]:
    return sorted(set(qp.plugin_devices) - set(_UNSUITABLE))
