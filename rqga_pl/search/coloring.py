"""Coloring a graph: whole if it fits the device, and otherwise piece by piece."""

from collections.abc import Iterable

from rqga_pl.adapters.coloring import Coloring
from rqga_pl.problem import INVALID
from rqga_pl.search import classical
from rqga_pl.search.maximum import MaximumFinding
from rqga_pl.search.results import Certainty
from rqga_pl.search.run import Run
from rqga_pl.search.windows import WindowSearch

_BY_STRENGTH: list[Certainty] = ["unknown", "likely", "proved"]


class ColoringSearch:
    """One attempt at one problem. After ``color``, every gene has a color, however it ended."""

    def __init__(
        self,
        problem: Coloring,
        run: Run,
        *,
        only_proper: bool,
        break_symmetry: bool,
    ) -> None:
        self._problem, self._run = problem, run
        self._only_proper, self._break_symmetry = only_proper, break_symmetry
        self._windows_left = run.max_windows
        self._colors: dict[int, int] = {}
        # For each piece left with conflicts: how sure it is to have no fewer, and to have some.
        self._optimal: list[Certainty] = []
        self._uncolorable: list[Certainty] = []
        self.measured: set[int] = set()
        """The genes whose color came from a circuit."""

    def color(self, method: str, failure_probability: float) -> list[int]:
        problem = self._problem
        genes = range(len(problem.genes))
        peeled: list[int] = []
        with self._run.until_halted():
            whole = self._part(gene for gene in genes if problem._neighbors[gene])
            if method == "whole" or (method == "auto" and self._run.is_practical(whole)):
                self._search_whole(whole, failure_probability)
            else:
                self._run.took_apart = True
                peeled = classical.peel(problem)
                core = sorted(set(genes).difference(peeled))
                self._search_pieces(list(classical.components(problem, core)), failure_probability)
        # Peeled genes come back last in, first out, after any that a halt left unsearched.
        for gene in (*set(genes).difference(peeled), *reversed(peeled)):
            if gene not in self._colors:
                self._colors[gene] = classical.least_contested(problem, gene, self._colors)
        return [self._colors[gene] for gene in genes]

    def certainty(self, conflicts: int) -> Certainty:
        """That no coloring has fewer conflicts."""
        if not conflicts:
            return "proved"
        return "unknown" if self._run.halted else min(self._optimal, key=_BY_STRENGTH.index)

    def uncolorable_certainty(self) -> Certainty:
        """That no proper coloring exists. One piece without any is enough."""
        return max(self._uncolorable, key=_BY_STRENGTH.index, default="unknown")

    def _part(self, genes: Iterable[int]) -> Coloring:
        part = self._problem._part(genes)
        return part._without_symmetry() if self._break_symmetry else part

    def _search_pieces(self, pieces: list[list[int]], failure_probability: float) -> None:
        for genes in pieces:
            if self._run.is_practical(part := self._part(genes)):
                self._search_whole(part, failure_probability / len(pieces))
            else:
                self._search_windows(genes)

    def _search_whole(self, part: Coloring, failure_probability: float) -> None:
        ceiling = part.max_fitness - classical.fewest_conflicts(part)
        floor = part.max_fitness - 1 if self._only_proper else INVALID
        search = MaximumFinding(part, self._run, ceiling=ceiling, floor=min(floor, ceiling - 1))
        try:
            search.climb(failure_probability)
        finally:
            if search.best is not None:
                self._colors.update(zip(part.items, part._color_numbers(search.best), strict=True))
                self.measured.update(
                    g for g, size in zip(part.items, part.genes, strict=True) if size > 1
                )
        if search.fitness < part.max_fitness:
            self._optimal.append(search.certainty)
            is_bounded = ceiling < part.max_fitness
            self._uncolorable.append("proved" if is_bounded else search.top_is_out_of_reach)

    def _search_windows(self, genes: list[int]) -> None:
        search = WindowSearch(self._problem, genes, self._run)
        try:
            spent = search.repair(self._windows_left)
        finally:
            self._colors |= search.best
            self.measured |= search.best_measured
        if self._windows_left is not None:
            self._windows_left -= spent
        if search.fewest_conflicts:
            self._optimal.append("unknown")
