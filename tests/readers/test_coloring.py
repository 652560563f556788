import json

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rqga_pl.errors import InputError
from rqga_pl.readers import read_coloring, read_graph
from rqga_pl.writers import COLORING_SUFFIXES, write_coloring

PATH = nx.path_graph([1, 2, 3])
DOUBLED = nx.MultiGraph([(1, 2), (1, 2)])
LABELS = st.one_of(
    st.integers(-2, 2),
    st.text("1a'\"=-#%/,;:|(){} \t\n\0é\u0301", max_size=4),
    st.sampled_from(["node", "color", "source", "1", "p edge 1 1", "graph ["]),
    st.text(max_size=3),
    st.tuples(st.integers(0, 1), st.text(max_size=1)),
)


@pytest.mark.parametrize("suffix", COLORING_SUFFIXES)
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("edges", [False, True])
@given(
    pairs=st.lists(st.tuples(LABELS, LABELS).filter(lambda p: p[0] != p[1]), max_size=5),
    palette=st.sampled_from([[0, -1, 2], ["red", "=1", "#fff", "a, b"]]),
)
def test_what_is_written_is_read_back(saved, suffix, kind, edges, pairs, palette):
    graph = kind(pairs + pairs[:1])
    coloring = dict(zip(graph.edges if edges else graph, palette * 2, strict=False))
    write_coloring(path := saved("", f"coloring{suffix}"), graph, coloring, edges=edges)
    assert read_coloring(path, graph, edges=edges) == coloring
    if suffix == ".graphml":
        assert nx.is_isomorphic(read_graph(path, multigraph=graph.is_multigraph()), graph)


@pytest.mark.parametrize(
    "content",
    [
        "1 0\n3 1\n1 0",
        "# mine\n1: 0\n3: 1",
        "1 = 0\n3 = 1",
        "exam,slot\n1,0\n3,1",
        "My colors\n\nColour;Note;Vertex\n0;x;1\n;;2\n1;;3".encode("utf-16"),
        '{"1": 0, "2": null, "3": 1}',
        '{"colors": 2, "coloring": [{"node": 1, "color": 0}, {"node": "3", "color": 1}]}',
    ],
)
def test_node_colorings(saved, content):
    assert read_coloring(saved(content), PATH) == {1: 0, 3: 1}


def test_colors_are_integers_only_if_all_are(saved):
    assert read_coloring(saved("1 #f00\n2 0"), PATH) == {1: "#f00", 2: "0"}


def test_json_keeps_labels_of_different_types_apart(saved):
    coloring = {1: 0, "1": 1, (0, 0): 2}
    entries = [{"node": node, "color": color} for node, color in coloring.items()]
    assert (
        read_coloring(saved(json.dumps({"coloring": entries})), nx.path_graph(coloring)) == coloring
    )


@pytest.mark.parametrize(
    ("graph", "text", "expected"),
    [
        (PATH, "2 1 red", {(1, 2): "red"}),
        (PATH, "id,color,to,from\n9,0,2,3", {(2, 3): 0}),
        (PATH, '{"coloring": [{"edge": [3, 2], "color": 0}]}', {(2, 3): 0}),
        (DOUBLED, "1 2 5\n2 1 6", {(1, 2, 0): 5, (1, 2, 1): 6}),
        (DOUBLED, '{"coloring": [{"edge": [2, 1], "key": 1, "color": 0}]}', {(1, 2, 1): 0}),
    ],
)
def test_edge_colorings(saved, graph, text, expected):
    assert read_coloring(saved(text), graph, edges=True) == expected


@pytest.mark.parametrize(
    ("text", "edges", "cause"),
    [
        ("1 0\n7 1", False, "line 2: the graph has no node '7'"),
        ("x red\n1 blue", False, "line 1: the graph has no node 'x'"),
        ("1 0\n\n1 1", False, "line 3: .* but line 1 gave it '0'"),
        ("1 0\n2", False, "line 2: expected 'NODE COLOR'"),
        ("1 2 0", False, "add --edges"),
        ("node,color\n1,0", True, "remove --edges"),
        ("1 3 0", True, "line 1: no edge joins"),
        ("source,target,key,color\n1,2,1,0", True, "add --multigraph"),
        ('{"1": 0, "1": 1}', False, "two different values"),
        ('{"coloring": null}', False, "no coloring"),
        ('{"coloring": [{"node": 1}]}', False, "entry 1"),
        ("<graphml><graph/></graphml>", False, "named 'color'"),
        (
            '<graphml><graph><data key="rqga_coloring_version">2</data></graph></graphml>',
            False,
            "version '2'.*upgrade",
        ),
    ],
)
def test_refusals(saved, text, edges, cause):
    with pytest.raises(InputError, match=cause):
        read_coloring(saved(text), PATH, edges=edges)
