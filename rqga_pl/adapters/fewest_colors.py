"""The problem whose fittest individual is a proper coloring with the fewest colors."""

from rqga_pl.adapters.coloring import Coloring
from rqga_pl.problem import Individual, Problem, Registers
from rqga_pl.templates import ChromaticFitness
from rqga_pl.templates.chromatic_fitness import scratch_width


class FewestColors(Problem):
    def __init__(self, coloring: Coloring) -> None:
        self.coloring = coloring
        self.offered = len(set().union(*coloring.allowed))
        self.genes = coloring.genes
        self.max_fitness = self.fitness_with(1)
        self.scratch_wires = scratch_width(len(coloring.genes))

    def fitness_with(self, colors: int) -> int:
        """The fitness of a proper coloring that uses so many colors."""
        return len(self.coloring.pairs) + self.offered - colors

    def fitness(self, wires: Registers) -> None:
        ChromaticFitness(
            wires.genes,
            self.coloring.pairs,
            self.coloring.allowed,
            wires.fitness,
            wires.scratch,
            validity_wire=wires.validity,
            work_wires=wires.work,
        )

    def score(self, individual: Individual) -> int:
        satisfied = self.coloring.score(individual)
        if satisfied < len(self.coloring.pairs):
            return satisfied
        return self.fitness_with(len(set(self.coloring._color_numbers(individual))))
