"""rqga.bitslice: exact simulation of amplitude amplification over reversible logic.

The stages, each in its own module: ``gates`` flattens a tape, ``recognize`` finds the product
state and the repeated oracle and reflection, ``logic`` turns the oracle into Boolean formulas,
``program`` schedules them, ``kernel`` evaluates them, ``marking`` collects the marked basis
states, and ``amplified`` and ``measure`` give the results in closed form.
"""

from rqga_backends.bitslice.device import BitsliceDevice

__all__ = ["BitsliceDevice"]
