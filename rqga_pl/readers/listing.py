"""What every parser returns: the nodes and edges as the file lists them."""

import re
from array import array
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence

import networkx as nx

from rqga_pl.readers import limits
from rqga_pl.readers.problems import error_at, shown, whole_number

CANONICAL_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


def integers_or_text(words: Collection[str]) -> list[int] | list[str]:
    """Convert all of the words or none, so that ``01`` and ``1`` stay apart."""
    return list(map(int, words)) if all(map(CANONICAL_INTEGER.fullmatch, words)) else list(words)


class Listing:
    """Node labels in the file's order, and edges as pairs of places in that order.

    Attributes:
        may_mirror: Whether the format commonly lists each edge once from either end.
        never_parallel: Whether the file says that repeated edges are one edge.
        multiplicity: How many parallel edges a listed pair stands for, where it is not one.
        doubts: What the reader should be warned of.
    """

    def __init__(self, labels: Iterable[object] = (), *, may_mirror: bool = False) -> None:
        self.places: dict[str, int] = {}
        self.may_mirror = may_mirror
        self.never_parallel = False
        self.multiplicity: dict[tuple[int, int], int] = {}
        self.doubts: list[str] = []
        self._tails, self._heads = array("i"), array("i")
        for label in labels:
            self.node(str(label))

    @classmethod
    def numbered(
        cls, count: int, line: int | None, *, first: int = 1, may_mirror: bool = False
    ) -> "Listing":
        """Start from the node count that a header claims."""
        limits.NODES.check(count, line)
        return cls(range(first, first + count), may_mirror=may_mirror)

    @property
    def edge_count(self) -> int:
        return len(self._tails)

    def pairs(self) -> Iterator[tuple[int, int]]:
        return zip(self._tails, self._heads, strict=True)

    def node(self, label: str) -> int:
        """Return the place of a node, which is added if it is new."""
        if (place := self.places.get(label)) is None:
            place = self.places[label] = len(self.places)
            limits.NODES.check(len(self.places))
        return place

    def declare(self, label: str, line: int | None) -> None:
        if label in self.places:
            raise error_at(line, f"the node {shown(label)} is declared twice")
        self.node(label)

    def declared(self, label: str, line: int | None) -> int:
        """Return the place of a node that the file must have declared."""
        if label not in self.places:
            raise error_at(line, f"an edge ends at {shown(label)}, which is not among the nodes")
        return self.places[label]

    def by_number(self, word: str, line: int) -> int:
        """Return the place of a node in a format that counts them from 1."""
        number = whole_number(word, line, "a node number")
        if not 1 <= number <= len(self.places):
            cause = f"there is no node {number}; the header numbers them 1 to {len(self.places)}"
            raise error_at(line, cause)
        return number - 1

    def join(self, tail: int, head: int) -> None:
        self._tails.append(tail)
        self._heads.append(head)
        limits.EDGES.check(len(self._tails))

    def prefer_labels(self, labels: Sequence[str]) -> None:
        """Call the nodes by these labels rather than by their ids, if that tells them apart."""
        if all(labels) and len(set(labels)) == len(self.places):
            self.places = {label: place for place, label in enumerate(labels)}

    def to_graph(self, *, multigraph: bool) -> nx.Graph:
        """Build the graph without its loops, and count the nodes that had one."""
        labels = integers_or_text(self.places)
        pairs = self._parallel_pairs() if multigraph else self.pairs()
        graph = nx.MultiGraph() if multigraph else nx.Graph()
        graph.add_nodes_from(labels)
        graph.add_edges_from((labels[u], labels[v]) for u, v in pairs if u != v)
        graph.graph["dropped_loops"] = len({u for u, v in self.pairs() if u == v})
        return graph

    def _parallel_pairs(self) -> Iterator[tuple[int, int]]:
        counts = Counter(self.pairs())
        for pair, multiplicity in self.multiplicity.items():
            counts[pair] = multiplicity
        if self.never_parallel:
            counts = Counter({(min(pair), max(pair)): 1 for pair in counts})
        if self.may_mirror and all(counts[v, u] == count for (u, v), count in counts.items()):
            counts = Counter({(u, v): count for (u, v), count in counts.items() if u < v})
        limits.EDGES.check(counts.total())
        return counts.elements()
