from itertools import product

import networkx as nx
import numpy as np
import pennylane as qp
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rqga_pl as rq
from reference import all_conflicts, constraints

graphs = st.builds(nx.gnm_random_graph, st.integers(2, 5), st.integers(1, 6), st.integers(0, 999))
PATH = nx.path_graph("abc")


@given(graphs, st.integers(1, 3), st.booleans())
def test_score_counts_the_pairs_that_differ(graph, colors, edges):
    problem = (rq.EdgeColoring if edges else rq.NodeColoring)(graph, colors)
    pairs = len(constraints(graph, edges)[1])
    for individual, conflicts in all_conflicts(graph, colors, edges).items():
        assert problem.score(individual) == pairs - conflicts


@given(graphs, st.integers(1, 4))
def test_breaking_symmetry_keeps_every_number_of_conflicts(graph, colors):
    problem = rq.NodeColoring(graph, colors, break_symmetry=True)
    scores = {problem.score(each) for each in product(*map(range, problem.genes))}
    assert {problem.max_fitness - s for s in scores} == set(all_conflicts(graph, colors).values())
    assert 1 in problem.genes


def test_named_colors_lists_and_precoloring():
    problem = rq.NodeColoring(
        PATH, ["red", "green", "blue"], precolored={"a": "blue"}, allowed={"b": ["blue", "green"]}
    )
    assert problem.genes == (1, 2, 3)
    assert problem.decode((0, 0, 0)) == {"a": "blue", "b": "green", "c": "red"}
    assert rq.resources(problem).registers["individual"] == 3


def test_an_edge_is_precolored_in_either_direction():
    problem = rq.EdgeColoring(PATH, 2, precolored={("b", "a"): 1})
    assert rq.solve(problem, seed=0).coloring == {("a", "b"): 1, ("b", "c"): 0}


@pytest.mark.parametrize(
    "problem",
    [
        rq.NodeColoring(nx.cycle_graph(3), 3),
        rq.EdgeColoring(nx.star_graph(3), 4),
        rq.NodeColoring(PATH, 5, precolored={"a": 1}, allowed={"b": [1, 2, 4]}),
    ],
    ids=repr,
)
def test_the_observable_is_the_fitness(problem):
    widths = [(size - 1).bit_length() for size in problem.genes]
    diagonal = qp.matrix(problem.observable(), wire_order=range(sum(widths))).diagonal().real
    scores = np.array([problem.score(u) for u in product(*(range(1 << w) for w in widths))])
    np.testing.assert_allclose(diagonal[scores >= 0], scores[scores >= 0], atol=1e-12)
    assert (diagonal[scores < 0] <= -1 + 1e-12).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"colors": 0}, "at least 1"),
        ({"colors": "red"}, "whole number"),
        ({"colors": ["red", "red"]}, "distinct"),
        ({"precolored": {"z": 0}}, "no node 'z'"),
        ({"precolored": {"a": 2}}, "colors are 0 to 1"),
        ({"precolored": {"a": 0}, "allowed": {"a": [1]}}, "No color is left for node 'a'"),
        ({"precolored": {"a": 0}, "break_symmetry": True}, "Symmetry cannot be broken"),
        ({"graph": "petersen"}, "rq.read_graph"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(rq.InputError, match=message):
        rq.NodeColoring(**{"graph": PATH, "colors": 2} | arguments)


def test_huge_requests_are_refused_at_once():
    with pytest.raises(rq.TooLargeError, match="colors"):
        rq.NodeColoring(PATH, 10**30)
    with pytest.raises(rq.TooLargeError, match="pairs of edges"):
        rq.EdgeColoring(nx.star_graph(20_000), 3)
