"""The colored graph."""

from collections import Counter
from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from rqga_pl.adapters.graphs import EdgeColoring, GraphColoring
from rqga_pl.errors import InputError, TooLargeError
from rqga_pl.plots._style import HUES, INK, MARKERS, axes, hues_of, plain

_MOST_NODES = 3000
_MOST_LABELS = 80
_MOST_LEGEND_COLORS = 16
_DASHES = ("solid", "dashed", "dotted", "dashdot")
_CROSS: dict[str, Any] = {"marker": "X", "color": INK, "markeredgecolor": "white", "linestyle": ""}

Positions = Mapping[Hashable, Any]


def coloring(
    problem: GraphColoring,
    colors: Mapping[Any, Hashable],
    *,
    positions: Positions | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the problem's graph in ``colors``, such as ``result.coloring``, with a cross on conflicts.

    Past eight colors, node shapes or line dashes tell apart those that share a hue.

    Args:
        positions: The place of each node, as NetworkX's layouts give it.
    """
    if not isinstance(problem, GraphColoring):
        raise InputError("Only a NodeColoring or an EdgeColoring can be drawn as a graph.")
    check_drawable(problem.graph)
    for item in problem.items:
        if item not in colors:
            raise InputError(f"The coloring has no color for {item!r}; pass result.coloring.")
    ax = axes(ax, (6.4, 5.2))
    graph, of_edges = problem.graph, isinstance(problem, EdgeColoring)
    where = {node: np.asarray(xy) for node, xy in (positions or _layout(graph)).items()}
    used = set(colors.values())
    names = [
        name for name in dict.fromkeys([*problem.color_names, *colors.values()]) if name in used
    ]
    hue = dict(zip(names, hues_of(names), strict=True))
    variant = {name: index // len(HUES) for index, name in enumerate(names)}
    clashing = [(problem.items[a], problem.items[b]) for a, b in problem.pairs]
    clashing = [(a, b) for a, b in clashing if colors[a] == colors[b]]
    size = float(np.clip(9000 / max(1, len(graph)), 12, 480))

    if of_edges:
        curves = _curves(problem.items, where)
        dashes = {name: _DASHES[variant[name] % len(_DASHES)] for name in names}
        width = 3.5 if len(curves) < 40 else 1.8
        for name in names:
            lines = [curves[edge] for edge in curves if colors[edge] == name]
            ax.add_collection(
                LineCollection(lines, colors=hue[name], lw=width, ls=dashes[name], zorder=1)
            )
        crosses = [curves[edge][len(curves[edge]) // 2] for pair in clashing for edge in pair]
        _draw_nodes(ax, list(graph), where, "white", "o", size * 0.7, len(graph))
        handles = [Line2D([], [], color=hue[name], lw=3, ls=dashes[name]) for name in names]
    else:
        lines = [(where[u], where[v]) for u, v in graph.edges()]
        ax.add_collection(
            LineCollection(lines, colors="#B0B0B0", lw=1.4 if len(lines) < 60 else 0.6, zorder=1)
        )
        ax.add_collection(
            LineCollection(
                [(where[u], where[v]) for u, v in clashing], colors=INK, lw=2.6, zorder=1.5
            )
        )
        crosses = [(where[u] + where[v]) / 2 for u, v in clashing]
        shapes = {name: MARKERS[variant[name] % len(MARKERS)] for name in names}
        for name in names:
            nodes = [node for node in graph if colors[node] == name]
            _draw_nodes(ax, nodes, where, hue[name], shapes[name], size, len(graph))
        handles = [
            Line2D([], [], color=hue[name], marker=shapes[name], ms=9, ls="") for name in names
        ]

    labels = [plain(name) for name in names]
    if len(names) > _MOST_LEGEND_COLORS:
        handles, labels = [], []
    if crosses:
        handles += ax.plot(*np.transpose(crosses), markersize=11, zorder=4, **_CROSS)
        labels.append("conflict")
    if legend and handles:
        ax.legend(
            handles,
            labels,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=6,
            frameon=False,
            columnspacing=1,
            handletextpad=0.4,
        )
    verdict = f"{len(clashing)} conflict{'s' * (len(clashing) != 1)}" if clashing else "proper"
    ax.set_title(f"{len(names)} color{'s' * (len(names) != 1)}, {verdict}")
    ax.margins(0.1)
    ax.autoscale_view()
    ax.set_axis_off()
    return ax


def check_drawable(graph: nx.Graph) -> None:
    if len(graph) > _MOST_NODES:
        raise TooLargeError(
            f"A picture of {len(graph):,} nodes could not be read; the limit is {_MOST_NODES:,}. "
            "Write the coloring as GraphML and open it in a graph viewer."
        )


def _layout(graph: nx.Graph) -> Positions:
    simple = nx.Graph()
    simple.add_nodes_from(graph)
    simple.add_edges_from(graph.edges())  # without weights, which would pull nodes together
    if 2 < len(simple) <= 150 and nx.is_connected(simple):
        return nx.kamada_kawai_layout(simple)
    if len(simple) <= 12:
        return nx.circular_layout(simple)
    return nx.spring_layout(simple, seed=0, k=2 / len(simple) ** 0.5, iterations=100)


def _curves(edges: tuple[Any, ...], where: Positions) -> dict[Any, np.ndarray]:
    """Points along each edge; parallel edges bow apart."""
    totals, drawn = Counter(frozenset(edge[:2]) for edge in edges), Counter[frozenset[Hashable]]()
    along = np.linspace(0, 1, 15)[:, None]
    curves = {}
    for edge in edges:
        ends = frozenset(edge[:2])
        start, end = sorted((where[node] for node in ends), key=tuple)
        bow = (drawn[ends] - (totals[ends] - 1) / 2) * 0.6
        drawn[ends] += 1
        sideways = (end - start)[::-1] * (1, -1)
        curves[edge] = start + along * (end - start) + bow * along * (1 - along) * sideways
    return curves


def _draw_nodes(
    ax: Axes,
    nodes: list[Hashable],
    where: Positions,
    hue: str,
    marker: str,
    size: float,
    total: int,
) -> None:
    xs, ys = np.reshape([where[node] for node in nodes], (-1, 2)).T
    ax.scatter(xs, ys, size, hue, marker=marker, edgecolors=INK, linewidths=0.6, zorder=2)
    if total > _MOST_LABELS:
        return
    is_dark = np.dot(to_rgb(hue), (0.3, 0.59, 0.11)) < 0.5
    font = 10 if total <= 20 else 7
    for node, x, y in zip(nodes, xs, ys, strict=True):
        label = plain(node)
        fits = len(label) <= 2
        ax.annotate(
            label,
            (x, y),
            (0, -0.5 if fits else size**0.5 / 2 + font * 0.7),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=font,
            color="white" if fits and is_dark else INK,
            zorder=3,
        )
