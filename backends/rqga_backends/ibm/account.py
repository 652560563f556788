"""IBM's real machines, reached with the account that the user saved through Qiskit."""

import os
import re
from typing import Any

import qiskit_ibm_runtime
from qiskit.providers import BackendV2
from qiskit.providers.exceptions import QiskitBackendNotFoundError
from qiskit_ibm_runtime.accounts import AccountNotFoundError

from rqga_backends.errors import DeviceError, InputError

_HOW_TO_SAVE = (
    "Save one once, with the API key from your IBM Quantum Platform dashboard:\n"
    "  from qiskit_ibm_runtime import QiskitRuntimeService\n"
    '  QiskitRuntimeService.save_account(channel="ibm_quantum_platform", token="YOUR_API_KEY")\n'
    "or try a noisy model such as fake:fez, which needs no account."
)


def find_machine(name: str) -> BackendV2:
    """The machine called ``name``, with or without its ibm_ prefix, or the least busy one."""
    if not name:
        raise InputError("Name the machine, as in ibm:fez, or ask for ibm:least_busy.")
    service = _connect()
    try:
        if name == "least_busy":
            return service.least_busy(operational=True, simulator=False)
        try:
            return service.backend(name if "_" in name else f"ibm_{name}")
        except QiskitBackendNotFoundError:
            machines = ", ".join(sorted(machine.name for machine in service.backends()))
    except Exception as error:
        raise DeviceError(f"IBM offered no machine: {without_tokens(error, service)}") from None
    raise InputError(f"Your IBM account has no machine {name!r}. It has: {machines or 'none'}.")


def has_saved_account() -> bool:
    try:
        saved = qiskit_ibm_runtime.QiskitRuntimeService.saved_accounts()
    except (OSError, ValueError):  # an unreadable file holds no account that could be used
        saved = None
    return bool(saved or os.environ.get("QISKIT_IBM_TOKEN"))


def without_tokens(error: Exception, service: Any = None) -> str:
    """The error's message, safe to print: some of the runtime's messages quote the token."""
    message = str(error) or type(error).__name__
    account = (service.active_account() if hasattr(service, "active_account") else None) or {}
    for token in (account.get("token"), os.environ.get("QISKIT_IBM_TOKEN")):
        if token:
            message = message.replace(token, "[hidden]")
    return re.sub(r"[\w.-]{40,}", "[hidden]", message)  # API keys and bearer tokens are this long


def _connect() -> Any:
    try:
        return qiskit_ibm_runtime.QiskitRuntimeService()
    except AccountNotFoundError:
        raise DeviceError(f"No IBM Quantum account is saved. {_HOW_TO_SAVE}") from None
    except Exception as error:
        raise DeviceError(
            f"The saved IBM Quantum account did not open: {without_tokens(error)}\n{_HOW_TO_SAVE}"
        ) from None
