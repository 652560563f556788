"""A state that is a product of small factors, simulated factor by factor."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from rqga_backends.bitslice.gates import Condition, Expect, Flip, Gate, Local, Unsupported, Wire

_WIDEST_FACTOR = 14
_ROUNDING = 1e-13
"""Amplitudes below this are what rotations leave of an exact zero."""


@dataclass(frozen=True, eq=False)
class Factor:
    """A few wires in superposition. A *digit* numbers its basis states that have amplitude."""

    wires: tuple[Wire, ...]
    tensor: np.ndarray

    @cached_property
    def codes(self) -> np.ndarray:
        """The basis state of each digit."""
        return np.flatnonzero(np.abs(self.tensor.ravel()) > _ROUNDING)

    @cached_property
    def odds(self) -> np.ndarray:
        """The relative probability of each digit; exactly one where all are equal."""
        probabilities = np.abs(self.tensor.ravel()[self.codes]) ** 2
        odds = probabilities / probabilities.mean()
        return np.ones(len(odds)) if np.abs(odds - 1).max() < _ROUNDING else odds

    def bits(self, wire: Wire) -> np.ndarray:
        """The value of ``wire`` for each digit."""
        return self.codes >> (len(self.wires) - 1 - self.wires.index(wire)) & 1


class ProductState:
    """Every wire is either in a factor, or in a basis state. The global phase is dropped."""

    def __init__(self) -> None:
        self.ones: set[Wire] = set()
        self.factor_of: dict[Wire, Factor] = {}

    @property
    def factors(self) -> list[Factor]:
        return list(dict.fromkeys(self.factor_of.values()))

    def after(self, gates: Iterable[Gate]) -> "ProductState":
        state = ProductState()
        state.ones, state.factor_of = set(self.ones), dict(self.factor_of)
        for gate in gates:
            state._apply(gate)
        for factor in state.factors:
            state._release_basis_wires(factor)
        return state

    def _apply(self, gate: Gate) -> None:
        if isinstance(gate, Expect):
            if gate.wire in self.factor_of or gate.wire in self.ones:
                raise Unsupported(f"{gate.reason} may meet a wire that is not zero")
        elif isinstance(gate, Local):
            if gate.wires:
                wires, tensor = self._joined(gate.wires)
                rotated = gate.matrix @ tensor.reshape(1 << len(gate.wires), -1)
                self._keep(wires, rotated.reshape(tensor.shape))
        elif isinstance(gate, Flip):
            if (controls := self._undecided(gate.controls)) is not None:
                self._flip(gate.target, controls)
        elif condition := self._undecided(gate.condition):
            wires, tensor = self._joined(tuple(wire for wire, _ in condition))
            tensor[tuple(int(value) for _, value in condition)] *= -1
            self._keep(wires, tensor)

    def _flip(self, target: Wire, controls: Condition) -> None:
        if not controls and target not in self.factor_of:
            self.ones ^= {target}
            return
        wires, tensor = self._joined((*(wire for wire, _ in controls), target))
        where = tuple(int(value) for _, value in controls)
        tensor[where] = tensor[where][::-1].copy()
        self._keep(wires, tensor)

    def _undecided(self, condition: Condition) -> Condition | None:
        """The terms on wires in superposition; None if another term is false."""
        for wire, value in condition:
            if wire not in self.factor_of and (wire in self.ones) != value:
                return None
        return tuple(term for term in condition if term[0] in self.factor_of)

    def _joined(self, first: tuple[Wire, ...]) -> tuple[tuple[Wire, ...], np.ndarray]:
        """A new tensor of all the factors that hold the wires ``first``, with those in front."""
        factors = dict.fromkeys(
            self.factor_of.get(wire) or Factor((wire,), np.eye(2)[int(wire in self.ones)])
            for wire in first
        )
        wires = [wire for factor in factors for wire in factor.wires]
        if len(wires) > _WIDEST_FACTOR:
            raise Unsupported("the state is not a product of small factors")
        tensor = reduce(np.multiply.outer, (factor.tensor for factor in factors))
        order = (*first, *(wire for wire in wires if wire not in first))
        return order, tensor.transpose([wires.index(wire) for wire in order]).astype(complex)

    def _keep(self, wires: tuple[Wire, ...], tensor: np.ndarray) -> None:
        self.ones.difference_update(wires)
        self.factor_of.update(dict.fromkeys(wires, Factor(wires, tensor)))

    def _release_basis_wires(self, factor: Factor) -> None:
        kept: list[Wire] = []
        where: list[int | slice] = []
        for wire in factor.wires:
            bits = factor.bits(wire)
            if bits.min() < bits.max():
                kept.append(wire)
                where.append(slice(None))
            else:
                where.append(int(bits[0]))
                del self.factor_of[wire]
                if bits[0]:
                    self.ones.add(wire)
        self._keep(tuple(kept), factor.tensor[tuple(where)])
