"""The state after the iterations, in closed form.

The iterations turn the start state in the plane of its marked and unmarked parts. If the marked
part has length sin θ, then after m of them it has length sin (2m + 1)θ, and nothing else changes.
"""

from collections.abc import Sequence
from functools import reduce
from math import atan2, cos, sin, sqrt

import numpy as np

from rqga_backends.bitslice.gates import Wire
from rqga_backends.bitslice.marking import Digits, Marking, choose
from rqga_backends.bitslice.product import Factor, ProductState
from rqga_backends.machine import require_memory

_FEWER = "Measure fewer wires, or sample with shots."


class AmplifiedState:
    def __init__(self, start: ProductState, marking: Marking | None, iterations: int) -> None:
        self.start = start
        # An oracle that marks all or nothing only adds a global sign.
        is_moved = marking is not None and min(marking.marked_mass, marking.unmarked_mass) > 0
        self._marking = marking if is_moved else None
        self._success, self._marked_gain, self._unmarked_gain = 0.0, 1.0, 1.0
        if self._marking is not None:
            theta = atan2(sqrt(self._marking.marked_mass), sqrt(self._marking.unmarked_mass))
            angle = (2 * iterations + 1) * theta
            self._success = sin(angle) ** 2
            self._marked_gain = sin(angle) / sin(theta)
            self._unmarked_gain = cos(angle) / cos(theta)

    def sample(self, wires: Sequence[Wire], shots: int, rng: np.random.Generator) -> np.ndarray:
        needed = 8 * shots * (len(wires) + 3 * len(self.start.factors))
        require_memory(needed, f"Sampling {shots:,} shots", "Take fewer shots.")
        digits: Digits = {}
        if self._marking is not None:
            hits = int(rng.binomial(shots, self._success))
            sides = [
                self._marking.draw(count, rng, marked=marked)
                for marked, count in ((True, hits), (False, shots - hits))
                if count
            ]
            order = rng.permutation(shots)
            digits = {f: np.concatenate([side[f] for side in sides])[order] for f in sides[0]}
        for factor in self.start.factors:
            if factor not in digits:
                digits[factor] = choose(factor.odds, shots, rng)
        samples = np.empty((shots, len(wires)), dtype=np.int64)
        for column, wire in enumerate(wires):
            factor_of_wire = self.start.factor_of.get(wire)
            if factor_of_wire is None:
                samples[:, column] = wire in self.start.ones
            else:
                samples[:, column] = factor_of_wire.bits(wire)[digits[factor_of_wire]]
        return samples

    def probabilities(self, wires: Sequence[Wire]) -> np.ndarray:
        require_memory(40 << len(wires), f"A table of probabilities for {len(wires)} wires", _FEWER)
        place_values = {wire: 1 << place for place, wire in enumerate(reversed(wires))}
        offset = sum(place_values.get(wire, 0) for wire in self.start.ones)
        # What each digit of each factor adds to the number of the outcome.
        shares = {
            factor: sum(factor.bits(wire) * place_values.get(wire, 0) for wire in factor.wires)
            for factor in self.start.factors
        }

        def spread(outcomes: np.ndarray, weights: np.ndarray, factors: list[Factor]) -> np.ndarray:
            """The distribution of ``outcomes``, joined with the independent ``factors``."""
            for factor in factors:
                values, which = np.unique(shares[factor], return_inverse=True)
                marginal = np.bincount(which, factor.odds) / len(factor.odds)
                outcomes = np.add.outer(outcomes, values).ravel()
                weights = np.multiply.outer(weights, marginal).ravel()
            return np.bincount(outcomes + offset, weights, minlength=1 << len(wires))

        table = spread(np.zeros(1, dtype=np.int64), np.ones(1), self.start.factors)
        if self._marking is None:
            return table
        marked = np.zeros(len(table))
        for digits, weights in self._marking.members():
            np.add.at(marked, sum(np.asarray(shares[f])[digits[f]] for f in digits), weights)
        unread = [factor for factor in self.start.factors if factor not in self._marking.factors]
        seen = np.flatnonzero(marked)
        marked = spread(seen, marked[seen], unread)
        return self._unmarked_gain**2 * (table - marked).clip(0) + self._marked_gain**2 * marked

    def vector(self) -> tuple[np.ndarray, list[Wire]]:
        """The amplitudes, up to a global phase, over the wires in superposition."""
        read = [] if self._marking is None else self._marking.factors
        factors = [*read, *(factor for factor in self.start.factors if factor not in read)]
        wires = [wire for factor in factors for wire in factor.wires]
        require_memory(64 << len(wires), f"The state of {len(wires)} wires", _FEWER)
        start = reduce(np.multiply.outer, (f.tensor.ravel() for f in factors), np.ones(()))
        amplitudes = self._unmarked_gain * start
        for digits, _ in [] if self._marking is None else self._marking.members():
            where = tuple(factor.codes[digits[factor]] for factor in read)
            amplitudes[where] = self._marked_gain * start[where]
        return amplitudes.ravel(), wires
