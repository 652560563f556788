"""The names that ``read_graph`` accepts as ``format``."""

FORMATS = (
    "dimacs",
    "edgelist",
    "edgelist-plain",
    "edgelist-header",
    "edgelist-nm",
    "adjlist",
    "matrix",
    "graphml",
    "gml",
    "graph6",
    "sparse6",
    "mtx",
    "pajek",
    "json",
    "dot",
    "named",
)
