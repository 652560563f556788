"""IBM machines and their noisy models, through the bridge's qiskit.remote device."""
