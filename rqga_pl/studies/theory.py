"""What an ideal device would give, from a classical count. No search ever uses this."""

from collections import Counter
from math import asin, sin, sqrt

import numpy as np

from rqga_pl.problem import scores_of
from rqga_pl.wiring import Wiring

_MOST_COUNTED = 1 << 21
_BATCH = 1 << 16


def fitness_census(wiring: Wiring) -> Counter[int] | None:
    """How many individuals of the population have each fitness; None if there are too many."""
    if wiring.individuals > _MOST_COUNTED:
        return None
    census: Counter[int] = Counter()
    for start in range(0, wiring.individuals, _BATCH):
        numbers = np.arange(start, min(start + _BATCH, wiring.individuals))
        individuals = np.empty((len(numbers), len(wiring.codes_per_gene)), dtype=np.int64)
        for gene, size in enumerate(wiring.codes_per_gene):
            numbers, individuals[:, gene] = np.divmod(numbers, size)
        scores, counts = np.unique(scores_of(wiring.problem, individuals), return_counts=True)
        census.update(dict(zip(scores.tolist(), counts.tolist(), strict=True)))
    return census


def marked_share(wiring: Wiring) -> float | None:
    """t / N, which is also the success of guessing."""
    census = fitness_census(wiring)
    if census is None:
        return None
    return sum(n for fitness, n in census.items() if fitness > wiring.threshold) / census.total()


def grover_success(share: float, iterations: float) -> float:
    return sin((2 * iterations + 1) * asin(sqrt(share))) ** 2
