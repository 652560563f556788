"""The DOT language of Graphviz."""

import re
from itertools import product

from rqga_pl.readers import limits
from rqga_pl.readers.listing import Listing
from rqga_pl.readers.problems import choose
from rqga_pl.readers.tokens import Tokens

_TOKEN = re.compile(
    r"""(?:\s++ | //.*+ | \#.*+ | /\*(?s:.*?)\*/)*+
    (?: (?P<string> "(?:[^"\\]++|\\(?s:.))*+" )
      | (?P<word> (?:-(?=[\d.]))?[\w.\x80-\U0010ffff]++ )
      | (?P<mark> -- | -> | . ) )?""",
    re.VERBOSE,
)
_ANGLE_BRACKET = re.compile("[<>]")

Group = dict[int, None]  # the places of some nodes, in order


def parse(text: str, index: int | None) -> Listing:
    tokens = Tokens(_TOKEN, text)
    graphs = []
    while tokens.kind:
        graphs.append(_Parser(tokens).graph())
        tokens.accept(";")
    return choose(graphs, index)


class _Parser:
    """Reads one graph, with a method for each rule of the grammar."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.listing = Listing()
        self.subgraphs: dict[str, Group] = {}
        self.mentions = 0

    def graph(self) -> Listing:
        self.listing.never_parallel = self.tokens.accept("strict")
        if not self.tokens.accept("graph", "digraph"):
            raise self.tokens.unexpected("'graph' or 'digraph'")
        self.block(depth=1)
        return self.listing

    def block(self, depth: int) -> Group:
        limits.DEPTH.check(depth, self.tokens.line)
        members = {} if self.tokens.value == "{" else self.subgraphs.setdefault(self.name(), {})
        if self.tokens.accept("{"):
            while not self.tokens.accept("}"):
                self.statement(members, depth)
                self.tokens.accept(";")
        elif depth == 1:
            raise self.tokens.unexpected("'{'")
        return members

    def statement(self, members: Group, depth: int) -> None:
        if not self.tokens.accept("graph", "node", "edge"):
            tails = self.enlist(self.endpoint(depth), members)
            while self.tokens.accept("--", "->"):
                heads = self.enlist(self.endpoint(depth), members)
                limits.EDGES.check(len(tails) * len(heads), self.tokens.line)
                for tail, head in product(tails, heads):
                    self.listing.join(tail, head)
                tails = heads
        while self.tokens.accept("["):
            self.attributes()

    def enlist(self, group: Group, members: Group) -> Group:
        self.mentions += len(group)  # a subgraph can be named again and again at little cost
        limits.MENTIONS.check(self.mentions, self.tokens.line)
        members |= group
        return group

    def endpoint(self, depth: int) -> Group:
        if self.tokens.accept("subgraph") or self.tokens.value == "{":
            return self.block(depth + 1)
        nodes: Group = {}
        while not nodes or self.tokens.accept(","):
            name = self.name()
            if self.tokens.accept("="):  # an attribute of the graph rather than a node
                self.name()
                break
            nodes[self.listing.node(name)] = None
            while self.tokens.accept(":"):  # a port or a compass point
                self.name()
        return nodes

    def attributes(self) -> None:
        while not self.tokens.accept("]"):
            if not self.tokens.accept("=", ",", ";"):
                self.name("an attribute or ']'")

    def name(self, wanted: str = "a name or '}'") -> str:
        if self.tokens.kind == "word":
            return self.tokens.take()
        if self.tokens.value == "<":
            return self.html()
        parts: list[str] = []
        while not parts or self.tokens.accept("+"):
            if self.tokens.kind != "string":
                raise self.tokens.unexpected(wanted)
            parts.append(self.tokens.take()[1:-1])
        return "".join(parts).replace("\\\n", "").replace('\\"', '"')

    def html(self) -> str:
        text, start, depth = self.tokens.text, self.tokens.start, 0
        for bracket in _ANGLE_BRACKET.finditer(text, start):
            depth += 1 if bracket[0] == "<" else -1
            if not depth:
                self.tokens.seek(bracket.end())
                return text[start + 1 : bracket.start()]
        raise self.tokens.unexpected("an HTML label that ends")
