import networkx as nx
import numpy as np
import pytest

from rqga_pl.errors import InputError
from rqga_pl.writers import write_coloring


@pytest.mark.parametrize(
    ("graph", "coloring", "edges", "lines"),
    [
        (nx.Graph([(-1, "=a")]), {-1: 0, "=a": 1}, False, ["node,color", "-1,0", "'=a,1"]),
        (nx.Graph([(1, "1")]), {1: 0, "1": 1}, False, ["node,color", "1,0", "'1',1"]),
        (nx.path_graph(3), {(1, 0): "red"}, True, ["source,target,color", "0,1,red"]),
        (nx.MultiGraph([(0, 1)] * 2), {(0, 1, 1): 5}, True, ["source,target,key,color", "0,1,1,5"]),
    ],
)
def test_csv_is_a_plain_table(tmp_path, graph, coloring, edges, lines):
    write_coloring(tmp_path / "out.CSV", graph, coloring, edges=edges)
    assert (tmp_path / "out.CSV").read_text().splitlines() == lines


def test_networkx_reads_the_graphml(tmp_path):
    write_coloring(tmp_path / "out.graphml", nx.path_graph(3), {0: np.int64(1), 1: 0})
    graph = nx.read_graphml(tmp_path / "out.graphml")
    assert dict(graph.nodes(data="color")) == {"0": 1, "1": 0, "2": None}
    assert list(graph.edges) == [("0", "1"), ("1", "2")]
    assert graph.graph["rqga_coloring_version"] == 1


@pytest.mark.parametrize(
    ("name", "coloring", "cause"),
    [("out.xlsx", {}, r"\.csv or \.graphml"), ("out.csv", {7: 0}, "no node 7")],
)
def test_refusals_write_nothing(tmp_path, name, coloring, cause):
    with pytest.raises(InputError, match=cause):
        write_coloring(tmp_path / name, nx.path_graph(2), coloring)
    assert not list(tmp_path.iterdir())
