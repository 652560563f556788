"""The classical bookkeeping of a window search, and the choice of the next window."""

import heapq
from collections import Counter
from collections.abc import Sequence
from math import prod

import numpy as np

from rqga_pl.adapters.coloring import Coloring
from rqga_pl.templates._genes import Pair, gene_width
from rqga_pl.templates.fitness import fitness_width

P = dict(pmax=3, decay=10, noise=1.0, depth=0.3, seeds=1, second=1.0)


class Board:
    """A coloring in progress. Pairs that stay in conflict gain weight, so that they get moved."""

    def __init__(self, problem: Coloring, genes: Sequence[int], rng: np.random.Generator) -> None:
        self.allowed = problem.allowed
        self._color_count = problem.colors
        self.colors = {
            gene: problem.allowed[gene][rng.integers(problem.genes[gene])] for gene in genes
        }
        self.weights = {
            gene: {other: 1 for other in problem._neighbors[gene] if other in self.colors}
            for gene in genes
        }
        self.conflicts = {
            (gene, other)
            for gene in genes
            for other in self.weights[gene]
            if gene < other and self.colors[gene] == self.colors[other]
        }
        self._heavy: set[Pair] = set()
        self._presses = 0
        self._fewest = len(self.conflicts)

    def movable_conflicts(self) -> list[Pair]:
        return sorted(
            (a, b) for a, b in self.conflicts if len(self.allowed[a]) + len(self.allowed[b]) > 2
        )

    def recolor(self, gene: int, color: int) -> None:
        self.colors[gene] = color
        for other in self.weights[gene]:
            pair = (min(gene, other), max(gene, other))
            (self.conflicts.add if self.colors[other] == color else self.conflicts.discard)(pair)

    def press_on_conflicts(self) -> None:
        improved = len(self.conflicts) < self._fewest
        self._fewest = len(self.conflicts)
        if improved:
            return
        self._presses += 1
        for a, b in self._last:
            if (a, b) in self.conflicts and self.weights[a][b] < P["pmax"]:
                self.weights[a][b] += 1
                self.weights[b][a] += 1
                self._heavy.add((a, b))
        if self._presses % P["decay"] == 0:
            for a, b in list(self._heavy):
                self.weights[a][b] -= 1
                self.weights[b][a] -= 1
                if self.weights[a][b] == 1:
                    self._heavy.remove((a, b))

    def window(self, offers: dict[int, list[int]]) -> Coloring:
        place = {gene: index for index, gene in enumerate(offers)}
        self._last = [(a, b) for a, b in self.conflicts if a in offers or b in offers]
        allowed = [tuple(colors) for colors in offers.values()]
        fixed: dict[int, int] = {}
        pairs = []
        for gene, colors in offers.items():
            against = self.pressure(gene, offers)
            least = min(against[color] for color in colors)
            for color in colors:
                if against[color] > least:
                    stand_in = fixed.setdefault(color, len(place) + len(fixed))
                    pairs += [(place[gene], stand_in)] * (against[color] - least)
            for other, weight in self.weights[gene].items():
                if other in place and gene < other and set(colors) & set(offers[other]):
                    pairs += [(place[gene], place[other])] * weight
        allowed += [(color,) for color in fixed]
        return Coloring(range(len(allowed)), range(self._color_count), allowed, pairs)

    def pressure(self, gene: int, free) -> Counter[int]:
        against: Counter[int] = Counter()
        for other, weight in self.weights[gene].items():
            if other not in free:
                against[self.colors[other]] += weight
        return against


def choose_window(
    board: Board, max_individuals: int, max_wires: float, rng: np.random.Generator
) -> dict[int, list[int]]:
    conflicts = board.movable_conflicts()
    offers: dict[int, list[int]] = {}
    queue: list = []
    invited = set()

    def invite(gene: int, debt: float) -> None:
        if gene in invited:
            return
        invited.add(gene)
        against = board.pressure(gene, invited)
        options = sorted(
            (against[c] + P["noise"] * rng.random(), c)
            for c in board.allowed[gene]
            if c != board.colors[gene]
        )
        for rank, (cost, color) in enumerate(options):
            heapq.heappush(
                queue,
                (
                    debt + cost + P["second"] * rank,
                    gene,
                    color,
                    debt + P["depth"] + P.get("carry", 0.5) * max(0, against[color] - 1),
                ),
            )

    for i in rng.permutation(len(conflicts))[: P["seeds"]]:
        for gene in conflicts[i]:
            invite(gene, 0)
    while queue:
        _, gene, color, debt = heapq.heappop(queue)
        grown = offers | {gene: [*offers.get(gene, [board.colors[gene]]), color]}
        sizes = [len(colors) for colors in grown.values()]
        if prod(sizes) > max_individuals:
            break
        if (
            max_wires < 1e9
            and sum(map(gene_width, sizes))
            + fitness_width(board.window(grown).max_fitness, signed=False)
            > max_wires
        ):
            break
        offers = grown
        for other in board.weights[gene]:
            if board.colors[other] == color:
                invite(other, debt)
    return offers
