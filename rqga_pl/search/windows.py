"""RQGA on a graph too large for the device: search a window of genes, with the rest held fixed.

The start is a random coloring, and which genes and colors a window offers is a classical choice.
Every change of color after that is measured from a circuit.
"""

from collections.abc import Sequence

from rqga_backends import progress
from rqga_pl.adapters.coloring import Coloring
from rqga_pl.errors import TooLargeError
from rqga_pl.search.maximum import MaximumFinding
from rqga_pl.search.run import Run
from rqga_pl.search.window_choice import Board, choose_window

_WINDOWS_PER_GENE = 25
# A window need not be searched to the end, since the next one gets another chance.
_PATIENCE = 2
_GROWTH = 2.0


class WindowSearch:
    """Repairs the conflicts among ``genes``. ``best`` is always up to date."""

    def __init__(self, problem: Coloring, genes: Sequence[int], run: Run) -> None:
        self._run = run
        self._board = Board(problem, genes, run.rng)
        self._measured: set[int] = set()
        self._remember()

    def repair(self, budget: int | None) -> int:
        """Search up to ``budget`` windows, and return how many it took."""
        board, run = self._board, self._run
        budget = _WINDOWS_PER_GENE * len(board.colors) if budget is None else budget
        max_wires = run.wire_limit(run.profile.window_wires)
        with progress.task("Searching windows", budget) as task:
            for spent in range(budget):
                if not board.movable_conflicts():
                    return spent
                offers = choose_window(board, run.profile.window_individuals, max_wires, run.rng)
                if not offers:
                    raise TooLargeError(
                        f"No window fits in {max_wires} wires. Allow more, or use a wider device."
                    )
                self._search(offers)
                run.conflicts_by_window.append(len(board.conflicts))
                if len(board.conflicts) <= self.fewest_conflicts:
                    self._remember()
                board.press_on_conflicts()
                task.advance(
                    description=f"Searching windows: best has {self.fewest_conflicts} conflicts"
                )
        return budget

    def _search(self, offers: dict[int, list[int]]) -> None:
        window = self._board.window(offers)
        present = window.score((0,) * len(window.genes))
        # Marking ties as well lets the coloring drift, which is how it leaves a dead end.
        search = MaximumFinding(window, self._run, floor=present - 1)
        for _ in search.rounds(_PATIENCE, _GROWTH):
            pass
        if search.best is not None and search.fitness >= present:
            for (gene, colors), code in zip(offers.items(), search.best, strict=False):
                self._board.recolor(gene, colors[code])
            self._measured.update(offers)

    def _remember(self) -> None:
        self.best = dict(self._board.colors)
        self.best_measured = set(self._measured)
        self.fewest_conflicts = len(self._board.conflicts)
