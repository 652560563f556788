"""NetworkX graph → genes, allowed colors and pairs; measured individual → coloring."""

from rqga_pl.adapters.graphs import EdgeColoring, NodeColoring

__all__ = ["EdgeColoring", "NodeColoring"]
