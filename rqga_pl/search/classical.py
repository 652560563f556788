"""Everything classical that a coloring search uses: bounds, and reductions that lose nothing."""

from collections import Counter
from collections.abc import Collection, Iterator

import networkx as nx

from rqga_pl.adapters.coloring import Coloring

_CLIQUE_STARTS = 50
_LARGEST_FOR_DSATUR = 600  # NetworkX's takes cubic time


def clique_size(problem: Coloring) -> int:
    """The size of a clique found greedily from each of the busiest genes."""
    neighbors = problem._neighbors

    def degree(gene: int) -> int:
        return len(neighbors[gene])

    largest = 0
    for start in sorted(range(len(neighbors)), key=degree, reverse=True)[:_CLIQUE_STARTS]:
        size, candidates = 1, set(neighbors[start])
        while candidates:
            size += 1
            candidates.intersection_update(neighbors[max(candidates, key=degree)])
        largest = max(largest, size)
    return largest


def fewest_conflicts(problem: Coloring) -> int:
    """A lower bound: even spread as evenly as can be, a clique larger than K shares colors."""
    per_color, extra = divmod(clique_size(problem), problem.colors)
    return extra * per_color + problem.colors * per_color * (per_color - 1) // 2


def color_bounds(problem: Coloring) -> tuple[int, int]:
    """Bounds on the fewest colors: a clique or an odd cycle below, a greedy coloring above."""
    by_odd_cycle = 0 if nx.is_bipartite(nx.Graph(problem.pairs)) else 3
    return max(clique_size(problem), by_odd_cycle), len(set(greedy_colors(problem)))


def greedy_colors(problem: Coloring) -> list[int]:
    graph = nx.empty_graph(len(problem.genes))
    graph.add_edges_from(problem.pairs)
    strategy = "DSATUR" if len(graph) <= _LARGEST_FOR_DSATUR else "largest_first"
    colors = nx.greedy_color(graph, strategy)
    return [colors[gene] for gene in graph]


def peel(problem: Coloring) -> list[int]:
    """The genes that can wait, in the order of their removal.

    A gene with fewer neighbors than colors always has one free, whatever they take.
    """
    degrees = [len(each) for each in problem._neighbors]
    peeled = [gene for gene, size in enumerate(problem.genes) if degrees[gene] < size]
    for gene in peeled:  # the list grows as we go
        for other in problem._neighbors[gene]:
            degrees[other] -= 1
            if degrees[other] == problem.genes[other] - 1:
                peeled.append(other)
    return peeled


def components(problem: Coloring, genes: Collection[int]) -> Iterator[list[int]]:
    unseen = set(genes)
    for start in genes:
        if start in unseen:
            unseen.remove(start)
            component = [start]
            for gene in component:
                component += (fresh := unseen.intersection(problem._neighbors[gene]))
                unseen -= fresh
            yield sorted(component)


def least_contested(problem: Coloring, gene: int, colors: dict[int, int]) -> int:
    """The allowed color that the fewest of the gene's colored neighbors have."""
    taken = Counter(colors.get(other) for other in problem._neighbors[gene])
    return min(problem.allowed[gene], key=taken.__getitem__)
